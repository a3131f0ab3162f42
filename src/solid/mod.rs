//! Everything that is drawn, meshed or touched.

pub(crate) mod displacement;
pub(crate) mod marcher;
pub(crate) mod queries;
pub(crate) mod ray;
