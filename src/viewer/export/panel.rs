//! The settings of an export. They take the sidebar's place, so that the view can still be framed.

use std::time::Duration;

use bevy_egui::egui::{Align, Label, Layout, Panel, RichText, ScrollArea, Ui};

use super::queue::Queue;
use super::request::{Kind, Request};
use super::spoken;
use crate::support::limits::{MAX_LEVELS_OF_DETAIL, MAX_PICTURE_SIDE};
use crate::viewer::commands::Command;
use crate::viewer::dialogs::{Action, PathBox};
use crate::viewer::document::Document;
use crate::viewer::platform::IN_A_BROWSER;
use crate::viewer::rows::rows;
use crate::viewer::tasks::Task;
use crate::viewer::widgets::{
    field, is_holding, menu, named, optional, primary, row, section, slider_row, tabs,
};
use crate::{FractalScene, Pass};

const SIZES: [(&str, [u32; 2]); 6] = [
    ("720p", [1280, 720]),
    ("1080p", [1920, 1080]),
    ("4K", [3840, 2160]),
    ("square", [1080, 1080]),
    ("upright", [1080, 1920]),
    ("panorama", [4096, 2048]),
];

const BEYOND_A_BROWSER: &str = "A browser works on one core, and cannot write MP4 or WebM, simplify a mesh, export on the \
    GPU or keep a film. The program can: copy the command for it.";

#[derive(Default)]
pub(in crate::viewer) struct ExportPanel {
    pub(in crate::viewer) is_open: bool,
    pub(in crate::viewer) request: Request,
    path: Option<PathBox>,
    /// What the file was last named after.
    scene_name: String,
    estimate: Task<(Request, FractalScene), f64>,
}

/// That of its file or else its own, with nothing that a file's name cannot have.
fn name_of(document: &Document) -> String {
    let file = document.path.as_ref().and_then(|path| path.file_prefix()).map(|name| name.to_string_lossy());
    let name = file.unwrap_or(document.scene.name.as_str().into());
    let words =
        name.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty());
    let name: String = words.collect::<Vec<_>>().join("-").chars().take(60).collect();
    if name.is_empty() { "fractal".to_owned() } else { name }
}

impl ExportPanel {
    pub(in crate::viewer) fn open(&mut self) {
        (self.is_open, self.path) = (true, None);
    }

    /// The shape that the view must have to show just what will be exported.
    pub(in crate::viewer) fn aspect(&self) -> Option<f32> {
        (self.is_open && self.request.is_traced())
            .then(|| self.request.picture_job().settings.aspect() as f32)
    }

    pub(in crate::viewer) fn show(
        &mut self,
        ui: &mut Ui,
        document: &Document,
        queue: &mut Queue,
        is_playing: bool,
        commands: &mut Vec<Command>,
    ) {
        if let name = name_of(document)
            && name != self.scene_name
        {
            self.request.rename(Some(&name), None);
            self.scene_name = name;
        }
        ui.add_space(8.0);
        ui.horizontal(|ui| {
            ui.heading("Export");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.is_open = !ui.button("Close").clicked()
            });
        });
        choose_the_format(ui, &mut self.request);
        Panel::bottom("export").frame(Default::default()).show_inside(ui, |ui| {
            ui.add_space(8.0);
            self.show_the_start(ui, document, queue.running.is_none() && !is_playing, commands);
            show_the_queue(ui, queue);
            ui.add_space(4.0);
        });
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let request = &mut self.request;
            if request.is_of_meshes() {
                model(ui, request)
            } else {
                picture(ui, request)
            }
            if request.kind == Kind::Video {
                section(ui, "Frames", true, |ui| frames(ui, request, &document.scene));
            }
            IN_A_BROWSER.then(|| ui.weak(BEYOND_A_BROWSER));
        });
    }

    /// A trial is timed only `at_rest`, when it has the cores to itself.
    fn show_the_start(
        &mut self,
        ui: &mut Ui,
        document: &Document,
        at_rest: bool,
        commands: &mut Vec<Command>,
    ) {
        let request = &mut self.request;
        let path = self.path.get_or_insert_with(|| PathBox::new(request.path.clone()));
        path.text.clone_from(&request.path);
        let is_entered = path.show(ui, true);
        request.path.clone_from(&path.text);

        let stands_still = request.kind == Kind::Video && document.scene.timeline.tracks.is_empty();
        if at_rest && !is_holding(ui.ctx()) {
            let mut unnamed = request.clone();
            unnamed.rename(Some("trial"), None);
            self.estimate.follow(
                ui.ctx(),
                &(unnamed, request.scene(document)),
                |(request, scene), _, progress| request.estimate(scene, progress),
            );
        }
        self.estimate.poll(ui.ctx());
        ui.label(match &self.estimate.outcome {
            _ if stands_still => "Nothing moves yet: press Play, or add keys in the timeline.".to_owned(),
            Some(Ok(seconds)) => format!("It will take about {} on the CPU.", spoken(*seconds)),
            Some(Err(error)) => error.to_string(),
            None if self.estimate.progress().is_some() => "Timing a part of it…".to_owned(),
            None => "The time that it takes shows once all is at rest.".to_owned(),
        });
        ui.horizontal(|ui| {
            if ui.add_enabled(!stands_still, primary("Write the file")).clicked()
                || is_entered && !stands_still
            {
                self.estimate = Task::default();
                commands.push(Command::Request(Action::Export));
            }
            if ui.button("Copy the command").clicked() {
                ui.ctx().copy_text(request.command(document));
                commands.push(Command::Say("The command is on the clipboard"));
            }
        });
    }
}

