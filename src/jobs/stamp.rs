//! What a frame was made from.
//!
//! Each frame has a stamp of its own in a hidden folder, so shards share no file and need no locks. A
//! stamp holds a digest of the frame's bytes, so it vouches for nothing that was replaced or damaged.

use std::hash::Hasher;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use twox_hash::XxHash64;

use super::numbered::Numbered;
use crate::Result;
use crate::support::files::{cannot_write, folder_of, fs};

const FOLDER: &str = ".hyperfractal";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Stamp {
    /// A digest of the scene, the settings and the release.
    pub(super) run: u64,
    pub(super) frames: u32,
    pub(super) fps: f64,
    pub(super) name: String,
}

/// XXH64, which unlike the standard library's hash is the same in every build.
pub(super) fn digest(text: &str) -> u64 {
    XxHash64::oneshot(0, text.as_bytes())
}

fn digest_of_file(path: &Path) -> io::Result<u64> {
    let (mut reader, mut hasher) =
        (BufReader::with_capacity(1 << 16, fs::File::open(path)?), XxHash64::with_seed(0));
    while let bytes @ [_, ..] = reader.fill_buf()? {
        let length = bytes.len();
        hasher.write(bytes);
        reader.consume(length);
    }
    Ok(hasher.finish())
}

fn path_for(frame: &Path) -> PathBuf {
    folder_of(frame).join(FOLDER).join(frame.file_name().unwrap_or_default()).with_added_extension("stamp")
}

impl Stamp {
    /// The stamp of `frame`, if that is still the file that was stamped.
    pub(super) fn of(frame: &Path) -> Option<Self> {
        let (stamp, _, content) = Self::read(frame)?;
        (digest_of_file(frame).ok()? == content).then_some(stamp)
    }

    /// The series that `frame` was made as one of. Frame 3 of `take2#` looks like frame 23 of `take#`.
    pub(super) fn series_of(frame: &Path) -> Option<Numbered> {
        let (_, [before, after], _) = Self::read(frame)?;
        Some(Numbered { folder: folder_of(frame).to_owned(), before, after, digits: 1 })
    }

    /// With what stands around the number in the frame's name, and the digest of its bytes.
    fn read(frame: &Path) -> Option<(Self, [String; 2], u64)> {
        serde_json::from_slice(&fs::read(path_for(frame)).ok()?).ok()
    }

    /// A stamp that is cut off cannot be read, which only costs that frame again.
    pub(super) fn put_on(&self, series: &Numbered, frame: u32) -> Result<()> {
        let frame = &series.path(frame);
        let path = path_for(frame);
        let write = || {
            fs::create_dir_all(folder_of(&path))?;
            fs::write(
                &path,
                serde_json::to_vec(&(self, [&series.before, &series.after], digest_of_file(frame)?))?,
            )
        };
        write().map_err(|cause| cannot_write(&path, cause))
    }

    /// Removes `frame` and its stamp. Another shard may have been quicker.
    pub(super) fn remove_with(frame: &Path) -> bool {
        let was_there = fs::remove_file(frame).is_ok();
        _ = fs::remove_file(path_for(frame));
        was_there
    }
}
