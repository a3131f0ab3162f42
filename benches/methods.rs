//! Raba's comparison of stepping by distance with 1024 equal steps: time, and rays that go wrong.

mod common;

use bevy_hyperfractal::prelude::*;
use bevy_hyperfractal::{Field, Lens, Method, Picture, PictureSettings, Progress, Stage};

/// A ray is wrong if its hit is further than this from the true one: two of the equal steps.
const TOLERANCE: f32 = 0.005;

fn main() {
    // The picture that POV-Ray is timed on.
    let field = Field::new(&Fractal::default().with_iterations(11), &Slice::default())
        .expect("the settings are valid");
    let mut stage = Stage::default();
    (stage.camera.eye, stage.camera.look_at) = (Some([0.0, 0.0, 5.0].into()), Some([0.0; 3].into()));
    stage.camera.lens = Lens::Orthographic(3.0);
    let trace = |method, steps| {
        let mut settings = PictureSettings::new(1280, 720);
        (settings.samples, settings.preview, settings.method, settings.steps) = (1, true, method, steps);
        Picture::trace(&field, &Surface::default(), &stage, &settings, &Progress::new())
            .expect("the settings are valid")
    };

    let truth = trace(Method::Refined, Some(32_768));
    let wrong_rays = |picture: Picture| {
        picture
            .depth()
            .iter()
            .zip(truth.depth())
            .filter(|&(found, truth)| (found - truth).abs() > TOLERANCE)
            .count() as f64
    };
    common::report(&[
        ("distance", common::best_seconds(|| trace(Method::Distance, None))),
        ("step", common::best_seconds(|| trace(Method::Step, Some(1024)))),
        ("refined", common::best_seconds(|| trace(Method::Refined, Some(512)))),
        ("refined_wrong_rays", wrong_rays(trace(Method::Refined, Some(512)))),
        ("distance_wrong_rays", wrong_rays(trace(Method::Distance, None))),
        ("step_wrong_rays", wrong_rays(trace(Method::Step, Some(1024)))),
    ]);
}
