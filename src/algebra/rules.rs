//! What differs between the algebras: products, inverses, powers and the lifting of functions.

use super::complex::Complex;
use super::{Function, Number, Quad, Real};
use crate::settings::choices;

choices! {
    /// How the units i, j and k multiply.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Algebra: Reflect, "algebra" {
        /// Only the real and i parts are kept, so a slice is the 2D set drawn out along the other axes.
        Complex = "complex",
        /// i² = j² = k² = ijk = −1. Its sets are round and swept.
        #[default]
        Quaternion = "quaternion",
        /// i² = j² = −1 and ij = ji = k: Davenport's hypercomplex numbers. Its sets are boxy.
        Bicomplex = "bicomplex" | "davenport" | "hypercomplex",
    }
}

impl Algebra {
    /// `number` without the parts that this algebra lacks.
    pub(crate) fn project(self, number: Number) -> Number {
        match self {
            Self::Complex => Number::new(number.0[0], number.0[1], 0.0, 0.0),
            Self::Quaternion | Self::Bicomplex => number,
        }
    }

    /// The same for the result of geometry, which knows of no algebra.
    pub(crate) fn keep<T: Real>(self, p: Quad<T>) -> Quad<T> {
        if self == Self::Complex { widen(narrow(p)) } else { p }
    }

    pub(crate) fn mul<T: Real>(self, p: Quad<T>, q: Quad<T>) -> Quad<T> {
        let ([a, b, c, d], [e, f, g, h]) = (p.0, q.0);
        match self {
            Self::Complex => widen(narrow(p).mul(narrow(q))),
            Self::Quaternion => Quad([
                p.dot(Quad([e, -f, -g, -h])),
                Quad([a, b, c, -d]).dot(Quad([f, e, h, g])),
                Quad([a, -b, c, d]).dot(Quad([g, h, e, f])),
                Quad([a, b, -c, d]).dot(Quad([h, g, f, e])),
            ]),
            Self::Bicomplex => Quad([
                Quad([a, -b, -c, d]).dot(q),
                Quad([a, b, -c, -d]).dot(Quad([f, e, h, g])),
                Quad([a, -b, c, -d]).dot(Quad([g, h, e, f])),
                p.dot(Quad([h, g, f, e])),
            ]),
        }
    }

    /// p² + q, in far fewer steps than a general product takes.
    #[inline(always)]
    pub(crate) fn square_add<T: Real>(self, p: Quad<T>, q: Quad<T>) -> Quad<T> {
        let ([a, b, c, d], [e, f, g, h]) = (p.0, q.0);
        let twice_a = a + a;
        match self {
            // The complex numbers are the quaternions with c = d = 0.
            Self::Complex | Self::Quaternion => Quad([
                a.mul_add(a, e - p.vector_norm_squared()),
                twice_a.mul_add(b, f),
                twice_a.mul_add(c, g),
                twice_a.mul_add(d, h),
            ]),
            Self::Bicomplex => {
                let (twice_b, twice_c) = (b + b, c + c);
                Quad([
                    a.mul_add(a, d.mul_add(d, e)) - b.mul_add(b, c * c),
                    twice_a.mul_add(b, (-twice_c).mul_add(d, f)),
                    twice_a.mul_add(c, (-twice_b).mul_add(d, g)),
                    twice_a.mul_add(d, twice_b.mul_add(c, h)),
                ])
            }
        }
    }

    /// Not finite where there is no inverse.
    pub(crate) fn inverse<T: Real>(self, p: Quad<T>) -> Quad<T> {
        match self {
            Self::Complex | Self::Quaternion => p.conj().scale(p.re().one() / p.norm_squared()),
            Self::Bicomplex => {
                let (r, s) = split(p);
                join(r.inverse(), s.inverse())
            }
        }
    }

