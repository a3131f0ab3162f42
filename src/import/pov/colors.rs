//! POV-Ray's colours, whose meaning depends on the scene's gamma.

use glam::{DVec3, DVec4};

use crate::Srgb;

pub(super) const CHANNELS: [&str; 4] = ["red", "green", "blue", "filter"];

/// How the numbers of a colour stand for light.
#[derive(Clone, Copy)]
pub(super) enum Gamma {
    Power(f64),
    /// Also of a scene that names no gamma and is older than 3.7, whose numbers go to the screen as they are.
    Srgb,
}

impl Gamma {
    pub(super) fn light_of(self, color: DVec4) -> DVec3 {
        color.truncate().max(DVec3::ZERO).map(|part| match self {
            Self::Power(gamma) => part.powf(gamma),
            Self::Srgb if part <= 0.04045 => part / 12.92,
            Self::Srgb => ((part + 0.055) / 1.055).powf(2.4),
        })
    }

    pub(super) fn color_of(self, color: DVec4) -> Srgb {
        Srgb::from_linear(self.light_of(color).as_vec3())
    }

    /// The numbers that stand for the same light as `color` does in sRGB.
    pub(super) fn of_srgb(self, color: DVec4) -> DVec4 {
        match self {
            Self::Power(gamma) => Self::Srgb.light_of(color).powf(1.0 / gamma).extend(color.w),
            Self::Srgb => color,
        }
    }
}

/// The more common names of `colors.inc`.
pub(super) fn named_color(name: &str) -> Option<DVec4> {
    let digits = match name {
        "Black" => 0x000000,
        "White" => 0xffffff,
        "Red" => 0xff0000,
        "Green" => 0x00ff00,
        "Blue" => 0x0000ff,
        "Yellow" => 0xffff00,
        "Cyan" => 0x00ffff,
        "Magenta" => 0xff00ff,
        "Gray" | "Grey" => 0xc0c0c0,
        "Orange" | "Coral" => 0xff7f00,
        "Wheat" => 0xd8d8bf,
        "Brown" => 0xa52a2a,
        "Pink" => 0xbc8f8f,
        "Tan" => 0xdb9370,
        "SkyBlue" => 0x3299cc,
        "SteelBlue" => 0x236b8e,
        "ForestGreen" => 0x238e23,
        "Gold" => 0xcc7f32,
        "Silver" => 0xe6e8fa,
        "Copper" => 0xb87333,
        "Brass" => 0xb5a642,
        _ => {
            return Some(
                DVec3::splat(f64::from(name.strip_prefix("Gray")?.parse::<u8>().ok()?) / 100.0).extend(0.0),
            );
        }
    };
    Some((DVec3::from(Srgb::hex(digits).0.map(f64::from)) / 255.0).extend(0.0))
}
