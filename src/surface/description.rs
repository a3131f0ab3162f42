//! The settings of a surface.

#[cfg(feature = "plugin")]
use bevy::{ecs::reflect::ReflectComponent, reflect::std_traits::ReflectDefault};

use super::{MirroredPicture, Palette, Srgb};
use crate::FractalError;
use crate::support::error::require_within;
use crate::support::limits::{MAX_COLORS, MAX_OCTAVES};
use crate::support::names::named_choices;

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
#[cfg_attr(
    feature = "plugin",
    derive(bevy::ecs::component::Component, bevy::reflect::Reflect),
    reflect(Component, Default)
)]
#[non_exhaustive]
pub struct Surface {
    /// The colours.
    pub palette: Palette,
    /// What picks a place in the palette.
    pub coloring: Coloring,
    /// Multiplies that place. Past either end, the palette runs back again.
    pub color_scale: f64,
    /// Is then added to it.
    pub color_shift: f64,
    /// The noise behind colour, roughness, bump and displacement.
    pub noise: Noise,
    /// From 0 for paint or stone to 1 for metal.
    pub metallic: f64,
    /// From 0 for a mirror to 1 for chalk.
    pub roughness: f64,
    /// How much the noise's pattern changes the roughness, from end to end.
    pub roughness_variation: f64,
    /// How much the noise tilts the normal. 1 is very rough.
    pub bump: f64,
    /// About how far the noise moves the solid. Cuts and bounds stay flat.
    pub displacement: f64,
    /// The light given off, as a multiple of the colour.
    pub emission: f64,
    /// A picture that the surface mirrors.
    #[cfg_attr(feature = "plugin", reflect(ignore))]
    pub mirror: Option<MirroredPicture>,
}

/// What picks a point's place in the palette.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Coloring {
    /// The noise's pattern.
    #[default]
    Noise,
    /// Height: y from −1 to 1.
    Position,
    /// The normal, from straight down to straight up.
    Normal,
    /// The nearest that the point's orbit comes to the origin, from 0 to 1.
    OrbitTrap,
}

named_choices!(Coloring, "colouring", {
    Noise => "noise", Position => "position", Normal => "normal", OrbitTrap => "trap" | "orbit-trap",
});

/// Seeded Perlin noise in three dimensions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub struct Noise {
    /// Equal seeds give equal noise.
    pub seed: u32,
    /// Cells of the first octave in a unit of length.
    pub frequency: f64,
    /// Multiplies the frequency along x, y and z, for grain and brush marks.
    pub stretch: [f64; 3],
    /// The number of layers summed.
    pub octaves: u32,
    /// Each octave's amplitude over the last's.
    pub persistence: f64,
    /// Each octave's frequency over the last's.
    pub lacunarity: f64,
    /// What is made of the sum.
    pub pattern: Pattern,
    /// Veins or rings in a unit of length.
    pub bands: f64,
    /// How strongly the noise shows: the contrast of clouds, or the bending of bands.
    pub strength: f64,
}

/// How noise becomes a value from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Pattern {
    /// The noise itself, around ½.
    #[default]
    Clouds,
    /// 1 along the lines where the noise is zero, falling to 0 beside them.
    Cracks,
    /// Slanting layers, bent by the noise.
    Veins,
    /// Rings around the x axis, bent by the noise.
    Rings,
}

named_choices!(Pattern, "pattern", { Clouds => "clouds", Cracks => "cracks", Veins => "veins", Rings => "rings" });

impl Default for Noise {
    fn default() -> Self {
        Self {
            seed: 0,
            frequency: 3.0,
            stretch: [1.0; 3],
            octaves: 4,
            persistence: 0.5,
            lacunarity: 2.0,
            pattern: Pattern::Clouds,
            bands: 2.0,
            strength: 1.5,
        }
    }
}

impl Default for Surface {
    fn default() -> Self {
        Self::plain(Srgb::hex(0xe0a060))
    }
}

impl Surface {
    /// Glossy paint of one colour.
    pub fn plain(color: Srgb) -> Self {
        Self {
            palette: color.into(),
            coloring: Coloring::Noise,
            color_scale: 1.0,
            color_shift: 0.0,
            noise: Noise::default(),
            metallic: 0.0,
            roughness: 0.4,
            roughness_variation: 0.0,
            bump: 0.0,
            displacement: 0.0,
            emission: 0.0,
            mirror: None,
        }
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

    pub(crate) fn validate(&self) -> Result<(), FractalError> {
        use crate::support::limits::surface::*;
        let noise = &self.noise;
        require_within("the number of colours in the palette", self.palette.0.len(), 1..=MAX_COLORS)?;
        require_within("octaves", noise.octaves, 1..=MAX_OCTAVES)?;
        let stretches = noise.stretch.map(|stretch| ("the noise's stretch", stretch, STRETCH));
        let others = [
            ("the colour scale", self.color_scale, COLOR_SCALE_OR_SHIFT),
            ("the colour shift", self.color_shift, COLOR_SCALE_OR_SHIFT),
            ("metallic", self.metallic, 0.0..=1.0),
            ("roughness", self.roughness, 0.0..=1.0),
            ("the roughness variation", self.roughness_variation, ROUGHNESS_VARIATION),
            ("bump", self.bump, BUMP_OR_DISPLACEMENT),
            ("displacement", self.displacement, BUMP_OR_DISPLACEMENT),
            ("emission", self.emission, EMISSION),
            ("the noise's frequency", noise.frequency, FREQUENCY),
            ("persistence", noise.persistence, PERSISTENCE),
            ("lacunarity", noise.lacunarity, LACUNARITY),
            ("the noise's bands", noise.bands, BANDS),
            ("the noise's strength", noise.strength, STRENGTH),
            ("the mirror's strength", self.mirror.as_ref().map_or(0.0, |mirror| mirror.strength), 0.0..=1.0),
        ];
        stretches
            .into_iter()
            .chain(others)
            .try_for_each(|(name, value, range)| require_within(name, value, range))
    }
}
