//! The whole interface, driven as a user would, with no window and no renderer.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use bevy_egui::egui::{Event, Key, Modifiers, PointerButton, Pos2, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use tempfile::TempDir;

use super::dialogs::Action;
use super::editor::{Editor, WindowState};
use super::exporting::Kind;
use super::store::Store;
use crate::{FractalScene, RenderMode, SceneFractal, import};

struct User {
    harness: Harness<'static, Editor>,
    folder: std::rc::Rc<TempDir>,
}

impl User {
    fn new() -> Self {
        Self::within(TempDir::new().unwrap().into())
    }

    fn within(folder: std::rc::Rc<TempDir>) -> Self {
        let editor =
            Editor::new(FractalScene::default_preset(), None, Store::new(Some(folder.path().join("state"))));
        let builder = Harness::builder().with_size(vec2(1280.0, 720.0)).with_step_dt(0.04);
        let mut user = Self {
            harness: builder
                .build_ui_state(|ui, editor: &mut Editor| editor.show(ui, &WindowState::default()), editor),
            folder,
        };
        user.wait("the camera", |user| user.scene().stage.camera.eye.is_some());
        user
    }

    fn editor(&mut self) -> &mut Editor {
        self.harness.state_mut()
    }

    fn scene(&self) -> &FractalScene {
        &self.harness.state().document.scene
    }

    fn object(&self) -> &SceneFractal {
        &self.scene().fractals[0]
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The limit only turns a hang into a failure.
    fn wait(&mut self, what: &str, is_so: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !is_so(self) {
            assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting for {what}");
            std::thread::sleep(Duration::from_millis(10));
            self.harness.step();
        }
    }

    fn sees(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    /// The last with that label, which is a dialog's if one is open, and a control's and not its name's.
    fn middle(&self, label: &str) -> Pos2 {
        self.harness.get_all_by_label(label).last().unwrap().rect().center()
    }

    fn click(&mut self, label: &str) {
        let pos = self.middle(label);
        let button = |pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        [Event::PointerMoved(pos), button(true), button(false)]
            .into_iter()
            .for_each(|event| self.harness.event(event));
        // Long enough for panels to slide open, and for the next click not to be a double one.
        self.harness.run_steps(16);
    }

    fn drag(&mut self, from: Pos2, by: Vec2, modifiers: Modifiers) {
        let button =
            |pos, pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers };
        let moves = [0.3, 0.6, 1.0].map(|share| Event::PointerMoved(from + share * by));
        for event in [Event::PointerMoved(from), button(from, true)]
            .into_iter()
            .chain(moves)
            .chain([button(from + by, false)])
        {
            self.harness.event_modifiers(event, modifiers);
        }
        self.harness.run_steps(4);
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.harness.run_steps(4);
    }

    /// Into the field that has the focus, in place of what it holds.
    fn type_text(&mut self, text: &str) {
        self.press(Modifiers::COMMAND, Key::A);
        self.harness.event(Event::Text(text.to_owned()));
        self.harness.run_steps(2);
    }

    fn enter(&mut self, text: &str) {
        self.type_text(text);
        self.press(Modifiers::NONE, Key::Enter);
    }

    fn set_w(&mut self, text: &str) {
        self.click("w value");
        self.enter(text);
    }

    fn give_path(&mut self, name: &str) {
        self.enter(self.path(name).to_str().unwrap());
    }
}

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
fn a_number_may_have_a_decimal_comma_and_nonsense_changes_nothing() {
    let mut user = User::new();
    for text in ["0,5", "abc", "1,000"] {
        user.set_w(text);
        assert_eq!(user.object().slice.w, 0.5, "{text}");
    }
}

#[test]
fn the_formula_editor_names_a_mistake_and_makes_a_slider_for_a_parameter() {
    let mut user = User::new();
    user.click("formula text");
    user.type_text("z^2 + sni(z)");
    assert!(user.sees("did you mean `sin`"));
    user.type_text("param mix = 0.5; z^2 + mix*c");
    user.drag(user.middle("mix") - vec2(60.0, 0.0), vec2(20.0, 0.0), Modifiers::NONE);
    assert!(!user.sees("did you mean") && user.object().fractal.parameters.contains_key("mix"));
}

#[test]
fn c_is_picked_on_the_mandelbrot_set_and_the_camera_has_the_pointer_only_over_the_view() {
    let mut user = User::new();
    let (before, start) = (user.object().fractal.c.to_array(), Instant::now());
    while user.object().fractal.c.to_array() == before && start.elapsed() < Duration::from_secs(120) {
        user.click("c on the Mandelbrot set");
    }
    let [real, imaginary, j, _] = user.object().fractal.c.to_array();
    assert!((-1.0..0.0).contains(&real) && imaginary.abs() < 0.05 && j == before[2]);
    assert!(!user.editor().viewport.has_the_pointer);
    user.click("view");
    assert!(user.editor().viewport.has_the_pointer);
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
fn an_export_is_the_picture_of_the_saved_scene_in_its_mode() {
    let mut user = User::new();
    user.click("Look");
    user.click("wireframe");
    assert!(matches!(user.object().mode, Some(RenderMode::Wireframe(_))));
    let settings = crate::PictureSettings { samples: 1, ..crate::PictureSettings::new(48, 36) };
    user.editor().exporter.settings.picture = settings;
    user.press(Modifiers::COMMAND, Key::E);
    user.give_path("a.png");
    user.wait("the export", |user| user.sees("Wrote"));
    let scene = import::open(user.path("a.png")).unwrap().content;
    let pixels = scene.trace(&settings, &crate::Progress::new()).unwrap().to_srgb();
    assert!(
        scene == *user.scene()
            && image::open(user.path("a.png")).unwrap().into_rgba8().as_raw() == pixels.as_flattened()
    );

    user.editor().exporter.settings.picture =
        crate::PictureSettings { samples: 4096, ..crate::PictureSettings::new(2000, 2000) };
    user.press(Modifiers::COMMAND, Key::E);
    user.give_path("b.png");
    user.click("Cancel the export");
    user.wait("the end", |user| user.sees("cancelled"));
    assert!(!user.path("b.png").exists());
}

#[cfg(all(feature = "cli", unix))]
#[test]
fn the_copied_command_is_one_that_the_program_takes_and_the_shell_leaves_alone() {
    let mut user = User::new();
    user.editor().document.scene.name = "it's $(x) `y`".to_owned();
    let Editor { exporter, document, .. } = user.editor();
    (exporter.settings.print.wall, exporter.settings.triangles) = (Some(2.0), Some(900));
    for kind in Kind::ALL {
        exporter.settings.kind = kind;
        let line = exporter.settings.command(document).replacen("hyperfractal", r"printf '%s\0'", 1);
        let printed =
            String::from_utf8(std::process::Command::new("sh").args(["-c", &line]).output().unwrap().stdout)
                .unwrap();
        let words: Vec<_> = printed.split_terminator('\0').collect();
        assert_eq!(
            (words[1].parse().as_ref(), crate::cli::check_arguments(&words)),
            (Ok(&document.scene), Ok(()))
        );
    }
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
    user.click("Done");
    assert!(user.object().fractal.c != before.fractal.c && user.object().surface == before.surface);
    user.click("Undo");
    assert_eq!(*user.object(), before);
}
