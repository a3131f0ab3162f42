//! An environment from an equirectangular picture.

use std::io::Cursor;
use std::path::Path;

use image::codecs::hdr::HdrDecoder;
use image::{DynamicImage, ImageDecoder, ImageReader, Rgb32FImage};

use super::Imported;
use crate::support::files::read_file;
use crate::support::limits::{MAX_ENVIRONMENT_FILE_PIXELS, MAX_ENVIRONMENT_SIDE, MAX_MODEL_BYTES};
use crate::{Environment, FractalError, Result, Srgb};

/// Reads a Radiance `.hdr` or an `.exr` file, or a PNG or JPEG in sRGB. One that is more than 4096 pixels wide
/// is shrunk.
///
/// # Errors
/// If it cannot be read, or has more than 16384 × 8192 pixels.
pub fn open_environment(path: impl AsRef<Path>) -> Result<Imported<Environment>> {
    let (path, mut notes) = (path.as_ref(), Vec::new());
    let refuse = |cause: &dyn std::fmt::Display| {
        FractalError::Read(format!("cannot read the environment `{}`: {cause}", path.display()))
    };
    let picture = decode(read_file(path, MAX_MODEL_BYTES)?).map_err(|cause| refuse(&cause))?;
    let (width, height) = picture.dimensions();
    if width.abs_diff(2 * height) > 2 {
        notes.push(format!(
            "the environment is {width}x{height}, not 2 to 1, and is stretched over the whole sphere"
        ));
    }
    let factor = width.max(height).div_ceil(MAX_ENVIRONMENT_SIDE).max(1);
    let [columns, rows] = [width, height].map(|side| side.div_ceil(factor));
    if factor > 1 {
        notes.push(format!("the environment is kept in the scene at {columns}x{rows}"));
    }
    // The library's filters clamp light to 1.
    let mean = |index: u32| {
        let [left, top] = [index % columns, index / columns].map(|it| it * factor);
        let block = (top..height.min(top + factor))
            .flat_map(|y| (left..width.min(left + factor)).map(move |x| (x, y)));
        let sum: glam::Vec4 = block.map(|(x, y)| glam::Vec3::from(picture[(x, y)].0).extend(1.0)).sum();
        (sum.truncate() / sum.w).to_array()
    };
    let pixels: Vec<_> = (0..columns * rows).map(mean).collect();
    Ok(Imported {
        content: Environment::from_pixels(columns, rows, &pixels).map_err(|cause| refuse(&cause))?,
        notes,
    })
}

fn decode(bytes: Vec<u8>) -> Result<Rgb32FImage, Box<dyn std::error::Error>> {
    // Many programs begin a Radiance file with `#?RGBE`, which the library takes only when asked to.
    let decoder: Box<dyn ImageDecoder> = if bytes.starts_with(b"#?") {
        Box::new(HdrDecoder::new_nonstrict(Cursor::new(bytes))?)
    } else {
        let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
        reader.no_limits();
        Box::new(reader.into_decoder()?)
    };
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > MAX_ENVIRONMENT_FILE_PIXELS {
        return Err(format!("it is {width}x{height}, and may have at most the pixels of 16384x8192").into());
    }
    Ok(match DynamicImage::from_decoder(decoder)? {
        light @ (DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_)) => light.into_rgb32f(),
        levels => {
            let levels = levels.into_rgb8();
            Rgb32FImage::from_fn(width, height, |x, y| Srgb(levels[(x, y)].0).to_linear().to_array().into())
        }
    })
}
