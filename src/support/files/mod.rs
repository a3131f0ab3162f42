//! Reading files of untrusted size, and writing files that appear whole or not at all.

mod flushing;
mod partials;
mod reading;
mod whole;

pub(crate) use reading::read_file;
pub(crate) use whole::{WholeFile, cannot_write, folder_of};
