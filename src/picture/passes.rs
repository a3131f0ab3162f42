//! What a picture can hold of each pixel beside its light.

use glam::Vec3;

use super::Picture;
use crate::settings::choices;

choices! {
    /// A layer of an EXR file, for compositing or denoising.
    #[non_exhaustive]
    pub enum Pass: Plain, "pass" {
        /// The distance along the ray through the pixel's middle, infinite at a miss.
        Depth = "depth",
        /// The mean normal in the world, with bumps.
        Normal = "normal",
        /// The point of the world in the pixel's middle.
        Position = "position",
        /// The mean colour of the surface, with no light.
        Albedo = "albedo",
        /// 0 for nothing, and from 1 on the fractals, the models and the floor.
        Id = "id",
    }
}

/// Of one sample.
pub(super) struct Layers {
    pub(super) normal: Vec3,
    pub(super) albedo: Vec3,
    pub(super) position: Vec3,
    pub(super) id: f32,
}

/// The parts of [`Layers`], in its order.
pub(crate) type PackedLayers = [f32; 10];

/// So many parts are means over the samples. A mean of the others would belong to no surface.
pub(super) const AVERAGED: usize = 6;

impl Layers {
    pub(super) fn add_to(&self, sums: &mut PackedLayers, is_first: bool) {
        let parts =
            [self.normal, self.albedo, self.position].into_iter().flat_map(<[f32; 3]>::from).chain([self.id]);
        let count = if is_first { sums.len() } else { AVERAGED };
        sums.iter_mut().zip(parts).take(count).for_each(|(sum, part)| *sum += part);
    }
}

/// Where a picture keeps one number of each pixel.
#[derive(Clone, Copy)]
pub(crate) enum Channel {
    Light(usize),
    Depth,
    Layer(usize),
}

impl Picture {
    /// By their names in an EXR file.
    pub(crate) fn channels(&self) -> Vec<(String, Channel)> {
        let light = "RGBA".chars().enumerate().map(|(part, name)| (name.to_string(), Channel::Light(part)));
        let of_passes = self.passes.iter().flat_map(|&pass| {
            let (parts, first) = match pass {
                Pass::Depth => ("Z", None),
                Pass::Normal => ("XYZ", Some(0)),
                Pass::Albedo => ("RGB", Some(3)),
                Pass::Position => ("XYZ", Some(6)),
                Pass::Id => ("X", Some(9)),
            };
            let channel = move |part| first.map_or(Channel::Depth, |first| Channel::Layer(first + part));
            parts.chars().enumerate().map(move |(part, name)| (format!("{pass}.{name}"), channel(part)))
        });
        light.chain(of_passes).collect()
    }

    pub(crate) fn number(&self, channel: Channel, pixel: usize) -> f32 {
        match channel {
            Channel::Light(part) => self.pixels[pixel][part],
            Channel::Depth => self.depth[pixel],
            Channel::Layer(part) => self.layers[pixel][part],
        }
    }

    pub(crate) fn number_mut(&mut self, channel: Channel, pixel: usize) -> &mut f32 {
        match channel {
            Channel::Light(part) => &mut self.pixels[pixel][part],
            Channel::Depth => &mut self.depth[pixel],
            Channel::Layer(part) => &mut self.layers[pixel][part],
        }
    }

    /// Makes room for the depth and for `passes`.
    pub(crate) fn with_passes(mut self, passes: &[Pass]) -> crate::Result<Self> {
        use crate::support::memory::zeroed;
        self.passes = Pass::ALL.iter().copied().filter(|pass| passes.contains(pass)).collect();
        let has_layers = passes.iter().any(|&pass| pass != Pass::Depth);
        self.layers = zeroed(if has_layers { self.pixels.len() } else { 0 })?;
        self.depth = zeroed(self.pixels.len())?;
        Ok(self)
    }
}
