//! The viewer's plugin, and what passes between the editor and the world.

use std::path::PathBuf;

use bevy::asset::AssetEventSystems;
use bevy::camera::visibility::RenderLayers;
use bevy::ecs::schedule::{ScheduleLabel, SingleThreadedExecutor};
use bevy::prelude::*;
use bevy::window::{FileDragAndDrop, RequestRedraw, WindowCloseRequested};
use bevy_egui::{
    EguiContexts, EguiGlobalSettings, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass, EguiStartupSet,
    PrimaryEguiContext, egui,
};

use super::{gamepad, modifiers, screen};
use crate::plugin::Motion;
use crate::plugin::SceneParts;
use crate::plugin::rendering::device_faults::GpuLost;
use crate::viewer::dialogs::{Action, is_a_scene_file};
use crate::viewer::editor::{Editor, FractalReport, WindowState};
use crate::viewer::platform::{IN_A_BROWSER, Store};
use crate::{
    ChunkProgress, ChunkViewpoint, ComputedField, FractalFailure, FractalPlugin, FractalScene, MeshReady,
    MeshStatistics, MeshingJob, Playback, RenderMode, SceneStage,
};

/// Fills the primary window of an app that has Bevy's `DefaultPlugins` with the viewer.
///
/// Turn off `WindowPlugin::close_when_requested`, so that it can ask about unsaved work first. In a browser, a
/// link in the page's address takes the place of the scene that it was given.
#[derive(Debug)]
pub struct ViewerPlugin {
    pub(crate) scene: FractalScene,
    /// The file that the scene came from.
    pub(crate) source: Option<PathBuf>,
}

impl Default for ViewerPlugin {
    fn default() -> Self {
        Self::new(FractalScene::default_preset())
    }
}

impl ViewerPlugin {
    /// Starts on `scene`.
    pub const fn new(scene: FractalScene) -> Self {
        Self { scene, source: None }
    }
}

/// The editor is not `Sync`, and only the main thread has any use for it.
pub(crate) struct ViewerState {
    pub(crate) editor: Editor,
    pub(crate) window_state: WindowState,
}

/// The entity that shows the editor's scene.
#[derive(Component)]
pub(crate) struct ShownScene;

impl Plugin for ViewerPlugin {
    fn build(&self, app: &mut App) {
        if !app.is_plugin_added::<FractalPlugin>() {
            app.add_plugins(FractalPlugin::default());
        }
        if !app.is_plugin_added::<EguiPlugin>() {
            app.add_plugins(EguiPlugin::default());
        }
        // Handing a frame's small systems to other threads would make it wait for the cores that jobs are on.
        for schedule in
            [First.intern(), PreUpdate.intern(), Update.intern(), PostUpdate.intern(), Last.intern()]
        {
            app.edit_schedule(schedule, |schedule| _ = schedule.set_executor(SingleThreadedExecutor::new()));
        }
        // Otherwise new letters and pictures may reach the GPU a frame after they are drawn.
        app.configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems));
        let path = self.source.clone().filter(|path| is_a_scene_file(path) && path.is_file());
        let editor = Editor::new(self.scene.clone(), path, Store::usual());
        #[cfg(target_family = "wasm")]
        let editor = super::page::install(app, editor);
        app.insert_non_send(ViewerState { editor, window_state: default() })
            .add_systems(PreStartup, spawn.before(EguiStartupSet::InitContexts))
            .add_systems(
                Update,
                (
                    handle_window_events,
                    read_status,
                    gamepad::read,
                    sync_scene,
                    place_viewpoints,
                    screen::update,
                )
                    .chain(),
            )
            .add_systems(Last, close_without_a_gpu.run_if(resource_added::<GpuLost>))
            .add_systems(EguiPrimaryContextPass, show);
        modifiers::install(app);
        screen::install(app);
    }
}

fn spawn(
    mut commands: Commands,
    mut egui: ResMut<EguiGlobalSettings>,
    mut images: ResMut<Assets<Image>>,
    state: NonSend<ViewerState>,
) {
    egui.auto_create_primary_context = false;
    let untoned = bevy::core_pipeline::tonemapping::Tonemapping::None;
    commands.spawn((PrimaryEguiContext, Camera2d, RenderLayers::none(), Msaa::Off, untoned));
    let camera = commands.spawn(screen::camera(&mut images)).id();
    let scene = state.editor.document.scene.clone();
    commands.spawn((ShownScene, scene, Playback::paused_at(0.0), SceneStage::with_camera(camera)));
}

