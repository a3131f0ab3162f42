//! Recording arithmetic, and running the recording.
//!
//! Code that is generic over [`Real`](crate::algebra::Real) is run once on [`Recorded`] numbers, which write
//! it on a [`Tape`] and simplify it on the way. A tape becomes a shader, or a [`Routine`] for batches of
//! points: machine code where the processor has AVX2 or AVX-512, and otherwise a listing for the interpreter.

mod branches;
mod interpreter;
mod listing;
mod op;
mod recorded;
mod recording;
mod routine;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use op::Op;
pub(crate) use recorded::{Condition, Recorded};
pub(crate) use recording::{Carried, Tape, Target, Visitor, carried};
pub(crate) use routine::{Backend, Routine, Runner};
