//! Vectors of three [`Real`]s.

use std::ops::{Add, Mul, Neg, Sub};

use glam::{DMat3, DVec3};

use super::Real;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vector<T>(pub(crate) [T; 3]);

impl<T: Real> Vector<T> {
    /// `vector` in the type of `like`.
    #[inline(always)]
    pub(crate) fn constant(like: T, vector: DVec3) -> Self {
        Self([like.constant(vector.x), like.constant(vector.y), like.constant(vector.z)])
    }

    #[inline(always)]
    pub(crate) fn scale(self, factor: T) -> Self {
        self * Self([factor; 3])
    }

    /// `self · factor + addend`.
    #[inline(always)]
    pub(crate) fn scale_add(self, factor: T, addend: Self) -> Self {
        let ([x, y, z], [a, b, c]) = (self.0, addend.0);
        Self([x.mul_add(factor, a), y.mul_add(factor, b), z.mul_add(factor, c)])
    }

    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> T {
        let ([x, y, z], [a, b, c]) = (self.0, other.0);
        x.mul_add(a, y.mul_add(b, z * c))
    }

    #[inline(always)]
    pub(crate) fn select(mask: T::Mask, if_true: Self, if_false: Self) -> Self {
        let ([x, y, z], [a, b, c]) = (if_true.0, if_false.0);
        Self([T::select(mask, x, a), T::select(mask, y, b), T::select(mask, z, c)])
    }

    #[inline(always)]
    pub(crate) fn transformed(self, matrix: DMat3) -> Self {
        let [x, y, z] = self.0;
        let (along_x, along_y) = (Self::constant(x, matrix.x_axis), Self::constant(x, matrix.y_axis));
        along_x.scale_add(x, along_y.scale_add(y, Self::constant(x, matrix.z_axis).scale(z)))
    }

    #[inline(always)]
    pub(crate) fn length(self) -> T {
        self.dot(self).sqrt()
    }

    #[inline(always)]
    pub(crate) fn normalized(self) -> Self {
        let length = self.length();
        self.scale(length.one() / length.greater(length.constant(1e-18)))
    }
}

macro_rules! axis_by_axis {
    ($($trait:ident $method:ident),+) => {$(
        impl<T: Real> $trait for Vector<T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let ([x, y, z], [a, b, c]) = (self.0, other.0);
                Self([x.$method(a), y.$method(b), z.$method(c)])
            }
        }
    )+};
}
axis_by_axis!(Add add, Sub sub, Mul mul);

impl<T: Real> Neg for Vector<T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self([-self.0[0], -self.0[1], -self.0[2]])
    }
}

impl<T: super::Packet> Vector<T> {
    #[inline(always)]
    pub(crate) fn lane(&self, lane: usize) -> DVec3 {
        DVec3::new(self.0[0].lane(lane), self.0[1].lane(lane), self.0[2].lane(lane))
    }

    #[inline(always)]
    pub(crate) fn set_lane(&mut self, lane: usize, vector: DVec3) {
        for axis in 0..3 {
            self.0[axis].set_lane(lane, vector[axis]);
        }
    }
}
