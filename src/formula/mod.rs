//! From a formula's text to a [`Program`] that every back end runs.
//!
//! Text becomes tokens (`lexer`), then statements (`parser`), then a typed graph of operations
//! (`lower`, `expression`), then a flat list of instructions (`program`), which a [`Machine`] runs.

mod builtin;
mod catalogue;
mod checking;
mod code;
mod settings;
#[cfg(test)]
pub(crate) mod tests;
mod text;

pub use catalogue::CatalogueEntry;
pub(crate) use catalogue::resolve;
pub(crate) use checking::{
    graph::Input,
    lower::{Formula, Options},
};
pub(crate) use code::{
    machine::Machine,
    program::{Inputs, Program, Quadratic, Section},
};
pub use settings::{Escape, Form};
