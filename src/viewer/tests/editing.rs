//! Changing a scene, its history and its file.

use std::time::{Duration, Instant};

use bevy_egui::egui::{Event, Key, Modifiers, PointerButton, Vec2, vec2};
use egui_kittest::kittest::Queryable;

use super::user::User;
use crate::import;
use crate::viewer::dialogs::Action;
use crate::viewer::platform::Store;

#[test]
fn a_drag_is_one_step_of_history() {
    let mut user = User::new();
    user.drag(user.middle("slices along w"), vec2(120.0, 0.0), Modifiers::NONE);
    let w = user.object().slice.w;
    user.drag(user.middle("view"), vec2(100.0, 0.0), Modifiers::SHIFT);
    assert!(w > 0.3 && user.object().slice.rotations[0].degrees > 20.0);
    let states = [Key::Z, Key::Z, Key::Y].map(|key| {
        user.press(Modifiers::COMMAND, key);
        (user.object().slice.w, user.object().slice.rotations.len(), user.sees("(edited)"))
    });
    assert_eq!(states, [(w, 0, true), (0.0, 0, false), (w, 0, true)]);
}

#[test]
fn a_preset_that_plays_gets_a_strip_of_its_own_and_looking_at_it_is_no_edit() {
    let newest_slice = |user: &User| {
        let textures = user.harness.ctx.tex_manager();
        let textures = textures.read();
        textures.allocated().filter(|(_, texture)| texture.size == [58; 2]).map(|(&id, _)| id).max()
    };
    let mut user = User::new();
    user.wait("the strip", |user| newest_slice(user).is_some());
    user.wait("the window to rest", |user| !user.harness.state().is_waiting);
    let first = newest_slice(&user);
    // It turns in a plane that its slice does not name.
    user.editor().request(Action::Preset("tumble"));
    user.wait("the new strip", |user| newest_slice(user) > first && user.scene().stage.camera.eye.is_some());
    let before = user.viewpoint();
    user.drag(user.middle("view"), vec2(100.0, 0.0), Modifiers::NONE);
    assert!(user.editor().is_playing && user.viewpoint() != before);
    assert!(user.object().slice.rotations.is_empty() && !user.sees("(edited)"));
}

#[test]
fn a_number_may_have_a_decimal_comma_and_nonsense_changes_nothing() {
    let mut user = User::new();
    for text in ["0,5", "abc", "1,000"] {
        user.set_w(text);
        assert_eq!(user.object().slice.w, 0.5, "{text}");
    }
}

#[test]
fn half_typed_text_leaves_the_shape_and_its_controls() {
    let mut user = User::new();
    let before = user.object().clone();
    user.click("formula text");
    for (text, words) in [("z^2 + sni(z)", "did you mean `sin`"), ("z^3 +", "expected"), ("z^3", "no c yet")]
    {
        user.type_text(text);
        std::thread::sleep(Duration::from_millis(600));
        user.harness.run_steps(2);
        assert!(user.sees(words) && user.sees("map of c") && *user.object() == before, "{text}");
    }
    user.press(Modifiers::COMMAND, Key::Enter);
    assert!(user.object().fractal.formula == "z^3" && !user.sees("map of c"));
    user.type_text("param mix = 0.5; z^2 + mix*c");
    user.wait("the slider", |user| user.sees("map of c"));
    user.drag(user.middle("mix") - vec2(60.0, 0.0), vec2(20.0, 0.0), Modifiers::NONE);
    assert!(user.object().fractal.parameters.contains_key("mix"));
}

#[test]
fn a_function_is_completed_and_explained() {
    let mut user = User::new();
    user.click("formula text");
    user.type_text("c + boxf");
    user.tap(Key::Tab);
    user.harness.event(Event::Text("z, 1".to_owned()));
    user.wait("the formula", |user| user.object().fractal.formula == "c + boxfold(z, 1)");
    assert!(user.sees("Mirrors back each of the first three parts"));
}

#[test]
fn c_is_picked_on_its_map() {
    let mut user = User::new();
    let (before, start) = (user.object().fractal.c.to_array(), Instant::now());
    while user.object().fractal.c.to_array() == before && start.elapsed() < Duration::from_secs(120) {
        user.click("map of c");
    }
    let [real, imaginary, j, _] = user.object().fractal.c.to_array();
    assert!((-1.0..0.0).contains(&real) && imaginary.abs() < 0.5 && j == before[2], "{real} {imaginary}");
}

