//! The analytic functions that formulas can call. Each is defined here, on complex numbers, and
//! [`Algebra::apply`](super::Algebra::apply) lifts it to four parts.

use std::f64::consts::FRAC_PI_2;

use super::Real;
use super::complex::Complex;

/// A row has the function's names and its definition.
macro_rules! functions {
    ($z:ident; $($function:ident $($name:literal)+ => $value:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Function {
            $($function),+
        }

        impl Function {
            pub(crate) const NAMED: &[(&str, Self)] = &[$($(($name, Self::$function)),+),+];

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
    Exp "exp" => z.exp();
    Ln "ln" "log" => z.ln();
    Sqrt "sqrt" => z.sqrt();
    Sin "sin" => z.times_i().sinh_cosh().0.over_i();
    Cos "cos" => z.times_i().sinh_cosh().1;
    Tan "tan" => z.times_i().tanh().over_i();
    Sinh "sinh" => z.sinh_cosh().0;
    Cosh "cosh" => z.sinh_cosh().1;
    Tanh "tanh" => z.tanh();
    Asin "asin" => z.asin();
    Acos "acos" => z.acos();
    Atan "atan" => z.times_i().atanh().over_i();
    Asinh "asinh" => z.times_i().asin().over_i();
    Acosh "acosh" => z.acosh();
    Atanh "atanh" => z.atanh();
}

impl Function {
    /// Whether the complex function takes the real `x` to a real number.
    pub(crate) fn has_a_real_value<T: Real>(self, x: T) -> T::Mask {
        match self {
            Self::Sqrt | Self::Ln => !x.is_negative(),
            Self::Asin | Self::Acos | Self::Atanh => x.abs().at_most(x.one()),
            Self::Acosh => x.one().at_most(x),
            _ => x.always(),
        }
    }

    pub(crate) fn keeps_reals_real(self) -> bool {
        self.has_a_real_value(f64::MIN)
    }

    /// The real function: NaN where the complex one leaves the real axis.
    pub(crate) fn of_real<T: Real>(self, x: T) -> T {
        let value = match self {
            // The complex functions take many times as long over these.
            Self::Sqrt => x.sqrt(),
            Self::Ln => x.ln(),
            Self::Acos => x.acos(),
            Self::Asin => {
                let series = [63.0 / 2816.0, 35.0 / 1152.0, 5.0 / 112.0, 3.0 / 40.0, 1.0 / 6.0, 1.0];
                let (near_zero, elsewhere) =
                    (x * (x * x).polynomial(series), x.constant(FRAC_PI_2) - x.acos());
                T::select(x.abs().less(x.constant(0.1)), near_zero, elsewhere)
            }
            _ => self.of_complex(Complex::new(x, x.zero())).re,
        };
        T::select(self.has_a_real_value(x), value, x.constant(f64::NAN))
    }
}
