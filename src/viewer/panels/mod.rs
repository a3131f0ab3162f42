//! What is always on the screen.

mod bars;
mod gradient;
mod look;
mod objects;
mod plane_view;
mod shape;
mod sidebar;
mod slice;
mod stage;
mod strip;
mod study;

pub(super) use bars::{menu_bar, status_bar};
pub(super) use shape::FormulaEditor;
pub(super) use sidebar::{Sidebar, Tab};
pub(super) use strip::Strip;
