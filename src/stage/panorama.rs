//! An equirectangular picture of light: storing it, blurring it, and choosing directions by their brightness.

use std::f32::consts::{PI, TAU};
use std::fmt;
use std::io::Cursor;
use std::sync::{Arc, OnceLock};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use glam::{IVec2, Vec2, Vec3};
use serde::Deserialize;
use serde::de::Error;

use crate::settings::{Kind, Node, value};
use crate::support::error::require_within;
use crate::support::limits::MAX_ENVIRONMENT_SIDE;
use crate::{FractalError, Result};

/// The size of each blurred copy.
const BLURRED: IVec2 = IVec2::new(64, 32);
/// The copies are for roughnesses in equal steps up to 1.
const BLURS: usize = 4;

/// Clones share their texels.
#[derive(Clone)]
pub(crate) struct Panorama(pub(super) Arc<Texels>);

#[derive(Default)]
pub(crate) struct Texels {
    size: IVec2,
    /// Red, green and blue with one exponent, as in a Radiance file.
    rgbe: Vec<[u8; 4]>,
    text: OnceLock<String>,
    blurred: OnceLock<[Vec<Vec3>; BLURS]>,
    /// The running sum of each texel's light, row by row.
    sums: OnceLock<Vec<f64>>,
}

// A PNG in Base64, so that a scene needs no other file.
value! { Panorama = Self::of([1, 1], vec![[0; 4]]), Kind::Other;
    write |panorama| Node::Text(panorama.0.text.get_or_init(|| to_text(&panorama.0).unwrap_or_default()).clone());
    read |source| from_text(&String::deserialize(source)?)
        .map_err(|cause| Error::custom(format!("the environment's picture is damaged: {cause}")));
}

/// It fails only for a size that does not suit the texels, which a panorama cannot have.
fn to_text(texels: &Texels) -> Result<String, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, texels.size.x as u32, texels.size.y as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    encoder.write_header()?.write_image_data(texels.rgbe.as_flattened())?;
    Ok(BASE64_STANDARD.encode(bytes))
}

fn from_text(text: &str) -> Result<Panorama, Box<dyn std::error::Error>> {
    let mut reader = png::Decoder::new(Cursor::new(BASE64_STANDARD.decode(text)?)).read_info()?;
    let (width, height) = reader.info().size();
    if reader.output_color_type() != (png::ColorType::Rgba, png::BitDepth::Eight)
        || width.max(height) > MAX_ENVIRONMENT_SIDE
    {
        return Err(format!("it must be 8-bit RGBA of at most {MAX_ENVIRONMENT_SIDE} pixels a side").into());
    }
    let mut rgbe = vec![[0; 4]; (width * height) as usize];
    reader.next_frame(rgbe.as_flattened_mut())?;
    Ok(Panorama::of([width, height], rgbe))
}

/// Exponents stop here, at about 4e9, so that sums of light stay finite.
const BRIGHTEST: u8 = 160;

fn encode(light: Vec3) -> [u8; 4] {
    // The exponent's bits are those of the next power of two above the brightest part.
    let exponent = ((light.max_element().max(1e-30).to_bits() >> 23) + 2).min(BRIGHTEST.into()) as u8;
    let [red, green, blue] = (light / unit(exponent)).round().to_array().map(|part| part as u8);
    [red, green, blue, exponent]
}

fn unit(exponent: u8) -> f32 {
    f32::from_bits(u32::from(exponent.min(BRIGHTEST).saturating_sub(9)) << 23)
}

impl Panorama {
    fn of([width, height]: [u32; 2], rgbe: Vec<[u8; 4]>) -> Self {
        Self(Arc::new(Texels { size: IVec2::new(width as i32, height as i32), rgbe, ..Texels::default() }))
    }

    pub(super) fn new(size @ [width, height]: [u32; 2], pixels: &[[f32; 3]]) -> Result<Self> {
        for side in size {
            require_within("each side of an environment", side, 1..=MAX_ENVIRONMENT_SIDE)?;
        }
        let fault = if pixels.len() != (width * height) as usize {
            format!("{} pixels do not make a picture of {width} by {height}", pixels.len())
        } else if pixels.as_flattened().iter().any(|part| !part.is_finite()) {
            "the environment has pixels that are infinite or not numbers".to_owned()
        } else {
            return Ok(Self::of(size, pixels.iter().map(|&pixel| encode(pixel.into())).collect()));
        };
        Err(FractalError::Setting(fault))
    }
}

/// In the unit square, from the top left.
fn place_of(direction: Vec3) -> Vec2 {
    Vec2::new(0.5 + direction.x.atan2(-direction.z) / TAU, direction.y.clamp(-1.0, 1.0).acos() / PI)
}

fn direction_at(place: Vec2) -> Vec3 {
    let [round, down] = [TAU * (place.x - 0.5), PI * place.y].map(Vec2::from_angle);
    Vec3::new(down.y * round.y, down.x, -down.y * round.x)
}

fn index_of(texel: IVec2, size: IVec2) -> usize {
    (texel.y.clamp(0, size.y - 1) * size.x + texel.x.rem_euclid(size.x)) as usize
}

fn every_texel(size: IVec2) -> impl Iterator<Item = IVec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| IVec2::new(x, y)))
}

