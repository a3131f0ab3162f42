//! The routines of a field. Each is recorded when it is first needed, and then shared by all threads.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::follow::Iteration;
use super::outcome::{OrbitMeasure, record_outcome};
use crate::algebra::{Packet, Real, Vector};
use crate::field::Behaviour;
use crate::tape::{Backend, Recorded, Routine, Runner, Tape};
use crate::{Engine, Field, Progress};

/// The first three arguments of each are a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Question {
    /// A number that is negative inside.
    Contains,
    /// The estimate, the bound and the normal.
    Distance,
    /// The estimate and the bound.
    RoughDistance,
    /// The bound from a formula's own distance.
    OwnBound,
    /// The bound along a direction, which is three more arguments.
    Stride,
    Trap,
    Outcome(OrbitMeasure),
}

/// Only [`Question::Contains`] and [`Question::OwnBound`] hold for other bounds or another number of iterations.
#[derive(Debug, Default)]
pub(crate) struct Routines {
    behaviour: OnceLock<Behaviour<f64>>,
    made: Mutex<Vec<(Question, Backend, Arc<Routine>)>>,
}

impl Field {
    pub(crate) fn behaviour(&self) -> Behaviour<f64> {
        *self.routines.behaviour.get_or_init(|| Behaviour::of(self))
    }

    pub(super) fn runner<'a, T: Packet>(
        &self,
        zero: T,
        question: Question,
        progress: &'a Progress,
    ) -> Runner<'a, T> {
        let backend =
            Backend::new::<T>(self.level, matches!(self.engine, Engine::Fastest | Engine::MachineCode));
        let mut made = self.routines.made.lock().unwrap_or_else(PoisonError::into_inner);
        let index = made.iter().position(|it| (it.0, it.1) == (question, backend)).unwrap_or_else(|| {
            let arguments = if question == Question::Stride { 6 } else { 3 };
            let routine =
                Routine::new(backend, arguments, |tape, arguments| self.record(question, tape, arguments));
            made.push((question, backend, routine.into()));
            made.len() - 1
        });
        let extra =
            if let Question::Outcome(measure) = question { measure.extra_steps(&self.program) } else { 0 };
        Runner::new(zero, made[index].2.clone(), self.iterations + extra, progress)
    }

    fn record<'t>(
        &self,
        question: Question,
        tape: &'t Tape,
        arguments: &[Recorded<'t>],
    ) -> Vec<Recorded<'t>> {
        let vector = |first: usize| Vector([0, 1, 2].map(|axis| arguments[first + axis]));
        let (iteration, point, one) = (Iteration::of(self, tape), vector(0), tape.constant(1.0));
        let behaviour = || self.behaviour().cast(one);
        match question {
            Question::Contains => vec![one.negated_where(iteration.contains(point))],
            Question::OwnBound => vec![iteration.own_distance(point).bound],
            Question::Distance => {
                let found = iteration.distance(behaviour(), point);
                [found.estimate, found.bound].into_iter().chain(found.normal.0).collect()
            }
            Question::RoughDistance => {
                let found = iteration.rough_distance(behaviour(), point, None);
                vec![found.estimate, found.bound]
            }
            Question::Stride => vec![iteration.rough_distance(behaviour(), point, Some(vector(3))).bound],
            Question::Trap => vec![iteration.trap(point)],
            Question::Outcome(measure) => record_outcome(&iteration, measure, point),
        }
    }
}
