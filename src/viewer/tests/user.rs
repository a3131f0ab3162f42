//! Someone at the viewer, with a mouse and a keyboard.

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use bevy_egui::egui::{Event, Key, Modifiers, PointerButton, Pos2, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use tempfile::TempDir;

use crate::viewer::editor::{Editor, FractalReport, WindowState};
use crate::viewer::platform::Store;
use crate::viewer::view::Sticks;
use crate::{Field, FractalScene, SceneFractal};

pub(super) struct User {
    pub(super) harness: Harness<'static, Editor>,
    pub(super) folder: Rc<TempDir>,
    pub(super) gamepad: Rc<Cell<Option<Sticks>>>,
}

impl User {
    pub(super) fn new() -> Self {
        Self::within(TempDir::new().unwrap().into())
    }

    pub(super) fn within(folder: Rc<TempDir>) -> Self {
        let editor =
            Editor::new(FractalScene::default_preset(), None, Store::new(Some(folder.path().join("state"))));
        let builder = Harness::builder().with_size(vec2(1280.0, 720.0)).with_step_dt(0.04);
        let gamepad = Rc::<Cell<_>>::default();
        let sticks = gamepad.clone();
        // It stands in for the plugin, which reports each fractal's field.
        let show = move |ui: &mut bevy_egui::egui::Ui, editor: &mut Editor| {
            let report = |object: &SceneFractal| FractalReport {
                field: Field::without_fitting(&object.fractal, &object.slice)
                    .ok()
                    .filter(|_| !object.hidden)
                    .map(Into::into),
                ..Default::default()
            };
            let statuses = editor.document.posed().fractals.iter().map(report).collect();
            editor.show(ui, &WindowState { statuses, gamepad: sticks.get(), ..Default::default() })
        };
        let mut user = Self { harness: builder.build_ui_state(show, editor), folder, gamepad };
        user.wait("the camera", |user| user.scene().stage.camera.eye.is_some());
        user
    }

    pub(super) fn editor(&mut self) -> &mut Editor {
        self.harness.state_mut()
    }

    pub(super) fn scene(&self) -> &FractalScene {
        &self.harness.state().document.scene
    }

    pub(super) fn object(&self) -> &SceneFractal {
        &self.scene().fractals[0]
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The limit only turns a hang into a failure.
    pub(super) fn wait(&mut self, what: &str, is_so: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !is_so(self) {
            assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting for {what}");
            std::thread::sleep(Duration::from_millis(10));
            self.harness.step();
        }
    }

    pub(super) fn sees(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    /// The last with that label, which is a dialog's if one is open, and a control's and not its name's.
    pub(super) fn middle(&self, label: &str) -> Pos2 {
        self.harness.get_all_by_label(label).last().unwrap().rect().center()
    }

    pub(super) fn click(&mut self, label: &str) {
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

    pub(super) fn drag(&mut self, from: Pos2, by: Vec2, modifiers: Modifiers) {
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

    pub(super) fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.harness.run_steps(4);
    }

    /// Into the field that has the focus, in place of what it holds.
    pub(super) fn type_text(&mut self, text: &str) {
        self.press(Modifiers::COMMAND, Key::A);
        self.harness.event(Event::Text(text.to_owned()));
        self.harness.run_steps(2);
    }

    pub(super) fn enter(&mut self, text: &str) {
        self.type_text(text);
        self.press(Modifiers::NONE, Key::Enter);
    }

    pub(super) fn viewpoint(&self) -> crate::viewer::view::Viewpoint {
        self.harness.state().viewpoint().unwrap()
    }

    pub(super) fn turn_the_wheel(&mut self, at: Pos2, clicks: f32) {
        let (unit, phase) = (bevy_egui::egui::MouseWheelUnit::Line, bevy_egui::egui::TouchPhase::Move);
        self.harness.event(Event::PointerMoved(at));
        self.harness.event(Event::MouseWheel {
            unit,
            delta: vec2(0.0, clicks),
            phase,
            modifiers: Modifiers::NONE,
        });
        self.harness.step();
    }

    pub(super) fn hold(&mut self, key: Key, until: impl Fn(&Self) -> bool) {
        self.harness.key_down(key);
        self.wait("the flight", until);
        self.harness.key_up(key);
        self.harness.step();
    }

    pub(super) fn tap(&mut self, key: Key) {
        self.press(Modifiers::NONE, key);
    }

    pub(super) fn set_w(&mut self, text: &str) {
        self.click("w value");
        self.enter(text);
    }

    pub(super) fn give_path(&mut self, name: &str) {
        self.enter(self.path(name).to_str().unwrap());
    }
}
