//! The analytic functions that formulas can call. Each is defined here, on complex numbers, and
//! [`Algebra::apply`](super::Algebra::apply) lifts it to four parts.

use super::{Real, complex::Complex};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Exp,
    Ln,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Asin,
    Acos,
    Atan,
    Asinh,
    Acosh,
    Atanh,
}

impl Function {
    pub(crate) const NAMED: &[(&str, Self)] = &[
        ("exp", Self::Exp),
        ("ln", Self::Ln),
        ("log", Self::Ln),
        ("sqrt", Self::Sqrt),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("tan", Self::Tan),
        ("sinh", Self::Sinh),
        ("cosh", Self::Cosh),
        ("tanh", Self::Tanh),
        ("asin", Self::Asin),
        ("acos", Self::Acos),
        ("atan", Self::Atan),
        ("asinh", Self::Asinh),
        ("acosh", Self::Acosh),
        ("atanh", Self::Atanh),
    ];

    /// Whether every real argument has a real result.
    pub(crate) fn keeps_reals_real(self) -> bool {
        use Function::*;
        !matches!(self, Ln | Sqrt | Asin | Acos | Acosh | Atanh)
    }

    #[inline(always)]
    pub(super) fn of_complex<T: Real>(self, z: Complex<T>) -> Complex<T> {
        z.re.out_of_line(
            #[inline(always)]
            move || match self {
                Self::Exp => z.exp(),
                Self::Ln => z.ln(),
                Self::Sqrt => z.sqrt(),
                Self::Sin => z.times_i().sinh_cosh().0.over_i(),
                Self::Cos => z.times_i().sinh_cosh().1,
                Self::Tan => z.times_i().tanh().over_i(),
                Self::Sinh => z.sinh_cosh().0,
                Self::Cosh => z.sinh_cosh().1,
                Self::Tanh => z.tanh(),
                Self::Asin => z.asin(),
                Self::Acos => z.acos(),
                Self::Atan => z.times_i().atanh().over_i(),
                Self::Asinh => z.times_i().asin().over_i(),
                Self::Acosh => z.acosh(),
                Self::Atanh => z.atanh(),
            },
        )
    }

    /// The real function: NaN where the complex one leaves the real axis.
    #[inline(always)]
    pub(crate) fn of_real<T: Real>(self, x: T) -> T {
        let result = self.of_complex(Complex::new(x, x.zero()));
        if self.keeps_reals_real() {
            return result.re;
        }
        T::select(result.im.abs().at_most(x.zero()), result.re, x.constant(f64::NAN))
    }
}
