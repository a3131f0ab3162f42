//! Moving the camera, and keying its path.

use bevy_egui::egui::{Event, Key, Modifiers, PointerButton, TouchDeviceId, TouchId, TouchPhase, vec2};
use glam::DVec3;

use super::user::User;
use crate::viewer::view::Sticks;
use crate::{Fractal, RenderMode, SceneFractal};

/// In front of very nearly the unit ball.
fn at_the_ball() -> (User, f64) {
    let mut user = User::new();
    let scene = &mut user.editor().document.scene;
    scene.fractals[0] = SceneFractal::new(Fractal::julia(0.0).with_iterations(10));
    (scene.stage.camera.eye, scene.stage.camera.look_at) = (Some(5.0 * DVec3::Z), Some(DVec3::ZERO));
    user.harness.run_steps(2);
    (user, 2f64.powf(1.0 / 1024.0))
}

#[test]
fn the_wheel_closes_in_on_what_is_under_the_pointer_and_never_passes_through() {
    let (mut user, radius) = at_the_ball();
    let pointer = user.middle("view") + vec2(60.0, -40.0);
    let eyes = [(); 80].map(|()| {
        user.turn_the_wheel(pointer, 1.0);
        user.viewpoint().eye
    });
    let heights = eyes.map(|eye| eye.length() - radius);
    assert!(heights.windows(2).all(|pair| (0.75..0.85).contains(&(pair[1] / pair[0]))), "{heights:?}");
    assert!(eyes[79].x > 0.1 && (eyes[79].x / eyes[79].y - 1.5).abs() < 1e-3, "{}", eyes[79]);
    assert!(matches!(user.editor().shown_scene().fractals[0].mode, Some(RenderMode::Chunks(_))));
    user.wait("the CPU's picture", |user| user.harness.state().viewport.is_traced());
    for by in [vec2(400.0, 0.0), vec2(0.0, 250.0), vec2(-400.0, -250.0)] {
        user.drag(pointer, by, Modifiers::NONE);
        assert!(user.viewpoint().eye.length() > radius);
    }
}

#[test]
fn a_flight_slows_down_near_the_surface_and_a_bookmark_brings_the_view_back() {
    let (mut user, radius) = at_the_ball();
    let start = user.viewpoint();
    [Key::B, Key::V].into_iter().for_each(|key| user.tap(key));
    user.hold(Key::W, |user| user.viewpoint().eye.length() < radius + 0.2);
    let near = user.viewpoint();
    assert!(near.eye.length() > radius && near.eye.distance(near.look_at) < 0.5, "{near:?}");
    user.hold(Key::E, |user| user.viewpoint().up.x > 0.2);
    user.tap(Key::L);
    assert_eq!(user.viewpoint().up, DVec3::Y);
    user.tap(Key::Num1);
    assert_eq!(user.viewpoint(), start);
    assert_eq!(user.scene().to_string().parse().as_ref(), Ok(user.scene()));
}

#[test]
fn every_double_click_focuses() {
    let (mut user, radius) = at_the_ball();
    for by in [vec2(50.0, 0.0), vec2(0.0, 50.0), vec2(-50.0, -20.0)] {
        let (pos, before) = (user.middle("view") + by, user.viewpoint().look_at);
        user.harness.event(Event::PointerMoved(pos));
        for pressed in [true, false, true, false] {
            user.harness.event(Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            });
        }
        user.harness.step();
        let focus = user.viewpoint().look_at;
        assert!((focus.length() - radius).abs() < 0.01 && focus.distance(before) > 0.1, "{focus}");
    }
}

#[test]
fn views_are_keyed_one_after_another_and_moving_changes_no_key() {
    let (mut user, _) = at_the_ball();
    let views = [0.0, 2.0, 8.0].map(|clicks| {
        user.turn_the_wheel(user.middle("view"), clicks);
        user.tap(Key::K);
        user.viewpoint()
    });
    let keys = |user: &User| {
        Vec::from_iter(user.scene().timeline.tracks[0].keys.iter().map(|key| (key.time, key.value.0[2])))
    };
    assert_eq!(keys(&user), [0, 1, 2].map(|n| (3.0 * n as f64, views[n].eye.z)));
    user.drag(user.middle("view"), vec2(50.0, 0.0), Modifiers::NONE);
    assert!(user.viewpoint() != views[2] && keys(&user)[2] == (6.0, views[2].eye.z));
    user.tap(Key::Escape);
    assert_eq!(user.viewpoint(), views[2]);
    user.click("Timeline");
    user.click("Even the speed");
    assert!(
        (keys(&user)[1].0 - 1.2).abs() < 0.2 && user.scene().timeline.duration == 6.0,
        "{:?}",
        keys(&user)
    );
}

#[test]
fn a_recorded_flight_is_one_edit_that_ends_where_it_stopped() {
    let (mut user, _) = at_the_ball();
    user.tap(Key::R);
    user.hold(Key::W, |user| user.viewpoint().eye.z < 3.0);
    let end = user.viewpoint();
    user.tap(Key::R);
    let eye_at = |time| user.scene().at(time).unwrap().stage.camera.eye.unwrap();
    assert_eq!([0.0, user.scene().timeline.duration].map(eye_at), [5.0 * DVec3::Z, end.eye]);
    user.press(Modifiers::COMMAND, Key::Z);
    assert!(user.scene().timeline.tracks.is_empty() && user.viewpoint() == end);
}

#[test]
fn paths_are_traced_at_rest_until_there_is_any_input() {
    let (mut user, _) = at_the_ball();
    user.harness.set_size(vec2(480.0, 240.0));
    user.tap(Key::P);
    user.wait("the picture", |user| user.harness.state().viewport.is_traced());
    user.harness.key_down(Key::X);
    user.harness.step();
    assert!(!user.editor().viewport.is_traced());
}

#[test]
fn a_gamepad_flies_only_in_a_flight_and_stops_short_of_the_surface() {
    let (mut user, radius) = at_the_ball();
    user.gamepad.set(Some(Sticks { thrust: DVec3::NEG_Z, turn: DVec3::ZERO }));
    user.harness.run_steps(4);
    assert_eq!(user.viewpoint().eye, 5.0 * DVec3::Z);
    user.tap(Key::V);
    user.wait("the flight", |user| user.viewpoint().eye.z < radius + 0.2);
    assert!(user.viewpoint().eye.z > radius && user.harness.state().is_waiting);
}

#[test]
fn two_fingers_zoom_between_them_and_do_not_orbit() {
    let (mut user, _) = at_the_ball();
    let middle = user.middle("view");
    for (phase, apart) in [(TouchPhase::Start, 40.0), (TouchPhase::Move, 40.0), (TouchPhase::Move, 80.0)] {
        let fingers = [(0, -apart), (1, apart)].map(|(id, x)| Event::Touch {
            device_id: TouchDeviceId(0),
            id: TouchId(id),
            phase,
            pos: middle + vec2(x, 0.0),
            force: None,
        });
        user.harness
            .input_mut()
            .events
            .extend([Event::PointerMoved(middle - vec2(apart, 0.0))].into_iter().chain(fingers));
        user.harness.step();
    }
    assert!(user.viewpoint().eye.distance(3.0 * DVec3::Z) < 0.02, "{:?}", user.viewpoint());
}
