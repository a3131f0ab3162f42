//! The files that a picture and its depth go to.

use std::{
    io::{self, Cursor, Write},
    path::Path,
};

use image::{
    ExtendedColorType, ImageEncoder, ImageResult,
    codecs::{
        bmp::BmpEncoder,
        jpeg::JpegEncoder,
        openexr::OpenExrEncoder,
        png::{CompressionType, FilterType, PngEncoder},
    },
};

use super::{ExportError, destination::Destination};
use crate::{Picture, Progress};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Png,
    Jpeg,
    Bmp,
    Exr,
}

const FORMATS: [(&str, Format); 5] = [
    ("png", Format::Png),
    ("jpg", Format::Jpeg),
    ("jpeg", Format::Jpeg),
    ("bmp", Format::Bmp),
    ("exr", Format::Exr),
];

/// A PNG, JPEG, BMP or linear EXR file that appears whole or not at all.
pub struct PictureFile(Destination<Format>);

impl PictureFile {
    /// Takes the format from the extension, and makes any missing folders.
    ///
    /// # Errors
    /// If the format is unknown or the place cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, ExportError> {
        Destination::create(path.as_ref(), &FORMATS).map(Self)
    }

    /// Whether the format can be transparent. JPEG cannot.
    pub fn has_alpha(&self) -> bool {
        self.0.format != Format::Jpeg
    }

    /// Writes `picture`, and only then replaces any older file.
    ///
    /// # Errors
    /// If writing fails or `progress` is cancelled.
    pub fn write(self, picture: &Picture, progress: &Progress) -> Result<(), ExportError> {
        let keeps_alpha = self.has_alpha() && picture.background.is_none();
        self.0.write(progress, |format, out| {
            encode(picture, format, keeps_alpha, out).map_err(io::Error::other)
        })
    }
}

fn encode(picture: &Picture, format: Format, keeps_alpha: bool, mut out: &mut dyn Write) -> ImageResult<()> {
    let (width, height) = (picture.width, picture.height);
    if format == Format::Exr {
        // This encoder goes back to fill in a table, which a stream cannot.
        let mut bytes = Cursor::new(Vec::new());
        let light = picture.to_linear();
        OpenExrEncoder::new(&mut bytes).write_image(
            bytemuck::cast_slice(&light),
            width,
            height,
            ExtendedColorType::Rgba32F,
        )?;
        return Ok(out.write_all(bytes.get_ref())?);
    }
    let (bytes, layout) = match picture.to_srgb() {
        pixels if keeps_alpha => (pixels.into_flattened(), ExtendedColorType::Rgba8),
        pixels => (
            pixels.iter().map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>().into_flattened(),
            ExtendedColorType::Rgb8,
        ),
    };
    match format {
        Format::Jpeg => JpegEncoder::new_with_quality(out, 92).write_image(&bytes, width, height, layout),
        Format::Bmp => BmpEncoder::new(&mut out).write_image(&bytes, width, height, layout),
        _ => PngEncoder::new_with_quality(out, CompressionType::Fast, FilterType::Paeth)
            .write_image(&bytes, width, height, layout),
    }
}

/// A PFM file of distances that appears whole or not at all.
pub struct DepthFile(Destination<()>);

impl DepthFile {
    /// Makes any missing folders.
    ///
    /// # Errors
    /// If the name does not end in `.pfm`, or the place cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, ExportError> {
        Destination::create(path.as_ref(), &[("pfm", ())]).map(Self)
    }

    /// Writes [`Picture::depth`], and only then replaces any older file.
    ///
    /// # Errors
    /// If the picture has no depth, writing fails or `progress` is cancelled.
    pub fn write(self, picture: &Picture, progress: &Progress) -> Result<(), ExportError> {
        self.0.write(progress, |(), out| {
            if picture.depth.is_empty() {
                return Err(io::Error::other("the picture has no depth"));
            }
            // A negative scale means little-endian, and rows go from the bottom up.
            write!(out, "Pf\n{} {}\n-1.0\n", picture.width, picture.height)?;
            let mut distances = picture.depth.rchunks(picture.width as usize).flatten();
            distances.try_for_each(|distance| out.write_all(&distance.to_le_bytes()))
        })
    }
}
