//! A field with all that is done to it.

use std::sync::Arc;

use glam::DVec3;

use super::{Clip, Evaluator};
use crate::algebra::Vector;
use crate::field::{GROUP, Points, Sampler};
use crate::settings::Value;
use crate::surface::Packed;
use crate::{Field, Progress, Result, Surface};

/// The set of a field, then edited, then displaced, and then clipped.
#[derive(Clone)]
pub(crate) struct Solid {
    pub(crate) field: Arc<Field>,
    pub(crate) edits: Vec<Arc<dyn Edit>>,
    pub(crate) surface: Packed<f64>,
    pub(crate) clip: Clip,
}

/// Material that is added to a solid or taken from it.
pub(crate) trait Edit: Send + Sync {
    /// Which of `points` are inside after it, given which were before.
    fn apply(&self, points: Points<'_>, inside: u64) -> u64;
}

/// One thread's way of asking about a solid as it is before displacement, which a mesher does last.
pub(crate) struct SolidSampler<'a> {
    solid: &'a Solid,
    set: Box<dyn Sampler + 'a>,
}

impl Solid {
    pub(crate) fn new(field: impl Into<Arc<Field>>, surface: &Surface) -> Result<Self> {
        surface.validate()?;
        let field = field.into();
        Ok(Self { clip: Clip::of(&field), field, edits: Vec::new(), surface: Packed::new(surface) })
    }

    /// In `f64`.
    pub(crate) fn contains(&self, point: DVec3) -> bool {
        self.clip.contains(point)
            && Evaluator::new(0.0, self, &Progress::new()).contains([Vector(point.into()); GROUP]) != 0
    }

    pub(crate) fn sampler<'a>(&'a self, progress: &'a Progress) -> SolidSampler<'a> {
        SolidSampler { solid: self, set: self.field.sampler(progress) }
    }

    #[inline]
    pub(super) fn edit(&self, points: Points<'_>, inside: u64) -> u64 {
        self.edits.iter().fold(inside, |inside, edit| edit.apply(points, inside))
    }
}

impl SolidSampler<'_> {
    /// Which of the `wanted` points are inside. They must be within the bounds.
    #[inline]
    pub(crate) fn contains(&mut self, points: Points<'_>, wanted: u64) -> u64 {
        let kept = wanted & self.solid.clip.keeps(points);
        if kept == 0 { 0 } else { kept & self.contains_unclipped(points) }
    }

    #[inline]
    pub(crate) fn contains_unclipped(&mut self, points: Points<'_>) -> u64 {
        self.solid.edit(points, self.set.contains(points))
    }

    /// The balls that may hold a point that is inside.
    pub(crate) fn may_hold(&self, centers: Points<'_>, radius: f64) -> u64 {
        if self.solid.edits.is_empty() { self.solid.field.may_hold(centers, radius) } else { u64::MAX }
    }
}

impl Field {
    /// Whether `point` is in the set, within the bounds and not cut away. Computed in `f64`.
    pub fn contains(&self, point: impl Into<DVec3>) -> bool {
        let point = point.into();
        Clip::of(self).contains(point) && self.is_in_set(point.into())
    }
}
