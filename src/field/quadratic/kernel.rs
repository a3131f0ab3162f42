//! z² + c with the whole orbit in registers.
//!
//! A complex or quaternion step keeps the plane through 1 and c, and only stretches what lies off it. So an
//! orbit needs two coordinates in that plane and its distance from it, which leaves registers for four
//! vectors at once.

use glam::DVec4;

use super::classical::ClassicalEstimate;
use super::{DistanceRule, Quadratic};
use crate::algebra::{Packet, Quad, Vector};
use crate::field::orbits::escape::is_within;
use crate::field::orbits::growth::{EXTRA_STEPS, FAR, Growth};
use crate::field::{BATCH, Frame, GROUP, Group, Points, Sampler};
use crate::{Algebra, Engine, Field, Number};

/// What the four numbers of an [`Orbit`] are. As a constant, it gives each kind a loop with no branch.
type Coordinates = u8;
/// For a Julia set: two in the plane, and the square of the distance from it.
const FOLDED: Coordinates = 0;
/// For a Mandelbrot set that starts on the real axis, and so stays in the plane.
const PLANAR: Coordinates = 1;
/// The four parts of the number.
const QUATERNION: Coordinates = 2;
const BICOMPLEX: Coordinates = 3;

#[derive(Clone, Copy)]
struct Orbit<T, const KIND: Coordinates> {
    z: Quad<T>,
    c: Quad<T>,
}

type Orbits<T, const KIND: Coordinates> = [Orbit<T, KIND>; GROUP];

impl<T: Packet, const KIND: Coordinates> Orbit<T, KIND> {
    #[inline(always)]
    fn imaginary_size(&self) -> T {
        let [_, y, off, _] = self.z.0;
        if KIND == FOLDED { y.mul_add(y, off) } else { y * y }
    }

    #[inline(always)]
    fn size(&self) -> T {
        if KIND >= QUATERNION {
            self.z.norm_squared()
        } else {
            self.z.re() * self.z.re() + self.imaginary_size()
        }
    }

    #[inline(always)]
    fn step(&mut self) {
        if KIND >= QUATERNION {
            let algebra = if KIND == BICOMPLEX { Algebra::Bicomplex } else { Algebra::Quaternion };
            return self.z = algebra.square_add(self.z, self.c);
        }
        let [x, y, off, _] = self.z.0;
        let twice = x + x;
        // Not fused: with that rounding, 4D box counts drift 2% from those of `f64`.
        self.z.0[0] = x * x + self.c.0[0] - self.imaginary_size();
        self.z.0[1] = twice.mul_add(y, self.c.0[1]);
        if KIND == FOLDED {
            // Far below rounding, but it keeps `f32` from the slow subnormal numbers.
            self.z.0[2] = (twice * twice).mul_add(off, x.constant(if T::LANES == 1 { 0.0 } else { 1e-30 }));
        }
    }
}

pub(crate) struct Kernel<T> {
    frame: Frame<T>,
    coordinates: Coordinates,
    is_julia: bool,
    /// c or z₀, in those coordinates.
    fixed: Quad<T>,
    /// The imaginary axis of a Julia set's plane.
    axis: Vector<T>,
    limit: T,
    iterations: u32,
    /// Whether an orbit that has escaped cannot come back, so that its last point tells all.
    escapes_for_good: bool,
    pub(crate) can_grow: bool,
    pub(crate) distance_rule: DistanceRule,
}

/// Calls a method with the orbits that start at `$points`.
macro_rules! specialise {
    ($kernel:ident.$method:ident($points:expr)) => {
        match $kernel.coordinates {
            FOLDED => $kernel.$method($kernel.start::<FOLDED>($points), $points),
            PLANAR => $kernel.$method($kernel.start::<PLANAR>($points), $points),
            QUATERNION => $kernel.$method($kernel.start::<QUATERNION>($points), $points),
            _ => $kernel.$method($kernel.start::<BICOMPLEX>($points), $points),
        }
    };
}

impl<T: Packet> Kernel<T> {
    /// `None` unless the field is of z² + c.
    pub(crate) fn new(like: T, field: &Field) -> Option<Self> {
        let Quadratic { algebra, is_julia, fixed } =
            Quadratic::of(&field.program).filter(|_| field.engine == Engine::Fastest)?;
        let vector = glam::DVec3::from_slice(&fixed.0[1..]);
        let (coordinates, folded) = match algebra {
            Algebra::Bicomplex => (BICOMPLEX, fixed),
            _ if is_julia => (FOLDED, Number::from([fixed.0[0], vector.length()])),
            _ => (if fixed.is_real() { PLANAR } else { QUATERNION }, fixed),
        };
        let escapes_for_good =
            field.limit >= 2.0 && DVec4::from(fixed.0).length() <= if is_julia { field.limit } else { 0.0 };
        Some(Self {
            frame: field.frame.cast(like),
            coordinates,
            is_julia,
            fixed: Quad::constant(like, folded),
            axis: Vector::constant(like, vector.normalize_or(glam::DVec3::X)),
            limit: like.constant(field.limit),
            iterations: field.iterations,
            escapes_for_good,
            can_grow: escapes_for_good && field.limit < FAR,
            distance_rule: DistanceRule::of(&field.program),
        })
    }

