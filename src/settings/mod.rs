//! The table of settings.
//!
//! A setting is one row of a [`settings!`] table: its help, name, type, default and range. Its field in a
//! scene file, its check, its flag, its timeline target and its row in the viewer all follow from that.

mod choices;
mod containers;
mod entries;
mod node;
mod reading;
mod scalars;
mod table;

mod value;

pub(crate) use choices::{choices, variants};
pub(crate) use containers::List;
pub(crate) use entries::{Changes, Entry};
pub(crate) use node::{Node, ron_options, with_serde};
pub(crate) use reading::{Fields, Identifier, Over, Word, fresh, visitor};
pub(crate) use scalars::value;
pub(crate) use table::{Kind, Row, reflected, settings};
pub(crate) use value::{Setting, Value};
