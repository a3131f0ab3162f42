//! The formula, its numbers, and picking c.

mod completion;
mod constant;
mod formula;
mod steps;
mod tab;

pub(in crate::viewer) use formula::FormulaEditor;
pub(super) use tab::ShapeTab;
