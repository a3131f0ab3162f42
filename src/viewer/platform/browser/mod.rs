//! In a browser, files arrive by a picker or a drop, and leave as downloads.

mod downloads;
mod page;
mod store;

pub(in crate::viewer) use downloads::{deliver, deliver_export, forget_export, typed_path};
pub(in crate::viewer) use page::{address, listen, pick, share, take_actions};
pub(in crate::viewer) use store::{AbandonedAutosave, Store};
