//! z² + c with the whole orbit in registers.
//!
//! A complex or quaternion step keeps the plane through 1 and c, and only stretches what lies off it. So an
//! orbit needs two coordinates in that plane and its distance from it, which leaves registers for four
//! vectors at once.

use glam::DVec4;

use super::Quadratic;
use crate::algebra::{BATCH, Packet, Points, Quad, Row, Vector};
use crate::field::orbits::escape::is_within;
use crate::field::orbits::growth::{EXTRA_STEPS, FAR, Growth};
use crate::field::{Frame, Sampler};
use crate::{Algebra, Engine, Field, Number};

/// The vectors of orbits that take turns, since each step of one must wait for its last.
const GROUP: usize = 4;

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

#[inline(always)]
fn sizes<T: Packet, const KIND: Coordinates>([a, b, c, d]: &Orbits<T, KIND>) -> [T; GROUP] {
    [a.size(), b.size(), c.size(), d.size()]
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
}

/// Calls a method with the orbits that start at `$points`, from number `$first` on.
macro_rules! specialise {
    ($kernel:ident.$method:ident($points:expr, $first:expr)) => {
        match $kernel.coordinates {
            FOLDED => $kernel.$method($kernel.start::<FOLDED>($points, $first)),
            PLANAR => $kernel.$method($kernel.start::<PLANAR>($points, $first)),
            QUATERNION => $kernel.$method($kernel.start::<QUATERNION>($points, $first)),
            _ => $kernel.$method($kernel.start::<BICOMPLEX>($points, $first)),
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
        })
    }

    #[inline(always)]
    fn start<const KIND: Coordinates>(&self, points: Points<'_>, first: usize) -> Orbits<T, KIND> {
        let mut orbits = [Orbit { z: self.fixed, c: self.fixed }; GROUP];
        for (slot, orbit) in orbits.iter_mut().enumerate() {
            let number @ Quad([x, i, j, k]) =
                self.frame.number_at(points.load(self.limit, first + slot * T::LANES));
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
    fn find_inside<const KIND: Coordinates>(&self, mut orbits: Orbits<T, KIND>) -> u64 {
        if !self.escapes_for_good {
            return self.follow_to_escape(orbits);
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
        self.bits_within(sizes(&orbits))
    }

    #[inline(always)]
    fn follow_to_escape<const KIND: Coordinates>(&self, mut orbits: Orbits<T, KIND>) -> u64 {
        let mut inside = self.bits_within(sizes(&orbits));
        for _ in 0..self.iterations {
            if inside == 0 {
                break;
            }
            for orbit in &mut orbits {
                orbit.step();
            }
            inside &= self.bits_within(sizes(&orbits));
        }
        inside
    }

    /// Returns which points are inside, and writes the smooth step of escape of the others.
    pub(crate) fn growth(&self, points: Points<'_>, steps: &mut Row) -> u64 {
        self.limit.vectorize(
            #[inline(always)]
            || {
                let mut inside = 0;
                for first in (0..BATCH).step_by(GROUP * T::LANES) {
                    let (bits, found) = specialise!(self.grow(points, first));
                    inside |= bits << first;
                    for (slot, found) in found.into_iter().enumerate() {
                        found.store(&mut steps[first + slot * T::LANES..]);
                    }
                }
                inside
            },
        )
    }

    #[inline(always)]
    fn grow<const KIND: Coordinates>(&self, mut orbits: Orbits<T, KIND>) -> (u64, [T; GROUP]) {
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
                    inside |= specialise!(self.find_inside(points, first)) << first;
                }
                inside
            },
        )
    }
}
