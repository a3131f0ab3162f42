//! The menu bar and the status bar.

use bevy_egui::egui::{Align, Button, Label, Layout, MenuBar, ProgressBar, RichText, Ui};

use crate::viewer::commands::Command;
use crate::viewer::dialogs::Action;
use crate::viewer::editor::{Editor, WindowState};
use crate::viewer::export::spoken;
use crate::viewer::platform::IN_A_BROWSER;
use crate::viewer::widgets::{ACCENT, is_narrow};

pub(in crate::viewer) fn menu_bar(ui: &mut Ui, editor: &mut Editor) {
    ui.add_space(3.0);
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = if is_narrow(ui) { 3.0 } else { 8.0 };
        ui.menu_button("File", |ui| file_menu(ui, editor));
        let [can_undo, can_redo] = editor.document.can_undo_and_redo();
        for (label, command, is_possible, tip) in [
            ("Gallery", Command::Gallery, true, "Presets (G)"),
            ("Export", Command::Export, true, "A picture, mesh, print or video (Ctrl + E)"),
            ("Undo", Command::Undo, can_undo, "Ctrl + Z"),
            ("Redo", Command::Redo, can_redo, "Ctrl + Y"),
        ] {
            (label == "Undo").then(|| ui.separator());
            if ui.add_enabled(is_possible, Button::new(label)).on_hover_text(tip).clicked() {
                editor.commands.push(command);
            }
        }
        ui.separator();
        ui.menu_button("View", |ui| view_menu(ui, editor));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            editor.commands.extend(ui.button("Help").clicked().then_some(Command::Help));
            let document = &editor.document;
            let file = document.path.as_ref().and_then(|path| path.file_name());
            let name = file.map_or(document.scene.name.as_str().into(), |name| name.to_string_lossy());
            let state = if document.has_unsaved_work() { " (edited)" } else { "" };
            ui.add(Label::new(RichText::new(format!("{name}{state}")).weak()).truncate());
        });
    });
    ui.add_space(1.0);
}

fn view_menu(ui: &mut Ui, editor: &mut Editor) {
    let scene = &editor.document.scene;
    let items = [
        ("Frame the set", "F", false, Command::Frame),
        ("Fly", "V", editor.viewport.navigator.is_flying, Command::Fly),
        ("Level the horizon", "L", false, Command::Level),
        ("Trace paths of light", "P", scene.stage.path_traced, Command::PathTrace),
        ("Bookmark this view", "B", false, Command::Bookmark),
    ];
    let digits = (0..9).map(|index| &"123456789"[index..=index]).chain(std::iter::repeat(""));
    let bookmarks = scene.bookmarks.iter().enumerate().zip(digits);
    let bookmarks =
        bookmarks.map(|((index, bookmark), key)| (&*bookmark.name, key, false, Command::GoTo(index)));
    for (label, key, is_on, command) in items.into_iter().chain(bookmarks) {
        matches!(command, Command::GoTo(0)).then(|| ui.separator());
        editor.commands.extend(
            ui.add(Button::new(label).selected(is_on).shortcut_text(key)).clicked().then_some(command),
        );
    }
}

fn file_menu(ui: &mut Ui, editor: &mut Editor) {
    let item = |ui: &mut Ui, label: &str, keys: &str, action: Action| {
        ui.add(Button::new(label).shortcut_text(keys)).clicked().then_some(action)
    };
    let recent = |ui: &mut Ui| {
        editor.store.recent.is_empty().then(|| ui.weak("Nothing yet"));
        editor.store.recent.iter().fold(None, |chosen, path| {
            chosen.or(item(ui, &path.to_string_lossy(), "", Action::Open(path.clone())))
        })
    };
    let chosen = [
        item(ui, "Open…", "Ctrl + O", Action::AskWhatToOpen),
        (!IN_A_BROWSER).then(|| ui.menu_button("Recent", recent).inner.flatten()).flatten(),
        item(ui, "Save", "Ctrl + S", Action::Save),
        item(ui, "Save as…", "Ctrl + Shift + S", Action::AskWhereToSave),
        #[cfg(not(target_family = "wasm"))]
        item(ui, "Quit", "Ctrl + Q", Action::Quit),
        #[cfg(target_family = "wasm")]
        item(ui, "Copy link", "", Action::CopyLink),
    ];
    chosen.into_iter().flatten().for_each(|action| editor.request(action));
}

pub(in crate::viewer) fn status_bar(ui: &mut Ui, editor: &Editor, window_state: &WindowState) {
    let statuses = &window_state.statuses;
    let has_figures = !is_narrow(ui);
    let bar = |ui: &mut Ui, fraction| {
        ui.add(ProgressBar::new(fraction).desired_width(110.0).desired_height(6.0).fill(ACCENT))
    };
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            has_figures
                .then(|| ui.weak(format!("frame {:.0} ms", 1e3 * window_state.frame_time.as_secs_f64())));
            if let Some(triangles) = statuses
                .iter()
                .filter_map(|status| Some(status.statistics?.triangles))
                .reduce(|one, other| one + other)
                .filter(|_| has_figures)
            {
                ui.weak(format!(
                    "{triangles} triangles in {:.1} ms   ·",
                    1e3 * window_state.mesh_time.as_secs_f64()
                ));
            }
            let slowest = statuses.iter().filter_map(|status| status.progress).reduce(f32::min);
            if let Some(progress) = slowest.filter(|_| !editor.is_playing) {
                bar(ui, progress);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                if let Some(export) = &editor.exports.running {
                    let (progress, waiting) = (&export.work.progress, editor.exports.count_waiting());
                    has_figures.then(|| ui.label(format!("Exporting {}", export.request.name())));
                    bar(ui, progress.fraction());
                    ui.small_button("Cancel the export").clicked().then(|| progress.cancel());
                    export.seconds_left().map(|seconds| ui.weak(format!("about {} left", spoken(seconds))));
                    (waiting > 0).then(|| ui.weak(format!("·   {waiting} more waiting")));
                    return;
                }
                let failure = statuses
                    .iter()
                    .find_map(|status| status.failure.as_ref())
                    .map(|failure| (failure.to_string(), true));
                let (text, is_error) = failure.unwrap_or_else(|| editor.message.clone());
                let color = if is_error { ui.visuals().error_fg_color } else { ui.visuals().text_color() };
                ui.add(Label::new(RichText::new(text).color(color)).truncate());
            });
        });
    });
}
