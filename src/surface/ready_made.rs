//! Surfaces with names.

use std::str::FromStr;

use super::{Coloring, Noise, Palette, Pattern, Surface};
use crate::support::names::choose;
use crate::{FractalError, Result};

const NAMED: [(&str, fn() -> Surface); 9] = [
    ("plain", Surface::default),
    ("enamel", Surface::enamel),
    ("marble", Surface::marble),
    ("wood", Surface::wood),
    ("granite", Surface::granite),
    ("lava", Surface::lava),
    ("ice", Surface::ice),
    ("clouds", Surface::clouds),
    ("brushed-metal", Surface::brushed_metal),
];

impl Surface {
    /// The names that [`FromStr`] knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMED.iter().map(|&(name, _)| name)
    }

    fn of(colors: &[u32], roughness: f64, noise: Noise) -> Self {
        Self { palette: Palette::of(colors), roughness, noise, ..Self::default() }
    }

    /// Glossy bands of colour that follow the fractal's own structure, by orbit trap.
    pub fn enamel() -> Self {
        Self {
            palette: Palette::lagoon(),
            coloring: Coloring::OrbitTrap,
            color_scale: 1.8,
            color_shift: -0.55,
            roughness: 0.28,
            ..Self::default()
        }
    }

    /// Polished white stone with dark veins.
    pub fn marble() -> Self {
        let noise = Noise {
            pattern: Pattern::Veins,
            frequency: 2.2,
            octaves: 6,
            persistence: 0.56,
            bands: 1.6,
            strength: 1.9,
            ..Noise::default()
        };
        Self::of(&[0x25303a, 0x8d9599, 0xd6d3cb, 0xe9e5dc, 0xeeeae2, 0xe6ddcc, 0xf0ece4], 0.2, noise)
    }

    /// Oiled wood with growth rings.
    pub fn wood() -> Self {
        let noise = Noise {
            pattern: Pattern::Rings,
            frequency: 4.0,
            stretch: [0.25, 1.0, 1.0],
            octaves: 5,
            persistence: 0.6,
            bands: 9.0,
            strength: 1.4,
            ..Noise::default()
        };
        Self {
            bump: 0.04,
            roughness_variation: -0.15,
            ..Self::of(&[0x6b3618, 0xa86a36, 0xc68c50, 0xd8a668], 0.42, noise)
        }
    }

    /// Speckled pink and grey stone.
    pub fn granite() -> Self {
        let noise =
            Noise { frequency: 28.0, octaves: 3, persistence: 0.8, strength: 2.4, ..Noise::default() };
        let colors = [0x131316, 0x2f2e33, 0x8a7b78, 0xb8918a, 0x9c9694, 0xe2dcd6];
        Self { bump: 0.08, roughness_variation: 0.3, ..Self::of(&colors, 0.5, noise) }
    }

    /// Black crust with glowing cracks.
    pub fn lava() -> Self {
        let noise = Noise {
            pattern: Pattern::Cracks,
            frequency: 2.6,
            octaves: 5,
            strength: 10.0,
            ..Noise::default()
        };
        let colors = [0x161214, 0x1c1312, 0x2c100b, 0x6b1406, 0xd63c08, 0xffa628];
        Self { emission: 1.6, bump: 0.3, ..Self::of(&colors, 0.7, noise) }
    }

    /// Glassy blue ice with frosted cracks.
    pub fn ice() -> Self {
        let noise = Noise {
            pattern: Pattern::Cracks,
            frequency: 2.6,
            octaves: 5,
            persistence: 0.5,
            strength: 13.0,
            ..Noise::default()
        };
        let colors = [0x6cb2dc, 0x86c4e6, 0x9fd3ee, 0xbfe4f4, 0xf2fbff];
        Self { emission: 0.08, bump: 0.1, roughness_variation: 0.3, ..Self::of(&colors, 0.2, noise) }
    }

    /// Soft white clouds on blue, gently billowing.
    pub fn clouds() -> Self {
        let noise = Noise { frequency: 2.5, octaves: 5, strength: 2.2, ..Noise::default() };
        let colors = [0x2f6fd0, 0x3f83dc, 0x6aa5e8, 0xe8f0fa, 0xffffff];
        Self { emission: 0.08, displacement: 0.025, ..Self::of(&colors, 0.95, noise) }
    }

    /// Steel, brushed around the y axis.
    pub fn brushed_metal() -> Self {
        let noise = Noise {
            frequency: 2.0,
            stretch: [1.0, 50.0, 1.0],
            octaves: 3,
            persistence: 0.7,
            ..Noise::default()
        };
        Self {
            metallic: 1.0,
            bump: 0.05,
            roughness_variation: 0.2,
            ..Self::of(&[0xaeb2b8, 0xdfe2e6], 0.36, noise)
        }
    }
}

/// Reads the name of a ready-made surface.
impl FromStr for Surface {
    type Err = FractalError;

    fn from_str(name: &str) -> Result<Self> {
        choose("surface", name, &NAMED).map(|make| make())
    }
}
