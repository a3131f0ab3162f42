//! Complex and quaternion z² + c in fewer coordinates.
//!
//! A step keeps the plane through 1 and c, and only stretches what lies off it. So an orbit needs two
//! coordinates in that plane and its distance from it, which in Mandelbrot form is 0. That leaves
//! registers for four vectors at once.

use super::kernel::{classical_estimate, next_stretch};
use crate::{
    Algebra,
    algebra::{Packet, Quad, Real},
    field::{
        BATCH, Field, Points, Sampler,
        frame::Frame,
        orbits::evaluator::{GROUP, Group},
    },
};

pub(crate) struct Folded<T> {
    frame: Frame<T>,
    /// In Julia form, c in the plane and that plane's imaginary axis.
    julia: Option<([T; 2], [T; 3])>,
    limit_squared: T,
    iterations: u32,
}

#[derive(Clone, Copy)]
struct Orbit<T> {
    x: T,
    y: T,
    /// The square of the distance from the plane.
    off: T,
    c: [T; 2],
}

/// How a vector of orbits ends.
#[derive(Clone, Copy)]
pub(crate) struct Growth<T: Real> {
    pub(crate) is_inside: T::Mask,
    /// The steps to the first point that is far, or all of them.
    pub(crate) steps: T,
    /// The squared magnitudes of the point before that one, and of that one.
    pub(crate) sizes: [T; 2],
}

impl<T: Packet> Orbit<T> {
    #[inline(always)]
    fn imaginary_size(&self, is_julia: bool) -> T {
        if is_julia { self.y.mul_add(self.y, self.off) } else { self.y * self.y }
    }

    #[inline(always)]
    fn size(&self, is_julia: bool) -> T {
        self.x * self.x + self.imaginary_size(is_julia)
    }

    #[inline(always)]
    fn step(&mut self, is_julia: bool) {
        let twice = self.x + self.x;
        // Not fused: with that rounding, 4D box counts drift 2% from those of `f64`.
        self.x = self.x * self.x + self.c[0] - self.imaginary_size(is_julia);
        self.y = twice.mul_add(self.y, self.c[1]);
        if is_julia {
            // Far below rounding, but it keeps `f32` from the slow subnormal numbers.
            let least = twice.constant(if T::LANES == 1 { 0.0 } else { 1e-30 });
            self.off = (twice * twice).mul_add(self.off, least);
        }
    }
}

impl<T: Packet> Folded<T> {
    /// Only where an orbit that has escaped cannot come back, so that its last point tells all.
    pub(crate) fn new(like: T, field: &Field) -> Option<Self> {
        let quadratic = field.program.as_quadratic()?;
        let fixed = glam::DVec4::from(field.program.initial[quadratic.fixed].0);
        let most = if quadratic.is_julia { field.limit } else { 0.0 };
        if field.program.algebra == Algebra::Bicomplex || field.limit < 2.0 || fixed.length() > most {
            return None;
        }
        let vector = glam::DVec3::new(fixed.y, fixed.z, fixed.w);
        let (c, axis) = ([fixed.x, vector.length()], vector.normalize_or(glam::DVec3::X).to_array());
        let cast = |value| like.constant(value);
        Some(Self {
            frame: field.frame.cast(like),
            julia: quadratic.is_julia.then(|| (c.map(cast), axis.map(cast))),
            limit_squared: cast(field.limit * field.limit),
            iterations: field.iterations,
        })
    }

    #[inline(always)]
    fn start(&self, point: [T; 3], is_julia: bool) -> Orbit<T> {
        let (Quad([x, i, j, k]), zero) = (self.frame.number_at(point), point[0].zero());
        match self.julia {
            Some((c, axis)) if is_julia => {
                let y = i.mul_add(axis[0], j.mul_add(axis[1], k * axis[2]));
                let [i, j, k] =
                    [(-y).mul_add(axis[0], i), (-y).mul_add(axis[1], j), (-y).mul_add(axis[2], k)];
                Orbit { x, y, off: i.mul_add(i, j.mul_add(j, k * k)), c }
            }
            _ => Orbit { x: zero, y: zero, off: zero, c: [x, i.mul_add(i, j.mul_add(j, k * k)).sqrt()] },
        }
    }

