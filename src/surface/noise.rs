//! Perlin's gradient noise, with its derivative.
//!
//! The hash is a permutation polynomial on whole numbers small enough to be exact in `f32`. So it
//! needs no table and no integer type, and every back end gets the same gradients.

use super::Packed;
use crate::algebra::{Quad, Real, Vector};

/// The noise repeats after this many cells. It is 17², and 34x² + 10x permutes its residues.
pub(super) const PERIOD: u32 = 289;

/// Moves each octave's lattice off the last's, so that they are not all zero at the origin.
const OCTAVE_SHIFT: f64 = 17.371;

#[inline(always)]
fn wrap<T: Real>(whole: T) -> T {
    let period = f64::from(PERIOD);
    // The half keeps the quotient clear of whole numbers, where rounding could go either way.
    let turns = (whole + whole.constant(0.5)).times(1.0 / period).floor();
    turns.mul_add(whole.constant(-period), whole)
}

#[inline(always)]
fn shuffle<T: Real>(whole: T) -> T {
    let residue = wrap(whole);
    wrap(residue.mul_add(whole.constant(34.0), whole.constant(10.0)) * residue)
}

/// A corner's linear function at `offset` from it: its value, then its gradient.
#[inline(always)]
fn corner<T: Real>(hash: T, offset: Vector<T>) -> Quad<T> {
    // Multiples of these spread evenly through a cube. They have few bits, so products are exact.
    let (two, minus_one) = (hash.constant(2.0), -hash.one());
    let x = hash.times(839.0 / 1024.0).fract().mul_add(two, minus_one);
    let y = hash.times(687.0 / 1024.0).fract().mul_add(two, minus_one);
    let z = hash.times(563.0 / 1024.0).fract().mul_add(two, minus_one);
    Quad([Vector([x, y, z]).dot(offset), x, y, z])
}

/// Eases from `low` to `high` as `share` goes from 0 to 1 along `axis`.
#[inline(always)]
fn blend<T: Real>(low: Quad<T>, high: Quad<T>, share: T, axis: usize) -> Quad<T> {
    let (difference, square) = (high - low, share * share);
    let mut blended = difference.scale_add(square * share * share.polynomial([6.0, -15.0, 10.0]), low);
    let steepness = square * share.polynomial([30.0, -60.0, 30.0]);
    blended.0[1 + axis] = steepness.mul_add(difference.re(), blended.0[1 + axis]);
    blended
}

/// One octave at `point`: its value, within ±1, and then its gradient. `seed` is whole numbers.
#[inline(always)]
pub(crate) fn perlin<T: Real>(point: Vector<T>, seed: Vector<T>) -> Quad<T> {
    let [x, y, z] = point.0;
    let (zero, one) = (x.zero(), x.one());
    let [i, j, k] = (Vector([wrap(x.floor()), wrap(y.floor()), wrap(z.floor())]) + seed).0;
    let (x, y, z) = (x.fract(), y.fract(), z.fract());
    let mut faces = [Quad([zero; 4]); 2];
    for (face, dx) in faces.iter_mut().zip([zero, one]) {
        let hash = shuffle(i + dx);
        let mut edges = [Quad([zero; 4]); 2];
        for (edge, dy) in edges.iter_mut().zip([zero, one]) {
            let hash = shuffle(hash + j + dy) + k;
            let low = corner(shuffle(hash), Vector([x - dx, y - dy, z]));
            let high = corner(shuffle(hash + one), Vector([x - dx, y - dy, z - one]));
            *edge = blend(low, high, z, 2);
        }
        *face = blend(edges[0], edges[1], y, 1);
    }
    blend(faces[0], faces[1], x, 0)
}

/// The sums so far of octaves and of their gradients, and the place and weights of the next.
#[derive(Clone, Copy)]
pub(crate) struct Octaves<T> {
    pub(crate) value: T,
    pub(crate) gradient: Vector<T>,
    pub(crate) point: Vector<T>,
    pub(crate) amplitude: T,
    pub(crate) weight: T,
}

impl<T: Real> Octaves<T> {
    #[inline(always)]
    pub(crate) fn new(surface: &Packed<T>, point: Vector<T>) -> Self {
        let (first, zero) = (surface.first_amplitude, surface.bump.zero());
        Self {
            value: zero,
            gradient: Vector([zero; 3]),
            point: point * surface.frequency(),
            amplitude: first,
            weight: first,
        }
    }

    /// Takes in the [`perlin`] noise at its point. Each gradient weighs `sharpening` times more than its
    /// value would.
    #[inline(always)]
    pub(crate) fn add(&mut self, surface: &Packed<T>, Quad([value, x, y, z]): Quad<T>, sharpening: T) {
        self.value = value.mul_add(self.amplitude, self.value);
        self.gradient = Vector([x, y, z]).scale_add(self.weight, self.gradient);
        (self.amplitude, self.weight) =
            (self.amplitude * surface.persistence, self.weight * surface.persistence * sharpening);
        self.point = self.point.scale_add(surface.lacunarity, Vector([value.constant(OCTAVE_SHIFT); 3]));
    }

    #[inline(always)]
    pub(crate) fn sums(&self, surface: &Packed<T>) -> (T, Vector<T>) {
        let [x, y, z] = surface.frequency().0;
        (self.value, self.gradient * surface.frequency().scale(x.one() / x.greater(y).greater(z)))
    }
}

impl<T: Real> Packed<T> {
    #[inline(always)]
    pub(crate) fn noise(&self, point: Vector<T>, count: u32, sharpening: T) -> (T, Vector<T>) {
        sharpening.out_of_line(
            #[inline(always)]
            || {
                let mut octaves = Octaves::new(self, point);
                for _ in 0..count {
                    octaves.add(self, perlin(octaves.point, self.seed()), sharpening);
                }
                octaves.sums(self)
            },
        )
    }
}
