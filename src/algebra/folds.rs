//! Numbers as points of space: folds, turns and the Mandelbulb's power.

use std::f64::consts::PI;

use super::complex::Complex;
use super::{Quad, Real};

/// How many parts an operation acts on. It carries the rest through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Parts {
    Three = 3,
    Four = 4,
}

impl<T: Real> Quad<T> {
    pub(crate) fn zip(self, other: Self, join: impl Fn(T, T) -> T) -> Self {
        Self([0, 1, 2, 3].map(|n| join(self.0[n], other.0[n])))
    }

    pub(crate) fn is_real(self) -> T::Mask {
        self.0[1].is_zero() & self.0[2].is_zero() & self.0[3].is_zero()
    }

    /// With the fourth part of `other`, unless `parts` takes that in.
    fn carrying(mut self, parts: Parts, other: Self) -> Self {
        self.0[parts as usize..].copy_from_slice(&other.0[parts as usize..]);
        self
    }

    fn squared_length(self, parts: Parts) -> T {
        self.carrying(parts, Self::from_real(self.re().zero())).norm_squared()
    }

    /// Largest first.
    pub(crate) fn sorted(mut self, parts: Parts) -> Self {
        let swaps: &[_] = match parts {
            Parts::Three => &[(0, 1), (0, 2), (1, 2)],
            Parts::Four => &[(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)],
        };
        for &(first, second) in swaps {
            let (a, b) = (self.0[first], self.0[second]);
            (self.0[first], self.0[second]) = (T::select(a.less(b), b, a), T::select(a.less(b), a, b));
        }
        self
    }

    /// Mirrors each part that lies beyond its `limit`, on either side.
    pub(crate) fn box_fold(self, parts: Parts, limit: Self) -> Self {
        self.zip(limit, |part, limit| part.greater(-limit).lesser(limit).times(2.0) - part)
            .carrying(parts, self)
    }

    /// Inverts what lies between the two radii in the outer sphere, and magnifies what is within the inner one
    /// to match. All is then multiplied by `scale`, which costs nothing here.
    pub(crate) fn sphere_fold(self, parts: Parts, radii: [T; 2], scale: T) -> Self {
        self.scale(self.sphere_fold_gain(parts, radii, scale)).carrying(parts, self.scale(scale))
    }

    pub(crate) fn sphere_fold_gain(self, parts: Parts, radii: [T; 2], scale: T) -> T {
        let [inner, outer] = radii.map(|radius| (radius * radius).greater(radius.negligible()));
        scale * outer / self.squared_length(parts).greater(inner).lesser(outer)
    }

    /// Mirrors what lies behind the plane whose points have the dot product `distance` with the unit normal.
    pub(crate) fn reflected(self, normal: Self, distance: T) -> Self {
        let normal = normal.sgn();
        normal
            .scale(distance.constant(-2.0))
            .scale_add((self.dot(normal) - distance).lesser(distance.zero()), self)
    }

    /// From the first axis towards the second.
    pub(crate) fn rotated(mut self, [from, to]: [usize; 2], degrees: T) -> Self {
        Complex { re: self.0[from], im: self.0[to] } =
            Complex::new(self.0[from], self.0[to]).mul(unit_at(degrees.times(PI / 180.0)));
        self
    }
}

fn unit_at<T: Real>(radians: T) -> Complex<T> {
    let (sin, cos) = radians.sin_cos();
    Complex::new(cos, sin)
}

/// The power of White and Nylander, which raises a point's length and multiplies its spherical angles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bulb {
    pub(crate) parts: Parts,
    /// The exponent, if it is known to be whole and positive. Products then take the place of angles.
    pub(crate) whole: Option<u32>,
    /// Whether degrees are added to the angle from the pole.
    pub(crate) is_tilted: bool,
}

impl Bulb {
    pub(crate) fn power<T: Real>(self, p: Quad<T>, exponent: T, tilt: T) -> Quad<T> {
        let [x, y, z, w] = p.0;
        let [across, length] = [x.mul_add(x, y * y).sqrt(), p.squared_length(Parts::Three).sqrt()];
        let around = self.multiplied(Complex::new(x, y), across, exponent);
        let mut down = if self.whole.is_none() && !z.is_f64() {
            // This saves a root and a division, and is less exact only beside the poles.
            unit_at(exponent * (z * reciprocal(length)).greater(-z.one()).lesser(z.one()).acos())
        } else {
            self.multiplied(Complex::new(z, across), length, exponent)
        };
        if self.is_tilted {
            down = down.mul(unit_at(tilt.times(PI / 180.0)));
        }
        let size = self.raised(p.squared_length(self.parts).sqrt(), exponent);
        let (size, last) = match self.parts {
            Parts::Three => (size, w),
            Parts::Four => {
                let out = self.multiplied(Complex::new(length, w), p.abs(), exponent);
                (size * out.re, size * out.im)
            }
        };
        Quad([size * down.im * around.re, size * down.im * around.im, size * down.re, last])
    }

    /// How much it stretches space along the radius. Near the poles it stretches more along the circles.
    pub(crate) fn stretch<T: Real>(self, p: Quad<T>, exponent: T) -> T {
        let length = p.squared_length(self.parts).sqrt();
        let stretch = exponent.abs() * self.raised(length, exponent) * reciprocal(length);
        match self.parts {
            Parts::Three => T::select(p.0[3].is_zero(), stretch, stretch.greater(stretch.one())),
            Parts::Four => stretch,
        }
    }

    fn raised<T: Real>(self, length: T, exponent: T) -> T {
        match self.whole {
            Some(whole) => length.whole_power(whole),
            None => {
                let power = (exponent * length.greater(length.negligible()).ln()).exp();
                T::select(length.is_zero(), exponent.zero_to_the_power(), power)
            }
        }
    }

    /// The unit number at `exponent` times the angle of `point`.
    fn multiplied<T: Real>(self, point: Complex<T>, length: T, exponent: T) -> Complex<T> {
        let Some(whole) = self.whole else { return unit_at(exponent * point.im.atan2(point.re)) };
        let cosine = T::select(length.less(length.negligible()), length.one(), point.re * reciprocal(length));
        let unit = Complex::new(cosine, point.im * reciprocal(length));
        (0..whole.ilog2()).rev().fold(unit, |Complex { re, im }, bit| {
            let square = Complex::new(re.mul_add(re, -im * im), (re + re) * im);
            if whole >> bit & 1 == 1 { square.mul(unit) } else { square }
        })
    }
}

fn reciprocal<T: Real>(length: T) -> T {
    length.one() / length.greater(length.negligible())
}

/// How many whole times `divisor` goes into `dividend`, rounded down, and the gap to the nearest multiple. A
/// divisor of 0 goes into it no times, and leaves no gap that could close.
pub(crate) fn quotient<T: Real>(dividend: T, divisor: T) -> (T, T) {
    let (one, is_zero) = (divisor.one(), divisor.is_zero());
    let (dividend, divisor) =
        (dividend.negated_where(divisor.is_negative()), T::select(is_zero, one, divisor.abs()));
    // A GPU's division is not exact, even of 3 by 3.
    let nearest = (dividend / divisor + one.times(0.5)).floor();
    let gap = dividend - nearest * divisor;
    let count = T::select(gap.is_negative(), nearest - one, nearest);
    (T::select(is_zero, one.zero(), count), T::select(is_zero, one, gap))
}
