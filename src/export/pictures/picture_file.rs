//! The files that a picture and its depth go to.

use std::io;
use std::io::Write;
use std::path::Path;

use image::codecs::bmp::BmpEncoder;
use image::codecs::jpeg::JpegEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageResult};

use super::exr_file::write_exr;
use crate::export::SCENE_KEY;
use crate::export::destination::Destination;
use crate::{FractalError, FractalScene, Picture, Progress, Result};

/// It is told whether to keep alpha, and the scene to carry.
type Encoder = fn(&Picture, bool, Option<&FractalScene>, &mut dyn Write) -> ImageResult<()>;

#[derive(Clone, Copy)]
struct Format {
    /// EXR has none, since its writer goes back to fill in a table, which a stream cannot.
    encode: Option<Encoder>,
    has_alpha: bool,
}

const FORMATS: &[(&str, Format)] = &[
    ("png", Format { encode: Some(png), has_alpha: true }),
    ("jpg", Format { encode: Some(jpeg), has_alpha: false }),
    ("jpeg", Format { encode: Some(jpeg), has_alpha: false }),
    ("bmp", Format { encode: Some(bmp), has_alpha: true }),
    ("exr", Format { encode: None, has_alpha: true }),
];

/// A PNG, JPEG, BMP or linear EXR file.
pub struct PictureFile(Destination<Format>);

impl PictureFile {
    pub(crate) fn extensions() -> impl Iterator<Item = &'static str> {
        FORMATS.iter().map(|&(extension, _)| extension)
    }

    /// Takes the format from the extension, and makes any missing folders.
    ///
    /// # Errors
    /// If the format is unknown or the place cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        Destination::create(path.as_ref(), FORMATS).map(Self)
    }

    pub(crate) fn is_exr(&self) -> bool {
        self.0.format.encode.is_none()
    }

    /// As an EXR file, with `attributes` of its own.
    pub(crate) fn write_exr(
        self,
        picture: &Picture,
        attributes: &[(&str, String)],
        progress: &Progress,
    ) -> Result<()> {
        self.0
            .file
            .write_seeking(progress, |out| write_exr(picture, attributes, out).map_err(io::Error::other))
    }

    /// Refuses, before the work, a picture that the format cannot hold.
    pub(crate) fn check(&self, settings: &crate::PictureSettings) -> Result<()> {
        if settings.transparent && !self.0.format.has_alpha {
            return Err(FractalError::Setting(
                "a JPEG file cannot be transparent; write a .png, .bmp or .exr file".to_owned(),
            ));
        }
        Ok(())
    }

    /// Writes `picture`, and only then replaces any older file. A PNG carries `scene`. A JPEG has no
    /// transparency.
    ///
    /// # Errors
    /// If writing fails or `progress` is cancelled.
    pub fn write(self, picture: &Picture, scene: Option<&FractalScene>, progress: &Progress) -> Result<()> {
        let Some(encode) = self.0.format.encode else { return self.write_exr(picture, &[], progress) };
        let keeps_alpha = self.0.format.has_alpha && picture.background.is_none();
        self.0.write(progress, |_, out| encode(picture, keeps_alpha, scene, out).map_err(io::Error::other))
    }
}

/// `bytes` are RGB, or RGBA if there are enough of them.
pub(crate) fn encode_png(
    bytes: &[u8],
    [width, height]: [u32; 2],
    scene: Option<&FractalScene>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(if bytes.len() == 4 * width as usize * height as usize {
        png::ColorType::Rgba
    } else {
        png::ColorType::Rgb
    });
    encoder.set_compression(png::Compression::Fast);
    encoder.set_filter(png::Filter::Paeth);
    if let Some(text) = scene.and_then(|scene| scene.stored_text().ok()) {
        encoder.add_itxt_chunk(SCENE_KEY.to_owned(), text)?;
    }
    let mut writer = encoder.write_header()?;
    writer.write_image_data(bytes)?;
    Ok(writer.finish()?)
}

fn levels(picture: &Picture, keeps_alpha: bool) -> (Vec<u8>, ExtendedColorType) {
    match picture.to_srgb() {
        pixels if keeps_alpha => (pixels.into_flattened(), ExtendedColorType::Rgba8),
        pixels => (
            pixels.iter().map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>().into_flattened(),
            ExtendedColorType::Rgb8,
        ),
    }
}

fn png(picture: &Picture, alpha: bool, scene: Option<&FractalScene>, out: &mut dyn Write) -> ImageResult<()> {
    Ok(encode_png(&levels(picture, alpha).0, [picture.width, picture.height], scene, out)?)
}

fn jpeg(picture: &Picture, alpha: bool, _: Option<&FractalScene>, out: &mut dyn Write) -> ImageResult<()> {
    let (bytes, layout) = levels(picture, alpha);
    JpegEncoder::new_with_quality(out, 92).write_image(&bytes, picture.width, picture.height, layout)
}

fn bmp(picture: &Picture, alpha: bool, _: Option<&FractalScene>, mut out: &mut dyn Write) -> ImageResult<()> {
    let (bytes, layout) = levels(picture, alpha);
    BmpEncoder::new(&mut out).write_image(&bytes, picture.width, picture.height, layout)
}

/// A PFM file of distances.
pub struct DepthFile(Destination<()>);

impl DepthFile {
    /// Makes any missing folders.
    ///
    /// # Errors
    /// If the name does not end in `.pfm`, or the place cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        Destination::create(path.as_ref(), &[("pfm", ())]).map(Self)
    }

    /// Writes [`Picture::depth`], and only then replaces any older file.
    ///
    /// # Errors
    /// If the picture has no depth, writing fails or `progress` is cancelled.
    pub fn write(self, picture: &Picture, progress: &Progress) -> Result<()> {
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
