//! A recording that is ready to run on batches of points.

use std::sync::Arc;

use fearless_simd::Level;

use super::interpreter::interpret;
use super::listing::Listing;
use super::recorded::Recorded;
use super::recording::{Tape, Target};
#[cfg(target_arch = "x86_64")]
use super::x86::{MachineCode, Width};
use crate::Progress;
use crate::algebra::{Packet, Row, Scalar};

/// How a routine is to run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Backend {
    in_f64: bool,
    /// That of machine code, or `None` for the interpreter.
    #[cfg(target_arch = "x86_64")]
    width: Option<Width>,
}

impl Backend {
    /// For `T`: machine code if that is wanted and `level` has its instructions.
    #[cfg_attr(
        not(target_arch = "x86_64"),
        expect(unused_variables, reason = "there is only the interpreter")
    )]
    pub(crate) fn new<T: Packet>(level: Level, wants_machine_code: bool) -> Self {
        Self {
            in_f64: T::LANES == 1,
            #[cfg(target_arch = "x86_64")]
            width: Width::of(level).filter(|_| wants_machine_code),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Routine {
    arguments: usize,
    in_f64: bool,
    code: Code,
}

#[derive(Debug)]
enum Code {
    Listing(Listing),
    #[cfg(target_arch = "x86_64")]
    Machine(MachineCode),
}

impl Routine {
    /// `record` is given a tape and that many `arguments`, and returns the results.
    pub(crate) fn new(
        backend: Backend,
        arguments: usize,
        record: impl for<'t> Fn(&'t Tape, &[Recorded<'t>]) -> Vec<Recorded<'t>>,
    ) -> Self {
        let in_f64 = backend.in_f64;
        let list = |in_f32| {
            let tape = Tape::new(if in_f64 { Target::F64 } else { in_f32 });
            let rows: Vec<_> = (0..arguments).map(|row| tape.argument(row)).collect();
            Listing::new(&tape, arguments, &record(&tape, &rows))
        };
        // A system may forbid memory that can be run.
        #[cfg(target_arch = "x86_64")]
        if let Some(width) = backend.width
            && let Ok(code) = MachineCode::new(&list(Target::F32Code), width, in_f64)
        {
            return Self { arguments, in_f64, code: Code::Machine(code) };
        }
        Self { arguments, in_f64, code: Code::Listing(list(Target::Lanes)) }
    }

    #[cfg(test)]
    pub(crate) fn is_run_by(&self, backend: Backend) -> bool {
        #[cfg(target_arch = "x86_64")]
        if backend.width.is_some() {
            return matches!(self.code, Code::Machine(_));
        }
        self.in_f64 == backend.in_f64 && matches!(self.code, Code::Listing(_))
    }
}

/// One thread's memory for a routine.
pub(crate) struct Runner<'a, T: Packet> {
    zero: T,
    routine: Arc<Routine>,
    /// The arguments, the results, and then the routine's own.
    memory: Vec<Row<T::Scalar>>,
    rounds: u32,
    progress: &'a Progress,
}

impl<'a, T: Packet> Runner<'a, T> {
    /// The loop has at most `rounds`. After a cancellation, the results mean nothing.
    pub(crate) fn new(zero: T, routine: Arc<Routine>, rounds: u32, progress: &'a Progress) -> Self {
        assert_eq!(routine.in_f64, T::LANES == 1);
        let fill = |value| Row::filled(Scalar::from_f64(value));
        let memory = match &routine.code {
            Code::Listing(listing) => {
                let mut slots = vec![fill(0.0); listing.slots];
                slots[listing.rows..]
                    .iter_mut()
                    .zip(&listing.constants)
                    .for_each(|(row, &it)| *row = fill(it));
                slots
            }
            #[cfg(target_arch = "x86_64")]
            Code::Machine(code) => vec![fill(0.0); code.bytes().div_ceil(size_of::<Row<T::Scalar>>())],
        };
        Self { zero, routine, memory, rounds, progress }
    }

    #[inline(always)]
    pub(crate) fn arguments(&mut self) -> &mut [Row<T::Scalar>] {
        &mut self.memory[..self.routine.arguments]
    }

    /// The `N` results of at least the first `count` points. A point's results do not depend on the others.
    #[inline(always)]
    pub(crate) fn run<const N: usize>(&mut self, count: usize) -> &[Row<T::Scalar>; N] {
        match &self.routine.code {
            Code::Listing(listing) => {
                interpret(self.zero, listing, &mut self.memory, count, self.rounds, self.progress)
            }
            #[cfg(target_arch = "x86_64")]
            Code::Machine(code) => code.run(&mut self.memory, count, self.rounds, self.progress),
        }
        self.memory[self.routine.arguments..].first_chunk().expect("the routine has that many results")
    }
}
