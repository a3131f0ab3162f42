//! How numbers, text, lists and choices are spelt.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use glam::{DVec3, DVec4};
use serde::Deserialize;
use serde::de::{Deserializer, EnumAccess, Error, MapAccess, SeqAccess, VariantAccess, Visitor};

use super::layout::Node;
use super::stored::{Identifier, Over, Stored, fresh};
use crate::support::limits::MAX_LIST_BYTES;
use crate::{
    Algebra, Coloring, Easing, Escape, Form, Key, Normals, Number, Palette, Part, Pattern, PlaneColoring,
    Repeat, Rotation, RotationPlane, Srgb,
};

/// Implements [`Stored`] for a type that takes nothing from its base.
macro_rules! value {
    ($type:ty = $blank:expr, |$this:ident| $write:expr, |$source:ident| $read:expr) => {
        impl Stored for $type {
            fn blank() -> Self {
                $blank
            }

            fn write(&self, _: &Self) -> Node {
                let $this = self;
                $write
            }

            fn read<'de, D: Deserializer<'de>>(_: Self, $source: D) -> Result<Self, D::Error> {
                $read
            }
        }
    };
}
pub(super) use value;

/// Makes a unit struct that visits as its methods say.
macro_rules! visitor {
    ($name:ident -> $type:ty, $expected:literal, $de:lifetime, { $($methods:tt)* }) => {
        struct $name;

        impl<$de> Visitor<$de> for $name {
            type Value = $type;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str($expected)
            }

            $($methods)*
        }
    };
}
pub(super) use visitor;

fn numbers(parts: &[f64]) -> Node {
    Node::tuple(parts.iter().copied().map(Node::number))
}

value!(bool = false, |truth| Node::Word(truth.to_string()), |source| bool::deserialize(source));
value!(String = String::new(), |text| Node::text(text), |source| String::deserialize(source));
value!(f64 = 0.0, |real| Node::number(*real), |source| f64::deserialize(source));
value!(usize = 0, |count| Node::Word(count.to_string()), |source| u32::read(0, source)
    .map(|count| count as usize));
value!(u32 = 0, |count| Node::Word(count.to_string()), |source| match f64::deserialize(source)? {
    count if f64::from(count as u32) == count => Ok(count as u32),
    other => Err(Error::custom(format!("expected a whole number from 0 to {}, not {other}", u32::MAX))),
});
value!([f64; 2] = [0.0; 2], |parts| numbers(parts), |source| Deserialize::deserialize(source));
value!([f64; 3] = [0.0; 3], |parts| numbers(parts), |source| Deserialize::deserialize(source));
value!(DVec3 = DVec3::ZERO, |vector| numbers(&vector.to_array()), |source| <[f64; 3]>::deserialize(source)
    .map(DVec3::from));
value!(Srgb = Srgb([0; 3]), |color| Node::text(&color.to_string()), |source| String::deserialize(source)?
    .parse()
    .map_err(Error::custom));
value!([Srgb; 2] = [Srgb([0; 3]); 2], |ends| Node::tuple(ends.map(|color| color.write(&color))), |source| {
    let [top, bottom] = <[String; 2]>::deserialize(source)?.map(|color| color.parse().map_err(Error::custom));
    Ok([top?, bottom?])
});

value!(
    Number = Number::ZERO,
    |number| match number.0.iter().rposition(|&part| part != 0.0) {
        None | Some(0) => Node::number(number.0[0]),
        Some(last) => numbers(&number.0[..=last]),
    },
    |source| source.deserialize_any(Parts)
);

visitor!(Parts -> Number, "a number, up to four in brackets, or text such as \"0.6+0.8i\"", 'de, {
    fn visit_f64<E>(self, real: f64) -> Result<Number, E> {
        Ok(real.into())
    }

    fn visit_i64<E>(self, real: i64) -> Result<Number, E> {
        Ok((real as f64).into())
    }

    fn visit_u64<E>(self, real: u64) -> Result<Number, E> {
        Ok((real as f64).into())
    }

    /// A key's value may be a colour.
    fn visit_str<E: Error>(self, text: &str) -> Result<Number, E> {
        let color = |Srgb([red, green, blue])| DVec4::new(red.into(), green.into(), blue.into(), 0.0).into();
        if text.starts_with('#') { text.parse().map(color) } else { text.parse() }.map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Number, A::Error> {
        let (mut number, mut count) = (Number::ZERO, 0);
        while let Some(part) = parts.next_element()? {
            *number.0.get_mut(count).ok_or_else(|| Error::custom("a number has at most four parts; use decimal points"))? = part;
            count += 1;
        }
        Ok(number)
    }
});

value!(
    Palette = Palette(Vec::new()),
    |palette| match Palette::names().find(|name| name.parse().as_ref() == Ok(palette)) {
        Some(name) => Node::text(name),
        None => palette.0.write(&Vec::new()),
    },
    |source| source.deserialize_any(Colors)
);

visitor!(Colors -> Palette, "a palette's name, or a list of colours", 'de, {
    fn visit_str<E: Error>(self, text: &str) -> Result<Palette, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, colors: A) -> Result<Palette, A::Error> {
        List(PhantomData).visit_seq(colors).map(Palette)
    }
});

