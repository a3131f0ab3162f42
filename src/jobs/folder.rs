//! Joining the numbered pictures of a folder into a video.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::numbered::Numbered;
use super::stamp::Stamp;
use crate::export::VideoFile;
use crate::support::limits::MAX_FRAMES;
use crate::{FractalError, Note, Progress, Result};

pub(crate) const USUAL_FPS: f64 = 30.0;

/// What [`encode`] wrote.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EncodedVideo {
    /// How many frames it has.
    pub frames: usize,
    /// Frames a second.
    pub fps: f64,
    /// Whether an odd side has gained a black line.
    pub is_padded: bool,
    /// Whether transparent pixels were put over black.
    pub is_flattened: bool,
}

/// Joins the numbered pictures of a folder, or of a pattern such as `out/f_####.png`, into an MP4, WebM or GIF
/// file. Unless `fps` is given, it is what their [`Sequence`](super::Sequence) had, or 30.
///
/// # Errors
/// If frames are missing or come from different runs, `ffmpeg` is needed and fails, or `progress` is cancelled.
pub fn encode(
    pictures: impl AsRef<Path>,
    output: impl AsRef<Path>,
    fps: Option<f64>,
    progress: &Progress,
) -> Result<EncodedVideo> {
    let files = FrameFiles::find(pictures.as_ref())?;
    let fps = fps.or(files.fps).unwrap_or(USUAL_FPS);
    let notes = VideoFile::create(output.as_ref(), fps)?.write(&files.name, &files.frames, progress)?;
    let [is_padded, is_flattened] =
        [Note::VideoIsPadded, Note::VideoIsFlattened].map(|note| notes.contains(&note));
    Ok(EncodedVideo { frames: files.frames.len(), fps, is_padded, is_flattened })
}

struct FrameFiles {
    /// In order, and never empty.
    frames: Vec<PathBuf>,
    /// What `animate` was told, if it made them.
    fps: Option<f64>,
    name: String,
}

impl FrameFiles {
    /// `place` is a folder with one series, or a pattern that chooses one.
    fn find(place: &Path) -> Result<Self> {
        let wanted = Numbered::of(place, 1).filter(|_| !place.is_dir());
        let folder = wanted.as_ref().map_or(place, |wanted| &wanted.folder);
        let refuse = |cause: String| FractalError::in_file(cause, place);
        let mut all = BTreeMap::<_, BTreeMap<_, _>>::new();
        for entry in fs::read_dir(folder).map_err(|cause| refuse(cause.to_string()))?.flatten() {
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            let is_picture = ["png", "jpg", "jpeg", "bmp"]
                .iter()
                .any(|known| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(known)));
            // The digits of `take2005.png` do not tell where its number begins.
            let series =
                || wanted.clone().or_else(|| Stamp::series_of(&path)).or_else(|| Numbered::of_frame(&path));
            if is_picture
                && !name.starts_with('.')
                && let Some(series) = series()
                && let Some(number) = series.number_of(&name)
                && let Some(twin) =
                    all.entry(Numbered { digits: 1, ..series }).or_default().insert(number, path)
            {
                return Err(refuse(format!("`{name}` and `{}` are both frame {number}", twin.display())));
            }
        }
        if all.len() > 1 {
            let series: Vec<_> = all.keys().take(8).map(Numbered::to_string).collect();
            return Err(refuse(format!(
                "it has several series; give the folder with one of these after it: {}",
                series.join(", ")
            )));
        }
        let (_, frames) = all
            .pop_first()
            .ok_or_else(|| refuse("it has no numbered PNG, JPEG or BMP pictures".to_owned()))?;
        Self::check(frames).map_err(refuse)
    }

    fn check(frames: BTreeMap<u32, PathBuf>) -> Result<Self, String> {
        let mut stamped = frames.iter().filter_map(|(&number, path)| Some((number, Stamp::of(path)?)));
        let first = stamped.next();
        if let Some(((one, _), (other, _))) =
            first.as_ref().and_then(|first| Some(first).zip(stamped.find(|other| other.1.run != first.1.run)))
        {
            return Err(format!(
                "frames {one} and {other} were made from different scenes or settings; run `animate` again to renew the stale ones"
            ));
        }
        let stamp = first.map(|(_, stamp)| stamp);
        // Other programs may number from 1.
        let start = u32::from(stamp.is_none() && !frames.contains_key(&0));
        let end = frames.keys().last().map_or(0, |last| last.saturating_add(1));
        let end = end.max(stamp.as_ref().map_or(0, |stamp| stamp.frames));
        let missing: Vec<_> =
            (start..end.min(2 * MAX_FRAMES)).filter(|number| !frames.contains_key(number)).collect();
        if !missing.is_empty() {
            let run = |run: &[u32]| {
                if run.len() > 2 {
                    format!("{} to {}", run[0], run[run.len() - 1])
                } else {
                    run.iter().map(u32::to_string).collect::<Vec<_>>().join(", ")
                }
            };
            let runs: Vec<_> = missing.chunk_by(|one, next| one + 1 == *next).take(50).map(run).collect();
            let count = if missing.len() == 1 { "frame" } else { &format!("{} frames", missing.len()) };
            return Err(format!("missing {count}: {}", runs.join(", ")));
        }
        Ok(Self {
            frames: frames.into_values().collect(),
            fps: stamp.as_ref().map(|stamp| stamp.fps),
            name: stamp.map(|stamp| stamp.name).unwrap_or_default(),
        })
    }
}