    pub(crate) fn apply<T: Real>(self, function: Function, p: Quad<T>) -> Quad<T> {
        match self {
            Self::Complex => widen(function.of_complex(narrow(p))),
            Self::Quaternion => lift_to_quaternion(function, p),
            Self::Bicomplex => {
                let (r, s) = split(p);
                join(function.of_complex(r), function.of_complex(s))
            }
        }
    }

    /// exp(q · ln p), and its limit where p is zero.
    pub(crate) fn power<T: Real>(self, p: Quad<T>, q: Quad<T>) -> Quad<T> {
        match self {
            Self::Complex => widen(complex_power(narrow(p), narrow(q))),
            Self::Quaternion => {
                let logarithm = lift_to_quaternion(Function::Ln, p);
                let power = lift_to_quaternion(Function::Exp, self.mul(q, logarithm));
                let is_zero = Complex::new(p.abs(), p.re().zero()).is_zero();
                Quad::select(is_zero, Quad::from_real(q.re().zero_to_the_power()), power)
            }
            Self::Bicomplex => {
                let (base, exponent) = (split(p), split(q));
                join(complex_power(base.0, exponent.0), complex_power(base.1, exponent.1))
            }
        }
    }
}

impl<T: Real> Quad<T> {
    /// Of a quaternion a + v, by repeated squaring. Each power is a number plus a multiple of v, and v² is −|v|²,
    /// so only those two are worked out. `exponent` must be positive.
    pub(crate) fn whole_power(self, exponent: u32) -> Self {
        let ([a, b, c, d], size) = (self.0, self.vector_norm_squared());
        let (mut real, mut multiple) = (a, a.one());
        for bit in (0..exponent.ilog2()).rev() {
            (real, multiple) = (real * real - size * multiple * multiple, (real + real) * multiple);
            if exponent >> bit & 1 == 1 {
                (real, multiple) = (real * a - size * multiple, multiple * a + real);
            }
        }
        Quad([real, multiple * b, multiple * c, multiple * d])
    }
}

fn complex_power<T: Real>(p: Complex<T>, q: Complex<T>) -> Complex<T> {
    let power = Function::Exp.of_complex(q.mul(Function::Ln.of_complex(p)));
    Complex::new(
        T::select(p.is_zero(), q.re.zero_to_the_power(), power.re),
        T::select(p.is_zero(), p.re.zero(), power.im),
    )
}

fn narrow<T: Real>(p: Quad<T>) -> Complex<T> {
    Complex::new(p.0[0], p.0[1])
}

fn widen<T: Real>(z: Complex<T>) -> Quad<T> {
    Quad([z.re, z.im, z.re.zero(), z.re.zero()])
}

/// A bicomplex number as the two complex numbers on which it acts separately.
fn split<T: Real>(p: Quad<T>) -> (Complex<T>, Complex<T>) {
    let [a, b, c, d] = p.0;
    (Complex::new(a - d, b + c), Complex::new(a + d, b - c))
}

fn join<T: Real>(r: Complex<T>, s: Complex<T>) -> Quad<T> {
    Quad([r.re + s.re, r.im + s.im, r.im - s.im, s.re - r.re]).scale(r.re.constant(0.5))
}

/// Applies `function` in the complex plane through 1 and `p`.
fn lift_to_quaternion<T: Real>(function: Function, p: Quad<T>) -> Quad<T> {
    let [a, b, c, d] = p.0;
    // On the real axis, step just off it. The ratio below is then its limit f′(a) instead of 0/0,
    // which keeps derivatives right.
    let squared_length = p.vector_norm_squared();
    let is_on_axis = squared_length.less(a.negligible() * a.negligible());
    let length = T::select(is_on_axis, a.negligible(), squared_length.sqrt());
    let image = function.of_complex(Complex::new(a, length));
    let ratio = image.im / length;

    // On a branch cut, as in √−1, the image is far from the axis. It then lies along i.
    let is_on_cut = is_on_axis & !function.has_a_real_value(a);
    Quad::select(is_on_cut, widen(image), Quad([image.re, b * ratio, c * ratio, d * ratio]))
}
