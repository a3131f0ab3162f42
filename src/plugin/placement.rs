//! Checking where fractals stand.

use bevy::prelude::*;
use bevy::transform::helper::TransformHelper;

use super::faults::Faults;
use crate::solid::Pose;
use crate::{FractalError, Timeline};

/// The last transform in the world that was finite.
#[derive(Component, Default)]
pub(super) struct LastPlace(Option<GlobalTransform>);

/// A fractal whose transform is not finite stays where it was. One that is flattened is left so, since a game
/// may mean to hide it.
pub(super) fn check(
    mut fractals: Query<(Entity, &mut LastPlace, &mut Faults, Option<&Timeline>, Option<&Children>)>,
    mut places: Query<(&mut GlobalTransform, &Transform)>,
    helper: TransformHelper,
) {
    for (entity, mut last, mut faults, timeline, children) in &mut fractals {
        let Ok((mut place, _)) = places.get_mut(entity) else { continue };
        let asked = match faults.placement {
            // Its own may be the one that was put back.
            Some(_) => helper.compute_global_transform(entity).unwrap_or(*place),
            None if place.is_changed() || last.0.is_none() => *place,
            None => continue,
        };
        let is_keyed = || timeline.is_some_and(|it| it.tracks.iter().any(|track| track.target == "scale"));
        let cause = if !asked.affine().is_finite() {
            Some("has a number that is not finite")
        } else {
            last.0 = Some(asked);
            (Pose::new(asked.affine().as_daffine3()).is_flattened() && !is_keyed())
                .then_some("has a scale of 0")
        };
        let fault =
            cause.map(|cause| FractalError::Setting(format!("its transform, or a parent's, {cause}")));
        Faults::set(&mut faults, |it| &mut it.placement, fault);
        if let Some(good) = last.0.filter(|_| !asked.affine().is_finite()) {
            place.set_if_neq(good);
            let mut children = places.iter_many_mut(children.into_iter().flatten());
            while let Some((mut place, own)) = children.fetch_next() {
                place.set_if_neq(good.mul_transform(*own));
            }
        }
    }
}
