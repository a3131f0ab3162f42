//! What a fractal's coarser levels and chunks take over from its entity.

use bevy::camera::visibility::RenderLayers;
use bevy::ecs::query::QueryData;
use bevy::light::{NotShadowCaster, NotShadowReceiver};
use bevy::prelude::*;

use crate::plugin::rendering::materials::SurfaceMaterial;

pub(crate) type Components = (
    MeshMaterial3d<SurfaceMaterial>,
    MeshMaterial3d<StandardMaterial>,
    RenderLayers,
    NotShadowCaster,
    NotShadowReceiver,
);

#[derive(QueryData)]
pub(crate) struct AppearanceQuery {
    surface: Option<&'static MeshMaterial3d<SurfaceMaterial>>,
    standard: Option<&'static MeshMaterial3d<StandardMaterial>>,
    layers: Option<&'static RenderLayers>,
    casts_none: Has<NotShadowCaster>,
    receives_none: Has<NotShadowReceiver>,
}

#[derive(Default, PartialEq)]
pub(crate) struct Appearance {
    surface: Option<MeshMaterial3d<SurfaceMaterial>>,
    standard: Option<MeshMaterial3d<StandardMaterial>>,
    layers: Option<RenderLayers>,
    casts_none: bool,
    receives_none: bool,
}

impl Appearance {
    pub(crate) fn of(found: &AppearanceQueryItem) -> Self {
        let &AppearanceQueryItem { surface, standard, layers, casts_none, receives_none } = found;
        Self {
            surface: surface.cloned(),
            standard: standard.cloned(),
            layers: layers.cloned(),
            casts_none,
            receives_none,
        }
    }

    pub(crate) fn has_our_material(&self) -> bool {
        self.surface.is_some()
    }

    /// On a child that has none yet.
    pub(crate) fn put_on(&self, child: &mut EntityCommands) {
        fn insert(component: Option<impl Component>, child: &mut EntityCommands) {
            component.into_iter().for_each(|component| _ = child.try_insert(component));
        }
        insert(self.surface.clone(), child);
        insert(self.standard.clone(), child);
        insert(self.layers.clone(), child);
        insert(self.casts_none.then_some(NotShadowCaster), child);
        insert(self.receives_none.then_some(NotShadowReceiver), child);
    }

    pub(crate) fn replace_on(&self, child: &mut EntityCommands) {
        fn remove<C: Component>(is_wanted: bool, child: &mut EntityCommands) {
            (!is_wanted).then(|| child.try_remove::<C>());
        }
        remove::<MeshMaterial3d<SurfaceMaterial>>(self.surface.is_some(), child);
        remove::<MeshMaterial3d<StandardMaterial>>(self.standard.is_some(), child);
        remove::<RenderLayers>(self.layers.is_some(), child);
        remove::<NotShadowCaster>(self.casts_none, child);
        remove::<NotShadowReceiver>(self.receives_none, child);
        self.put_on(child);
    }
}
