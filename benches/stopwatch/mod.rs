//! Timing the plugin's part of a frame.

use std::time::{Duration, Instant};

use bevy::camera::visibility::VisibilitySystems;
use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;

/// The time between the systems that start and stop it, which includes any others that Bevy ran there.
#[derive(Resource, Default)]
struct Stopwatch(Option<Instant>, Duration);

/// With the plugin, and no renderer.
pub fn app() -> App {
    use FractalSystems::{StartJobs, Update};
    let start = |world: &mut World| world.resource_mut::<Stopwatch>().0 = Some(Instant::now());
    let stop = |world: &mut World| {
        let Stopwatch(started, sum) = &mut *world.resource_mut();
        *sum += started.map_or(Duration::ZERO, |started| started.elapsed());
    };
    let mut app = super::headless::app();
    app.add_plugins(FractalPlugin::default()).init_resource::<Stopwatch>().add_systems(
        PostUpdate,
        (
            start.before(Update),
            stop.after(Update),
            start.before(StartJobs).after(VisibilitySystems::UpdateFrusta),
            stop.after(StartJobs),
        )
            .chain(),
    );
    app.finish();
    app.cleanup();
    app
}

/// Runs a frame, and returns what the plugin took.
pub fn frame(app: &mut App) -> Duration {
    app.update();
    std::mem::take(&mut app.world_mut().resource_mut::<Stopwatch>().1)
}
