//! A picture of the user's, wrapped around the scene for a surface to mirror.

use std::f32::consts::{PI, TAU};
use std::fmt;
use std::sync::Arc;

#[cfg(feature = "plugin")]
use bevy::reflect::{ReflectDeserialize, ReflectSerialize};
use glam::Vec3;

use super::Srgb;
use crate::settings::{Kind, Node, settings, value};
use crate::support::error::require_within;
use crate::support::limits::MAX_MIRROR_SIDE;
use crate::{FractalError, Result};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::Deserialize;
use serde::de::Error;
use std::io::Cursor;

settings! {
    /// A panorama: left to right is a whole turn, with its middle towards +z, and top to bottom is
    /// straight up to straight down. Clones share their pixels.
    #[derive(Clone, PartialEq)]
    #[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect), reflect(opaque, Clone, PartialEq, Serialize, Deserialize))]
    #[non_exhaustive]
    pub struct MirroredPicture: Plain {
        /// From 0 for none to 1 for a perfect mirror tinted by the surface's colour.
        pub strength: f64 = 0.8, in 0.0..=1.0
            => called("the mirror's strength"), target("surface.mirror"), label("mirror");
        pub(crate) image: Image = Image::blank() => stored_as("png"), required();
    }
}

#[derive(Clone)]
pub(crate) struct Image {
    pub(crate) size: [u32; 2],
    pub(crate) pixels: Arc<[[u8; 3]]>,
}

// A PNG in Base64, so that a scene needs no other file.
value! { Image = Self { size: [1, 1], pixels: [[0; 3]].into() }, Kind::Other;
    write |image| Node::Text(BASE64_STANDARD.encode(to_png(image).unwrap_or_default()));
    read |source| from_png(&String::deserialize(source)?)
        .map_err(|cause| Error::custom(format!("the mirrored picture is damaged: {cause}")));
}

/// It fails only for a size that does not suit the pixels, which a picture cannot have.
fn to_png(image: &Image) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, image.size[0], image.size[1]);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    encoder.write_header()?.write_image_data(image.pixels.as_flattened())?;
    Ok(bytes)
}

fn from_png(text: &str) -> Result<Image, Box<dyn std::error::Error>> {
    let mut reader = png::Decoder::new(Cursor::new(BASE64_STANDARD.decode(text)?)).read_info()?;
    let (width, height) = reader.info().size();
    if reader.output_color_type() != (png::ColorType::Rgb, png::BitDepth::Eight)
        || width.max(height) > MAX_MIRROR_SIDE
    {
        return Err(format!("it must be 8-bit RGB of at most {MAX_MIRROR_SIDE} pixels a side").into());
    }
    let mut pixels = vec![[0; 3]; (width * height) as usize];
    reader.next_frame(pixels.as_flattened_mut())?;
    Ok(MirroredPicture::new(width, height, pixels)?.image)
}

impl MirroredPicture {
    /// From sRGB pixels, row by row from the top.
    ///
    /// # Errors
    /// If a side is 0 or past 2048, or the pixels do not fill it.
    pub fn new(width: u32, height: u32, pixels: impl Into<Arc<[[u8; 3]]>>) -> Result<Self> {
        let pixels = pixels.into();
        for side in [width, height] {
            require_within("each side of a mirrored picture", side, 1..=MAX_MIRROR_SIDE)?;
        }
        if pixels.len() != (width * height) as usize {
            return Err(FractalError::Setting(format!(
                "{} pixels do not make a picture of {width} by {height}",
                pixels.len()
            )));
        }
        Ok(Self { image: Image { size: [width, height], pixels }, ..Self::default() })
    }

    /// The light that comes from the unit `direction`.
    pub(crate) fn light_from(&self, direction: Vec3) -> Vec3 {
        let [width, height] = self.image.size.map(|side| side as i32);
        let x = (0.5 + direction.x.atan2(direction.z) / TAU) * width as f32 - 0.5;
        let y = direction.y.clamp(-1.0, 1.0).acos() / PI * height as f32 - 0.5;
        let row = |y: i32| {
            let at = |x: i32| {
                Srgb(self.image.pixels[(y.clamp(0, height - 1) * width + x.rem_euclid(width)) as usize])
                    .to_linear()
            };
            at(x.floor() as i32).lerp(at(x.floor() as i32 + 1), x - x.floor())
        };
        row(y.floor() as i32).lerp(row(y.floor() as i32 + 1), y - y.floor())
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        self.size == other.size && (Arc::ptr_eq(&self.pixels, &other.pixels) || self.pixels == other.pixels)
    }
}

impl fmt::Debug for MirroredPicture {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("MirroredPicture")
            .field("strength", &self.strength)
            .field("size", &self.image.size)
            .finish_non_exhaustive()
    }
}
