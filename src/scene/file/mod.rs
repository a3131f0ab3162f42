//! Scene files, in RON.
//!
//! `schema` is the format: every field's name, and what an omitted one means. It must never change the
//! meaning of a file that it once accepted. `stored` reads and writes what it describes, `layout` lays
//! out the text, and `source` allows for how people type.

mod attachments;
mod layout;
mod mistakes;
mod schema;
mod source;
mod stored;
mod tidying;
mod values;
