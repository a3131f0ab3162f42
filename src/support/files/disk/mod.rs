//! Files on a disk.

mod flushing;
mod partials;
mod reading;
mod whole;

pub(crate) use std::fs;

pub(crate) use reading::read_file;
pub(crate) use whole::WholeFile;