value!(BTreeMap<String, Number> = BTreeMap::new(), |parameters| {
    let members = parameters.iter().map(|(name, value)| (Some(Node::text(name).on_one_line()), value.write(value)));
    Node::Group("{".to_owned(), members.collect(), '}')
}, |source| source.deserialize_any(Parameters));

visitor!(Parameters -> BTreeMap<String, Number>, "names and numbers, such as {\"p\": 5}", 'de, {
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut parameters = BTreeMap::new();
        while let Some(name) = map.next_key::<String>()? {
            if parameters.insert(name.to_lowercase(), map.next_value_seed(fresh())?).is_some() {
                return Err(Error::custom(format!("`{}` is given twice", crate::support::names::quoted(&name))));
            }
        }
        Ok(parameters)
    }
});

fn next<'de, T: Stored, A: SeqAccess<'de>>(members: &mut A, form: &str) -> Result<T, A::Error> {
    members.next_element_seed(fresh())?.ok_or_else(|| Error::custom(format!("expected {form}")))
}

value!(
    Rotation = Rotation { plane: RotationPlane::Xw, degrees: 0.0 },
    |turn| Node::tuple([turn.plane.write(&turn.plane), Node::number(turn.degrees)]),
    |source| source.deserialize_tuple(2, Turn)
);

visitor!(Turn -> Rotation, "(plane, degrees)", 'de, {
    fn visit_seq<A: SeqAccess<'de>>(self, mut members: A) -> Result<Rotation, A::Error> {
        Ok(Rotation { plane: next(&mut members, "(plane, degrees)")?, degrees: next(&mut members, "(plane, degrees)")? })
    }
});

value!(
    Key = Key::new(0.0, 0.0),
    |key| {
        Node::tuple(
            [Node::number(key.time), key.value.write(&key.value)]
                .into_iter()
                .chain(key.easing.map(|easing| easing.write(&easing))),
        )
    },
    |source| source.deserialize_tuple(3, TimedValue)
);

visitor!(TimedValue -> Key, "(time, value) or (time, value, easing)", 'de, {
    fn visit_seq<A: SeqAccess<'de>>(self, mut members: A) -> Result<Key, A::Error> {
        let (time, value) = (next(&mut members, "(time, value)")?, next(&mut members, "(time, value)")?);
        Ok(Key { time, value, easing: members.next_element_seed(fresh())? })
    }
});

/// Choices are bare words: their names on the command line, in any letter case and without hyphens.
macro_rules! choices {
    ($($type:ident),+) => {$(
        value!($type = $type::ALL[0], |choice| Node::Word(capitalised(&choice.to_string())), |source| {
            source.deserialize_enum(stringify!($type), &[], Word)?.parse().map_err(Error::custom)
        });
    )+};
}
choices!(
    Algebra,
    Coloring,
    Easing,
    Escape,
    Form,
    Normals,
    Part,
    Pattern,
    PlaneColoring,
    Repeat,
    RotationPlane
);

fn capitalised(name: &str) -> String {
    name.split('-').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

visitor!(Word -> String, "a word with no quotes", 'de, {
    fn visit_enum<A: EnumAccess<'de>>(self, choice: A) -> Result<String, A::Error> {
        let (name, contents) = choice.variant_seed(Identifier)?;
        contents.unit_variant().map(|()| name)
    }
});

impl<T: Stored> Stored for Vec<T> {
    fn blank() -> Self {
        Self::new()
    }

    fn write(&self, _: &Self) -> Node {
        Node::list(self.iter().map(|member| member.write(&T::blank())))
    }

    fn read<'de, D: Deserializer<'de>>(_: Self, source: D) -> Result<Self, D::Error> {
        source.deserialize_seq(List(PhantomData))
    }
}

struct List<T>(PhantomData<T>);

impl<'de, T: Stored> Visitor<'de> for List<T> {
    type Value = Vec<T>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list in square brackets")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut members: A) -> Result<Vec<T>, A::Error> {
        let mut list = Vec::new();
        while let Some(member) = members.next_element_seed(fresh())? {
            list.push(member);
            if size_of_val(&*list) > MAX_LIST_BYTES {
                return Err(Error::custom(format!(
                    "a list of this kind has at most {} members",
                    list.len() - 1
                )));
            }
        }
        Ok(list)
    }
}

impl<T: Stored> Stored for Option<T> {
    fn blank() -> Self {
        None
    }

    fn write(&self, base: &Self) -> Node {
        self.as_ref().map_or(Node::Word("None".to_owned()), |value| {
            value.write(&base.clone().unwrap_or_else(T::blank))
        })
    }

    fn read<'de, D: Deserializer<'de>>(base: Self, source: D) -> Result<Self, D::Error> {
        source.deserialize_option(Optional(Over(base.unwrap_or_else(T::blank))))
    }
}

struct Optional<T>(Over<T>);

impl<'de, T: Stored> Visitor<'de> for Optional<T> {
    type Value = Option<T>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a value or None")
    }

    fn visit_none<E>(self) -> Result<Option<T>, E> {
        Ok(None)
    }

    fn visit_some<D: Deserializer<'de>>(self, source: D) -> Result<Option<T>, D::Error> {
        T::read(self.0.0, source).map(Some)
    }
}
