//! z² + c with the whole orbit in registers.

use super::{BATCH, Field, Points, Sampler, frame::Frame};
use crate::{
    Algebra,
    algebra::{Packet, Quad},
    formula::Quadratic,
};

pub(super) struct Kernel<T> {
    frame: Frame<T>,
    /// c in Julia form, z₀ in Mandelbrot form.
    fixed: Quad<T>,
    is_julia: bool,
    algebra: Algebra,
    limit_squared: T,
    iterations: u32,
}

impl<T: Packet> Kernel<T> {
    pub(super) fn new(like: T, field: &Field, quadratic: Quadratic) -> Self {
        let (Quadratic::Julia { c: fixed } | Quadratic::Mandelbrot { start: fixed }) = quadratic;
        Self {
            frame: field.frame.cast(like),
            fixed: Quad::constant(like, fixed),
            is_julia: matches!(quadratic, Quadratic::Julia { .. }),
            algebra: field.program.algebra,
            limit_squared: like.constant(field.limit * field.limit),
            iterations: field.iterations,
        }
    }

    /// Follows `WIDTH` vectors of orbits together, since each step of one must wait for the last.
    #[inline(always)]
    fn run<const WIDTH: usize>(&self, points: Points<'_>, algebra: Algebra, is_julia: bool) -> u64 {
        let like = self.limit_squared;
        let mut inside = 0;
        for first in (0..BATCH).step_by(WIDTH * T::LANES) {
            let (mut z, mut c) = ([self.fixed; WIDTH], [self.fixed; WIDTH]);
            let mut bounded = [like.mask(u64::MAX); WIDTH];
            for slot in 0..WIDTH {
                let point = self.frame.number_at(points.load(like, first + slot * T::LANES));
                if is_julia { z[slot] = point } else { c[slot] = point }
            }
            for _ in 0..=self.iterations {
                let mut any = like.mask(0);
                for slot in 0..WIDTH {
                    bounded[slot] = bounded[slot] & z[slot].norm_squared().at_most(self.limit_squared);
                    any = any | bounded[slot];
                    z[slot] = algebra.square_add(z[slot], c[slot]);
                }
                if T::bits(any) == 0 {
                    break;
                }
            }
            for (slot, bounded) in bounded.into_iter().enumerate() {
                inside |= T::bits(bounded) << (first + slot * T::LANES);
            }
        }
        inside
    }

    /// As many vectors as the instruction set has registers for.
    #[inline(always)]
    fn run_widest(&self, points: Points<'_>, algebra: Algebra, is_julia: bool) -> u64 {
        if T::LANES == 16 {
            self.run::<4>(points, algebra, is_julia)
        } else {
            self.run::<2>(points, algebra, is_julia)
        }
    }
}

impl<T: Packet> Sampler for Kernel<T> {
    fn in_set(&mut self, points: Points<'_>) -> u64 {
        // Constant arguments give each case a loop of its own, with no branch on them inside.
        self.limit_squared.vectorize(
            #[inline(always)]
            || match (self.algebra, self.is_julia) {
                (Algebra::Bicomplex, true) => self.run_widest(points, Algebra::Bicomplex, true),
                (Algebra::Bicomplex, false) => self.run_widest(points, Algebra::Bicomplex, false),
                (_, true) => self.run_widest(points, Algebra::Quaternion, true),
                (_, false) => self.run_widest(points, Algebra::Quaternion, false),
            },
        )
    }
}
