//! From a formula's text to a [`Program`] that every back end runs.
//!
//! Text becomes statements (`text`), then a typed graph of operations (`checking`), then flat lists of
//! instructions (`code`), which a [`Machine`] runs. A [`Formula`] does that once, and is then given numbers.

mod builtin;
mod catalogue;
mod checking;
mod code;
mod compiled;
mod settings;
pub(crate) mod stack;
#[cfg(test)]
pub(crate) mod tests;
mod text;
pub(crate) mod vocabulary;

pub use catalogue::CatalogueEntry;
pub(crate) use catalogue::resolve;
pub(crate) use checking::checked::Options;
pub(crate) use checking::graph::Input;
pub(crate) use code::machine::Machine;
pub(crate) use code::program::{Logic, Program, Section};
pub(crate) use compiled::{Formula, Inputs};
pub use settings::{Escape, Form};
pub(crate) use text::parser::{with_next_z, with_start};
