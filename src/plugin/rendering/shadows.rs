//! Whether ray-marching shaders need Bevy's code for receiving shadows. Older software drivers run that
//! code even where no light casts any, for a third of the frame.

use bevy::prelude::*;

/// It stays set, so that a light that comes and goes costs only one compile.
#[derive(Resource, Default)]
pub(crate) struct ShadowsInUse(pub(crate) bool);

pub(crate) fn detect(
    mut in_use: ResMut<ShadowsInUse>,
    distant: Query<&DirectionalLight>,
    points: Query<&PointLight>,
    spots: Query<&SpotLight>,
) {
    if !in_use.0
        && (distant.iter().any(|light| light.shadow_maps_enabled || light.contact_shadows_enabled)
            || points.iter().any(|light| light.shadow_maps_enabled || light.contact_shadows_enabled)
            || spots.iter().any(|light| light.shadow_maps_enabled || light.contact_shadows_enabled))
    {
        in_use.0 = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Before the light appears, with it, and once it has gone.
    fn noticed(light: impl Bundle) -> [bool; 3] {
        let mut world = World::new();
        world.init_resource::<ShadowsInUse>();
        let look = |world: &mut World| {
            world.run_system_cached(detect).unwrap();
            world.resource::<ShadowsInUse>().0
        };
        let before = look(&mut world);
        let light = world.spawn(light).id();
        let during = look(&mut world);
        world.despawn(light);
        [before, during, look(&mut world)]
    }

    #[test]
    fn any_kind_of_shadow_is_noticed_and_remembered() {
        for (shadow_maps_enabled, contact_shadows_enabled) in [(false, false), (true, false), (false, true)] {
            let casts = shadow_maps_enabled || contact_shadows_enabled;
            let kinds = [
                noticed(DirectionalLight { shadow_maps_enabled, contact_shadows_enabled, ..default() }),
                noticed(PointLight { shadow_maps_enabled, contact_shadows_enabled, ..default() }),
                noticed(SpotLight { shadow_maps_enabled, contact_shadows_enabled, ..default() }),
            ];
            assert_eq!(kinds, [[false, casts, casts]; 3]);
        }
    }
}
