//! Reading and writing values as differences from a base, which is how defaults are left out.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, Visitor};

use super::layout::Node;
use crate::FractalError;
use crate::support::names::{advice, quoted};

pub(super) trait Stored: Clone + PartialEq {
    /// What it is read over when nothing else is given.
    fn blank() -> Self;
    fn write(&self, base: &Self) -> Node;
    fn read<'de, D: Deserializer<'de>>(base: Self, source: D) -> Result<Self, D::Error>;
}

/// Reads a value over this base.
pub(super) struct Over<T>(pub(super) T);

pub(super) fn fresh<T: Stored>() -> Over<T> {
    Over(T::blank())
}

impl<'de, T: Stored> DeserializeSeed<'de> for Over<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<T, D::Error> {
        T::read(self.0, source)
    }
}

/// Reads the name of a field or a variant.
pub(super) struct Identifier;

impl<'de> DeserializeSeed<'de> for Identifier {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<String, D::Error> {
        source.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Identifier {
    type Value = String;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a name")
    }

    fn visit_str<E>(self, name: &str) -> Result<String, E> {
        Ok(name.to_owned())
    }
}

/// Named fields, of which any but the required ones may be left out.
pub(super) trait Record: Stored {
    const NAME: &str;
    /// Each field's path in the Rust type. Its last word is its name in the file.
    const PATHS: &[&str];
    const REQUIRED: &[&str];

    fn read_field<'de, A: MapAccess<'de>>(&mut self, path: &str, map: &mut A) -> Result<(), A::Error>;
    fn fields_unlike(&self, base: &Self) -> Vec<(&'static str, Node)>;
    /// Runs after each field, so that an error has that field's line.
    fn check(&self) -> Result<(), FractalError>;
    /// The ready-made value that a string, or a first field `like`, names.
    fn named(name: &str) -> Option<Result<Self, FractalError>>;
}

pub(super) fn name_in(path: &'static str) -> &'static str {
    path.rsplit('.').next().unwrap_or(path).trim()
}

pub(super) struct Fields<T>(pub(super) T);

impl<'de, T: Record> Visitor<'de> for Fields<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "fields in brackets, such as ({}: …)", name_in(T::PATHS[0]))
    }

    fn visit_unit<E>(self) -> Result<T, E> {
        Ok(self.0)
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<T, E> {
        T::named(name).ok_or_else(|| E::custom("only a surface can be given by name"))?.map_err(E::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        let (mut record, mut seen) = (self.0, Vec::new());
        while let Some(name) = map.next_key_seed(Identifier)? {
            match T::PATHS.iter().find(|&&path| name_in(path) == name) {
                _ if seen.contains(&name) => return Err(Error::custom(format!("`{name}` is given twice"))),
                Some(path) => record.read_field(path, &mut map)?,
                None if name == "like" && seen.is_empty() => {
                    record = Self(record).visit_str(&map.next_value::<String>()?)?
                }
                None if name == "like" => return Err(Error::custom("`like` must be the first field")),
                None => {
                    let known: Vec<_> = T::PATHS.iter().map(|path| name_in(path)).collect();
                    return Err(Error::custom(format!(
                        "unknown field `{}` in {}; {}",
                        quoted(&name),
                        T::NAME,
                        advice(&name, &known)
                    )));
                }
            }
            seen.push(name);
            record.check().map_err(Error::custom)?;
        }
        match T::REQUIRED.iter().find(|&required| !seen.iter().any(|name| name == required)) {
            Some(name) => Err(Error::custom(format!("{} needs the field `{name}`", T::NAME))),
            None => Ok(record),
        }
    }
}

/// Implements [`Record`], and [`Stored`] too unless it begins `@fields`.
macro_rules! record {
    ($type:ident = $blank:expr; $($($word:ident).+),+ $(; required $($required:ident),+)? $(; check $check:expr)?) => {
        record!(@fields $type, |_| None; $($($word).+),+ $(; required $($required),+)? $(; check $check)?);

        impl Stored for $type {
            fn blank() -> Self {
                $blank
            }

            fn write(&self, base: &Self) -> Node {
                Node::record(self.fields_unlike(base))
            }

            fn read<'de, D: Deserializer<'de>>(base: Self, source: D) -> Result<Self, D::Error> {
                source.deserialize_struct(Self::NAME, &[], Fields(base))
            }
        }
    };
    (@fields $type:ident, $named:expr; $($($word:ident).+),+ $(; required $($required:ident),+)? $(; check $check:expr)?) => {
        impl Record for $type {
            const NAME: &str = stringify!($type);
            const PATHS: &[&str] = &[$(stringify!($($word).+)),+];
            const REQUIRED: &[&str] = &[$($(stringify!($required)),+)?];

            fn read_field<'de, A: MapAccess<'de>>(&mut self, path: &str, map: &mut A) -> Result<(), A::Error> {
                $(if path == stringify!($($word).+) {
                    self.$($word).+ = map.next_value_seed(Over(Clone::clone(&self.$($word).+)))?;
                })+
                Ok(())
            }

            fn fields_unlike(&self, base: &Self) -> Vec<(&'static str, Node)> {
                let mut fields = Vec::new();
                $(let name = name_in(stringify!($($word).+));
                if self.$($word).+ != base.$($word).+ || Self::REQUIRED.contains(&name) {
                    fields.push((name, Stored::write(&self.$($word).+, &base.$($word).+)));
                })+
                fields
            }

            fn check(&self) -> Result<(), FractalError> {
                $($check(self)?;)?
                Ok(())
            }

            fn named(name: &str) -> Option<Result<Self, FractalError>> {
                let named: fn(&str) -> Option<Result<Self, FractalError>> = $named;
                named(name)
            }
        }
    };
}
pub(super) use record;
