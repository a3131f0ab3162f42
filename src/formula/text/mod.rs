//! From text to statements.

mod calls;
pub(super) mod lexer;
pub(super) mod parser;
pub(super) mod syntax;
