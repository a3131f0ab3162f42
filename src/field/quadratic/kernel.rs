//! z² + c with the whole orbit in registers.

use crate::{
    Algebra,
    algebra::{Packet, Quad, Real, Vector},
    field::{
        BATCH, Field, Points, Sampler,
        frame::Frame,
        orbits::evaluator::{GROUP, Group},
    },
    formula::Quadratic,
};

pub(crate) struct Kernel<T> {
    frame: Frame<T>,
    /// c in Julia form, z₀ in Mandelbrot form.
    fixed: Quad<T>,
    is_julia: bool,
    algebra: Algebra,
    limit: T,
    iterations: u32,
}

/// Calls a method with the algebra and the form as constants, so that each case gets a loop of its
/// own with no branch on them inside, and with as many vectors as there are registers for.
macro_rules! specialise {
    ($kernel:ident.$method:ident($($argument:expr),*), $algebra:expr) => {
        match ($kernel.is_julia, T::LANES == 16) {
            (true, true) => $kernel.$method::<4>($($argument,)* $algebra, true),
            (true, false) => $kernel.$method::<2>($($argument,)* $algebra, true),
            (false, true) => $kernel.$method::<4>($($argument,)* $algebra, false),
            (false, false) => $kernel.$method::<2>($($argument,)* $algebra, false),
        }
    };
}

impl<T: Packet> Kernel<T> {
    pub(crate) fn new(like: T, field: &Field, quadratic: Quadratic) -> Self {
        Self {
            frame: field.frame.cast(like),
            fixed: Quad::constant(like, field.program.initial[quadratic.fixed]),
            is_julia: quadratic.is_julia,
            algebra: field.program.algebra,
            limit: like.constant(field.limit),
            iterations: field.iterations,
        }
    }

    #[inline(always)]
    pub(crate) fn contains(&self, points: &Group<T>) -> u64 {
        self.limit.out_of_line(
            #[inline(always)]
            || {
                self.any_contains(
                    GROUP,
                    #[inline(always)]
                    |vector| points[vector].0,
                )
            },
        )
    }

    #[inline(always)]
    fn any_contains(&self, vectors: usize, point: impl Fn(usize) -> [T; 3]) -> u64 {
        match self.algebra {
            Algebra::Bicomplex => specialise!(self.follow(vectors, &point), Algebra::Bicomplex),
            _ => specialise!(self.follow(vectors, &point), Algebra::Quaternion),
        }
    }

    /// z₀ and c.
    #[inline(always)]
    fn start(&self, point: [T; 3], is_julia: bool) -> (Quad<T>, Quad<T>) {
        let number = self.frame.number_at(point);
        if is_julia { (number, self.fixed) } else { (self.fixed, number) }
    }

    /// Follows `WIDTH` vectors of orbits together, since each step of one must wait for the last.
    #[inline(always)]
    fn follow<const WIDTH: usize>(
        &self,
        vectors: usize,
        point: &impl Fn(usize) -> [T; 3],
        algebra: Algebra,
        is_julia: bool,
    ) -> u64 {
        let limit_squared = self.limit * self.limit;
        let mut inside = 0;
        for first in (0..vectors).step_by(WIDTH) {
            let (mut z, mut c) = ([self.fixed; WIDTH], [self.fixed; WIDTH]);
            let mut bounded = [self.limit.mask(u64::MAX); WIDTH];
            for slot in 0..WIDTH {
                (z[slot], c[slot]) = self.start(point(first + slot), is_julia);
            }
            for _ in 0..=self.iterations {
                let mut any = self.limit.mask(0);
                for slot in 0..WIDTH {
                    bounded[slot] = bounded[slot] & z[slot].norm_squared().at_most(limit_squared);
                    any = any | bounded[slot];
                    z[slot] = algebra.square_add(z[slot], c[slot]);
                }
                if T::bits(any) == 0 {
                    break;
                }
            }
            for (slot, bounded) in bounded.into_iter().enumerate() {
                inside |= T::bits(bounded) << ((first + slot) * T::LANES);
            }
        }
        inside
    }

