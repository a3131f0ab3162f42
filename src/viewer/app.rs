//! The viewer's plugin.

use bevy::prelude::*;
use bevy_egui::{EguiPlugin, EguiPrimaryContextPass, EguiStartupSet};
use bevy_panorbit_camera::PanOrbitCameraPlugin;

use super::{camera, panel, status, sweep};
use crate::{
    FractalPlugin,
    scene::{FractalScene, Preset},
};

/// Adds a fractal, an orbiting camera, lights and a panel of controls to an app that has Bevy's
/// `DefaultPlugins`.
#[derive(Debug)]
pub struct ViewerPlugin {
    pub(super) scene: FractalScene,
}

impl Default for ViewerPlugin {
    fn default() -> Self {
        Self { scene: Preset::default_scene() }
    }
}

/// The fractal that the panel edits.
#[derive(Component)]
pub(super) struct Subject;

impl Plugin for ViewerPlugin {
    fn build(&self, app: &mut App) {
        if !app.is_plugin_added::<FractalPlugin>() {
            app.add_plugins(FractalPlugin::default());
        }
        if !app.is_plugin_added::<EguiPlugin>() {
            app.add_plugins(EguiPlugin::default());
        }
        if !app.is_plugin_added::<PanOrbitCameraPlugin>() {
            app.add_plugins(PanOrbitCameraPlugin);
        }
        let FractalScene { fractal, slice, mode, surface, stage } = self.scene.clone();
        app.world_mut().spawn((Subject, fractal, slice, mode, surface));
        app.init_resource::<camera::Framing>()
            .init_resource::<sweep::Sweep>()
            .init_resource::<status::LastMesh>()
            .add_systems(
                PreStartup,
                (move |world: &mut World| camera::spawn(world, &stage)).before(EguiStartupSet::InitContexts),
            )
            .add_systems(
                Update,
                (
                    sweep::advance,
                    status::record,
                    camera::frame,
                    camera::occlude_meshes,
                    camera::keep_clear_of_panel,
                ),
            )
            .add_systems(EguiPrimaryContextPass, panel::show);
    }
}
