//! What the plugin and the viewer cost a frame's main thread. There is no renderer, whose work is on another.

#[expect(dead_code, reason = "frames are timed one by one")]
mod common;
mod headless;
mod memory;
#[path = "../examples/rocks/quarry.rs"]
mod quarry;
mod stopwatch;

use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy_egui::{EguiInput, EguiPreUpdateSet, egui};
use bevy_hyperfractal::ViewerPlugin;
use bevy_hyperfractal::prelude::*;

/// What to press in the next frame.
#[derive(Resource, Default)]
struct Typing(Vec<egui::Event>);

/// The mean of what `frame` returns over two seconds at 60 frames a second, in seconds.
fn mean(app: &mut App, frame: impl Fn(&mut App) -> Duration) -> f64 {
    let paced = |_| {
        std::thread::sleep(Duration::from_millis(16));
        frame(app).as_secs_f64()
    };
    (0..120).map(paced).sum::<f64>() / 120.0
}

fn is_meshing(app: &mut App) -> bool {
    app.world_mut().query::<&MeshingJob>().iter(app.world()).next().is_some()
}

fn game(rocks: u16) -> [f64; 2] {
    let (mut app, frame) = (stopwatch::app(), stopwatch::frame);
    app.add_systems(Startup, quarry::spawn.with_input(rocks));
    while app.world_mut().query::<&MeshStatistics>().iter(app.world()).count() <= rocks.into() {
        frame(&mut app);
    }
    let morphing = mean(&mut app, frame);
    app.world_mut()
        .query::<&mut Playback>()
        .iter_mut(app.world_mut())
        .for_each(|mut playback| playback.pause());
    mean(&mut app, frame);
    assert!(!is_meshing(&mut app));
    [mean(&mut app, frame), morphing]
}

/// The whole of the main world's frame, Bevy's own systems included.
fn viewer() -> [f64; 2] {
    let mut scene = FractalScene::preset("sine").expect("it is a preset");
    scene.fractals[0].mode = Some(RenderMode::mesh(1024));
    let mut app = headless::app();
    let typing =
        |mut typing: ResMut<Typing>, mut input: Single<&mut EguiInput>| input.events.append(&mut typing.0);
    app.add_plugins(ViewerPlugin::new(scene)).init_resource::<Typing>();
    app.add_systems(
        PreUpdate,
        typing.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass),
    );
    app.finish();
    app.cleanup();
    let frame = |app: &mut App| {
        let start = Instant::now();
        app.update();
        start.elapsed()
    };
    (0..10).for_each(|_| _ = frame(&mut app));
    let meshing = mean(&mut app, frame);
    assert!(is_meshing(&mut app), "the mesh was made before the frames were measured");
    while is_meshing(&mut app) {
        mean(&mut app, frame);
    }

    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let key = |key, modifiers| {
        [true, false]
            .map(|pressed| egui::Event::Key { key, physical_key: None, pressed, repeat: false, modifiers })
            .to_vec()
    };
    let path = egui::Event::Text(folder.path().join("a.png").display().to_string());
    for events in [key(egui::Key::E, egui::Modifiers::COMMAND), vec![path], key(egui::Key::Enter, default())]
    {
        app.insert_resource(Typing(events));
        (0..4).for_each(|_| _ = frame(&mut app));
    }
    let exporting = mean(&mut app, frame);
    let files: Vec<_> = folder.path().read_dir().into_iter().flatten().flatten().collect();
    assert!(matches!(&files[..], [partial] if partial.file_name() != "a.png"), "no export ran throughout");
    [meshing, exporting]
}

fn main() {
    // The smaller game first, since a peak never falls.
    let ([idle, morphing], peak) = (game(200), memory::peak_bytes());
    let ([idle_2000, morphing_2000], peak_2000) = (game(2000), memory::peak_bytes());
    let [meshing, exporting] = viewer();
    let mut figures = vec![
        ("idle", idle),
        ("morphing", morphing),
        ("idle_2000", idle_2000),
        ("morphing_2000", morphing_2000),
        ("viewer_meshing", meshing),
        ("viewer_exporting", exporting),
    ];
    figures
        .extend(["peak_bytes", "peak_bytes_2000"].into_iter().zip([peak, peak_2000].into_iter().flatten()));
    common::report(&figures);
}
