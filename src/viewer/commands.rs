//! What the keys, the menus and the panels' buttons ask for.

use bevy_egui::egui::{Context, Key, Modifiers, Popup};

use super::dialogs::{Action, Dialog};
use super::editor::Editor;
use super::platform::IN_A_BROWSER;
use super::view::Viewpoint;
use crate::Timeline;
use crate::scene::Item;
use crate::stage::Bookmark;
use crate::support::limits::MAX_BOOKMARKS;

#[derive(Clone)]
pub(super) enum Command {
    Request(Action),
    Say(&'static str),
    Undo,
    Redo,
    Gallery,
    Mutations,
    Help,
    Export,
    Timeline,
    HidePanels,
    Play,
    Frame,
    Fly,
    Level,
    PathTrace,
    Bookmark,
    GoTo(usize),
    /// At the playhead or, if that is at the last key, after it.
    KeyTheView,
    KeyTheViewAt(f64),
    Record,
    /// From the last thing that was begun.
    Escape,
    Remove(Item),
}

/// Each shortcut as the help shows it, and what it does.
pub(super) const SHORTCUTS: [(&str, &str); 23] = [
    ("drag", "orbit"),
    ("right drag", "pan"),
    ("wheel", "zoom towards the pointer"),
    ("Shift + drag", "turn through the fourth dimension"),
    ("double click", "focus on that point"),
    ("F", "frame the set"),
    ("V", "fly, with W A S D, Space, C, Q and E"),
    ("L", "level the horizon"),
    ("B, 1 to 9", "bookmark this view; go to a bookmark"),
    ("P", "trace paths of light"),
    ("Left, Right", "move along w"),
    ("Space", "play or pause"),
    ("T", "show the timeline"),
    ("K", "key this view"),
    ("R", "record a flight"),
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
    pub(super) fn read_shortcuts(&mut self, context: &Context, has_the_keyboard: bool) {
        use Command::*;
        let pressed = |modifiers, key| context.input_mut(|input| input.consume_key(modifiers, key));
        let (command, both) = (Modifiers::COMMAND, Modifiers::COMMAND | Modifiers::SHIFT);
        let is_free = !self.dialogs.is_open();
        // Those with Shift come first, since the others would match them too.
        let held = [
            (is_free, both, Key::S, Request(Action::AskWhereToSave)),
            (is_free, command, Key::S, Request(Action::Save)),
            (is_free, command, Key::O, Request(Action::AskWhatToOpen)),
            (is_free && !IN_A_BROWSER, command, Key::Q, Request(Action::Quit)),
            (is_free, command, Key::E, Export),
            (has_the_keyboard, both, Key::Z, Redo),
            (has_the_keyboard, command, Key::Y, Redo),
            (has_the_keyboard, command, Key::Z, Undo),
        ];
        self.commands.extend(held.into_iter().filter(|it| it.0 && pressed(it.1, it.2)).map(|it| it.3));
        // Letters that come in the same slow frame as a click are meant for the field that was clicked.
        if !has_the_keyboard || context.input(|input| input.modifiers.any() || input.pointer.any_pressed()) {
            return;
        }
        let plain = [
            (Key::G, Gallery),
            (Key::M, Mutations),
            (Key::F1, Help),
            (Key::T, Timeline),
            (Key::H, HidePanels),
            (Key::F, Frame),
            (Key::V, Fly),
            (Key::L, Level),
            (Key::P, PathTrace),
            (Key::B, Bookmark),
            (Key::K, KeyTheView),
            (Key::R, Record),
        ];
        let digits =
            (0..9).filter_map(|index| Some((Key::from_name(&(index + 1).to_string())?, GoTo(index))));
        let plays = !self.viewport.navigator.is_flying && context.memory(|memory| memory.focused().is_none());
        let escapes = !Popup::is_any_open(context);
        let keys = plain
            .into_iter()
            .chain(digits)
            .chain(plays.then_some((Key::Space, Play)))
            .chain(escapes.then_some((Key::Escape, Escape)));
        self.commands.extend(keys.filter(|it| pressed(Modifiers::NONE, it.0)).map(|it| it.1));
    }

    pub(super) fn run(&mut self, command: Command) {
        match command {
            Command::Request(action) => self.request(action),
            Command::Say(words) => self.message = (words.to_owned(), false),
            Command::Undo | Command::Redo => {
                self.document.step(matches!(command, Command::Undo));
                self.autosave();
            }
            Command::Gallery => self.dialogs.open(Dialog::Gallery),
            Command::Mutations => self.dialogs.open(Dialog::Mutations),
            Command::Help => self.dialogs.open(Dialog::Help),
            Command::Export => {
                self.export.open();
                self.hides_panels = false;
            }
            Command::Timeline => self.timeline.is_open ^= true,
            Command::HidePanels => self.hides_panels ^= true,
            Command::Play => self.toggle_playing(),
            Command::Frame => self.viewport.framing.is_wanted = true,
            Command::Fly => self.viewport.navigator.is_flying ^= true,
            Command::Level => {
                self.viewpoint().into_iter().for_each(|it| self.document.look_from(it.levelled()))
            }
            Command::PathTrace => self.document.scene.stage.path_traced ^= true,
            Command::Bookmark => self.bookmark(),
            Command::GoTo(index) => {
                if let Some(&Bookmark { eye, look_at, up, .. }) = self.document.scene.bookmarks.get(index) {
                    self.document.look_from(Viewpoint { eye, look_at, up });
                }
            }
            Command::KeyTheView => self.key_the_view(None),
            Command::KeyTheViewAt(time) => self.key_the_view(Some(time)),
            Command::Record => self.toggle_recording(),
            Command::Escape if self.recording.is_some() => self.toggle_recording(),
            Command::Escape if self.document.is_off_the_path => self.document.is_off_the_path = false,
            Command::Escape if self.viewport.navigator.is_flying => self.viewport.navigator.is_flying = false,
            Command::Escape => self.export.is_open = false,
            Command::Remove(item) => {
                self.document.scene.remove(item);
                self.selection.item = None;
            }
        }
    }

    pub(super) fn viewpoint(&self) -> Option<Viewpoint> {
        Viewpoint::of(&self.document.posed().stage.camera)
    }

    fn bookmark(&mut self) {
        let Some(Viewpoint { eye, look_at, up }) = self.viewpoint() else { return };
        let bookmarks = &mut self.document.scene.bookmarks;
        let name = format!("view {}", bookmarks.len() + 1);
        if bookmarks.len() < MAX_BOOKMARKS {
            self.message = (format!("Bookmarked as {name}"), false);
            bookmarks.push(Bookmark { name, eye, look_at, up });
        } else {
            self.message = (format!("A scene has at most {MAX_BOOKMARKS} bookmarks"), true);
        }
    }

    /// A scene that stands still is given a sweep of w.
    fn toggle_playing(&mut self) {
        let (scene, fractal) = (&mut self.document.scene, self.selection.fractal);
        self.is_playing ^= true;
        if scene.timeline.tracks.is_empty() && fractal < scene.fractals.len() {
            scene.timeline = Timeline::sweep_w(-0.6..0.6, 4.0);
            (scene.timeline.tracks[0].fractal, scene.time) = (fractal, 2.0);
        } else if self.is_playing && scene.time >= scene.timeline.period() {
            scene.time = 0.0;
        }
        if self.is_playing {
            (self.document.is_off_the_path, self.viewport.navigator.is_flying) = (false, false);
        }
    }
}
