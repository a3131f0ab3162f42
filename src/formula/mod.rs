//! From a formula's text to a [`Program`] that every back end runs.
//!
//! Text becomes tokens (`lexer`), then statements (`parser`), then a typed graph of operations
//! (`lower`, `expression`), then a flat list of instructions (`program`), which a [`Machine`] runs.

mod builtin;
mod catalogue;
mod expression;
mod fusion;
mod graph;
mod lexer;
mod lower;
mod machine;
mod op;
mod parser;
mod program;
mod settings;
mod syntax;
#[cfg(test)]
pub(crate) mod tests;

pub use catalogue::CatalogueEntry;
pub(crate) use catalogue::resolve;
#[cfg(feature = "plugin")]
pub(crate) use graph::Input;
pub(crate) use lower::{Formula, Options};
pub(crate) use machine::Machine;
pub(crate) use program::{Inputs, Program, Quadratic, Section};
pub use settings::{Escape, Form};