    #[inline(always)]
    fn start<const KIND: Coordinates>(&self, points: &Group<T>) -> Orbits<T, KIND> {
        let mut orbits = [Orbit { z: self.fixed, c: self.fixed }; GROUP];
        for (orbit, point) in orbits.iter_mut().zip(points) {
            let number @ Quad([x, i, j, k]) = self.frame.number_at(point.0);
            let vector = Vector([i, j, k]);
            match KIND {
                FOLDED => {
                    let y = vector.dot(self.axis);
                    let off = self.axis.scale_add(-y, vector);
                    orbit.z = Quad([x, y, off.dot(off), x.zero()]);
                }
                PLANAR => orbit.c = Quad([x, vector.dot(vector).sqrt(), x.zero(), x.zero()]),
                BICOMPLEX if self.is_julia => orbit.z = number,
                _ => orbit.c = number,
            }
        }
        orbits
    }

    #[inline(always)]
    fn bits_within(&self, sizes: [T; GROUP]) -> u64 {
        let mut inside = 0;
        for (slot, size) in sizes.into_iter().enumerate() {
            inside |= T::bits(is_within(size, self.limit)) << (slot * T::LANES);
        }
        inside
    }

    #[inline(always)]
    pub(crate) fn contains_group(&self, points: &Group<T>) -> u64 {
        self.limit.out_of_line(
            #[inline(always)]
            || specialise!(self.find_inside(points)),
        )
    }

    #[inline(always)]
    fn find_inside<const KIND: Coordinates>(&self, mut orbits: Orbits<T, KIND>, points: &Group<T>) -> u64 {
        if !self.escapes_for_good {
            return self.follow_to_escape(orbits, points).0;
        }
        // A folded step is so cheap that testing after each would cost more than it saves.
        let steps = if KIND >= QUATERNION { 1 } else { 2 };
        if self.iterations % steps == 1 {
            for orbit in &mut orbits {
                orbit.step();
            }
        }
        let bound = self.limit * self.limit;
        for _ in 0..self.iterations / steps {
            let mut any = !bound.always();
            for orbit in &mut orbits {
                for _ in 0..steps {
                    orbit.step();
                }
                // The real part is looser, but shares no work with the next step, which would spill registers.
                let size = if KIND >= QUATERNION { orbit.size() } else { orbit.z.re().abs() };
                any = any | size.at_most(bound);
            }
            if T::bits(any) == 0 {
                return 0;
            }
        }
        self.bits_within([orbits[0].size(), orbits[1].size(), orbits[2].size(), orbits[3].size()])
    }

    /// Which points are inside, and the classical estimate for the others.
    #[inline(always)]
    pub(crate) fn estimate(&self, points: &Group<T>) -> (u64, [T; GROUP]) {
        self.limit.out_of_line(
            #[inline(always)]
            || specialise!(self.follow_to_escape(points)),
        )
    }

    #[inline(always)]
    fn follow_to_escape<const KIND: Coordinates>(
        &self,
        mut orbits: Orbits<T, KIND>,
        points: &Group<T>,
    ) -> (u64, [T; GROUP]) {
        // Of the sets that have this estimate, only Julia sets are folded, and all of them are.
        let mut estimates = [ClassicalEstimate::new(self.limit, KIND == FOLDED); GROUP];
        for slot in 0..GROUP {
            estimates[slot].size = orbits[slot].size();
        }
        for _ in 0..self.iterations {
            let mut any = !self.limit.always();
            for (orbit, estimate) in orbits.iter_mut().zip(&mut estimates) {
                orbit.step();
                any = any | estimate.advance(orbit.size(), self.limit, KIND == FOLDED);
            }
            if T::bits(any) == 0 {
                break;
            }
        }
        let (mut sizes, mut distances) = ([self.limit; GROUP], [self.limit; GROUP]);
        for slot in 0..GROUP {
            (sizes[slot], distances[slot]) =
                (estimates[slot].size, estimates[slot].distance(self.limit, points[slot]));
        }
        (self.bits_within(sizes), distances)
    }

    /// Which points are inside, and the smooth step of escape of the others.
    #[inline(always)]
    pub(crate) fn growth(&self, points: &Group<T>) -> (u64, [T; GROUP]) {
        self.limit.out_of_line(
            #[inline(always)]
            || specialise!(self.grow(points)),
        )
    }

    #[inline(always)]
    fn grow<const KIND: Coordinates>(&self, mut orbits: Orbits<T, KIND>, _: &Group<T>) -> (u64, [T; GROUP]) {
        let (mut growths, mut inside) = ([Growth::new(self.limit); GROUP], 0);
        for slot in 0..GROUP {
            growths[slot] = Growth::new(orbits[slot].size());
        }
        for step in 0..self.iterations + EXTRA_STEPS {
            if step == self.iterations {
                inside = self.bits_within([
                    growths[0].sizes[1],
                    growths[1].sizes[1],
                    growths[2].sizes[1],
                    growths[3].sizes[1],
                ]);
            }
            let mut any = !self.limit.always();
            for (orbit, growth) in orbits.iter_mut().zip(&mut growths) {
                orbit.step();
                growth.advance(orbit.size());
                any = any | growth.is_near;
            }
            if T::bits(any) == 0 {
                break;
            }
        }
        let mut steps = [self.limit.constant(self.iterations.into()); GROUP];
        for slot in 0..GROUP {
            steps[slot] = growths[slot].smooth_step(steps[slot]);
        }
        (inside, steps)
    }
}

impl<T: Packet> Sampler for Kernel<T> {
    fn contains(&mut self, points: Points<'_>) -> u64 {
        self.limit.vectorize(
            #[inline(always)]
            || {
                let mut inside = 0;
                for first in (0..BATCH).step_by(GROUP * T::LANES) {
                    let group = &points.group(self.limit, first);
                    inside |= specialise!(self.find_inside(group)) << first;
                }
                inside
            },
        )
    }
}
