//! Truths, text, numbers and vectors as settings.

use glam::DVec3;
use serde::Deserialize;
use serde::de::Error;

use super::{Kind, Node, Row};
use crate::FractalError;
use crate::support::error::require_within;
use crate::support::names::quoted;
use crate::support::numerals::{expected, parse_list, parse_real};

/// Implements [`Value`] for a type that takes nothing from its base, and then has any other `methods`.
macro_rules! value {
    (
        $type:ty = $blank:expr, $kind:expr; write |$this:ident| $write:expr; read |$source:ident| $read:expr;
        $(parse |$text:ident| $parse:expr;)?
        $(numbers |$own:ident| $get:expr, |$parts:pat_param| $set:expr;)?
        $({ $($methods:tt)* })?
    ) => {
        impl $crate::settings::Value for $type {
            const KIND: $crate::settings::Kind = $kind;

            fn blank() -> Self {
                $blank
            }

            fn write(&self, _: &Self) -> $crate::settings::Node {
                let $this = self;
                $write
            }

            fn read<'de, D: serde::Deserializer<'de>>(_: Self, $source: D) -> Result<Self, D::Error> {
                $read
            }

            $(fn parse($text: &str) -> Result<Self, $crate::FractalError> {
                $parse
            })?

            $(fn numbers(&self) -> [f64; 4] {
                let $own = self;
                $get
            }

            fn set_numbers(&mut self, $parts: [f64; 4]) {
                *self = $set;
            })?

            $($($methods)*)?
        }
    };
}
pub(crate) use value;

value! { bool = false, Kind::Truth;
    write |truth| Node::Truth(*truth);
    read |source| bool::deserialize(source);
    parse |text| text.parse().map_err(|_| expected("true or false"));
}

value! { String = String::new(), Kind::Other;
    write |text| Node::Text(text.clone());
    read |source| String::deserialize(source);
    parse |text| Ok(text.to_owned());
}

value! { f64 = 0.0, Kind::Numbers(1);
    write |real| Node::Number(*real);
    read |source| f64::deserialize(source);
    parse |text| parse_real(text);
    numbers |real| [*real, 0.0, 0.0, 0.0], |parts| parts[0];
}

value! { [f64; 2] = [0.0; 2], Kind::Numbers(2);
    write |parts| Node::numbers(parts);
    read |source| Deserialize::deserialize(source);
    numbers |parts| [parts[0], parts[1], 0.0, 0.0], |[x, y, ..]| [x, y];
}

macro_rules! vectors {
    ($($type:ty),+) => {$(
        value! { $type = Default::default(), Kind::Numbers(3);
            write |vector| Node::numbers(&vector.numbers()[..3]);
            read |source| <[f64; 3]>::deserialize(source).map(Self::from);
            parse |text| <[f64; 3]>::try_from(parse_list(text)?)
                .map(Self::from)
                .map_err(|_| expected("3 numbers with decimal points, such as 0,1.5,4"));
            numbers |vector| [vector[0], vector[1], vector[2], 0.0], |[x, y, z, _]| [x, y, z].into();
        }
    )+};
}
vectors!([f64; 3], DVec3);

macro_rules! counts {
    ($($type:ty),+) => {$(
        value! { $type = 0, Kind::Numbers(1);
            write |count| Node::Number(*count as f64);
            read |source| match f64::deserialize(source)? {
                count if f64::from(count as u32) == count => Ok(count as Self),
                other => Err(Error::custom(not_whole(&other.to_string()))),
            };
            parse |text| text.trim().parse().map_err(|_| not_whole(text));
            numbers |count| [*count as f64, 0.0, 0.0, 0.0], |parts| parts[0].round() as Self;
            {
                fn check(&self, row: &Row) -> Result<(), FractalError> {
                    require_within(row.called, *self, *row.range.start() as Self..=*row.range.end() as Self)
                }
            }
        }
    )+};
}
counts!(u32, usize);

fn not_whole(text: &str) -> FractalError {
    expected(&format!("a whole number from 0 to {}, not {}", u32::MAX, quoted(text)))
}
