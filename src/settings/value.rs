//! What the table needs of a setting's type.

use std::any::Any;

use serde::de::{Deserializer, MapAccess};

use super::{Fields, Kind, Node, Row};
use crate::FractalError;
use crate::support::error::require_within;

/// A type that a setting can have. It is stored as its differences from a base, which leaves defaults out.
pub(crate) trait Value: Clone + PartialEq + 'static {
    const KIND: Kind = Kind::Other;
    /// Of a group, for errors.
    const NAME: &str = "";

    /// The base when there is no other.
    fn blank() -> Self;

    fn write(&self, base: &Self) -> Node {
        Node::Record(self.fields_unlike(base))
    }

    fn read<'de, D: Deserializer<'de>>(base: Self, source: D) -> Result<Self, D::Error> {
        source.deserialize_struct(Self::NAME, &[], Fields(base))
    }

    /// From the value of a flag.
    fn parse(_text: &str) -> Result<Self, FractalError> {
        Err(FractalError::Setting("this setting cannot be given as text".to_owned()))
    }

    /// As many as its kind says, and then zeros.
    fn numbers(&self) -> [f64; 4] {
        [0.0; 4]
    }

    fn set_numbers(&mut self, _numbers: [f64; 4]) {}

    /// A group's field, a list's member or, at 0, what an option or a variant holds.
    fn member(&mut self, _index: usize) -> Option<&mut dyn Setting> {
        None
    }

    fn check(&self, row: &Row) -> Result<(), FractalError> {
        let count = if let Kind::Numbers(count) = Self::KIND { count } else { 0 };
        self.numbers()[..count]
            .iter()
            .try_for_each(|&part| require_within(row.called, part, row.range.clone()))?;
        self.check_together()
    }

    /// What no one range can say.
    fn check_together(&self) -> Result<(), FractalError> {
        Ok(())
    }

    fn validate(&self) -> Result<(), FractalError> {
        self.check(Row::ANY)
    }

    fn fields_unlike(&self, _base: &Self) -> Vec<(&'static str, Node)> {
        Vec::new()
    }

    /// Returns whether a row has that name.
    fn read_field<'de, A: MapAccess<'de>>(&mut self, _name: &str, _map: &mut A) -> Result<bool, A::Error> {
        Ok(false)
    }

    /// The same for a field that is in files alone.
    fn read_other<'de, A: MapAccess<'de>>(
        &mut self,
        _name: &str,
        _is_first: bool,
        _map: &mut A,
    ) -> Result<bool, A::Error> {
        Ok(false)
    }
}

/// A [`Value`] of any type.
pub(crate) trait Setting: Any {
    fn kind(&self) -> Kind;
    fn key(&self) -> [f64; 4];
    fn set_key(&mut self, numbers: [f64; 4]);
    fn set_text(&mut self, text: &str) -> Result<(), FractalError>;
    fn reset(&mut self);
    fn node(&self) -> Node;
    fn child(&mut self, index: usize) -> Option<&mut dyn Setting>;
}

impl<T: Value> Setting for T {
    fn kind(&self) -> Kind {
        T::KIND
    }

    fn key(&self) -> [f64; 4] {
        self.numbers()
    }

    fn set_key(&mut self, numbers: [f64; 4]) {
        self.set_numbers(numbers);
    }

    fn set_text(&mut self, text: &str) -> Result<(), FractalError> {
        T::parse(text).map(|value| *self = value)
    }

    fn reset(&mut self) {
        *self = T::blank();
    }

    fn node(&self) -> Node {
        self.write(&T::blank())
    }

    fn child(&mut self, index: usize) -> Option<&mut dyn Setting> {
        self.member(index)
    }
}

impl Kind {
    /// That of what is there, if it is optional.
    pub(crate) fn present(self) -> Self {
        if let Self::Optional(kind) = self { *kind } else { self }
    }

    pub(crate) fn rows(self) -> &'static [Row] {
        if let Self::Group(rows) = self { rows } else { &[] }
    }

    /// How many numbers a key of it has.
    pub(crate) fn parts(self) -> usize {
        if let Self::Numbers(count) = self.present() { count } else { 0 }
    }
}
