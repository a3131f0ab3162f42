//! From text to statements.

pub(super) mod lexer;
pub(super) mod parser;
pub(super) mod syntax;
