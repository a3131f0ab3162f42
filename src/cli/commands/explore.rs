//! `hyperfractal explore`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::figures::contact_sheet::contact_sheet;
use crate::cli::flags::{SceneFlags, StageFlags, SurfaceFlags, TableFlags};
use crate::cli::unused::{Work, note_unused};
use crate::export::{Destination, encode_png};
use crate::settings::Value;
use crate::{Find, Form, Picture, PictureSettings, Progress, Result, Search, SearchKind};

#[derive(Args)]
pub(crate) struct ExploreCommand {
    /// The folder for the contact sheet and the scene files, whose names begin with the kind and the seed
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    /// What to vary: constants, maps, mutations, folds or hybrids [default: mutations of a SCENE, and otherwise constants]
    #[arg(long)]
    kind: Option<SearchKind>,
    #[command(flatten)]
    search: TableFlags<Search>,
    #[command(flatten)]
    scene: SceneFlags,
    #[command(flatten)]
    surface: SurfaceFlags,
    #[command(flatten)]
    stage: StageFlags,
}

impl ExploreCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let start = self.scene.scene(&[&self.surface, &self.stage], console)?;
        let kind = self.kind.unwrap_or(if self.scene.source().is_some() {
            SearchKind::Mutations
        } else {
            SearchKind::Constants
        });
        let search = self.search.over(Search { kind, ..Search::default() })?;
        note_unused(Work::Search(kind), &start, console);
        let stem = format!("{kind}_{}", search.seed);
        search.validate()?;
        let sheet_path = self.output.join(format!("{stem}.png"));
        let sheet = console.open(|| Destination::create(&sheet_path, &[("png", ())]))?;
        let finds = console.with_progress("Searching", |progress| search.run(&start, progress))?;
        if finds.is_empty() {
            return Err(Failure::input("everything that was tried was empty, full or dull")
                .with_help("try fewer --iterations, or another formula or --kind"));
        }
        if finds.len() < search.count as usize {
            console.note(format_args!("only {} were worth keeping", finds.len()));
        }

        let mut listed = Vec::new();
        console.with_progress("Drawing", |progress| {
            let mut pictures = Vec::new();
            for (index, find) in finds.iter().enumerate() {
                let name = format!("{stem}_{index:03}");
                let path = self.output.join(format!("{name}.fractal.ron"));
                crate::FractalScene { name, ..find.scene.clone() }.save(&path)?;
                listed.push(json!({ "file": path.to_string_lossy(), "filled": find.filled, "roughness": find.roughness }));
                let object = &find.scene.fractals[0];
                let has_a_constant = object.fractal.form == Form::Julia && object.field()?.uses_c();
                let about = if has_a_constant { object.fractal.c.to_string() } else { String::new() };
                pictures.push((thumbnail(find, &progress.part(1.0 / finds.len() as f64))?, format!("{index:03}   {about}")));
            }
            sheet.write(progress, |(), out| contact_sheet(&pictures).and_then(|(pixels, size)| encode_png(&pixels, size, Some(&finds[0].scene), out)))
        })?;
        let summary =
            format!("{}: {} finds, each with its scene file beside it", sheet_path.display(), finds.len());
        console.report(&json!({ "sheet": sheet_path.to_string_lossy(), "finds": listed }), &summary)
    }
}

fn thumbnail(find: &Find, progress: &Progress) -> Result<Picture> {
    find.scene
        .trace_or_draw_plane(&PictureSettings { samples: 8, ..PictureSettings::new(280, 280) }, progress)
}
