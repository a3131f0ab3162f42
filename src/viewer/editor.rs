//! The whole interface for one frame: its layout, and turning changes into history.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use bevy_egui::egui::{CentralPanel, Context, Frame, Panel, TextureId, Ui};

use super::animation::{Recording, TimelinePanel};
use super::commands::Command;
use super::dialogs::{Dialog, Dialogs};
use super::document::Document;
use super::export::{ExportPanel, Queue};
use super::panels::{FormulaEditor, Sidebar, Strip, Tab};
use super::platform::Store;
use super::view::{Overlay, Sticks, Viewport};
use super::{panels, tasks, widgets};
use crate::scene::Item;
use crate::{Field, FractalError, FractalScene, MeshStatistics, Repeat};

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
    /// One for each of the scene's fractals, which is blank if that is hidden.
    pub(super) statuses: Vec<FractalReport>,
    pub(super) picture: Option<TextureId>,
    pub(super) mesh_time: Duration,
    pub(super) frame_time: Duration,
    pub(super) gamepad: Option<Sticks>,
}

#[derive(Default)]
pub(super) struct Selection {
    /// The one that the panels edit.
    pub(super) fractal: usize,
    /// What is chosen in the list of objects.
    pub(super) item: Option<Item>,
}

impl Selection {
    pub(super) fn choose(&mut self, item: Item) {
        self.item = Some(item);
        if let Item::Fractal(index) | Item::Shape(index, _) | Item::Cut(index, _) = item {
            self.fractal = index;
        }
    }

    fn keep_within(&mut self, scene: &FractalScene) {
        self.fractal = self.fractal.min(scene.fractals.len().saturating_sub(1));
        self.item.take_if(|chosen| scene.items().all(|item| item != *chosen));
    }
}

pub(super) struct Editor {
    pub(super) document: Document,
    pub(super) store: Store,
    pub(super) dialogs: Dialogs,
    pub(super) export: ExportPanel,
    pub(super) exports: Queue,
    pub(super) viewport: Viewport,
    pub(super) timeline: TimelinePanel,
    pub(super) recording: Option<Recording>,
    sidebar: Sidebar,
    strip: Strip,
    pub(super) selection: Selection,
    /// What has been asked for in this frame. It is done once the panels' edits have been taken in.
    pub(super) commands: Vec<Command>,
    pub(super) is_playing: bool,
    pub(super) hides_panels: bool,
    /// The last thing worth saying, and whether it is an error.
    pub(super) message: (String, bool),
    pub(super) wants_to_quit: bool,
    /// Whether work is going on that the window should look in on.
    pub(super) is_waiting: bool,
    is_styled: bool,
}

impl Editor {
    pub(super) fn new(scene: FractalScene, path: Option<PathBuf>, store: Store) -> Self {
        Self {
            is_playing: !scene.timeline.tracks.is_empty(),
            document: Document::new(scene, path),
            dialogs: Dialogs::new(store.abandoned().map(Dialog::Recover)),
            store,
            export: ExportPanel::default(),
            exports: Queue::default(),
            viewport: Viewport::default(),
            timeline: TimelinePanel::default(),
            recording: None,
            sidebar: Sidebar::default(),
            strip: Strip::default(),
            selection: Selection::default(),
            commands: Vec::new(),
            hides_panels: false,
            message: Default::default(),
            wants_to_quit: false,
            is_waiting: false,
            is_styled: false,
        }
    }

    /// What the plugin is given to draw.
    pub(super) fn shown_scene(&self) -> FractalScene {
        let mut scene = FractalScene { bookmarks: Vec::new(), ..self.document.in_view() };
        self.viewport.close_up.add_detail(&mut scene, self.is_playing);
        scene
    }