fn middle_of(texel: IVec2, size: IVec2) -> Vec2 {
    (texel.as_vec2() + 0.5) / size.as_vec2()
}

fn interpolate(place: Vec2, size: IVec2, light: impl Fn(usize) -> Vec3) -> Vec3 {
    let place = place * size.as_vec2() - 0.5;
    let (corner, share) = (place.floor().as_ivec2(), place.fract_gl());
    let at = |x, y| light(index_of(corner + IVec2::new(x, y), size));
    at(0, 0).lerp(at(1, 0), share.x).lerp(at(0, 1).lerp(at(1, 1), share.x), share.y)
}

impl Texels {
    fn at(&self, index: usize) -> Vec3 {
        let [red, green, blue, exponent] = self.rgbe[index];
        Vec3::from([red, green, blue].map(f32::from)) * unit(exponent)
    }

    pub(super) fn light(&self, direction: Vec3, roughness: f32) -> Vec3 {
        let (place, level) = (place_of(direction), roughness * BLURS as f32);
        let at = |level: f32| match level as usize {
            0 => interpolate(place, self.size, |index| self.at(index)),
            level => {
                let copy = &self.blurred.get_or_init(|| self.blur())[level.min(BLURS) - 1];
                interpolate(place, BLURRED, |index| copy[index])
            }
        };
        if level.fract() == 0.0 { at(level) } else { at(level).lerp(at(level + 1.0), level.fract()) }
    }

    /// Each copy is the mean under a power of the cosine that is as wide as that roughness's highlight.
    fn blur(&self) -> [Vec<Vec3>; BLURS] {
        // Of light, and of the area that it covers. A small picture is read more finely than its texels.
        let mut cells = vec![(Vec3::ZERO, 0.0); BLURRED.element_product() as usize];
        let read = self.size.max(BLURRED);
        for place in every_texel(read).map(|texel| middle_of(texel, read)) {
            let [own, cell] =
                [self.size, BLURRED].map(|size| index_of((place * size.as_vec2()).as_ivec2(), size));
            let area = (PI * place.y).sin();
            cells[cell] = (cells[cell].0 + area * self.at(own), cells[cell].1 + area);
        }
        let directions: Vec<_> =
            every_texel(BLURRED).map(|it| direction_at(middle_of(it, BLURRED))).collect();
        [128, 8, 2, 1].map(|power| {
            let mean = |&towards: &Vec3| {
                let weights = directions.iter().map(|way| way.dot(towards).max(0.0).powi(power));
                let (light, area) = (weights.zip(&cells)).fold((Vec3::ZERO, 0.0), |sum, (weight, cell)| {
                    (sum.0 + weight * cell.0, sum.1 + weight * cell.1)
                });
                light / area
            };
            directions.iter().map(mean).collect()
        })
    }

    fn sums(&self) -> &[f64] {
        self.sums.get_or_init(|| {
            let mut sum = 0.0;
            let add = |texel: IVec2| {
                // Interpolation spreads a bright texel into its neighbours.
                let around = every_texel(IVec2::splat(3)).map(|step| index_of(texel + step - 1, self.size));
                let light = around.map(|index| self.at(index).element_sum()).sum::<f32>();
                sum += f64::from(light * (PI * middle_of(texel, self.size).y).sin());
                sum
            };
            every_texel(self.size).map(add).collect()
        })
    }

    pub(super) fn sample(&self, square: Vec2) -> Option<(Vec3, f32)> {
        let (sums, width) = (self.sums(), self.size.x as usize);
        let before = |index: usize| index.checked_sub(1).map_or(0.0, |last| sums[last]);
        // Picks one of `count` runs of `length` texels from `first`, and says how far into it `share` falls.
        let pick = |first: usize, count: usize, length: usize, share: f32| {
            let (low, high) = (before(first), before(first + count * length));
            let wanted = low + f64::from(share) * (high - low);
            let run = (sums[first..][..count * length].partition_point(|&sum| sum <= wanted) / length)
                .min(count - 1);
            let (low, high) = (before(first + run * length), before(first + (run + 1) * length));
            (run, ((wanted - low) / (high - low)) as f32)
        };
        let (row, down) = pick(0, self.size.y as usize, width, square.y);
        let (column, across) = pick(row * width, width, 1, square.x);
        let direction =
            direction_at(Vec2::new(column as f32 + across, row as f32 + down) / self.size.as_vec2());
        Some((direction, self.density_in(row * width + column, direction)))
            .filter(|&(_, density)| density > 0.0)
    }

    pub(super) fn density(&self, direction: Vec3) -> f32 {
        self.density_in(
            index_of((place_of(direction) * self.size.as_vec2()).as_ivec2(), self.size),
            direction,
        )
    }

    fn density_in(&self, index: usize, direction: Vec3) -> f32 {
        let sums = self.sums();
        let own = sums[index] - index.checked_sub(1).map_or(0.0, |last| sums[last]);
        let over_the_square = (own / sums[sums.len() - 1].max(f64::MIN_POSITIVE)) as f32 * sums.len() as f32;
        over_the_square / (TAU * PI * direction.with_y(0.0).length().max(1e-6))
    }
}

impl PartialEq for Panorama {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.size, &self.0.rgbe) == (other.0.size, &other.0.rgbe)
    }
}

impl fmt::Debug for Panorama {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Panorama").field(&self.0.size).finish_non_exhaustive()
    }
}