fn choose_the_format(ui: &mut Ui, request: &mut Request) {
    let kind = tabs(ui, request.kind, Kind::ALL);
    let mut extension = kind.map(|kind| kind.extensions()[0]);
    request.kind = kind.unwrap_or(request.kind);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for known in request.kind.extensions() {
            let is_chosen = request.path.to_lowercase().ends_with(&format!(".{known}"));
            extension = extension.or(ui.selectable_label(is_chosen, known).clicked().then_some(known));
        }
    });
    extension.into_iter().for_each(|extension| request.rename(None, Some(extension)));
}

fn picture(ui: &mut Ui, request: &mut Request) {
    let (kind, is_exr) = (request.kind, request.is_exr());
    let job = if kind == Kind::Video { &mut request.frame } else { &mut request.still };
    let settings = &mut job.settings;
    row(ui, "size", "In pixels", |ui| {
        for (side, name) in [(&mut settings.width, "width"), (&mut settings.height, "height")] {
            named(ui.add(field(side, 4.0).range(1..=MAX_PICTURE_SIDE)), name);
        }
        let own =
            SIZES.iter().find(|it| it.1 == [settings.width, settings.height]).map_or("your own", |it| it.0);
        let chosen = menu(ui, "usual sizes", own, SIZES.map(|it| it.0));
        if let Some(&(_, size)) = SIZES.iter().find(|it| Some(it.0) == chosen) {
            [settings.width, settings.height] = size;
        }
    });
    if kind == Kind::Plane {
        return slider_row(ui, "samples", "Points in each pixel", &mut settings.samples, 1..=256);
    }
    rows(ui, settings, "");
    let tip = "Also writes the distance along each ray, as a .pfm file";
    row(ui, "depth", tip, |ui| named(ui.checkbox(&mut request.has_depth, ""), "depth"));
    if is_exr {
        ui.horizontal_wrapped(|ui| {
            for &pass in Pass::ALL {
                if ui.checkbox(&mut job.passes.contains(&pass), format!("{pass} pass")).changed()
                    && job.passes.extract_if(.., |&mut other| other == pass).count() == 0
                {
                    job.passes.push(pass);
                }
            }
        });
    }
    section(ui, "More", false, |ui| {
        rows(ui, &mut job.settings, "More");
        ui.add_enabled_ui(!IN_A_BROWSER, |ui| {
            ui.checkbox(&mut request.is_on_the_gpu, "draw it on the GPU");
            ui.checkbox(&mut job.resume, "keep the film, and go on from it");
        });
        let mut seconds = job.time_limit.map(|limit| limit.as_secs());
        ui.horizontal(|ui| {
            optional(ui, "stop after", &mut seconds, || 60)
                .map(|it| ui.add(field(it, 1.0).range(1..=1 << 24).suffix(" s")))
        });
        job.time_limit = seconds.map(Duration::from_secs);
        if is_exr && kind == Kind::Picture {
            shard(ui, &mut request.shard);
        }
    });
}

fn shard(ui: &mut Ui, shard: &mut Option<(u32, u32)>) {
    ui.horizontal(|ui| {
        if let Some((index, count)) = optional(ui, "only share", shard, || (0, 2)) {
            ui.add(field(index, 0.1).range(0..=*count - 1));
            ui.add(field(count, 0.1).range(1..=4096).prefix("of "));
        }
    });
}

fn frames(ui: &mut Ui, request: &mut Request, scene: &FractalScene) {
    slider_row(ui, "frame rate", "Frames a second", &mut request.fps, 5..=60);
    let count = request.sequence(scene).frames;
    ui.horizontal(|ui| {
        let range = optional(ui, &format!("only some of the {count} frames"), &mut request.range, || {
            [0, count.saturating_sub(1)]
        });
        range.into_iter().flatten().for_each(|end| _ = ui.add(field(end, 0.5)));
    });
    shard(ui, &mut request.shard);
}

fn model(ui: &mut Ui, request: &mut Request) {
    rows(ui, &mut request.mesh, "");
    rows(ui, &mut request.mesh, "More");
    ui.horizontal(|ui| {
        optional(ui, "simplify to", &mut request.model.triangles, || 50_000)
            .map(|triangles| ui.add(field(triangles, 200.0).suffix(" triangles")))
    });
    if request.kind == Kind::Print {
        return rows(ui, &mut request.print, "");
    }
    section(ui, "For a game", false, |ui| {
        ui.horizontal(|ui| {
            optional(ui, "levels of detail", &mut request.model.levels, || 3)
                .map(|levels| ui.add(field(levels, 0.05).range(1..=MAX_LEVELS_OF_DETAIL)))
        });
        rows(ui, &mut request.model.asset, "");
    });
}

fn show_the_queue(ui: &mut Ui, queue: &mut Queue) {
    ScrollArea::vertical().id_salt("queue").max_height(96.0).stick_to_bottom(true).show(ui, |ui| {
        for (text, is_error) in &queue.ended {
            let color = if *is_error { ui.visuals().error_fg_color } else { ui.visuals().weak_text_color() };
            ui.add(Label::new(RichText::new(text).color(color)).wrap());
        }
        queue.waiting.retain(|(_, request)| {
            let line = ui.horizontal(|ui| {
                let is_removed = ui.small_button("×").on_hover_text("Take it out of the queue").clicked();
                ui.add(Label::new(format!("{} is waiting", request.name())).truncate());
                is_removed
            });
            !line.inner
        });
    });
}
