//! What a distance needs to know of a formula, found by trying it on a few points.

use glam::DVec3;

use crate::Field;
use crate::algebra::{Quad, Real};
use crate::field::orbits::escape::{Observer, Status};
use crate::formula::{Machine, Program};
use crate::support::random::Rng;

/// What grows faster, such as an exponential, counts as this.
const HIGHEST_DEGREE: f64 = 16.0;
const TRIALS: usize = 24;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Behaviour<T> {
    /// The power to which a step raises a large magnitude. It is 1 if it only scales it.
    pub(crate) degree: T,
    /// 1 if an orbit can jump where a condition flips, and 0 if the branches meet there.
    pub(crate) jumps: T,
    /// The longest side of the bounds.
    pub(crate) side: T,
}

impl<T: Real> Behaviour<T> {
    /// Whether magnitudes grow by a power, and not by a factor.
    pub(super) fn is_curved(self) -> T::Mask {
        self.degree.constant(1.3).less(self.degree)
    }
}

impl Behaviour<f64> {
    pub(in crate::field) fn of(field: &Field) -> Self {
        let jumps = !field.program.branches.is_empty() && jumps(field);
        let degree = if field.program.is_a_hybrid() { mean_degree(field) } else { degree(field) };
        Self { degree, jumps: jumps.into(), side: field.bounds.size().max_element() }
    }

    pub(in crate::field) fn cast<T: Real>(self, like: T) -> Behaviour<T> {
        let [degree, jumps, side] = [self.degree, self.jumps, self.side].map(|number| like.constant(number));
        Behaviour { degree, jumps, side }
    }
}

fn somewhere(field: &Field, rng: &mut Rng) -> DVec3 {
    field.bounds.min + field.bounds.size() * DVec3::from_array([(); 3].map(|()| rng.between(0.0, 1.0)))
}

/// The median, over orbits that escape, of how much further ln |z| goes in one step than in the one before.
fn degree(field: &Field) -> f64 {
    let (mut rng, mut degrees) = (Rng::new(0, 0), Vec::new());
    for _ in 0..TRIALS {
        let (mut logs, mut escaped, mut overflows) = (Vec::new(), 0, false);
        field.follow(field.frame.number_at(somewhere(field, &mut rng).into()), 16, |point| {
            let size = point.gauge().abs();
            overflows = size == f64::INFINITY || size.is_nan() && escaped > 0;
            logs.extend(size.is_finite().then(|| size.ln()));
            escaped += u32::from(!point.stays(size * size));
            size.is_finite() && escaped < 5
        });
        match logs[..] {
            [.., a, b, c] if escaped > 0 && a < b && b < c => degrees.push((c - b) / (b - a)),
            _ if overflows => degrees.push(HIGHEST_DEGREE),
            _ => degrees.extend((escaped > 0).then_some(1.0)),
        }
    }
    degrees.sort_by(f64::total_cmp);
    degrees.get(degrees.len() / 2).map_or(1.0, |degree| degree.clamp(1.0, HIGHEST_DEGREE))
}

/// The geometric mean, over the first steps, of the power to which each raises a z that is made large.
fn mean_degree(field: &Field) -> f64 {
    let (program, mut rng, steps) =
        (&field.program, Rng::new(0, 2), field.iterations.clamp(1, TRIALS as u32));
    let mut machine = Machine::new(0.0, program);
    machine.registers[Program::POINT] = field.frame.number_at(somewhere(field, &mut rng).into());
    machine.run(&program.start);
    let log_of_a_degree = |_| {
        let (before, way) = (machine.clone(), field.frame.number_at(rng.in_ball(3).truncate().into()).sgn());
        let [near, far] = [100.0, 200.0].map(|size| {
            machine.clone_from(&before);
            machine.registers[Program::Z] = way.scale(size);
            machine.run(&program.step);
            machine.registers[Program::Z].abs()
        });
        // What has overflowed gives NaN, which `min` drops.
        HIGHEST_DEGREE.min((far / near).log2()).max(1.0).ln()
    };
    ((0..steps).map(log_of_a_degree).sum::<f64>() / f64::from(steps)).exp()
}

/// Closes in on places where a condition flips, and compares the orbits on their two sides. Only if many
/// such places are found, and the orbits agree at all of them, are the branches taken to meet.
fn jumps(field: &Field) -> bool {
    let branches = &field.program.branches;
    let choices = |point: DVec3, steps| {
        let (mut choices, mut last, mut status) = (Vec::new(), Quad([0.0; 4]), Status::new(true));
        field.follow(field.frame.number_at(point.into()), steps, |point| {
            let made = point.section.comparisons().filter(|it| branches.contains(it));
            choices.extend(made.map(|it| point.register(it).re()));
            last = point.z();
            status.observe(point)
        });
        (choices, last)
    };
    let (mut rng, mut meetings) = (Rng::new(0, 1), 0);
    for steps in (1..=3).cycle().take(2 * TRIALS) {
        let mut ends = [(); 2].map(|()| somewhere(field, &mut rng)).map(|end| (end, choices(end, steps)));
        if ends[0].1.0.iter().zip(&ends[1].1.0).all(|(one, other)| one == other) {
            continue;
        }
        for _ in 0..26 {
            let middle = ends[0].0.midpoint(ends[1].0);
            let found = choices(middle, steps);
            let is_like_the_first = found.0.iter().zip(&ends[0].1.0).all(|(one, other)| one == other);
            ends[usize::from(!is_like_the_first)] = (middle, found);
        }
        let [(_, (one, z)), (_, (other, beside))] = ends;
        if one.len() == other.len() && (z - beside).abs() > 1e-3 * (1.0 + z.abs()) {
            return true;
        }
        meetings += usize::from(one.len() == other.len());
    }
    meetings < 4
}
