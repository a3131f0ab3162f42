//! What a line of a tape can do.

use crate::algebra::Real;

/// A condition is a number too, which is negative where it holds.
pub(super) const TRUE: f64 = -1.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// The bits of an `f64`.
    Constant(u64),
    /// A row of a routine's input.
    Argument(usize),
    /// One of the loop's variables, at the start of a round.
    Variable(usize),
    /// One of a shader's own expressions.
    Text(usize),
    Copy,
    Add,
    Subtract,
    Multiply,
    Divide,
    /// ±ab ± c.
    Fused {
        negates_product: bool,
        negates_addend: bool,
    },
    Negate,
    Abs,
    Floor,
    Sqrt,
    /// The second, unless the first is less.
    Min,
    /// The second, unless the first is greater.
    Max,
    Less,
    AtMost,
    And,
    Or,
    Not,
    Select,
    Exp,
    Ln,
    Sin,
    Cos,
    Acos,
    Atan2,
    /// Only machine code has these, from which it builds the functions above.
    Bits(BitOp),
}

/// On the bits of an `f32`, as a whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BitOp {
    Add(u32),
    And(u32),
    ShiftLeft(u32),
    ShiftRight(u32),
    ToNumber,
}

/// Makes [`Op::arity`] and `with_function!` from rows of an operation, its arguments and its value.
macro_rules! functions {
    ($dollar:tt $($op:pat => |$($arg:ident),+| $value:expr;)+) => {
        impl Op {
            pub(crate) fn arity(self) -> usize {
                match self {
                    $($op => [$(stringify!($arg)),+].len(),)+
                    Op::Bits(_) => 1,
                    _ => 0,
                }
            }
        }

        /// Evaluates `$work` with `$function` as a closure on three of `$type`, compiled for each operation.
        macro_rules! with_function {
            ($dollar chosen:expr, $dollar function:ident: $dollar type:ty => $dollar work:expr) => {
                match $dollar chosen {
                    $($op => {
                        let $dollar function = $crate::tape::op::inlined(
                            #[inline(always)]
                            |[$($arg,)+ ..]: [$dollar type; 3]| $value,
                        );
                        $dollar work
                    })+
                    other => unreachable!("{other:?} is not a function of numbers"),
                }
            };
        }
        pub(super) use with_function;
    };
}

functions! { $
    Op::Copy => |a| a;
    Op::Add => |a, b| a + b;
    Op::Subtract => |a, b| a - b;
    Op::Multiply => |a, b| a * b;
    Op::Divide => |a, b| a / b;
    Op::Fused { negates_product: false, negates_addend: false } => |a, b, c| Real::mul_add(a, b, c);
    Op::Fused { negates_product: false, negates_addend: true } => |a, b, c| Real::mul_add(a, b, -c);
    Op::Fused { negates_product: true, negates_addend: false } => |a, b, c| Real::mul_add(-a, b, c);
    Op::Fused { negates_product: true, negates_addend: true } => |a, b, c| Real::mul_add(-a, b, -c);
    Op::Negate => |a| -a;
    Op::Abs => |a| Real::abs(a);
    Op::Floor => |a| Real::floor(a);
    Op::Sqrt => |a| Real::sqrt(a);
    Op::Min => |a, b| b.lesser(a);
    Op::Max => |a, b| b.greater(a);
    Op::Less => |a, b| Real::select(a.less(b), a.constant(TRUE), a.zero());
    Op::AtMost => |a, b| Real::select(a.at_most(b), a.constant(TRUE), a.zero());
    Op::And => |a, b| a.greater(b);
    Op::Or => |a, b| a.lesser(b);
    Op::Not => |a| a.constant(TRUE) - a;
    Op::Select => |condition, a, b| Real::select(condition.less(condition.zero()), a, b);
    Op::Exp => |a| Real::exp(a);
    Op::Ln => |a| Real::ln(a);
    Op::Sin => |a| Real::sin_cos(a).0;
    Op::Cos => |a| Real::sin_cos(a).1;
    Op::Acos => |a| Real::acos(a);
    Op::Atan2 => |a, b| Real::atan2(a, b);
}

/// A closure can only have an attribute where it is an argument.
#[inline(always)]
pub(super) fn inlined<F>(closure: F) -> F {
    closure
}

impl Op {
    pub(super) fn apply(self, args: [f64; 3]) -> f64 {
        with_function!(self, function: f64 => function(args))
    }
}