#[test]
fn a_step_keeps_its_numbers_when_it_is_moved_and_takes_them_along_when_it_goes() {
    let mut user = User::new();
    user.click("catalogue");
    user.click("a stack of steps");
    user.drag(user.middle("inner") - vec2(60.0, 0.0), vec2(20.0, 0.0), Modifiers::NONE);
    user.click("raise step 2");
    let fractal = &user.object().fractal;
    assert!(
        fractal.formula.ends_with("add_c4(scaled3(box_fold1(sphere_fold2(z))))")
            && fractal.parameters.contains_key("inner2")
    );
    user.click("remove step 1");
    user.click("Take turns with…");
    user.click("bulb");
    let fractal = &user.object().fractal;
    assert!(fractal.formula.ends_with("else power_bulb5(z)") && fractal.parameters.is_empty(), "{fractal:?}");
}

#[test]
fn changing_a_keyed_setting_makes_a_key_which_can_be_moved_and_deleted() {
    let mut user = User::new();
    let keys = |user: &User| {
        user.scene()
            .timeline
            .tracks
            .iter()
            .flat_map(|track| &track.keys)
            .map(|key| (key.time, key.value.0[0]))
            .collect::<Vec<_>>()
    };
    user.click("Timeline");
    user.click("add a key");
    user.click("w");
    user.click("playhead");
    user.set_w("0.4");
    assert!(keys(&user) == [(0.0, 0.0), (4.0, 0.4)] && user.object().slice.w == 0.0, "{:?}", keys(&user));
    user.drag(user.middle("key 1 of w"), vec2(200.0, 0.0), Modifiers::NONE);
    assert!(keys(&user)[1].0 > 5.0);
    user.click("Delete the key");
    user.click("4D turn");
    assert_eq!(keys(&user), [(0.0, 0.0), (0.0, 0.0), (8.0, 360.0)]);
    assert!(user.editor().is_playing && user.scene().time > 0.0);
}

#[test]
fn a_parameter_that_loses_its_keys_has_its_default_again() {
    let mut user = User::new();
    let scene = &mut user.editor().document.scene;
    scene.fractals[0].fractal.formula = "power".to_owned();
    scene.timeline.tracks.push(crate::Track::new("param.p", crate::Easing::Linear, [(4.0, 3.0)]));
    ["Timeline", "key 0 of param.p", "Delete the key"].into_iter().for_each(|label| user.click(label));
    assert!(user.scene().timeline.tracks.is_empty());
    assert_eq!(user.object().field().unwrap().parameters()["p"], 5.0.into());
}

#[test]
fn an_edited_key_of_two_turns_is_saved_as_two_turns() {
    let mut user = User::new();
    let turns = crate::Track::new("xw", crate::Easing::Linear, [(0.0, 0.0), (8.0, 720.0)]);
    let scene = &mut user.editor().document.scene;
    (scene.timeline, scene.time) = (crate::Timeline::new(8.0, crate::Repeat::Once).with_track(turns), 8.0);
    user.click("Slice");
    let slider = user.harness.get_by_role_and_label(bevy_egui::egui::accesskit::Role::Slider, "xw").rect();
    user.drag(slider.center(), vec2(-300.0, 0.0), Modifiers::NONE);
    user.press(Modifiers::COMMAND, Key::S);
    user.give_path("turns.ron");
    let keys = import::open(user.path("turns.ron")).unwrap().content.timeline.tracks.remove(0).keys;
    assert_eq!(keys.iter().map(|key| key.value.0[0]).collect::<Vec<_>>(), [0.0, 540.0]);
}

#[test]
fn the_window_may_be_made_tiny() {
    let mut user = User::new();
    user.click("Timeline");
    for side in [500.0, 300.0, 40.0] {
        user.harness.set_size(Vec2::splat(side));
        user.harness.run_steps(3);
    }
    user.harness.set_size(vec2(1280.0, 720.0));
    user.harness.run_steps(3);
    user.set_w("0.25");
    assert_eq!(user.object().slice.w, 0.25);
}

#[test]
fn nothing_is_discarded_or_overwritten_unasked() {
    let mut user = User::new();
    std::fs::write(user.path("old.ron"), "precious").unwrap();
    user.set_w("0.25");
    user.press(Modifiers::COMMAND, Key::S);
    user.give_path("old.ron");
    assert!(user.sees("exists already"));
    user.click("Cancel");
    user.press(Modifiers::COMMAND, Key::Q);
    user.click("Cancel");
    assert!(!user.editor().wants_to_quit && std::fs::read(user.path("old.ron")).unwrap() == b"precious");

    user.click("Gallery");
    user.click("gold");
    user.click("Save");
    user.give_path("new");
    assert_eq!(user.scene().name, "gold");
    assert!(user.editor().document.path.is_none());
    user.press(Modifiers::COMMAND, Key::O);
    user.give_path("new.fractal.ron");
    user.wait("the file", |user| user.object().slice.w == 0.25);
    assert_eq!(Store::new(Some(user.path("state"))).recent, [user.path("new.fractal.ron")]);
    let broken = user.path("old.ron");
    user.editor().request(Action::Open(broken));
    user.wait("the error", |user| user.sees("line 1"));
}