    /// Bicomplex squares can stretch more than their magnitude says, so they need dual numbers.
    pub(crate) fn can_estimate(&self) -> bool {
        self.algebra != Algebra::Bicomplex
    }

    /// Which points are inside, and [`classical_estimate`] for the others.
    #[inline(always)]
    pub(crate) fn estimate(&self, points: &Group<T>) -> (u64, [T; GROUP]) {
        self.limit.out_of_line(
            #[inline(always)]
            || specialise!(self.follow_with_stretch(points), Algebra::Quaternion),
        )
    }

    #[inline(always)]
    fn follow_with_stretch<const WIDTH: usize>(
        &self,
        points: &Group<T>,
        algebra: Algebra,
        is_julia: bool,
    ) -> (u64, [T; GROUP]) {
        let (zero, limit_squared) = (self.limit.zero(), self.limit * self.limit);
        let (mut inside, mut distances) = (0, [zero; GROUP]);
        for first in (0..GROUP).step_by(WIDTH) {
            let (mut z, mut c) = ([self.fixed; WIDTH], [self.fixed; WIDTH]);
            let mut stretch = [if is_julia { zero.one() } else { zero }; WIDTH];
            let (mut size, mut bounded) = ([zero; WIDTH], [zero.mask(u64::MAX); WIDTH]);
            for slot in 0..WIDTH {
                (z[slot], c[slot]) = self.start(points[first + slot].0, is_julia);
            }
            for _ in 0..=self.iterations {
                let mut any = zero.mask(0);
                for slot in 0..WIDTH {
                    size[slot] = T::select(bounded[slot], z[slot].norm_squared(), size[slot]);
                    bounded[slot] = size[slot].at_most(limit_squared);
                    any = any | bounded[slot];
                    stretch[slot] = T::select(
                        bounded[slot],
                        next_stretch(stretch[slot], size[slot], is_julia),
                        stretch[slot],
                    );
                    z[slot] = algebra.square_add(z[slot], c[slot]);
                }
                if T::bits(any) == 0 {
                    break;
                }
            }
            for slot in 0..WIDTH {
                inside |= T::bits(bounded[slot]) << ((first + slot) * T::LANES);
                distances[first + slot] =
                    classical_estimate(size[slot], stretch[slot], self.limit, points[first + slot]);
            }
        }
        (inside, distances)
    }
}

/// From the squares of |z| and of a bound on its derivative, that bound's square one step later.
#[inline(always)]
pub(crate) fn next_stretch<T: Real>(stretch: T, size: T, is_julia: bool) -> T {
    let stretched = stretch.times(4.0) * size;
    if is_julia {
        return stretched;
    }
    let with_c = stretched.sqrt() + size.one();
    with_c * with_c
}

/// |z| ln|z| / 2|z′| at the first escape, from the squares of |z| and |z′|. That is the distance to
/// the set of all iterations, which a bailout under 2 cuts into; then only the way back counts.
#[inline(always)]
pub(crate) fn classical_estimate<T: Real>(size: T, stretch: T, limit: T, point: Vector<T>) -> T {
    let root = size.sqrt();
    let reach =
        T::select(limit.less(limit.constant(2.0)), (root - limit).times(0.5), (root * size.ln()).times(0.25));
    // It overshoots from far away, but the set lies about the origin.
    let halfway_in = point.dot(point).greater(size.constant(0.25)).sqrt().times(0.5);
    (reach / stretch.greater(size.constant(1e-30)).sqrt()).lesser(halfway_in)
}

impl<T: Packet> Sampler for Kernel<T> {
    fn is_of_the_set_alone(&self) -> bool {
        true
    }

    fn in_set(&mut self, points: Points<'_>) -> u64 {
        self.limit.vectorize(
            #[inline(always)]
            || {
                self.any_contains(
                    BATCH / T::LANES,
                    #[inline(always)]
                    |vector| points.load(self.limit, vector * T::LANES),
                )
            },
        )
    }
}
