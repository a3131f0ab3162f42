//! The whole interface for one frame: shortcuts, layout, and turning changes into history.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use bevy_egui::egui::{CentralPanel, Context, Frame, Key, Modifiers, Panel, TextureId, Ui};

use super::dialogs::{Action, Dialog, Dialogs};
use super::document::Document;
use super::exporting::Exporter;
use super::panels::{Sidebar, Strip, TimelinePanel, Viewport};
use super::store::Store;
use super::{panels, tasks, widgets};
use crate::{Field, FractalError, FractalScene, MeshStatistics, Repeat, Timeline};

/// What the plugin says of one fractal.
#[derive(Clone, Default)]
pub(super) struct FractalReport {
    pub(super) field: Option<Arc<Field>>,
    pub(super) failure: Option<FractalError>,
    pub(super) progress: Option<f32>,
    pub(super) statistics: Option<MeshStatistics>,
}

/// What the window tells the editor.
#[derive(Default)]
pub(super) struct WindowState {
    pub(super) statuses: Vec<FractalReport>,
    pub(super) picture: Option<TextureId>,
    pub(super) mesh_time: Duration,
    pub(super) frame_time: Duration,
    /// The eye and what it looks at, while the user is moving them.
    pub(super) camera: Option<[glam::DVec3; 2]>,
}

pub(super) struct Editor {
    pub(super) document: Document,
    pub(super) store: Store,
    pub(super) dialogs: Dialogs,
    pub(super) exporter: Exporter,
    pub(super) viewport: Viewport,
    pub(super) timeline: TimelinePanel,
    sidebar: Sidebar,
    strip: Strip,
    /// The fractal that the panels edit.
    selected: usize,
    pub(super) is_playing: bool,
    pub(super) hides_panels: bool,
    /// The last thing worth saying, and whether it is an error.
    pub(super) message: (String, bool),
    pub(super) wants_to_quit: bool,
    /// Whether work is going on that the window should look in on.
    pub(super) is_waiting: bool,
    is_styled: bool,
}

/// Each shortcut as the help shows it, and what it does.
pub(super) const SHORTCUTS: [(&str, &str); 17] = [
    ("drag", "orbit"),
    ("right drag", "pan"),
    ("wheel", "zoom"),
    ("Shift + drag", "turn through the fourth dimension"),
    ("double click", "focus on that point"),
    ("F", "frame the set"),
    ("Left, Right", "move along w"),
    ("Space", "play or pause"),
    ("T", "show the timeline"),
    ("G", "gallery"),
    ("M", "mutations"),
    ("H", "hide the panels"),
    ("Ctrl + Z, Ctrl + Y", "undo, redo"),
    ("Ctrl + O", "open; or drop a file on the window"),
    ("Ctrl + S", "save; with Shift, under another name"),
    ("Ctrl + E", "export"),
    ("F1", "this help"),
];

