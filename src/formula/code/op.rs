//! The instruction set. [`Machine`](crate::formula::Machine) gives each operation its meaning.

use crate::algebra::{Function, Part};

/// Every value has four parts. A real value has zeros in the last three, so any operation accepts
/// it; those named `Real…` read and write the first part alone. A condition is a real 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Copy,
    Negate,
    Add,
    Subtract,
    Multiply,
    /// The first argument squared, plus the second.
    SquareAdd,
    /// The first argument times the second, which is real.
    Scale,
    /// As `Multiply` and `Scale`, plus a third argument.
    MultiplyAdd,
    ScaleAdd,
    Inverse,
    Power,
    Apply(Function),
    Conj,
    Sgn,
    Min,
    Max,
    /// A condition and the two results.
    Select,
    /// A number from four real parts.
    Compose,

    Part(Part),
    Abs,
    Arg,
    Dot,
    RealAdd,
    RealSubtract,
    RealMultiply,
    /// The third argument plus, and minus, the product of the first two.
    RealAddProduct,
    RealSubtractProduct,
    RealDivide,
    RealPower,
    RealApply(Function),

    /// Comparisons also leave left − right in their second part, for finding where they flip.
    Less,
    AtMost,
    And,
    Or,
    Not,
}

impl Op {
    /// Whether it writes all four parts of its result.
    pub(crate) fn fills_its_register(self) -> bool {
        use Op::*;
        matches!(
            self,
            Copy | Negate
                | Add
                | Subtract
                | Multiply
                | SquareAdd
                | Scale
                | MultiplyAdd
                | ScaleAdd
                | Inverse
                | Power
                | Apply(_)
                | Conj
                | Sgn
                | Min
                | Max
                | Select
                | Compose
        )
    }
}

/// An operation with its arguments. Unused places repeat the first, so all four can be walked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Call {
    pub(crate) op: Op,
    pub(crate) args: [usize; 4],
}

impl Call {
    pub(crate) fn new(op: Op, given: &[usize]) -> Self {
        let mut args = [given[0]; 4];
        args[..given.len()].copy_from_slice(given);
        Self { op, args }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Instruction {
    pub(crate) call: Call,
    pub(crate) out: usize,
}
