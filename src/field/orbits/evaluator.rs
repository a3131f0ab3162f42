//! What can be asked about a batch of points. Cuts, shapes and bounds play no part in the answers.

use super::routines::Question;
use crate::algebra::{BATCH, Packet, Points, Row, Rows, Vector, with_lanes};
use crate::field::Distance;
use crate::field::quadratic::kernel::Kernel;
use crate::tape::Runner;
use crate::{Engine, Field, Progress};

/// One thread's way of asking which points are in the set, whatever its instructions are.
pub(crate) trait Sampler {
    /// Bit n tells whether point n is inside.
    fn contains(&mut self, points: Points<'_>) -> u64;

    /// Which of the balls may hold a point that is inside.
    fn may_hold(&mut self, _centers: Points<'_>, _radius: f64) -> u64 {
        u64::MAX
    }
}

/// One thread's routines. Each answers for the first `count` of its points, and the rest mean nothing.
pub(crate) struct Orbits<'a, T: Packet> {
    zero: T,
    field: &'a Field,
    progress: &'a Progress,
    runners: Vec<(Question, Runner<'a, T>)>,
}

impl Field {
    pub(crate) fn sampler<'a>(&'a self, progress: &'a Progress) -> Box<dyn Sampler + 'a> {
        if self.engine == Engine::ScalarInterpreter {
            return Box::new(Orbits::new(0.0, self, progress));
        }
        with_lanes!(self.level, zero => match Kernel::new(zero, self) {
            Some(kernel) => Box::new(kernel) as Box<dyn Sampler>,
            None => Box::new(Orbits::new(zero, self, progress)),
        })
    }
}

impl<'a, T: Packet> Orbits<'a, T> {
    pub(crate) fn new(zero: T, field: &'a Field, progress: &'a Progress) -> Self {
        Self { zero, field, progress, runners: Vec::new() }
    }

    #[inline(always)]
    fn runner(&mut self, question: Question) -> &mut Runner<'a, T> {
        let index = self.runners.iter().position(|(known, _)| *known == question).unwrap_or_else(|| {
            self.runners.push((question, self.field.runner(self.zero, question, self.progress)));
            self.runners.len() - 1
        });
        &mut self.runners[index].1
    }

    #[inline(always)]
    fn ask<const N: usize>(
        &mut self,
        question: Question,
        vectors: &[&Rows<T>],
        count: usize,
    ) -> &[Row<T::Scalar>; N] {
        let (zero, runner) = (self.zero, self.runner(question));
        for (arguments, vector) in runner.arguments().as_chunks_mut::<3>().0.iter_mut().zip(vectors) {
            for (argument, row) in arguments.iter_mut().zip(&vector.0) {
                for at in Row::places::<T>(BATCH) {
                    zero.read(row, at).write(argument, at);
                }
            }
        }
        runner.run(count)
    }

    #[inline(always)]
    pub(crate) fn contains(&mut self, points: &Rows<T>, count: usize) -> u64 {
        let zero = self.zero;
        self.sides(points, count).negative_bits(zero, count)
    }

    /// −1 inside and 1 outside.
    #[inline(always)]
    pub(crate) fn sides(&mut self, points: &Rows<T>, count: usize) -> &Row<T::Scalar> {
        &self.ask::<1>(Question::Contains, &[points], count)[0]
    }

    #[inline(always)]
    pub(crate) fn distances(&mut self, points: &Rows<T>, count: usize) -> Distance<Row<T::Scalar>> {
        let &[estimate, bound, x, y, z] = self.ask(Question::Distance, &[points], count);
        Distance { estimate, bound, normal: Vector([x, y, z]) }
    }

    /// The estimates and the bounds. Inside, only their sign is of use.
    #[inline(always)]
    pub(crate) fn rough_distances(&mut self, points: &Rows<T>, count: usize) -> &[Row<T::Scalar>; 2] {
        self.ask(Question::RoughDistance, &[points], count)
    }

    /// How far it is safe to go along the unit `directions`. It is negative inside.
    #[inline(always)]
    pub(crate) fn strides(
        &mut self,
        points: &Rows<T>,
        directions: &Rows<T>,
        count: usize,
    ) -> &Row<T::Scalar> {
        &self.ask::<1>(Question::Stride, &[points, directions], count)[0]
    }

    /// The nearest that each orbit comes to the origin after its start.
    #[inline(always)]
    pub(crate) fn traps(&mut self, points: &Rows<T>, count: usize) -> &Row<T::Scalar> {
        &self.ask::<1>(Question::Trap, &[points], count)[0]
    }
}

impl<T: Packet> Orbits<'_, T> {
    /// Which of the answers to a `question` are less than `least`.
    #[inline(always)]
    fn are_below(&mut self, question: Question, points: Points<'_>, least: f64) -> u64 {
        let zero = self.zero;
        zero.vectorize(
            #[inline(always)]
            || {
                let runner = self.runner(question);
                for (argument, row) in runner.arguments().iter_mut().zip(points.0) {
                    for at in Row::places::<T>(BATCH) {
                        zero.load(&row[at..]).write(argument, at);
                    }
                }
                let ([answers], mut bits) = (runner.run(BATCH), 0);
                for at in Row::places::<T>(BATCH) {
                    bits |= T::bits(zero.read(answers, at).less(zero.constant(least))) << at;
                }
                bits
            },
        )
    }
}

impl<T: Packet> Sampler for Orbits<'_, T> {
    fn contains(&mut self, points: Points<'_>) -> u64 {
        self.are_below(Question::Contains, points, 0.0)
    }

    fn may_hold(&mut self, centers: Points<'_>, radius: f64) -> u64 {
        match self.field.program.distance {
            Some(_) => self.are_below(Question::OwnBound, centers, radius),
            None => u64::MAX,
        }
    }
}
