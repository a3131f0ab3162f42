//! A formula as it was written.

/// Bytes of the formula's text.
pub(crate) type Span = std::ops::Range<usize>;

#[derive(Debug)]
pub(crate) struct Statement {
    pub(crate) role: Role,
    /// What the statement sets, in lower case. Empty for a rule.
    pub(crate) name: String,
    /// Where to point when the statement as a whole is wrong.
    pub(crate) span: Span,
    pub(crate) value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// `name' = …`, or a bare expression for `z`.
    Next,
    Start,
    Let,
    Param,
    EscapeWhen,
    InsideWhen,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub(crate) shape: Shape,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum Shape {
    Literal(f64),
    Name(String),
    Primed(String),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// Operators of one precedence, applied from the left. A flat list keeps long sums shallow.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Call(crate::formula::builtin::Callee, Vec<Expr>),
    /// The condition and the two results.
    If(Box<[Expr; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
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
