//! The shares of one still, and joining them.
//!
//! A share is an EXR file of the whole picture's size, with no background and only its own bands filled in. Its
//! attributes say which share it is, and carry the scene.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use exr::block::reader::{ChunksReader, Reader};
use exr::meta::attribute::{AttributeValue, Text};
use serde::{Deserialize, Serialize};

use crate::export::PictureFile;
use crate::picture::BAND;
use crate::settings::Value;
use crate::{FractalError, FractalScene, Pass, Picture, PictureSettings, Progress, Result};

const ATTRIBUTE: &str = "hyperfractalShare";

type Opened = Reader<BufReader<File>>;
type Fault = Box<dyn std::error::Error>;

/// What all the shares of a picture have in common.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Whole {
    pub(super) shares: u32,
    pub(super) settings: PictureSettings,
    pub(super) passes: Vec<Pass>,
    pub(super) background: Option<[[u8; 3]; 2]>,
    pub(super) scene: String,
}

impl Whole {
    pub(super) fn write_share(
        &self,
        index: u32,
        picture: &Picture,
        file: PictureFile,
        progress: &Progress,
    ) -> Result<()> {
        let about =
            serde_json::to_vec(&(index, self)).map_err(|cause| FractalError::Write(cause.to_string()))?;
        file.write_exr(picture, &[(ATTRIBUTE, BASE64_STANDARD.encode(about))], progress)
    }
}

fn open(path: &Path) -> Result<(Opened, (u32, Whole)), Fault> {
    let reader = exr::block::read(BufReader::new(File::open(path)?), false)?;
    let Some(AttributeValue::Text(about)) =
        reader.headers()[0].own_attributes.other.get(&Text::from(ATTRIBUTE))
    else {
        return Err("it was not written by `render --shard`".into());
    };
    let about = serde_json::from_slice(&BASE64_STANDARD.decode(about.as_slice())?)?;
    Ok((reader, about))
}

fn copy_bands(reader: Opened, is_own: impl Fn(usize) -> bool, picture: &mut Picture) -> Result<(), Fault> {
    let (mut channels, header) = (picture.channels(), reader.headers()[0].clone());
    channels.sort_by(|one, other| one.0.cmp(&other.0));
    let (width, names) = (picture.width as usize, header.channels.list.iter().map(|it| it.name.to_string()));
    if header.layer_size != (width, picture.height as usize).into()
        || !names.eq(channels.iter().map(|it| it.0.clone()))
    {
        return Err("its size or its channels have been changed".into());
    }
    Ok(reader.all_chunks(true)?.decompress_sequential(true, |_, block| {
        for line in block.lines(&header.channels).filter(|line| is_own(line.location.position.y() / BAND)) {
            let (channel, start) = (channels[line.location.channel].1, line.location.position);
            for (pixel, number) in (start.y() * width + start.x()..).zip(line.read_samples()) {
                *picture.number_mut(channel, pixel) = number?;
            }
        }
        Ok(())
    })?)
}

/// Joins all the shares that a [`StillJob`](super::StillJob) with a `shard` wrote, in any order, into the file
/// that it would have written alone.
///
/// # Errors
/// If a share is missing, damaged or of another picture, or `output` cannot be written.
pub fn merge(shares: &[impl AsRef<Path>], output: impl AsRef<Path>, progress: &Progress) -> Result<Picture> {
    let refuse =
        |path: &Path, cause: Fault| FractalError::Read(format!("cannot merge `{}`: {cause}", path.display()));
    let (file, mut paths) = (PictureFile::create(output)?, BTreeMap::<_, &Path>::new());
    let mut first: Option<(&Path, Whole)> = None;
    for path in shares.iter().map(AsRef::as_ref) {
        let (index, own) = open(path).map_err(|cause| refuse(path, cause))?.1;
        if let Some(other) = paths.insert(index, path) {
            return Err(refuse(path, format!("it is share {index}, and so is `{}`", other.display()).into()));
        }
        match &first {
            Some((_, whole)) if *whole == own => {}
            Some((other, _)) => {
                return Err(refuse(
                    path,
                    format!("it is not of the same picture as `{}`", other.display()).into(),
                ));
            }
            None => first = Some((path, own)),
        }
    }
    let (_, whole) = first.ok_or_else(|| FractalError::Setting("there are no shares to merge".to_owned()))?;
    let missing = (0..whole.shares).filter(|index| !paths.contains_key(index));
    let missing: Vec<_> = missing.take(100).map(|index| format!("{index}/{}", whole.shares)).collect();
    if !missing.is_empty() {
        return Err(FractalError::Read(format!("these shares are missing: {}", missing.join(", "))));
    }
    whole.settings.validate()?;
    file.check(&whole.settings)?;
    let mut picture =
        Picture::blank(&whole.settings, [crate::Srgb([0; 3]); 2])?.with_passes(&whole.passes)?;
    picture.background = whole.background.map(|ends| ends.map(crate::Srgb));
    for (index, path) in paths {
        let is_own = |band: usize| band.checked_rem(whole.shares as usize) == Some(index as usize);
        open(path)
            .and_then(|(reader, _)| copy_bands(reader, is_own, &mut picture))
            .map_err(|cause| refuse(path, cause))?;
        progress.advance(1.0 / f64::from(whole.shares));
        progress.check()?;
    }
    picture.depth.truncate(if whole.passes.contains(&Pass::Depth) { usize::MAX } else { 0 });
    file.write(&picture, Some(&whole.scene.parse::<FractalScene>()?), progress)?;
    Ok(picture)
}
