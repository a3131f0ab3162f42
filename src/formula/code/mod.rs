//! From the graph to instructions, and running them.

pub(super) mod machine;
pub(super) mod op;
pub(super) mod program;
mod stretch;
