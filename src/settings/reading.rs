//! Reading settings over a base, with errors that help.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, Visitor};

use super::{Row, Value};
use crate::support::names::{advice, quoted};

/// Makes a unit struct that visits as its methods say.
macro_rules! visitor {
    ($name:ident -> $type:ty, $expected:expr, $de:lifetime, { $($methods:tt)* }) => {
        pub(crate) struct $name;

        impl<$de> serde::de::Visitor<$de> for $name {
            type Value = $type;

            fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str($expected)
            }

            $($methods)*
        }
    };
}
pub(crate) use visitor;

/// Reads a value over this base.
pub(crate) struct Over<T>(pub(crate) T);

pub(crate) fn fresh<T: Value>() -> Over<T> {
    Over(T::blank())
}

impl<'de, T: Value> DeserializeSeed<'de> for Over<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<T, D::Error> {
        T::read(self.0, source)
    }
}

visitor!(Identifier -> String, "a name", 'de, {
    fn visit_str<E>(self, name: &str) -> Result<String, E> {
        Ok(name.to_owned())
    }
});

impl<'de> DeserializeSeed<'de> for Identifier {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<String, D::Error> {
        source.deserialize_identifier(self)
    }
}

/// Reads a group's fields over this base.
pub(crate) struct Fields<T>(pub(crate) T);

fn names_in(rows: &[Row]) -> Vec<&'static str> {
    rows.iter()
        .flat_map(|row| if row.is_flattened { names_in(row.kind.rows()) } else { vec![row.name] })
        .collect()
}

impl<'de, T: Value> Visitor<'de> for Fields<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "fields in brackets, such as ({}: …)", names_in(T::KIND.rows())[0])
    }

    fn visit_unit<E>(self) -> Result<T, E> {
        Ok(self.0)
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<T, E> {
        T::parse(name).map_err(E::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        let (mut group, mut seen, rows) = (self.0, Vec::new(), T::KIND.rows());
        while let Some(name) = map.next_key_seed(Identifier)? {
            if seen.contains(&name) {
                return Err(Error::custom(format!("`{name}` is given twice")));
            }
            if !(group.read_field(&name, &mut map)? || group.read_other(&name, seen.is_empty(), &mut map)?) {
                let advice = advice(&name, &names_in(rows));
                let (name, group) = (quoted(&name), T::NAME);
                return Err(Error::custom(format!("unknown field `{name}` in {group}; {advice}")));
            }
            seen.push(name);
        }
        match rows.iter().find(|row| row.is_required && !seen.iter().any(|name| name == row.name)) {
            Some(row) => Err(Error::custom(format!("{} needs the field `{}`", T::NAME, row.name))),
            None => group.check_together().map(|()| group).map_err(Error::custom),
        }
    }
}

visitor!(Word -> String, "a word with no quotes", 'de, {
    fn visit_enum<A: serde::de::EnumAccess<'de>>(self, choice: A) -> Result<String, A::Error> {
        let (name, contents) = choice.variant_seed(Identifier)?;
        serde::de::VariantAccess::unit_variant(contents).map(|()| name)
    }
});
