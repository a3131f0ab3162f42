//! A field with all that is done to it.

use std::sync::Arc;

use glam::DVec3;

use super::queries::rows_of;
use super::{Clip, Evaluator};
use crate::algebra::Points;
use crate::settings::Value;
use crate::surface::Packed;
use crate::{Bounds, Field, Progress, Result, Surface};

/// The set of a field, then sculpted, then displaced, and then clipped.
#[derive(Clone)]
pub(crate) struct Solid {
    pub(crate) field: Arc<Field>,
    /// How far off the set the surface lies at the least. A mesher sets it from its cells.
    pub(crate) offset: f64,
    /// The same for rays, in pixels, and for meshes, in cells.
    pub(crate) detail: f64,
    pub(crate) mesh_detail: f64,
    /// Only a mesher applies these.
    pub(super) edits: Vec<Arc<dyn Edit>>,
    /// Then a mesher samples the displaced solid. That is slower than to move vertices, but no triangles cross.
    pub(crate) has_displaced_samples: bool,
    pub(crate) surface: Packed<f64>,
    pub(crate) clip: Clip,
}

/// Material that is added to a solid or taken from it.
pub(crate) trait Edit: Send + Sync {
    /// Which of `points` are inside after it, given a way to ask which were `before`.
    fn apply(&self, points: Points<'_>, before: &mut dyn FnMut() -> u64) -> u64;
}

impl Solid {
    pub(crate) fn new(field: impl Into<Arc<Field>>, surface: &Surface) -> Result<Self> {
        surface.validate()?;
        let field = field.into();
        let (clip, surface, detail, mesh_detail) =
            (Clip::of(&field), Packed::new(surface), field.detail, field.mesh_detail);
        Ok(Self {
            field,
            offset: 0.0,
            detail,
            mesh_detail,
            edits: Vec::new(),
            has_displaced_samples: false,
            surface,
            clip,
        })
    }

    /// The solid itself, for what has neither pixels nor cells.
    pub(crate) fn without_detail(self) -> Self {
        Self { detail: 0.0, mesh_detail: 0.0, ..self }
    }

    pub(crate) fn with_displaced_samples(self) -> Self {
        Self { has_displaced_samples: self.surface.is_displaced(), ..self }
    }

    pub(crate) fn edited(&self, edit: impl Edit + 'static) -> Self {
        let mut edited = self.clone();
        edited.edits.push(Arc::new(edit));
        edited
    }

    /// As a mesh with cells of this `side` shows it.
    pub(crate) fn in_cells_of(&self, side: f64) -> Self {
        Self { offset: self.mesh_detail * side, ..self.clone() }
    }

    /// Whether it is the field's set until it is displaced.
    pub(crate) fn is_plain(&self) -> bool {
        self.offset == 0.0 && self.field.sculpting.is_empty()
    }

    /// In `f64`.
    pub(crate) fn contains(&self, point: DVec3) -> bool {
        if self.is_plain() && !self.surface.is_displaced() {
            return self.clip.contains(point) && self.field.is_in_set(point.into());
        }
        self.clip.contains(point) && {
            let (progress, mut points) = (Progress::new(), rows_of(&[point]));
            let mut evaluator = Evaluator::new(0.0, self, &progress);
            evaluator.count = 1;
            evaluator.undisplace(&mut points);
            evaluator.contains(&points) & 1 == 1
        }
    }

    /// Its outermost points on the ways to the corners and edges of its bounds, where it comes near those.
    pub(crate) fn outline(&self) -> Vec<DVec3> {
        const STEP: f64 = 1.0 / 64.0;
        let (center, half) = (self.clip.bounds.center(), self.clip.bounds.size() / 2.0);
        // The corners of a folded set are dust, which no sample would meet.
        let is_dust = self.field.program.has_folds() || self.field.program.distance.is_some();
        let solid =
            &Self { offset: if is_dust { STEP * half.max_element() } else { self.offset }, ..self.clone() };
        let ways = (0..27).map(|n| DVec3::new((n % 3).into(), (n / 3 % 3).into(), (n / 9).into()) - 1.0);
        let outermost = |way: DVec3| {
            let mut shares = (0..32).map(|n| 1.0 - (f64::from(n) + 0.25) * STEP);
            shares
                .find(|&share| solid.contains(center + share * way * half))
                .map(|it| center + (it + STEP) * way * half)
        };
        ways.filter(|way| way.length_squared() > 1.0).filter_map(outermost).collect()
    }

    /// The boxes outside which it is the same as `earlier`, if there are such. Bounds play no part.
    pub(crate) fn changes_since(&self, earlier: &Self) -> Option<Vec<Bounds>> {
        let is_alike = self.field.has_the_set_of(&earlier.field)
            && (&self.clip.cuts, &self.surface) == (&earlier.clip.cuts, &earlier.surface);
        let changes = self.field.sculpting.changes_since(&earlier.field.sculpting).filter(|_| is_alike)?;
        Some(
            changes
                .into_iter()
                .map(|change| change.grown(DVec3::splat(self.surface.longest_shift())))
                .collect(),
        )
    }
}

impl Field {
    /// Whether `point` is in the solid: in the set once it is sculpted, within the bounds and not cut away.
    /// Computed in `f64`.
    pub fn contains(&self, point: impl Into<DVec3>) -> bool {
        let point = point.into();
        if self.sculpting.is_empty() {
            return Clip::of(self).contains(point) && self.is_in_set(point.into());
        }
        Solid::new(self.clone(), &Surface::default()).is_ok_and(|solid| solid.contains(point))
    }
}
