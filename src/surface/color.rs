//! Colours and palettes.

use std::fmt;
use std::str::FromStr;

use glam::Vec3;

use crate::settings::{Kind, List, Node, Row, Setting, value, visitor, with_serde};
use crate::support::names::choose;
use crate::support::numerals::parse_color;
use crate::{FractalError, Result};
use serde::Deserialize;
use serde::de::{Error, SeqAccess};
use std::marker::PhantomData;

/// A colour as screens and paint programs give it, with red, green and blue from 0 to 255.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
pub struct Srgb(pub [u8; 3]);

impl Srgb {
    /// From `0xRRGGBB`.
    pub const fn hex(digits: u32) -> Self {
        let [_, red, green, blue] = digits.to_be_bytes();
        Self([red, green, blue])
    }

    /// As amounts of light, which is what lighting and glTF use.
    pub fn to_linear(self) -> Vec3 {
        Vec3::from(self.0.map(Self::decode))
    }

    pub(crate) fn from_linear(light: Vec3) -> Self {
        Self(light.to_array().map(|amount| Self::encode(amount).round() as u8))
    }

    pub(crate) fn decode(level: u8) -> f32 {
        let level = f32::from(level) / 255.0;
        if level <= 0.04045 { level / 12.92 } else { ((level + 0.055) / 1.055).powf(2.4) }
    }

    /// The level, from 0 to 255, of an amount of light.
    pub(crate) fn encode(light: f32) -> f32 {
        255.0 * if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
    }
}

/// Writes `#rrggbb`.
impl fmt::Display for Srgb {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// Reads `#rrggbb` or `#rgb`, with or without the `#`, or `black`, `grey` or `white`.
impl FromStr for Srgb {
    type Err = FractalError;

    fn from_str(text: &str) -> Result<Self> {
        parse_color(text).map(Self)
    }
}

/// Evenly spaced colours, blended in linear light. A surface takes up to eight.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
pub struct Palette(pub Vec<Srgb>);

const NAMED: [(&str, &[u32]); 9] = [
    ("lagoon", &[0x06283d, 0x0b6477, 0x2fa89b, 0xf2e3bd, 0xf0a53c, 0xc8431f, 0x5c1528]),
    ("ember", &[0x1a0b0e, 0x6b1414, 0xd1451b, 0xf59f2a, 0xfff0b8]),
    ("ocean", &[0x041c3a, 0x0d4f8b, 0x2b9cc9, 0xbfeaf0]),
    ("forest", &[0x14231a, 0x2f5d34, 0x8aa545, 0xe8dfa6]),
    ("orchid", &[0x1d1240, 0x6a2c91, 0xd9508f, 0xffd3b5]),
    ("gold", &[0x8a5a1c, 0xe8b24a, 0xffe9b0]),
    ("rainbow", &[0xd93636, 0xf2962e, 0xf2de4b, 0x47b353, 0x2e9bd9, 0x5a48c9, 0xb845b8]),
    ("dusk", &[0x0a0f2e, 0x1f4e9c, 0x7cc4e8, 0xfdf6e3, 0xf7b32b, 0xb3401a, 0x2a0d1e]),
    ("grey", &[0x101010, 0xf0f0f0]),
];

impl Palette {
    /// The names that [`FromStr`] knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMED.iter().map(|&(name, _)| name)
    }

    pub(crate) fn name(&self) -> Option<&'static str> {
        Self::names().find(|name| name.parse().as_ref() == Ok(self))
    }

    pub(crate) fn of(colors: &[u32]) -> Self {
        Self(colors.iter().map(|&digits| Srgb::hex(digits)).collect())
    }

    /// The light at `place`, from 0 to 1. There must be a colour.
    pub(crate) fn at(&self, place: f32) -> Vec3 {
        let along = place.clamp(0.0, 1.0) * (self.0.len() - 1) as f32;
        let color = |index: f32| self.0[index as usize].to_linear();
        color(along.floor()).lerp(color(along.ceil()), along.fract())
    }

    pub(crate) fn dusk() -> Self {
        Self::of(NAMED[7].1)
    }

    pub(crate) fn lagoon() -> Self {
        Self::of(NAMED[0].1)
    }
}

impl From<Srgb> for Palette {
    fn from(color: Srgb) -> Self {
        Self(vec![color])
    }
}

/// Reads a name, or colours between commas.
impl FromStr for Palette {
    type Err = FractalError;

    fn from_str(text: &str) -> Result<Self> {
        let colors = || text.split(',').map(str::parse).collect::<Result<_, _>>().map(Self);
        match choose("palette", text, &NAMED) {
            Ok(named) => Ok(Self::of(named)),
            Err(_) if text.contains([',', '#']) => colors(),
            Err(unknown) => colors().or(Err(unknown)),
        }
    }
}

value! { Srgb = Self([0; 3]), Kind::Numbers(3);
    write |color| Node::Text(color.to_string());
    read |source| String::deserialize(source)?.parse().map_err(Error::custom);
    parse |text| text.parse();
    numbers |color| [color.0[0].into(), color.0[1].into(), color.0[2].into(), 0.0],
        |parts| Self([0, 1, 2].map(|part| parts[part].round() as u8));
}

value! { [Srgb; 2] = [Srgb([0; 3]); 2], Kind::List(&Srgb::KIND);
    write |ends| Node::Tuple(ends.iter().map(Setting::node).collect());
    read |source| Deserialize::deserialize(source);
    parse |text| {
        let (top, bottom) = text.split_once(',').unwrap_or((text, text));
        Ok([top.parse()?, bottom.parse()?])
    };
    {
        fn member(&mut self, index: usize) -> Option<&mut dyn Setting> {
            Some(self.get_mut(index)?)
        }
    }
}

value! { Palette = Self(Vec::new()), Kind::List(&Srgb::KIND);
    write |palette| palette.name().map_or_else(|| palette.0.node(), |name| Node::Text(name.to_owned()));
    read |source| source.deserialize_any(Colors);
    {
        fn member(&mut self, index: usize) -> Option<&mut dyn Setting> {
            self.0.member(index)
        }

        fn check(&self, row: &Row) -> Result<()> {
            self.0.check(row)
        }
    }
}

visitor!(Colors -> Palette, "a palette's name, or a list of colours", 'de, {
    fn visit_str<E: Error>(self, text: &str) -> Result<Palette, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, colors: A) -> Result<Palette, A::Error> {
        List(PhantomData).visit_seq(colors).map(Palette)
    }
});

with_serde!(Srgb, Palette);
