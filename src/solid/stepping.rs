//! How long a ray's steps are, on the CPU and on the GPU.

use super::clip::Cuboid;
use crate::algebra::Real;
use crate::settings::choices;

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
}

impl Precision {
    /// From the camera of a traced picture.
    pub(super) const PICTURE: Self = Self { of_a_pixel: 0.25, of_the_bounds: 2e-4, growth: 1.002 };
    /// From the camera of a frame on the GPU.
    pub(crate) const FRAME: Self = Self { of_a_pixel: 0.5, of_the_bounds: 2e-4, growth: 1.004 };
    /// For light and shade.
    pub(super) const SECONDARY: Self = Self { of_a_pixel: 1.0, of_the_bounds: 4e-3, growth: 1.05 };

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

    /// How closely a hit is bracketed. It is well under a step, since normals swing quickly near it.
    #[inline(always)]
    pub(crate) fn tolerance(self, shortest_step: T) -> T {
        shortest_step.times(1.0 / 16.0).greater(self.least_step)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Stride<T> {
    pub(crate) length: T,
    pub(crate) shortest: T,
    pub(crate) growth: T,
}

impl<T: Real> Stride<T> {
    /// Chooses the next step. It at most doubles, and stays as it was where the `estimate` is negative.
    #[inline(always)]
    pub(crate) fn adjust(&mut self, estimate: T, longest: T) {
        let safe = T::select(estimate.zero().at_most(estimate), estimate, self.length);
        self.length = safe.lesser(longest).lesser(self.length + self.length).greater(self.shortest);
        self.shortest = (self.shortest * self.growth).lesser(longest);
    }
}
