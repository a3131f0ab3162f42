//! A formula as it was written.

/// Bytes of the formula's text.
pub(super) type Span = std::ops::Range<usize>;

#[derive(Debug)]
pub(super) struct Statement {
    pub(super) role: Role,
    /// What the statement sets, in lower case. Empty for a rule.
    pub(super) name: String,
    /// Where to point when the statement as a whole is wrong.
    pub(super) span: Span,
    pub(super) value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// `name' = …`, or a bare expression for `z`.
    Next,
    Start,
    Let,
    Param,
    EscapeWhen,
    InsideWhen,
}

#[derive(Debug)]
pub(super) struct Expr {
    pub(super) shape: Shape,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum Shape {
    Literal(f64),
    Name(String),
    Primed(String),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// Operators of one precedence, applied from the left. A flat list keeps long sums shallow.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Call(super::builtin::Builtin, Vec<Expr>),
    /// The condition and the two results.
    If(Box<[Expr; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Or,
    And,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}
