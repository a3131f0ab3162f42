//! The commands, one or two to a module.

pub(super) mod animate;
pub(super) mod convert;
pub(super) mod explore;
pub(super) mod list;
pub(super) mod measuring;
pub(super) mod mesh;
pub(super) mod plane;
pub(super) mod render;
pub(super) mod scene;
pub(super) mod view;
