//! What is known of z² + c alone.

pub(super) mod balls;
pub(super) mod folded;
pub(super) mod kernel;
