//! Scene files as assets.

use bevy::asset::io::Reader;
use bevy::asset::{AssetLoader, AsyncReadExt, LoadContext, LoadState};
use bevy::prelude::*;

use crate::plugin::faults::Faults;
use crate::support::limits::MAX_SCENE_BYTES;
use crate::{FractalError, FractalScene};

/// Gives its entity the [`FractalScene`] of a `.fractal.ron` asset, and again whenever that is reloaded.
///
/// A file that is missing or has a mistake gives a [`FractalFailure`](crate::FractalFailure), and the last good
/// scene stays.
#[derive(Component, Clone, Debug, Deref, Reflect)]
#[reflect(Component)]
#[require(Transform, Visibility, crate::plugin::Playback)]
pub struct FractalSceneHandle(pub Handle<FractalScene>);

#[derive(TypePath)]
pub(crate) struct SceneLoader;

impl AssetLoader for SceneLoader {
    type Asset = FractalScene;
    type Settings = ();
    type Error = FractalError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        (): &(),
        context: &mut LoadContext<'_>,
    ) -> Result<FractalScene, FractalError> {
        let mut bytes = Vec::new();
        let read = reader.take(MAX_SCENE_BYTES as u64 + 1).read_to_end(&mut bytes).await;
        read.map_err(|cause| FractalError::in_file(cause, context.path().path()))?;
        FractalScene::from_bytes(&bytes)
    }

    fn extensions(&self) -> &[&str] {
        &["fractal.ron"]
    }
}

pub(crate) fn copy_to_entities(
    mut commands: Commands,
    mut events: MessageReader<AssetEvent<FractalScene>>,
    mut handles: Query<(Entity, Ref<FractalSceneHandle>, Has<FractalScene>, &mut Faults)>,
    server: Res<AssetServer>,
    scenes: Res<Assets<FractalScene>>,
) {
    let events: Vec<_> = events.read().collect();
    for (entity, handle, has_scene, mut faults) in &mut handles {
        let failure = match server.get_load_state(&handle.0) {
            Some(LoadState::Failed(cause)) => Some(FractalError::Read(cause.to_string())),
            _ => None,
        };
        Faults::set(&mut faults, |it| &mut it.file, failure);
        let is_due = !has_scene
            || handle.is_changed()
            || events.iter().any(|event| event.is_added(&handle.0) || event.is_modified(&handle.0));
        if let Some(scene) = scenes.get(&handle.0).filter(|_| is_due) {
            commands.entity(entity).try_insert(scene.clone());
        }
    }
}

pub(crate) fn forget_file(removed: On<Remove, FractalSceneHandle>, mut faults: Query<&mut Faults>) {
    if let Ok(mut faults) = faults.get_mut(removed.entity) {
        faults.file = None;
    }
}
