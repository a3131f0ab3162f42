//! Pictures with text in them.

pub(super) mod contact_sheet;
pub(super) mod plot;