    #[inline(always)]
    fn contains(&self, points: Points<'_>, is_julia: bool) -> u64 {
        let (like, mut inside) = (self.limit_squared, 0);
        for first in (0..BATCH).step_by(GROUP * T::LANES) {
            let mut orbits = [Orbit { x: like, y: like, off: like, c: [like; 2] }; GROUP];
            for (slot, orbit) in orbits.iter_mut().enumerate() {
                *orbit = self.start(points.load(like, first + slot * T::LANES), is_julia);
                if self.iterations % 2 == 1 {
                    orbit.step(is_julia);
                }
            }
            for _ in 0..self.iterations / 2 {
                let mut any = like.mask(0);
                for orbit in &mut orbits {
                    orbit.step(is_julia);
                    orbit.step(is_julia);
                    // Looser than the size, but it shares no work with the next step, which would spill registers.
                    any = any | orbit.x.abs().at_most(like);
                }
                if T::bits(any) == 0 {
                    break;
                }
            }
            for (slot, orbit) in orbits.iter().enumerate() {
                inside |=
                    T::bits(orbit.size(is_julia).at_most(self.limit_squared)) << (first + slot * T::LANES);
            }
        }
        inside
    }

    /// Which points are inside, and [`classical_estimate`] for the others.
    #[inline(always)]
    pub(crate) fn estimate(&self, points: &Group<T>) -> (u64, [T; GROUP]) {
        self.limit_squared.out_of_line(
            #[inline(always)]
            || if self.julia.is_some() { self.stretch(points, true) } else { self.stretch(points, false) },
        )
    }

    #[inline(always)]
    fn stretch(&self, points: &Group<T>, is_julia: bool) -> (u64, [T; GROUP]) {
        let (limit_squared, zero) = (self.limit_squared, self.limit_squared.zero());
        let mut orbits = [self.start(points[0].0, is_julia); GROUP];
        let (mut sizes, mut stretches) = ([zero; GROUP], [if is_julia { zero.one() } else { zero }; GROUP]);
        for slot in 0..GROUP {
            orbits[slot] = self.start(points[slot].0, is_julia);
            sizes[slot] = orbits[slot].size(is_julia);
        }
        for _ in 0..self.iterations {
            let mut any = zero.mask(0);
            for slot in 0..GROUP {
                let (size, stretch) = (sizes[slot], stretches[slot]);
                let is_bounded = size.at_most(limit_squared);
                orbits[slot].step(is_julia);
                stretches[slot] = T::select(is_bounded, next_stretch(stretch, size, is_julia), stretch);
                sizes[slot] = T::select(is_bounded, orbits[slot].size(is_julia), size);
                any = any | is_bounded;
            }
            if T::bits(any) == 0 {
                break;
            }
        }
        let (mut inside, mut distances) = (0, sizes);
        for slot in 0..GROUP {
            inside |= T::bits(sizes[slot].at_most(limit_squared)) << (slot * T::LANES);
            // Every bailout from 2 up gives the same estimate.
            distances[slot] =
                classical_estimate(sizes[slot], stretches[slot], zero.constant(2.0), points[slot]);
        }
        (inside, distances)
    }

    /// Follows orbits to the magnitude `far`, which is past the bailout, for up to `extra` more steps than usual.
    #[inline(always)]
    pub(crate) fn growth(&self, points: &[[T; 3]; GROUP], far: f64, extra: u32) -> [Growth<T>; GROUP] {
        if self.julia.is_some() {
            self.grow(points, far, extra, true)
        } else {
            self.grow(points, far, extra, false)
        }
    }

    #[inline(always)]
    fn grow(&self, points: &[[T; 3]; GROUP], far: f64, extra: u32, is_julia: bool) -> [Growth<T>; GROUP] {
        let zero = self.limit_squared.zero();
        let far = zero.constant(far * far);
        let mut orbits = [self.start(points[0], is_julia); GROUP];
        let mut ends = [Growth { is_inside: zero.mask(0), steps: zero, sizes: [zero; 2] }; GROUP];
        for slot in 0..GROUP {
            orbits[slot] = self.start(points[slot], is_julia);
            ends[slot].sizes[1] = orbits[slot].size(is_julia);
        }
        for step in 0..self.iterations + extra {
            if step == self.iterations {
                for end in &mut ends {
                    end.is_inside = end.sizes[1].at_most(self.limit_squared);
                }
            }
            let mut any = zero.mask(0);
            for (orbit, Growth { steps, sizes, .. }) in orbits.iter_mut().zip(&mut ends) {
                let was_near = sizes[1].less(far);
                orbit.step(is_julia);
                *sizes = [
                    T::select(was_near, sizes[1], sizes[0]),
                    T::select(was_near, orbit.size(is_julia), sizes[1]),
                ];
                *steps = *steps + T::select(was_near, zero.one(), zero);
                any = any | was_near;
            }
            if T::bits(any) == 0 {
                break;
            }
        }
        ends
    }
}

impl<T: Packet> Sampler for Folded<T> {
    fn is_of_the_set_alone(&self) -> bool {
        true
    }

    fn in_set(&mut self, points: Points<'_>) -> u64 {
        self.limit_squared.vectorize(
            #[inline(always)]
            || if self.julia.is_some() { self.contains(points, true) } else { self.contains(points, false) },
        )
    }
}
