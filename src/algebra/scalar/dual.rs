//! Dual numbers: a value with its derivatives along x, y and z.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::algebra::{Quad, Real, Vector};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dual<T> {
    pub(crate) value: T,
    pub(crate) slopes: Vector<T>,
}

impl<T: Real> Dual<T> {
    #[inline(always)]
    pub(crate) fn new(value: T, slopes: Vector<T>) -> Self {
        Self { value, slopes }
    }

    /// A value that is the same everywhere.
    #[inline(always)]
    pub(crate) fn fixed(value: T) -> Self {
        Self::new(value, Vector([value.zero(); 3]))
    }

    /// The coordinates of `point`, each with a slope of 1 along its own axis.
    #[inline(always)]
    pub(crate) fn coordinates(Vector([x, y, z]): Vector<T>) -> Vector<Self> {
        let (zero, one) = (x.zero(), x.one());
        Vector([
            Self::new(x, Vector([one, zero, zero])),
            Self::new(y, Vector([zero, one, zero])),
            Self::new(z, Vector([zero, zero, one])),
        ])
    }

    /// A function of this, from its `value` and its `derivative`.
    #[inline(always)]
    fn chain(self, value: T, derivative: T) -> Self {
        Self::new(value, self.slopes.scale(derivative))
    }

    /// Keeps the divisor off zero, so that a slope of zero at a singular point stays zero.
    #[inline(always)]
    fn over(divisor: T) -> T {
        divisor.one() / divisor.greater(divisor.constant(1e-37))
    }
}

impl<T: Real> Add for Dual<T> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.value + other.value, self.slopes + other.slopes)
    }
}

impl<T: Real> Sub for Dual<T> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.value - other.value, self.slopes - other.slopes)
    }
}

impl<T: Real> Mul for Dual<T> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(
            self.value * other.value,
            self.slopes.scale_add(other.value, other.slopes.scale(self.value)),
        )
    }
}

impl<T: Real> Div for Dual<T> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let quotient = self.value / other.value;
        Self::new(
            quotient,
            other.slopes.scale_add(-quotient, self.slopes).scale(quotient.one() / other.value),
        )
    }
}

impl<T: Real> Neg for Dual<T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.value, -self.slopes)
    }
}

impl<T: Real> Real for Dual<T> {
    type Mask = T::Mask;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::fixed(self.value.constant(value))
    }

    #[inline(always)]
    fn is_f64(self) -> bool {
        self.value.is_f64()
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self::Mask {
        self.value.less(other.value)
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Self::Mask {
        self.value.at_most(other.value)
    }

    #[inline(always)]
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self {
        Self::new(
            T::select(mask, if_true.value, if_false.value),
            Vector::select(mask, if_true.slopes, if_false.slopes),
        )
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.chain(self.value.abs(), self.value.one().negated_where(self.is_negative()))
    }

    #[inline(always)]
    fn floor(self) -> Self {
        Self::fixed(self.value.floor())
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.chain(root, Self::over(root + root))
    }

    #[inline(always)]
    fn exp(self) -> Self {
        let power = self.value.exp();
        self.chain(power, power)
    }

    #[inline(always)]
    fn ln(self) -> Self {
        self.chain(self.value.ln(), self.value.one() / self.value)
    }

    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        let (sin, cos) = self.value.sin_cos();
        (self.chain(sin, cos), self.chain(cos, -sin))
    }

    #[inline(always)]
    fn acos(self) -> Self {
        // Within rounding of ±1 the slopes are only noise, which must not be blown up.
        let x = self.value;
        let squared_sine = (x.one() - x * x).greater(x.constant(f32::EPSILON.into()));
        self.chain(x.acos(), -x.one() / squared_sine.sqrt())
    }

    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        let turn = self.slopes.scale(x.value) - x.slopes.scale(self.value);
        let squared_radius = x.value.mul_add(x.value, self.value * self.value);
        Self::new(self.value.atan2(x.value), turn.scale(Self::over(squared_radius)))
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        let slopes = self.slopes.scale_add(factor.value, factor.slopes.scale_add(self.value, addend.slopes));
        Self::new(self.value.mul_add(factor.value, addend.value), slopes)
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self.chain(self.value.times(factor), self.value.constant(factor))
    }

    #[inline(always)]
    fn out_of_line<R>(self, work: impl FnOnce() -> R) -> R {
        self.value.out_of_line(work)
    }
}

impl<T: Real> Quad<Dual<T>> {
    pub(crate) fn values(self) -> Quad<T> {
        Quad(self.0.map(|part| part.value))
    }

    /// The columns of the Jacobian: the derivatives along x, y and z.
    pub(crate) fn slopes(self) -> [Quad<T>; 3] {
        [0, 1, 2].map(|axis| Quad(self.0.map(|part| part.slopes.0[axis])))
    }
}
