//! Settings as serde sees them.

use ron::Options;
use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::ser::{Serialize, SerializeStruct, SerializeTuple, Serializer};

/// A value as it is stored.
pub(crate) enum Node {
    Truth(bool),
    Number(f64),
    Text(String),
    /// The name of a variant, and what it holds.
    Variant(&'static str, Option<Box<Node>>),
    Optional(Option<Box<Node>>),
    Tuple(Vec<Node>),
    List(Vec<Node>),
    Map(Vec<(String, Node)>),
    Record(Vec<(&'static str, Node)>),
    /// In full, and as a scene file has it. That depends on the order of fields, which other formats may
    /// not keep.
    Abbreviated(Box<[Node; 2]>),
}

pub(crate) fn ron_options() -> Options {
    Options::default().with_default_extension(Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES)
}

impl Node {
    pub(crate) fn numbers(parts: &[f64]) -> Self {
        Self::Tuple(parts.iter().copied().map(Self::Number).collect())
    }

    pub(crate) fn abbreviate(self) -> Self {
        match self {
            Self::Abbreviated(both) => {
                let [_, short] = *both;
                short
            }
            Self::List(members) => Self::List(members.into_iter().map(Self::abbreviate).collect()),
            Self::Record(all) => {
                Self::Record(all.into_iter().map(|(name, it)| (name, it.abbreviate())).collect())
            }
            other => other,
        }
    }

    /// Members have lines of their own down to `depth`.
    pub(crate) fn to_ron(&self, depth: usize) -> String {
        // Only a name that is not an identifier could fail.
        ron_options()
            .to_string_pretty(self, PrettyConfig::new().new_line("\n").depth_limit(depth))
            .unwrap_or_default()
    }
}

impl Serialize for Node {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Truth(truth) => out.serialize_bool(*truth),
            Self::Number(real) if (*real as i64 as f64).to_bits() == real.to_bits() => {
                out.serialize_i64(*real as i64)
            }
            Self::Number(real) => out.serialize_f64(*real),
            Self::Text(text) => out.serialize_str(text),
            Self::Variant(name, None) => out.serialize_unit_variant("Choice", 0, name),
            Self::Variant(name, Some(contents)) => out.serialize_newtype_variant("Choice", 0, name, contents),
            Self::Abbreviated(both) => both[0].serialize(out),
            Self::Optional(contents) => contents.serialize(out),
            Self::List(members) => out.collect_seq(members),
            Self::Map(members) => out.collect_map(members.iter().map(|(name, member)| (name, member))),
            Self::Tuple(members) => {
                let mut tuple = out.serialize_tuple(members.len())?;
                members.iter().try_for_each(|member| tuple.serialize_element(member))?;
                tuple.end()
            }
            Self::Record(fields) => {
                let mut record = out.serialize_struct("Settings", fields.len())?;
                fields.iter().try_for_each(|(name, field)| record.serialize_field(name, field))?;
                record.end()
            }
        }
    }
}

/// Gives [`Value`](super::Value)s serde's traits. A compact format may have no names for fields, and so could not
/// read a save once a setting is added. It is given RON text instead.
macro_rules! with_serde {
    ($($type:ty),+) => {$(
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                let node = $crate::settings::Setting::node(self);
                if out.is_human_readable() { node.serialize(out) } else { out.serialize_str(&node.to_ron(0)) }
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
                let seed = $crate::settings::fresh();
                if source.is_human_readable() {
                    return serde::de::DeserializeSeed::deserialize(seed, source);
                }
                let text = String::deserialize(source)?;
                $crate::settings::ron_options().from_str_seed(&text, seed).map_err(serde::de::Error::custom)
            }
        }
    )+};
}
pub(crate) use with_serde;
