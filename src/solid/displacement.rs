//! Displacement, as a warp of space.
//!
//! A point p is in the displaced solid if p − shift(p) is in the plain one. A ray tests exactly
//! that, and a mesh solves it for each vertex, so the two agree. The shift fades to nothing at the
//! bounds and at cuts, which therefore stay flat and still enclose the solid.

use crate::{
    Field,
    algebra::{Real, Vector},
    surface::Packed,
};

/// The shift is full this many displacements away from a bound or a cut.
const FADE: f64 = 3.0;

pub(crate) struct Warp<'a, T> {
    field: &'a Field,
    surface: Packed<T>,
    octaves: u32,
    fade_length: f64,
    /// Short beside the noise's finest detail, and long beside rounding.
    nudge: f64,
}

impl<'a, T: Real> Warp<'a, T> {
    /// `None` if the surface has no displacement.
    pub(crate) fn new(like: T, field: &'a Field, surface: &Packed<f64>) -> Option<Self> {
        (surface.warp_octaves > 0.0).then(|| Self {
            field,
            surface: surface.cast(like),
            octaves: surface.warp_octaves as u32,
            fade_length: FADE * surface.displacement.abs(),
            nudge: 2e-3 / surface.frequency_x.max(surface.frequency_y).max(surface.frequency_z),
        })
    }

    #[inline(always)]
    fn shift(&self, point: Vector<T>) -> Vector<T> {
        let (like, bounds) = (point.0[0], self.field.bounds);
        let mut clearance = like.constant(self.fade_length);
        for (axis, &coordinate) in point.0.iter().enumerate() {
            clearance = clearance.lesser(coordinate - like.constant(bounds.min[axis]));
            clearance = clearance.lesser(like.constant(bounds.max[axis]) - coordinate);
        }
        for cut in &self.field.cuts {
            clearance = clearance.lesser(-cut.excess(point.0));
        }
        let fade = clearance.times(1.0 / self.fade_length).saturate();
        self.surface.noise(point, self.octaves, like.one()).1.scale(fade * self.surface.displacement)
    }

    /// The point of the plain solid that is shown at `point`.
    #[inline(always)]
    pub(crate) fn source(&self, point: Vector<T>) -> Vector<T> {
        self.surface.bump.out_of_line(
            #[inline(always)]
            || point - self.shift(point),
        )
    }

    /// Where `source` is shown. Part steps keep the search steady under strong displacement.
    #[inline(always)]
    pub(crate) fn image(&self, source: Vector<T>) -> Vector<T> {
        let mut point = source;
        for _ in 0..8 {
            point = (source - self.source(point))
                .scale_add(self.surface.step_scale.greater(point.0[0].constant(0.6)), point);
        }
        point
    }

    /// The normal at `point`, of any length, given the plain solid's at its source.
    #[inline(always)]
    pub(crate) fn normal(&self, point: Vector<T>, plain: Vector<T>) -> Vector<T> {
        let (source, mut normal) = (self.source(point), plain);
        for axis in 0..3 {
            let mut beside = point;
            beside.0[axis] = beside.0[axis] + point.0[0].constant(self.nudge);
            normal.0[axis] = (self.source(beside) - source).dot(plain);
        }
        normal
    }
}
