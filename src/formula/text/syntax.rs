//! A formula as it was written.

/// Bytes of the formula's text.
pub(crate) type Span = std::ops::Range<usize>;

#[derive(Debug)]
pub(crate) struct Statement {
    pub(crate) role: Role,
    /// What the statement sets, in lower case. Empty for a rule, the distance and the bailout.
    pub(crate) name: String,
    /// The names of a function's.
    pub(crate) arguments: Vec<String>,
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
    Function,
    Distance,
    Bailout,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub(crate) shape: Shape,
    pub(crate) span: Span,
}

impl Expr {
    pub(crate) fn visit_names<'a>(&'a self, visit: &mut dyn FnMut(&'a str)) {
        match &self.shape {
            Shape::Name(name) => visit(name),
            Shape::Literal(_) | Shape::Primed(_) => {}
            Shape::Negate(operand) | Shape::Not(operand) => operand.visit_names(visit),
            Shape::Chain(first, rest) => {
                first.visit_names(visit);
                rest.iter().for_each(|(_, operand)| operand.visit_names(visit));
            }
            Shape::Call(_, operands) => operands.iter().for_each(|operand| operand.visit_names(visit)),
            Shape::If(parts) => parts.iter().for_each(|part| part.visit_names(visit)),
        }
    }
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
