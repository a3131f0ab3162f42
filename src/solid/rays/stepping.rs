//! How long a ray's steps are, on the CPU and on the GPU.

use crate::algebra::{Real, Vector};
use crate::settings::choices;
use crate::solid::clip::Cuboid;

/// Light and shade see this share of the detail, so that a ray that leaves the surface is clear of it.
pub(crate) const SECONDARY_DETAIL: f64 = 0.5;

choices! {
    /// Raba's three ways to find where a ray enters the solid.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Method: Plain, "method" {
        /// Steps by an estimate of the distance, then bisects. The quickest and the most exact.
        #[default]
        Distance = "distance",
        /// Equal steps, then twice more ten steps within the last.
        Refined = "refined",
        /// Equal steps through the bounds.
        Step = "step",
    }
}

/// A method, with the number of its equal steps.
#[derive(Clone, Copy, Default)]
pub(crate) struct Marching {
    pub(crate) method: Method,
    pub(crate) steps: u32,
}

/// How thin a part of the solid a ray may pass through.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    /// The shortest step is the lesser of these shares of a pixel and of the bounds' longest side.
    of_a_pixel: f64,
    of_the_bounds: f64,
    /// It grows by this with each step, so that a crawling ray ends.
    pub(crate) growth: f64,
    /// Each step is this many times the bound.
    pub(super) boldness: f64,
}

impl Precision {
    /// From the camera of a traced picture.
    pub(super) const PICTURE: Self =
        Self { of_a_pixel: 0.25, of_the_bounds: 2e-4, growth: 1.002, boldness: 1.0 };
    /// From the camera of a frame on the GPU.
    pub(crate) const FRAME: Self =
        Self { of_a_pixel: 0.5, of_the_bounds: 2e-4, growth: 1.004, boldness: 1.0 };
    /// For light and shade.
    pub(super) const SECONDARY: Self =
        Self { of_a_pixel: 1.0, of_the_bounds: 4e-3, growth: 1.05, boldness: 1.25 };

    #[inline(always)]
    pub(crate) fn shortest_step<T: Real>(self, pixel: T, scale: Scale<T>) -> T {
        pixel.times(self.of_a_pixel).lesser(scale.side.times(self.of_the_bounds)).greater(scale.least_step)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Scale<T> {
    /// The longest side of the bounds.
    pub(crate) side: T,
    /// The least step that still moves a point.
    pub(crate) least_step: T,
}

impl<T: Real> Scale<T> {
    pub(crate) fn new(bounds: Cuboid<T>, epsilon: f64) -> Self {
        Self { side: bounds.longest_side(), least_step: bounds.reach().times(4.0 * epsilon) }
    }

    /// How closely a hit is bracketed. It is well under a step, since normals swing quickly near the set. At
    /// a distance of `detail` from it, they do not.
    #[inline(always)]
    pub(crate) fn tolerance(self, shortest_step: T, detail: T) -> T {
        shortest_step.times(1.0 / 16.0).greater(detail.times(0.25)).greater(self.least_step)
    }

    /// How far any one estimate is trusted.
    #[inline(always)]
    pub(crate) fn longest_step(self, is_along_the_ray: bool) -> T {
        self.side.times(if is_along_the_ray { 0.06 } else { 1.0 })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Stride<T> {
    pub(crate) length: T,
    pub(crate) shortest: T,
    pub(crate) growth: T,
}

impl<T: Real> Stride<T> {
    /// Chooses the next step. It at most doubles.
    #[inline(always)]
    pub(crate) fn adjust(&mut self, bound: T, longest: T) {
        self.length = bound.lesser(longest).lesser(self.length + self.length).greater(self.shortest);
        self.shortest = (self.shortest * self.growth).lesser(longest);
    }
}

/// `normal` at length 1, on the side that a ray along `direction` sees. If it is unknown, it faces the ray.
#[inline(always)]
pub(crate) fn facing<T: Real>(normal: Vector<T>, direction: Vector<T>) -> Vector<T> {
    let normal = normal.normalized();
    let seen = Vector::select(normal.dot(direction).is_negative(), normal, -normal);
    Vector::select(direction.0[0].constant(0.5).less(normal.dot(normal)), seen, -direction)
}