#[test]
fn unsaved_work_is_offered_after_a_crash_and_only_then() {
    let mut user = User::new();
    user.set_w("0.25");
    let (folder, has_autosave) = (user.folder.clone(), |user: &User| {
        let mut files = std::fs::read_dir(user.path("state")).into_iter().flatten().flatten();
        files.any(|entry| entry.path().extension().unwrap() == "ron")
    });
    user.wait("the autosave", has_autosave);
    assert!(!User::within(folder.clone()).sees("Recover"));
    drop(user);
    let mut user = User::within(folder.clone());
    user.click("Recover");
    assert!(user.object().slice.w == 0.25 && user.sees("(edited)"));
    user.press(Modifiers::COMMAND, Key::Q);
    user.click("Discard");
    assert!(user.editor().wants_to_quit);
    drop(user);
    assert!(!User::within(folder).sees("Recover"));
}

#[test]
fn a_view_that_was_found_survives_a_crash() {
    let (mut user, eye) = (User::new(), Some(glam::DVec3::new(1.0, 2.0, 3.0)));
    user.harness.step();
    assert!(!user.editor().document.is_worth_recovering());
    user.editor().document.scene.stage.camera.eye = eye;
    user.harness.step();
    let folder = user.folder.clone();
    drop(user);
    let mut user = User::within(folder);
    user.click("Recover");
    assert_eq!(user.editor().document.scene.stage.camera.eye, eye);
}

#[test]
fn the_study_tab_shows_an_orbit_a_histogram_and_a_dimension() {
    let mut user = User::new();
    user.click("Study");
    user.wait("the plane", |user| user.sees("Click a point"));
    user.click("Dimension");
    user.click("Histograms");
    user.click("the plane");
    user.wait("all three", |user| {
        user.sees("after 10 steps") && user.sees("most often") && user.sees("Box-counting dimension 2.")
    });
}

#[test]
fn a_mutation_replaces_the_shape_and_can_be_undone() {
    let mut user = User::new();
    let before = user.object().clone();
    user.press(Modifiers::NONE, Key::M);
    user.wait("the mutations", |user| user.sees("Choose one"));
    user.click("mutation 3");
    user.click("Back");
    assert_eq!(*user.object(), before);
    user.wait("the mutations", |user| user.sees("Choose one"));
    user.click("mutation 3");
    user.click("Done");
    assert!(user.object().fractal.c != before.fractal.c && user.object().surface == before.surface);
    user.click("Undo");
    assert_eq!(*user.object(), before);
}

#[test]
fn a_key_is_dragged_on_its_curve() {
    let mut user = User::new();
    ["Timeline", "Sweep w", "⏸ Pause", "Curves"].into_iter().for_each(|label| user.click(label));
    user.drag(user.middle("part 0 of key 1 of w"), vec2(130.0, 41.0), Modifiers::NONE);
    let key = user.scene().timeline.tracks[0].keys[1];
    assert!((key.time - 5.0).abs() < 0.1 && (key.value.0[0] - 0.1).abs() < 0.01, "{key:?}");
}

#[test]
fn curves_can_open_while_the_pointer_is_held() {
    let mut user = User::new();
    ["Timeline", "Sweep w", "⏸ Pause"].into_iter().for_each(|label| user.click(label));
    let (pos, modifiers) = (user.middle("Curves"), Modifiers::NONE);
    let press = |pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers };
    user.harness.event(Event::PointerMoved(pos));
    user.harness.step();
    user.harness.input_mut().events.extend([press(true), press(false), press(true)]);
    user.harness.run_steps(4);
    assert!(user.middle("part 0 of key 1 of w").y < user.middle("part 0 of key 0 of w").y);
}

#[test]
fn markers_stretch_with_the_timeline() {
    let mut user = User::new();
    ["Timeline", "Sweep w", "⏸ Pause"].into_iter().for_each(|label| user.click(label));
    let timeline = &mut user.editor().document.scene.timeline;
    timeline.markers.push(crate::Marker { name: "half".to_owned(), time: timeline.duration / 2.0 });
    user.click("length");
    user.enter("30");
    assert_eq!(user.scene().timeline.markers[0].time, 15.0);
}

#[test]
fn escape_closes_a_menu_before_the_export_panel() {
    let mut user = User::new();
    ["Export", "File"].into_iter().for_each(|label| user.click(label));
    assert!(user.sees("Save as"));
    user.tap(Key::Escape);
    assert!(!user.sees("Save as") && user.editor().export.is_open);
    user.tap(Key::Escape);
    assert!(!user.editor().export.is_open);
}
