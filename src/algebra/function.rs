//! The analytic functions that formulas can call. Each is defined here, on complex numbers, and
//! [`Algebra::apply`](super::Algebra::apply) lifts it to four parts.

use std::f64::consts::FRAC_PI_2;

use super::Real;
use super::complex::Complex;

/// A row has the function's names, whether every real argument has a real result, and its definition.
macro_rules! functions {
    ($z:ident; $($function:ident $($name:literal)+, $keeps_reals_real:literal => $value:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Function {
            $($function),+
        }

        impl Function {
            pub(crate) const NAMED: &[(&str, Self)] = &[$($(($name, Self::$function)),+),+];

            pub(crate) fn keeps_reals_real(self) -> bool {
                match self {
                    $(Self::$function => $keeps_reals_real),+
                }
            }

            pub(super) fn of_complex<T: Real>(self, $z: Complex<T>) -> Complex<T> {
                match self {
                    $(Self::$function => $value),+
                }
            }
        }
    };
}

functions! {
    z;
    Exp "exp", true => z.exp();
    Ln "ln" "log", false => z.ln();
    Sqrt "sqrt", false => z.sqrt();
    Sin "sin", true => z.times_i().sinh_cosh().0.over_i();
    Cos "cos", true => z.times_i().sinh_cosh().1;
    Tan "tan", true => z.times_i().tanh().over_i();
    Sinh "sinh", true => z.sinh_cosh().0;
    Cosh "cosh", true => z.sinh_cosh().1;
    Tanh "tanh", true => z.tanh();
    Asin "asin", false => z.asin();
    Acos "acos", false => z.acos();
    Atan "atan", true => z.times_i().atanh().over_i();
    Asinh "asinh", true => z.times_i().asin().over_i();
    Acosh "acosh", false => z.acosh();
    Atanh "atanh", false => z.atanh();
}

impl Function {
    /// The real function: NaN where the complex one leaves the real axis.
    pub(crate) fn of_real<T: Real>(self, x: T) -> T {
        let is_a_cosine = x.abs().at_most(x.one());
        let (is_real, value) = match self {
            // The complex functions take many times as long over these.
            Self::Sqrt => (!x.is_negative(), x.sqrt()),
            Self::Ln => (!x.is_negative(), x.ln()),
            Self::Acos => (is_a_cosine, x.acos()),
            Self::Asin => {
                let series = [63.0 / 2816.0, 35.0 / 1152.0, 5.0 / 112.0, 3.0 / 40.0, 1.0 / 6.0, 1.0];
                let (near_zero, elsewhere) =
                    (x * (x * x).polynomial(series), x.constant(FRAC_PI_2) - x.acos());
                (is_a_cosine, T::select(x.abs().less(x.constant(0.1)), near_zero, elsewhere))
            }
            _ => {
                let result = self.of_complex(Complex::new(x, x.zero()));
                (if self.keeps_reals_real() { x.always() } else { result.im.is_zero() }, result.re)
            }
        };
        T::select(is_real, value, x.constant(f64::NAN))
    }
}
