//! From the outcome of an orbit to a colour.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, Vec3A};

use super::{Plane, PlaneColoring};
use crate::algebra::{BATCH, Row};
use crate::field::{OrbitMeasure, Outcomes, Trap};

const TABLE_STEPS: usize = 1024;
/// Babbs's first band is the points that escape before this step.
const EARLY: f32 = 5.0;

pub(super) struct Painter {
    coloring: PlaneColoring,
    scale: f32,
    inside: Vec3A,
    table: Vec<Vec3A>,
    /// The steps over which the palette is first run through.
    steps_across: f32,
}

impl PlaneColoring {
    pub(super) fn orbit_measure(self) -> OrbitMeasure {
        match self {
            Self::Smooth | Self::Potential | Self::Distance | Self::Relief => OrbitMeasure::Growth,
            Self::Roots => OrbitMeasure::Rest,
            Self::TrapPoint => OrbitMeasure::Trap(Trap::Point),
            Self::TrapCircle => OrbitMeasure::Trap(Trap::Circle),
            Self::TrapSquare => OrbitMeasure::Trap(Trap::Square),
            Self::TrapCross => OrbitMeasure::Trap(Trap::Cross),
            Self::Length | Self::Sinuosity => OrbitMeasure::Length,
            _ => OrbitMeasure::Nothing,
        }
    }

    pub(super) fn needs_slopes(self) -> bool {
        matches!(self, Self::Distance | Self::Relief)
    }
}

impl Painter {
    pub(super) fn new(plane: &Plane, iterations: u32) -> Self {
        Self {
            coloring: plane.coloring,
            scale: plane.color_scale as f32,
            inside: plane.inside.to_linear().into(),
            table: (0..=TABLE_STEPS)
                .map(|step| plane.palette.at(step as f32 / TABLE_STEPS as f32).into())
                .collect(),
            steps_across: (iterations as f32 + 4.0).min(90.0),
        }
    }

    #[inline]
    fn at(&self, place: f32) -> Vec3A {
        let step = (place * self.scale * TABLE_STEPS as f32).abs() as u32 as usize % (2 * TABLE_STEPS);
        self.table[step.min(2 * TABLE_STEPS - step)]
    }

    /// Slow near the set, where the steps crowd together.
    #[inline]
    pub(super) fn place_of_step(&self, step: f32) -> f32 {
        (((step + 1.0).max(0.0) / self.steps_across).sqrt() * 1.25 - 0.25).max(0.0)
    }

    /// Adds each point's colour to its sum. `slopes` are the smooth step's change over a pixel, along x and y.
    pub(super) fn paint(&self, outcomes: &Outcomes, slopes: &[Row; 2], sums: &mut [Vec3A; BATCH]) {
        let by_step = |step| self.at(self.place_of_step(step));
        let slope = |n: usize| Vec2::new(slopes[0][n], slopes[1][n]);
        let turn = |n: usize| outcomes.last[1][n].atan2(outcomes.last[0][n]) / TAU + 0.5;
        let growing = |size: f32| self.at(size.ln_1p() / 3.0);
        // Each arm has a loop of its own, so that no choice is made for each point.
        macro_rules! each {
            ($n:ident => $color:expr) => {
                sums.iter_mut().enumerate().for_each(|($n, sum)| *sum += $color)
            };
            (outside $n:ident => $color:expr) => {
                each!($n => if outcomes.inside >> $n & 1 == 1 { self.inside } else { $color })
            };
        }
        match self.coloring {
            PlaneColoring::Smooth => each!(outside n => by_step(outcomes.measure[n])),
            PlaneColoring::Escape => each!(outside n => by_step(outcomes.steps[n])),
            PlaneColoring::Bands => {
                each!(outside n => self.at(if outcomes.steps[n] < EARLY { 0.5 } else { 0.7 }))
            }
            PlaneColoring::Angle => each!(outside n => self.at(2.0 * turn(n))),
            PlaneColoring::Potential => {
                each!(outside n => self.at(1.0 - (-0.12 * outcomes.measure[n]).exp2()))
            }
            PlaneColoring::Binary => {
                each!(outside n => by_step(outcomes.steps[n] + 6.0) * if outcomes.last[1][n] < 0.0 { 0.25 } else { 1.0 })
            }
            PlaneColoring::Distance => {
                each!(outside n => self.at(0.75 - 0.075 * (1.44 / slope(n).length()).clamp(1.0, 1024.0).log2()))
            }
            PlaneColoring::Relief => {
                each!(outside n => by_step(outcomes.measure[n] + 4.0) * lighting(slope(n)))
            }
            PlaneColoring::Roots => each!(n => if outcomes.measure[n] < 1e-5 {
                // Roots that are opposite, or on one ray, must still differ.
                let place = (turn(n) + 0.62 + 0.3 * outcomes.magnitude(n).ln()).rem_euclid(1.0);
                self.at(0.15 + 0.7 * place) * (1.25 * (-0.13 * outcomes.steps[n]).exp2()).clamp(0.05, 1.0)
            } else {
                self.inside
            }),
            PlaneColoring::TrapPoint
            | PlaneColoring::TrapCircle
            | PlaneColoring::TrapSquare
            | PlaneColoring::TrapCross => {
                each!(n => self.at(0.85 / (1.0 + 3.0 * outcomes.measure[n].sqrt())))
            }
            PlaneColoring::Length => each!(n => growing(outcomes.measure[n])),
            PlaneColoring::Displacement => each!(n => growing(outcomes.displacement[n])),
            PlaneColoring::Magnitude => each!(n => growing(outcomes.magnitude(n))),
            PlaneColoring::Sinuosity => {
                each!(n => growing(outcomes.measure[n] / outcomes.displacement[n] - 1.0))
            }
        }
    }
}

/// Of a slope lit from the top left.
fn lighting(slope: Vec2) -> f32 {
    let normal =
        (-slope.normalize_or_zero() * (1.0 + 60.0 * slope.length()).ln().min(1.5)).extend(1.0).normalize();
    0.15 + 1.05 * normal.dot(Vec3::new(-0.55, 0.55, 0.63)).max(0.0).powi(2)
}