    pub(super) fn show(&mut self, ui: &mut Ui, window_state: &WindowState) {
        let context = ui.ctx().clone();
        if !std::mem::replace(&mut self.is_styled, true) {
            context.all_styles_mut(widgets::set_style);
            // On a slow GPU, even a quick click can span two long frames.
            context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
            ui.set_style(context.global_style());
        }
        let has_the_keyboard = !self.dialogs.is_open() && !context.text_edit_focused();
        self.read_shortcuts(&context, has_the_keyboard);
        self.advance(context.input(|input| input.unstable_dt));
        if !self.hides_panels {
            Panel::top("menu").show_inside(ui, |ui| panels::menu_bar(ui, self));
            Panel::bottom("status").show_inside(ui, |ui| panels::status_bar(ui, self, window_state));
        }

        let before = self.document.posed();
        let mut scene = before.clone();
        self.selection.keep_within(&scene);
        if !self.hides_panels {
            self.show_panels(ui, &mut scene, &window_state.statuses);
        }
        let overlay = self.overlay(has_the_keyboard);
        CentralPanel::default().frame(Frame::NONE).show_inside(ui, |ui| {
            self.viewport.show(ui, &mut scene, &mut self.selection, window_state, overlay)
        });
        self.document.apply_edits(before, scene);
        for command in std::mem::take(&mut self.commands) {
            self.run(command);
            context.request_repaint();
        }
        self.record(&context);
        self.show_dialogs(&context);
        if !self.is_mid_edit(&context) && self.document.settle() | self.document.note_the_camera() {
            self.autosave();
        }
        self.is_waiting = tasks::take_waiting(&context);
    }

    fn show_panels(&mut self, ui: &mut Ui, scene: &mut FractalScene, statuses: &[FractalReport]) {
        if self.timeline.is_open {
            Panel::bottom("timeline").show_inside(ui, |ui| {
                let (fractal, is_recording) = (self.selection.fractal, self.recording.is_some());
                self.timeline.show(
                    ui,
                    scene,
                    fractal,
                    (&mut self.is_playing, is_recording),
                    &mut self.commands,
                )
            });
        }
        let is_narrow = widgets::is_narrow(ui);
        let sidebar = match is_narrow {
            true => Panel::bottom("sidebar")
                .exact_size(ui.available_height() * if self.export.is_open { 0.65 } else { 0.42 }),
            false => Panel::left("sidebar").exact_size(318.0),
        };
        sidebar.resizable(false).show_inside(ui, |ui| match self.export.is_open {
            true => {
                self.export.show(ui, &self.document, &mut self.exports, self.is_playing, &mut self.commands)
            }
            false => self.sidebar.show(ui, scene, &mut self.selection, statuses, &mut self.commands),
        });
        if !(is_narrow && self.export.is_open) {
            Panel::bottom("strip").show_inside(ui, |ui| self.show_strip(ui, scene));
        }
    }

    fn overlay(&self, has_the_keyboard: bool) -> Overlay {
        let is_showing = |tab| !self.hides_panels && !self.export.is_open && self.sidebar.tab == tab;
        let off_the_path = "This view is off the camera's path. K keys it, and Escape goes back.";
        Overlay {
            aspect: self.export.aspect(),
            has_handles: is_showing(Tab::Stage),
            has_handles_on_cuts: is_showing(Tab::Slice),
            hint: (self.recording.as_ref().map(Recording::hint))
                .or_else(|| self.document.is_off_the_path.then(|| off_the_path.to_owned())),
            has_the_keyboard,
        }
    }

    /// The formula changes only when typing pauses, so each change of it is an edit of its own.
    fn is_mid_edit(&self, context: &Context) -> bool {
        widgets::is_holding(context) || context.text_edit_focused() && !FormulaEditor::has_the_focus(context)
    }

    pub(super) fn autosave(&mut self) {
        self.store.autosave(self.document.is_worth_recovering().then(|| self.document.scene.clone()));
    }

    fn show_strip(&mut self, ui: &mut Ui, scene: &mut FractalScene) {
        ui.horizontal(|ui| {
            ui.vertical(|ui| {
                ui.set_width(92.0);
                ui.add_space(5.0);
                let label = if self.is_playing { "⏸ Pause" } else { "▶ Play" };
                let play = ui.add_sized([92.0, 22.0], widgets::primary(label));
                if play.on_hover_text("Play the timeline, or else sweep w (Space)").clicked() {
                    self.commands.push(Command::Play);
                }
                let timeline = bevy_egui::egui::Button::new("Timeline").selected(self.timeline.is_open);
                self.timeline.is_open ^= ui
                    .add_sized([92.0, 22.0], timeline)
                    .on_hover_text("Animate the numbers and colours with keys (T)")
                    .clicked();
            });
            let start = self.is_playing.then(|| self.document.scene.at(0.0).ok()).flatten();
            let at_rest = start.as_ref().and_then(|start| start.fractals.get(self.selection.fractal));
            if self.strip.show(ui, scene, self.selection.fractal, at_rest) {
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
}
