//! A surface as plain numbers, which are constants on the CPU and uniforms in a shader.

use glam::DVec3;

use super::noise::PERIOD;
use super::{Coloring, Surface};
use crate::algebra::{Real, Vector};
use crate::support::limits::MAX_COLORS;

macro_rules! packed {
    ($($(#[$doc:meta])* $name:ident),+ $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) struct Packed<T> {
            /// Each colour in linear light, and then its stop. The last colour fills the places that are left.
            pub(crate) palette: [[T; 4]; MAX_COLORS],
            $($(#[$doc])* pub(crate) $name: T),+
        }

        impl<T: Copy> Packed<T> {
            /// Converts each number, in order. `convert` is also told its name in a shader.
            #[inline(always)]
            pub(crate) fn map<U>(&self, mut convert: impl FnMut(Place, T) -> U) -> Packed<U> {
                Packed {
                    palette: std::array::from_fn(|color| {
                        std::array::from_fn(|channel| convert(Place::Palette(color, channel), self.palette[color][channel]))
                    }),
                    $($name: convert(Place::Named(stringify!($name)), self.$name)),+
                }
            }
        }
    };
}

pub(crate) enum Place {
    Palette(usize, usize),
    Named(&'static str),
}

packed! {
    last_color,
    coloring,
    color_scale,
    color_shift,
    frequency_x,
    frequency_y,
    frequency_z,
    seed_x,
    seed_y,
    seed_z,
    /// Those that shading needs, which may be none.
    look_octaves,
    /// Those that displacement needs, which may be none.
    warp_octaves,
    /// Chosen so that the octaves' amplitudes sum to 1.
    first_amplitude,
    persistence,
    lacunarity,
    pattern,
    bands,
    strength,
    metallic,
    roughness,
    roughness_variation,
    bump,
    displacement,
    /// How much shorter a ray's steps must be where space is displaced.
    step_scale,
    /// Short beside the noise's finest detail, and long beside rounding.
    nudge,
    emission,
    mirror,
}

impl Packed<f64> {
    /// `surface` must be valid.
    pub(crate) fn new(surface: &Surface) -> Self {
        let (noise, colors) = (&surface.noise, &surface.palette.0);
        let frequency = noise.frequency * DVec3::from(noise.stretch);
        let sum_of_powers =
            |ratio: f64| (0..noise.octaves).map(|octave| ratio.powi(octave as i32)).sum::<f64>();
        let first_amplitude = 1.0 / sum_of_powers(noise.persistence);
        let steepness =
            frequency.max_element() * first_amplitude * sum_of_powers(noise.persistence * noise.lacunarity);
        let octaves_if = |is_used: bool| if is_used { noise.octaves.into() } else { 0.0 };
        // Neighbouring seeds should have nothing in common.
        let mixed = u64::from(noise.seed).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        let seed = |digit| (mixed / u64::from(PERIOD).pow(digit) % u64::from(PERIOD)) as f64;
        Self {
            palette: std::array::from_fn(|n| {
                let own = n.min(colors.len() - 1);
                colors[own].to_linear().as_dvec3().extend(surface.stop(own)).to_array()
            }),
            last_color: (colors.len() - 1) as f64,
            coloring: f64::from(surface.coloring as u8),
            color_scale: surface.color_scale,
            color_shift: surface.color_shift,
            frequency_x: frequency.x,
            frequency_y: frequency.y,
            frequency_z: frequency.z,
            seed_x: seed(0),
            seed_y: seed(1),
            seed_z: seed(2),
            look_octaves: octaves_if(
                surface.is_colored_by(Coloring::Noise)
                    || surface.bump != 0.0
                    || surface.roughness_variation != 0.0,
            ),
            warp_octaves: octaves_if(surface.displacement != 0.0),
            first_amplitude,
            persistence: noise.persistence,
            lacunarity: noise.lacunarity,
            pattern: f64::from(noise.pattern as u8),
            bands: noise.bands,
            strength: noise.strength,
            metallic: surface.metallic,
            roughness: surface.roughness,
            roughness_variation: surface.roughness_variation,
            bump: surface.bump,
            displacement: surface.displacement,
            step_scale: 1.0 / (1.0 + (2.0 * surface.displacement.abs() * steepness).min(4.0)),
            nudge: 2e-3 / frequency.max_element(),
            emission: surface.emission,
            mirror: surface.mirror.as_ref().map_or(0.0, |mirror| mirror.strength),
        }
    }

    pub(crate) fn is_displaced(&self) -> bool {
        self.displacement != 0.0
    }

    pub(crate) fn needs_traps(&self) -> bool {
        self.coloring == f64::from(Coloring::OrbitTrap as u8) && self.last_color > 0.0
    }

    /// The same numbers in the type of `like`.
    pub(crate) fn cast<T: Real>(&self, like: T) -> Packed<T> {
        self.map(|_, value| like.constant(value))
    }
}

impl<T: Real> Packed<T> {
    #[inline(always)]
    pub(crate) fn frequency(&self) -> Vector<T> {
        Vector([self.frequency_x, self.frequency_y, self.frequency_z])
    }

    #[inline(always)]
    pub(crate) fn seed(&self) -> Vector<T> {
        Vector([self.seed_x, self.seed_y, self.seed_z])
    }
}