impl Editor {
    pub(super) fn new(scene: FractalScene, path: Option<PathBuf>, store: Store) -> Self {
        Self {
            is_playing: !scene.timeline.tracks.is_empty(),
            document: Document::new(scene, path),
            dialogs: Dialogs::new(store.abandoned().map(Dialog::Recover)),
            store,
            exporter: Exporter::default(),
            viewport: Viewport::default(),
            timeline: TimelinePanel::default(),
            sidebar: Sidebar::default(),
            strip: Strip::default(),
            selected: 0,
            hides_panels: false,
            message: Default::default(),
            wants_to_quit: false,
            is_waiting: false,
            is_styled: false,
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, window_state: &WindowState) {
        let context = ui.ctx().clone();
        if !std::mem::replace(&mut self.is_styled, true) {
            context.all_styles_mut(widgets::set_style);
            // On a slow GPU, even a quick click can span two long frames.
            context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
            ui.set_style(context.global_style());
        }
        let shortcuts = !self.dialogs.is_open() && !context.text_edit_focused();
        self.run_commands(&context, shortcuts);
        self.advance(context.input(|input| input.unstable_dt));
        if !self.hides_panels {
            Panel::top("menu").show_inside(ui, |ui| panels::menu_bar(ui, self));
            Panel::bottom("status").show_inside(ui, |ui| panels::status_bar(ui, self, window_state));
        }

        let before = self.document.posed();
        let mut scene = before.clone();
        self.selected = self.selected.min(scene.fractals.len().saturating_sub(1));
        if !self.hides_panels {
            if self.timeline.is_open {
                Panel::bottom("timeline").show_inside(ui, |ui| {
                    self.timeline.show(ui, &mut scene, self.selected, &mut self.is_playing)
                });
            }
            let sidebar = Panel::left("sidebar").resizable(false).exact_size(318.0);
            sidebar.show_inside(ui, |ui| {
                let statuses = &window_state.statuses;
                self.sidebar.show(ui, &mut scene, &mut self.selected, statuses, &mut self.dialogs)
            });
            Panel::bottom("strip").show_inside(ui, |ui| self.show_strip(ui, &mut scene));
        }
        CentralPanel::default()
            .frame(Frame::NONE)
            .show_inside(ui, |ui| self.viewport.show(ui, &mut scene, self.selected, window_state, shortcuts));
        self.document.apply_edits(before, scene);

        self.show_dialogs(&context);
        let is_mid_edit = context.input(|input| input.pointer.any_down() || !input.keys_down.is_empty())
            || context.text_edit_focused();
        if !is_mid_edit
            && window_state.camera.is_none()
            && self.document.settle() | self.document.note_the_camera()
        {
            self.autosave();
        }
        self.is_waiting = tasks::take_waiting(&context);
    }

    pub(super) fn autosave(&mut self) {
        self.store.autosave(self.document.is_worth_recovering().then(|| self.document.scene.clone()));
    }

    pub(super) fn step(&mut self, is_back: bool) {
        self.document.step(is_back);
        self.autosave();
    }

    fn show_strip(&mut self, ui: &mut Ui, scene: &mut FractalScene) {
        ui.horizontal(|ui| {
            ui.vertical(|ui| {
                ui.set_width(92.0);
                ui.add_space(5.0);
                let label = if self.is_playing { "⏸ Pause" } else { "▶ Play" };
                let play = ui.add_sized([92.0, 22.0], widgets::primary(label));
                if play.on_hover_text("Play the timeline, or else sweep w (Space)").clicked() {
                    toggle_playing(&mut self.is_playing, scene, self.selected);
                }
                let timeline = bevy_egui::egui::Button::new("Timeline").selected(self.timeline.is_open);
                self.timeline.is_open ^= ui
                    .add_sized([92.0, 22.0], timeline)
                    .on_hover_text("Animate the numbers and colours with keys (T)")
                    .clicked();
            });
            if self.strip.show(ui, scene, self.selected, self.is_playing) {
                self.is_playing = false;
            }
        });
    }

    fn advance(&mut self, seconds: f32) {
        let scene = &mut self.document.scene;
        let period = scene.timeline.period();
        self.is_playing &= !scene.timeline.tracks.is_empty();
        if self.is_playing && !self.dialogs.is_open() {
            // The first frame after a rest would otherwise jump by the length of the rest.
            let time = scene.time + f64::from(seconds).min(0.25);
            self.is_playing = scene.timeline.repeat != Repeat::Once || time < period;
            scene.time = if self.is_playing { time.rem_euclid(period) } else { period };
        }
    }

    fn run_commands(&mut self, context: &Context, has_the_keyboard: bool) {
        let pressed = |modifiers, key| context.input_mut(|input| input.consume_key(modifiers, key));
        let (command, both) = (Modifiers::COMMAND, Modifiers::COMMAND | Modifiers::SHIFT);
        if !self.dialogs.is_open() {
            // Those with Shift come first, since the others would match them too.
            for (modifiers, key, action) in [
                (both, Key::S, Action::AskWhereToSave),
                (command, Key::S, Action::Save),
                (command, Key::O, Action::AskWhatToOpen),
                (command, Key::Q, Action::Quit),
            ] {
                if pressed(modifiers, key) {
                    self.request(action);
                }
            }
            if pressed(command, Key::E) {
                self.dialogs.open(Dialog::Export);
            }
        }
        if !has_the_keyboard {
            return;
        }
        let plain = |key| context.input(|input| input.modifiers.is_none()) && pressed(Modifiers::NONE, key);
        if pressed(both, Key::Z) || pressed(command, Key::Y) {
            self.step(false);
        } else if pressed(command, Key::Z) {
            self.step(true);
        }
        for (key, dialog) in [(Key::G, Dialog::Gallery), (Key::M, Dialog::Mutations), (Key::F1, Dialog::Help)]
        {
            if plain(key) {
                self.dialogs.open(dialog);
            }
        }
        self.timeline.is_open ^= plain(Key::T);
        self.hides_panels ^= plain(Key::H);
        if context.memory(|memory| memory.focused().is_none()) && plain(Key::Space) {
            toggle_playing(&mut self.is_playing, &mut self.document.scene, self.selected);
        }
    }
}

/// A scene that stands still is given a sweep of w.
pub(super) fn toggle_playing(is_playing: &mut bool, scene: &mut FractalScene, selected: usize) {
    *is_playing = !*is_playing;
    if scene.timeline.tracks.is_empty() && selected < scene.fractals.len() {
        scene.timeline = Timeline::sweep_w(-0.6..0.6, 4.0);
        (scene.timeline.tracks[0].fractal, scene.time) = (selected, 2.0);
    } else if *is_playing && scene.time >= scene.timeline.period() {
        scene.time = 0.0;
    }
}