fn handle_window_events(
    mut state: NonSendMut<ViewerState>,
    mut drops: MessageReader<FileDragAndDrop>,
    mut closings: MessageReader<WindowCloseRequested>,
) {
    for dropped in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = dropped {
            state.editor.request(Action::Open(path_buf.clone()));
        }
    }
    if closings.read().count() > 0 {
        state.editor.request(Action::Quit);
    }
}

/// Nothing can be drawn any more, not even a message.
fn close_without_a_gpu(mut state: NonSendMut<ViewerState>, mut exit: MessageWriter<AppExit>) {
    let editor = &mut state.editor;
    editor.store.autosave(Some(editor.document.scene.clone()));
    let words =
        "the system has reset the GPU; the scene is saved, and the viewer will offer it when it next starts";
    // A page shows what a panic says.
    IN_A_BROWSER.then(|| panic!("{words}"));
    eprintln!("error: {words}");
    exit.write(AppExit::error());
}

fn read_status(
    mut state: NonSendMut<ViewerState>,
    shown: Single<(&FractalScene, &SceneParts), With<ShownScene>>,
    fractals: Query<(
        Option<&ComputedField>,
        Option<&FractalFailure>,
        (Option<&MeshingJob>, Option<&ChunkProgress>, &Motion),
        Option<&MeshStatistics>,
        &RenderMode,
    )>,
    mut ready: MessageReader<MeshReady>,
) {
    let window_state = &mut state.window_state;
    window_state.mesh_time = ready.read().last().map_or(window_state.mesh_time, |ready| ready.time);
    let (scene, parts) = *shown;
    let mut statuses = fractals.iter_many(&parts.fractals).map(
        |(field, failure, (job, chunks, motion), statistics, mode)| FractalReport {
            field: field.map(|field| field.0.clone()),
            failure: failure.map(|failure| (**failure).clone()),
            progress: (job.map(MeshingJob::progress))
                .or((!motion.is_settled() || chunks.is_some_and(|chunks| !chunks.is_settled)).then_some(0.5)),
            statistics: statistics.copied().filter(|_| !matches!(mode, RenderMode::RayMarch(_))),
        },
    );
    let of = |object: &crate::SceneFractal| if object.hidden { None } else { statuses.next() };
    window_state.statuses = scene.fractals.iter().map(of).map(Option::unwrap_or_default).collect();
}

/// The time goes into the playback, so that playing leaves the scene unchanged.
fn sync_scene(
    state: NonSend<ViewerState>,
    shown_scene: Single<(&mut FractalScene, &mut Playback), With<ShownScene>>,
) {
    let ((mut shown, mut playback), mut scene) = (shown_scene.into_inner(), state.editor.shown_scene());
    playback.set_if_neq(Playback::paused_at(std::mem::take(&mut scene.time)));
    shown.set_if_neq(scene);
}

fn place_viewpoints(
    mut commands: Commands,
    state: NonSend<ViewerState>,
    mut viewpoints: Query<(Entity, &mut Transform), With<ChunkViewpoint>>,
) {
    let points = &state.editor.viewport.close_up.points;
    let mut places = points.iter().map(|point| Transform::from_translation(point.as_vec3()));
    for (entity, mut transform) in &mut viewpoints {
        match places.next() {
            Some(place) => _ = transform.set_if_neq(place),
            None => commands.entity(entity).despawn(),
        }
    }
    places.for_each(|place| _ = commands.spawn((ChunkViewpoint, place)));
}

fn show(
    mut contexts: EguiContexts,
    mut state: NonSendMut<ViewerState>,
    mut redraw: MessageWriter<RequestRedraw>,
    mut exit: MessageWriter<AppExit>,
) -> Result {
    let (context, ViewerState { editor, window_state }) = (contexts.ctx_mut()?, &mut *state);
    let whole =
        egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let before = (editor.shown_scene(), editor.viewport.size);
    editor.show(&mut egui::Ui::new(context.clone(), "viewer".into(), whole), window_state);
    if before != (editor.shown_scene(), editor.viewport.size) {
        redraw.write(RequestRedraw);
    }
    // A cancelled export first removes its unfinished file.
    if editor.wants_to_quit && editor.exports.running.is_none() {
        exit.write(AppExit::Success);
    }
    Ok(())
}
