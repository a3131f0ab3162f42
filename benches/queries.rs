//! A thousand of a game's questions about points all over a fractal's bounds, on one thread.

mod common;
mod headless;

use bevy::ecs::system::SystemState;
use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;

fn main() {
    let mut app = headless::app();
    app.add_plugins(FractalPlugin::default());
    app.finish();
    app.cleanup();
    let mut figures = Vec::new();
    for name in ["julia", "sine", "barnsley"] {
        let first = FractalScene::preset(name).expect("it is a preset").fractals.remove(0);
        let entity = app.world_mut().spawn((first.fractal, first.slice, RenderMode::mesh(8))).id();
        let bounds = loop {
            app.update();
            if let Some(field) = app.world().get::<ComputedField>(entity) {
                break field.bounds();
            }
        };
        let mut state = SystemState::<FractalQuery>::new(app.world_mut());
        let fractals = state.get(app.world()).expect("a query needs no resource");
        // From inside, `distance` has nothing to search for.
        let spread =
            (0..u16::MAX).map(|n| (f32::from(n) * Vec3::new(0.819_172_5, 0.671_043_6, 0.549_700_5)).fract());
        let points = spread.map(|share| bounds.min.as_vec3() + bounds.size().as_vec3() * share);
        let points: Vec<_> = points.filter(|&point| !fractals.contains(entity, point)).take(1000).collect();
        let distances = || points.iter().map(|&point| fractals.distance(entity, point)).collect::<Vec<_>>();
        figures.push((format!("distance_{name}"), common::best_seconds(distances)));
        figures.push((format!("bounds_{name}"), common::best_seconds(|| fractals.probe(entity, &points))));
    }
    common::report(&figures.iter().map(|(name, seconds)| (&**name, *seconds)).collect::<Vec<_>>());
}
