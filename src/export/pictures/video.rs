//! Numbered pictures to a GIF, MP4 or WebM file.
#![cfg_attr(target_family = "wasm", expect(unused_variables, reason = "a browser has only GIF"))]

use std::io::{BufRead, BufReader, Seek};
use std::path::{Path, PathBuf};

use image::{ImageReader, ImageResult};

use super::gif;
use crate::export::destination::{Destination, format_of};
use crate::support::error::require_within;
use crate::support::files::fs::File;
use crate::support::limits::GIF_FRAME_RATES;
use crate::{FractalError, Note, Progress, Result};

#[derive(Clone, Copy)]
enum Format {
    Gif,
    #[cfg(not(target_family = "wasm"))]
    Ffmpeg(super::ffmpeg::Encoder),
}

const FORMATS: &[(&str, Format)] = &[
    ("gif", Format::Gif),
    #[cfg(not(target_family = "wasm"))]
    ("mp4", Format::Ffmpeg(super::ffmpeg::H264)),
    #[cfg(not(target_family = "wasm"))]
    ("webm", Format::Ffmpeg(super::ffmpeg::VP9)),
];

pub(crate) struct VideoFile {
    destination: Destination<Format>,
    fps: f64,
}

impl VideoFile {
    pub(crate) fn extensions() -> impl Iterator<Item = &'static str> {
        FORMATS.iter().map(|&(extension, _)| extension)
    }

    pub(crate) fn is_named_by(path: &Path) -> bool {
        format_of(path, FORMATS).is_ok()
    }

    /// Fails now, before the first frame, if `ffmpeg` is needed and cannot do the work.
    pub(crate) fn create(path: &Path, fps: f64) -> Result<Self> {
        match format_of(path, FORMATS)? {
            Format::Gif => require_within("the frames a second of a GIF", fps, GIF_FRAME_RATES)?,
            #[cfg(not(target_family = "wasm"))]
            Format::Ffmpeg(encoder) => encoder.require(fps)?,
        }
        Ok(Self { destination: Destination::create(path, FORMATS)?, fps })
    }

    /// Refuses frames that the format cannot hold.
    pub(crate) fn check(&self, size: (u32, u32), is_transparent: bool) -> Result<()> {
        match self.destination.format {
            Format::Gif => Ok(()),
            #[cfg(not(target_family = "wasm"))]
            Format::Ffmpeg(_) => super::ffmpeg::check(size, is_transparent),
        }
    }

    /// There must be a frame. One at a time is in memory.
    pub(crate) fn write(self, title: &str, frames: &[PathBuf], progress: &Progress) -> Result<Vec<Note>> {
        let size_of = |path: &PathBuf| {
            open(path)
                .and_then(ImageReader::into_dimensions)
                .map_err(|cause| FractalError::in_file(cause, path))
        };
        let size = size_of(&frames[0])?;
        self.check(size, false)?;
        for path in frames {
            if size_of(path)? != size {
                return Err(FractalError::in_file(
                    format_args!("it is not {}x{}, as the first frame is", size.0, size.1),
                    path,
                ));
            }
        }
        let read = |index: usize| {
            progress.check()?;
            open(&frames[index])
                .and_then(ImageReader::decode)
                .map(image::DynamicImage::into_rgba8)
                .map_err(|cause| FractalError::in_file(cause, &frames[index]))
        };
        let on_frame = || progress.advance(1.0 / frames.len() as f64);
        match self.destination.format {
            Format::Gif => self
                .destination
                .write(progress, |_, out| gif::write(frames.len(), read, self.fps, on_frame, out))
                .map(|()| Vec::new()),
            #[cfg(not(target_family = "wasm"))]
            Format::Ffmpeg(encoder) => {
                let pictures = (0..frames.len()).map(|index| read(index).inspect(|_| on_frame()));
                encoder.write(self.destination.file, title, (size, self.fps), pictures, progress)
            }
        }
    }
}

fn open(path: &Path) -> ImageResult<ImageReader<impl BufRead + Seek + use<>>> {
    Ok(ImageReader::new(BufReader::new(File::open(path)?)).with_guessed_format()?)
}
