//! What a player sees while a level loads, is dug and is flown over.

use super::*;
use crate::{ChunkProgress, ChunkSettings, FractalStatus, Shape};

const CHUNKS: RenderMode = RenderMode::Chunks(ChunkSettings::new(48).with_finest(512));

#[test]
fn a_fractal_is_drawn_by_the_time_that_it_is_ready() {
    for mode in [MARCHED, RenderMode::mesh(32), CHUNKS] {
        let mut test = TestApp::new();
        let fractal = test.spawn((ball(mode), glowing(0xffffff)));
        let mut frames =
            (0..10_000).map(|_| (test.next_frame(), test.entity(fractal).get::<FractalStatus>().copied()));
        let (picture, _) = frames.find(|(_, status)| *status == Some(FractalStatus::Ready)).unwrap();
        assert!(covered(&picture) > 2000, "{mode:?}");
    }
}

#[test]
fn chunks_have_the_look_of_the_marched_surface_and_no_frame_of_a_flight_has_a_hole() {
    let (mut test, surface) = (TestApp::new(), Surface { emission: 1.0, ..Surface::marble() });
    let fractal = test.spawn((ball(MARCHED), surface, Transform::from_scale(Vec3::new(-1.2, 1.0, 1.0))));
    let marched = test.picture();
    test.entity(fractal).insert(CHUNKS);
    let chunked = test.picture();
    assert!(overlap(&marched, &chunked) > 0.99 && difference(&marched, &chunked) < 0.03);

    let meshed = |test: &mut TestApp| test.entity(fractal).get::<ChunkProgress>().unwrap().meshed;
    let before = meshed(&mut test);
    for step in 0..40 {
        test.set_camera(Transform::from_xyz(0.01 * step as f32, 0.0, 1.5 - 0.008 * step as f32));
        assert_eq!(covered(&test.next_frame()), SIDE.pow(2) as usize, "in frame {step}");
    }
    assert!(meshed(&mut test) > before + 20);
}

#[test]
fn a_marched_fractal_shows_each_of_a_thousand_holes_in_the_frame_that_digs_it() {
    let mut test = TestApp::new();
    test.set_camera((orthographic(2.4), Transform::from_xyz(0.0, 0.0, 4.0)));
    let hole = |n: u32| {
        let middle = (Vec2::new((n % 32) as f32, (n / 32) as f32) - 15.5) / 16.0;
        Shape::cylinder(middle.extend(-0.03), middle.extend(0.03), 0.022)
    };
    let fractal = test.spawn((ball(MARCHED), glowing(0xffffff)));
    // A thin plate of it, since software Vulkan would give up on a ray that crawls down a long hole.
    test.entity(fractal)
        .insert(Slice::default().with_bounds(Bounds::new([-1.1, -1.1, -0.01], [1.1, 1.1, 0.01])));
    let whole = covered(&test.picture());
    test.entity(fractal).get_mut::<Slice>().unwrap().subtract_shape(hole(0));
    let mut last = covered(&test.picture());
    for row in 0..32 {
        let mut entity = test.entity(fractal);
        (0..32).for_each(|n| entity.get_mut::<Slice>().unwrap().subtract_shape(hole(32 * row + n)));
        let now = covered(&test.next_frame());
        assert!(now > whole / 2 && (now < last || !(1..31).contains(&row)), "row {row}: {now} after {last}");
        last = now;
    }
    // Holes are 2.5 pixels apart, and each holds the middles of three.
    let share = 3.0 / (2.5 * 2.5);
    assert!((last as f32 / whole as f32 - (1.0 - share)).abs() < 0.01, "{last} of {whole}");
    test.entity(fractal).get_mut::<Slice>().unwrap().shapes.clear();
    assert_eq!(covered(&test.next_frame()), whole);
}
