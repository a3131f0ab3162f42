//! A scene's camera, lights and floor, for those who ask for them.

use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::math::DVec3;
use bevy::prelude::*;

use super::lighting::{StageEntities, color};
use super::parts::SceneParts;
use crate::plugin::faults::Faults;
use crate::plugin::posing::Motion;
use crate::plugin::{ComputedField, Playback};
use crate::settings::Value;
use crate::stage::View;
use crate::{Bounds, FractalError, FractalScene, Stage};

/// Beside a [`FractalScene`], shows its stage too: camera, lights, sky and floor, with their keys.
///
/// The default spawns a camera of its own. The background is then one colour, the mean of the stage's two.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[require(Staged)]
pub struct SceneStage {
    #[entities]
    camera: Option<Entity>,
}

impl SceneStage {
    /// Moves and lights this camera instead. The scene's entity should be at the origin, or be its parent.
    pub const fn with_camera(camera: Entity) -> Self {
        Self { camera: Some(camera) }
    }
}

#[derive(Component, Default)]
pub(crate) struct Staged {
    own_camera: Option<Entity>,
    set: StageEntities,
    arranged_for: Option<(Stage, View, Bounds)>,
    /// The scene with its bounds, its extent and its outline, which take too long to find in every frame.
    framing: Option<(FractalScene, Bounds, Vec<DVec3>)>,
}

pub(crate) fn update(world: &mut World, scenes: &mut QueryState<(Entity, &SceneStage), With<FractalScene>>) {
    for (root, asked) in scenes.iter(world).map(|(root, asked)| (root, asked.camera)).collect::<Vec<_>>() {
        let Some(mut staged) = world.get_mut::<Staged>(root).map(|mut staged| std::mem::take(&mut *staged))
        else {
            continue;
        };
        let new_camera =
            || world.spawn((Camera3d::default(), Tonemapping::KhronosPbrNeutral, ChildOf(root))).id();
        let camera = asked.unwrap_or_else(|| *staged.own_camera.get_or_insert_with(new_camera));
        // A stage with a mistake keeps its last good arrangement.
        let wanted = wanted(world, [root, camera], &mut staged);
        if let Some(mut faults) = world.get_mut::<Faults>(root) {
            Faults::set(&mut faults, |it| &mut it.look, wanted.clone().and_then(Result::err));
        }
        if let Some(Ok(wanted)) = wanted.filter(|wanted| wanted.as_ref().ok() != staged.arranged_for.as_ref())
        {
            let (stage, view, extent) = staged.arranged_for.insert(wanted);
            staged.set.arrange(world, [root, camera], stage, &stage.placed_lights(view), view, *extent);
            world.entity_mut(camera).insert(bevy::camera::Exposure {
                ev100: bevy::camera::Exposure::default().ev100 - stage.exposure as f32,
            });
            if let Some(mut camera) = world.get_mut::<Camera>(camera).filter(|_| asked.is_none()) {
                camera.clear_color = color(stage.background[0]).mix(&color(stage.background[1]), 0.5).into();
            }
        }
        world.entity_mut(root).insert(staged);
    }
}

/// `None` until every fractal's bounds are known.
fn wanted(
    world: &World,
    [root, camera]: [Entity; 2],
    staged: &mut Staged,
) -> Option<Result<(Stage, View, Bounds), FractalError>> {
    let (scene, parts) = (world.get::<FractalScene>(root)?, world.get::<SceneParts>(root)?);
    let size = world.get::<Camera>(camera)?.logical_viewport_size().unwrap_or(Vec2::new(16.0, 9.0));
    let mut bounded = scene.visible().into_owned();
    for (object, &child) in bounded.fractals.iter_mut().zip(&parts.fractals) {
        let latest = world.get::<ComputedField>(child).map(|field| field.bounds);
        object.slice.bounds =
            object.slice.bounds.or(Some(world.get::<Motion>(child)?.steady_bounds(latest)?));
    }
    let seconds = scene.time + world.get::<Playback>(root)?.time;
    let mut arrange = || {
        let stage = bounded.at(seconds)?.stage;
        stage.validate()?;
        let (_, extent, outline) = match &mut staged.framing {
            Some(framing) if framing.0 == bounded => framing,
            stale => stale.insert((bounded.clone(), bounded.extent()?, bounded.outline()?)),
        };
        let view = stage.camera.view(*extent, outline, (size.x / size.y.max(1.0)).into())?;
        Ok((stage, view, *extent))
    };
    Some(arrange())
}

pub(crate) fn remove(
    removed: On<Remove, SceneStage>,
    mut stages: Query<&mut Staged>,
    mut scenes: Query<&mut Faults, With<FractalScene>>,
    mut commands: Commands,
) {
    scenes.get_mut(removed.entity).into_iter().for_each(|mut faults| faults.look = None);
    if let Ok(staged) = stages.get_mut(removed.entity).map(|mut staged| std::mem::take(&mut *staged)) {
        let entities = staged.set.entities().chain(staged.own_camera);
        entities.for_each(|entity| commands.entity(entity).try_despawn());
    }
}
