//! The settings of a surface.

use glam::Vec3;

use super::{MirroredPicture, Palette, Srgb};
use crate::Result;
use crate::settings::{Fields, choices, settings};
use crate::support::limits::MAX_COLORS;
use serde::de::{Deserializer, Error, MapAccess};

settings! {
    /// The look of a fractal. It is the same on a mesh, a ray-marched volume and a traced picture.
    ///
    /// ```
    /// use bevy_hyperfractal::prelude::*;
    ///
    /// let mut surface = Surface::marble();
    /// surface.noise.seed = 7;
    /// surface.displacement = 0.02;
    /// ```
    #[derive(Clone, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Surface: Component {
        /// The colours.
        pub palette: Palette = Srgb::hex(0xe0a060).into(), in 1..=MAX_COLORS
            => called("the number of colours in the palette"), unlisted();
        /// The place of each colour, in order, from 0 to 1. If there are none, the colours are evenly spaced.
        pub stops: Vec<f64> = Vec::new(), in 0..=MAX_COLORS => called("the number of stops"), unlisted();
        /// What picks a place in the palette. The trap is how near a point's orbit comes to 0.
        pub coloring: Coloring = Coloring::Noise => flag("coloring NAME"), label("colour by");
        /// Multiplies the place in the palette. Past either end, the palette runs back again.
        pub color_scale: f64 = 1.0, in -1e6..=1e6
            => called("the colour scale"), label("scale"), slider(0.0..=6.0);
        /// Is then added to the place in the palette.
        pub color_shift: f64 = 0.0, in -1e6..=1e6
            => called("the colour shift"), label("shift"), slider(-1.0..=1.0);
        /// The noise behind colour, roughness, bump and displacement.
        pub noise: Noise = Noise::default() => target("noise"), section("Noise");
        /// From 0 for paint or stone to 1 for metal.
        pub metallic: f64 = 0.0, in 0.0..=1.0 => flag("metallic X"), section("Finish");
        /// From 0 for a mirror to 1 for chalk.
        pub roughness: f64 = 0.4, in 0.0..=1.0 => flag("roughness X"), section("Finish");
        /// How much the noise's pattern changes the roughness, from end to end.
        pub roughness_variation: f64 = 0.0, in -2.0..=2.0
            => called("the roughness variation"), section("Noise"), label("patchiness"), slider(-1.0..=1.0);
        /// How much the noise tilts the normal. 1 is very rough.
        pub bump: f64 = 0.0, in -10.0..=10.0 => flag("bump X"), section("Noise"), slider(0.0..=1.0);
        /// About how far the noise moves the solid. Cuts and bounds stay flat.
        pub displacement: f64 = 0.0, in -10.0..=10.0
            => flag("displacement LENGTH"), section("Noise"), label("displace"), slider(0.0..=0.2);
        /// The light given off, as a multiple of the colour.
        pub emission: f64 = 0.0, in 0.0..=1e4
            => flag("emission X"), section("Finish"), label("glow"), slider(0.0..=4.0);
        /// From 0 for an opaque surface to 1 for glass, which its colour tints.
        pub transmission: f64 = 0.0, in 0.0..=1.0 => flag("transmission T"), section("Finish"), label("glass");
        /// How strongly glass bends light: its index of refraction.
        pub ior: f64 = 1.5, in 1.0..=4.0
            => called("the index of refraction"), flag("ior N"), section("Finish"), label("refraction");
        /// The colour of white light after one unit of length in the glass.
        pub absorption: Srgb = Srgb([255; 3]) => flag("absorption COLOR"), section("Finish");
        /// A picture that the surface mirrors.
        pub mirror: Option<MirroredPicture> = None => section("Finish");
    }

    fn check_together(&self) -> Result<()> {
        let (stops, colors) = (&self.stops, self.palette.0.len());
        if stops.is_empty() || stops.len() == colors && [&[0.0][..], &stops[..], &[1.0]].concat().is_sorted() {
            return Ok(());
        }
        Err(crate::FractalError::Setting(format!(
            "the palette has {colors} colours, so it needs as many stops, in order from 0 to 1, or none"
        )))
    }

    /// A scene file has its differences from the ready-made surface that it is most like.
    fn write(&self, base: &Self) -> Node {
        let plain = || Node::Record(self.fields_unlike(base));
        let like = |name: &str| {
            let (mut fields, name) = (self.fields_unlike(&name.parse().ok()?), Node::Text(name.to_owned()));
            if fields.is_empty() {
                return Some(name);
            }
            fields.insert(0, ("like", name));
            Some(Node::Record(fields))
        };
        // Writing a mirrored picture takes too long to do it for every candidate.
        let candidates = Self::names().filter(|_| self.mirror.is_none()).filter_map(like);
        match candidates.min_by_key(|node| node.to_ron(0).len()) {
            Some(short) if short.to_ron(0).len() < plain().to_ron(0).len() => {
                Node::Abbreviated([plain(), short].into())
            }
            _ => plain(),
        }
    }

    fn read<'de, D: Deserializer<'de>>(base: Self, source: D) -> Result<Self, D::Error> {
        source.deserialize_any(Fields(base))
    }

    fn read_other<'de, A: MapAccess<'de>>(
        &mut self,
        name: &str,
        is_first: bool,
        map: &mut A,
    ) -> Result<bool, A::Error> {
        match name {
            "like" if is_first => *self = map.next_value::<String>()?.parse().map_err(Error::custom)?,
            "like" => return Err(Error::custom("`like` must be the first field")),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn parse(name: &str) -> Result<Self> {
        name.parse()
    }
}

choices! {
    /// What picks a point's place in the palette.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Coloring: Reflect, "colouring" {
        /// The noise's pattern.
        #[default]
        Noise = "noise",
        /// Height: y from −1 to 1.
        Position = "position",
        /// The normal, from straight down to straight up.
        Normal = "normal",
        /// The nearest that the point's orbit comes to the origin, from 0 to 1.
        OrbitTrap = "trap" | "orbit-trap",
    }
}

