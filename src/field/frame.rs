//! A slice's map from points to numbers, ready for vector code.

use super::Slice;
use crate::algebra::{Quad, Real};
use crate::{Algebra, Number, Part};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame<T> {
    pub(crate) origin: Quad<T>,
    pub(crate) axes: [Quad<T>; 3],
    /// Where the origin is at w = 1.
    pub(crate) along_w: Quad<f64>,
    /// The axes are 1, i and j and the origin lies along k, so no arithmetic is needed.
    is_plain: bool,
}

impl Frame<f64> {
    pub(super) fn new(slice: &Slice, algebra: Algebra) -> Self {
        let image = |part, length: f64| {
            let vector = Quad(Number::unit(part).0).scale(length).0;
            Quad(algebra.project(slice.embed(vector)).0)
        };
        let parts = [Part::R, Part::I, Part::J];
        let axes = parts.map(|part| image(part, 1.0));
        Self {
            origin: image(Part::K, slice.w),
            axes,
            along_w: image(Part::K, 1.0),
            is_plain: axes == parts.map(|part| Quad(Number::unit(part).0)),
        }
    }

    /// The same frame in the type of `like`.
    pub(crate) fn cast<T: Real>(&self, like: T) -> Frame<T> {
        let cast = |quad: Quad<f64>| Quad::constant(like, Number(quad.0));
        Frame {
            origin: cast(self.origin),
            axes: self.axes.map(cast),
            along_w: self.along_w,
            is_plain: self.is_plain,
        }
    }
}

impl<T: Real> Frame<T> {
    pub(crate) fn general(origin: Quad<T>, axes: [Quad<T>; 3]) -> Self {
        Self { origin, axes, along_w: Quad([0.0; 4]), is_plain: false }
    }

    #[inline(always)]
    pub(crate) fn number_at(&self, [x, y, z]: [T; 3]) -> Quad<T> {
        if self.is_plain {
            return Quad([x, y, z, self.origin.0[3]]);
        }
        let [along_x, along_y, along_z] = &self.axes;
        along_x.scale_add(x, along_y.scale_add(y, along_z.scale_add(z, self.origin)))
    }
}
