//! Lists, maps and options of settings.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::{Kind, Node, Over, Row, Setting, Value, fresh};
use crate::FractalError;
use crate::support::limits::MAX_LIST_BYTES;
use crate::support::names::quoted;
use crate::support::numerals::parse_list;

impl<T: Value> Value for Vec<T> {
    const KIND: Kind = Kind::List(&T::KIND);

    fn blank() -> Self {
        Self::new()
    }

    fn write(&self, _: &Self) -> Node {
        Node::List(self.iter().map(Setting::node).collect())
    }

    fn read<'de, D: Deserializer<'de>>(_: Self, source: D) -> Result<Self, D::Error> {
        source.deserialize_seq(List(PhantomData))
    }

    /// From numbers between commas.
    fn parse(text: &str) -> Result<Self, FractalError> {
        parse_list(text)?.iter().map(|number| T::parse(&number.to_string())).collect()
    }

    fn member(&mut self, index: usize) -> Option<&mut dyn Setting> {
        Some(self.get_mut(index)?)
    }

    fn check(&self, row: &Row) -> Result<(), FractalError> {
        self.len().check(row)?;
        self.iter().try_for_each(Value::validate)
    }
}

pub(crate) struct List<T>(pub(crate) PhantomData<T>);

impl<'de, T: Value> Visitor<'de> for List<T> {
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

/// Its names are kept in lower case.
impl<T: Value> Value for BTreeMap<String, T> {
    fn blank() -> Self {
        Self::new()
    }

    fn write(&self, _: &Self) -> Node {
        Node::Map(self.iter().map(|(name, member)| (name.clone(), member.node())).collect())
    }

    fn read<'de, D: Deserializer<'de>>(_: Self, source: D) -> Result<Self, D::Error> {
        source.deserialize_any(Map(Self::new()))
    }

    fn check(&self, row: &Row) -> Result<(), FractalError> {
        self.len().check(row)
    }
}

struct Map<T>(BTreeMap<String, T>);

impl<'de, T: Value> Visitor<'de> for Map<T> {
    type Value = BTreeMap<String, T>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("names and numbers, such as {\"p\": 5}")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self::Value, A::Error> {
        while let Some(name) = map.next_key::<String>()? {
            if self.0.insert(name.to_lowercase(), map.next_value_seed(fresh())?).is_some() {
                return Err(Error::custom(format!("`{}` is given twice", quoted(&name))));
            }
        }
        Ok(self.0)
    }
}

impl<T: Value> Value for Option<T> {
    const KIND: Kind = Kind::Optional(&T::KIND);

    fn blank() -> Self {
        None
    }

    fn write(&self, base: &Self) -> Node {
        Node::Optional(self.as_ref().map(|value| value.write(&base.clone().unwrap_or_else(T::blank)).into()))
    }

    fn read<'de, D: Deserializer<'de>>(base: Self, source: D) -> Result<Self, D::Error> {
        source.deserialize_option(Optional(Over(base.unwrap_or_else(T::blank))))
    }

    fn parse(text: &str) -> Result<Self, FractalError> {
        T::parse(text).map(Some)
    }

    fn numbers(&self) -> [f64; 4] {
        self.as_ref().map_or([0.0; 4], T::numbers)
    }

    fn set_numbers(&mut self, numbers: [f64; 4]) {
        self.get_or_insert_with(T::blank).set_numbers(numbers);
    }

    fn member(&mut self, _: usize) -> Option<&mut dyn Setting> {
        Some(self.as_mut()?)
    }

    fn check(&self, row: &Row) -> Result<(), FractalError> {
        self.as_ref().map_or(Ok(()), |value| value.check(row))
    }
}

struct Optional<T>(Over<T>);

impl<'de, T: Value> Visitor<'de> for Optional<T> {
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