settings! {
    /// Seeded Perlin noise in three dimensions.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Noise: Reflect {
        /// Equal seeds give equal noise.
        pub seed: u32 = 0 => flag("noise-seed N");
        /// Cells of the first octave in a unit of length.
        pub frequency: f64 = 3.0, in 1e-6..=1e6
            => called("the noise's frequency"), flag("noise-frequency X"), slider(0.2..=50.0);
        /// Multiplies the frequency along x, y and z, for grain and brush marks.
        pub stretch: [f64; 3] = [1.0; 3], in 1e-3..=1e3 => called("the noise's stretch");
        /// The number of layers of noise, each finer than the last.
        pub octaves: u32 = 4, in 1..=12 => flag("octaves N");
        /// Each octave's amplitude over the last's.
        pub persistence: f64 = 0.5, in 0.0..=2.0 => flag("persistence X"), slider(0.0..=1.0);
        /// Each octave's frequency over the last's.
        pub lacunarity: f64 = 2.0, in 1.0..=8.0 => flag("lacunarity X"), slider(1.0..=4.0);
        /// What is made of the noise.
        pub pattern: Pattern = Pattern::Clouds => flag("pattern NAME");
        /// Veins or rings in a unit of length.
        pub bands: f64 = 2.0, in 0.0..=1e6 => called("the noise's bands"), slider(0.0..=20.0);
        /// How strongly the noise shows: the contrast of clouds, or the bending of bands.
        pub strength: f64 = 1.5, in 0.0..=1e3 => called("the noise's strength"), slider(0.0..=15.0);
    }
}

choices! {
    /// How noise becomes a value from 0 to 1.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Pattern: Reflect, "pattern" {
        /// The noise itself, around ½.
        #[default]
        Clouds = "clouds",
        /// 1 along the lines where the noise is zero, falling to 0 beside them.
        Cracks = "cracks",
        /// Slanting layers, bent by the noise.
        Veins = "veins",
        /// Rings around the x axis, bent by the noise.
        Rings = "rings",
    }
}

impl Surface {
    /// Glossy paint of one colour.
    pub fn plain(color: Srgb) -> Self {
        Self { palette: color.into(), ..Self::default() }
    }

    /// What a point of this `color` gives off and shows of a mirrored picture, and the share that is left for
    /// lighting.
    #[inline]
    pub(crate) fn own_light(&self, color: Vec3, mirror_direction: Vec3) -> (Vec3, f32) {
        let emitted = color * self.emission as f32;
        self.mirror.as_ref().map_or((emitted, 1.0), |mirror| {
            let strength = mirror.strength as f32;
            (emitted + strength * color * mirror.light_from(mirror_direction), 1.0 - strength)
        })
    }

    /// The place of the colour with this number.
    pub(crate) fn stop(&self, index: usize) -> f64 {
        self.stops.get(index).copied().unwrap_or(index as f64 / (self.palette.0.len().max(2) - 1) as f64)
    }

    pub(crate) fn is_glass(&self) -> bool {
        self.transmission > 0.0 && self.metallic < 1.0
    }

    pub(crate) fn is_colored_by(&self, coloring: Coloring) -> bool {
        self.coloring == coloring && self.palette.0.len() > 1
    }

    /// A model has no orbits, so what would be coloured by their traps is coloured by height.
    pub(crate) fn for_a_model(&self) -> Self {
        Self {
            coloring: if self.coloring == Coloring::OrbitTrap { Coloring::Position } else { self.coloring },
            ..self.clone()
        }
    }

    /// Only what a mesh depends on, so that changing a colour does not make a new one.
    pub(crate) fn as_it_shapes_a_mesh(&self) -> Self {
        let mut shaping =
            if self.is_colored_by(Coloring::OrbitTrap) { Self::enamel() } else { Self::default() };
        if self.displacement != 0.0 {
            (shaping.displacement, shaping.noise) = (self.displacement, self.noise);
        }
        shaping
    }
}
