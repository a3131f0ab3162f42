//! `hyperfractal list`

use clap::{Args, ValueEnum};
use serde_json::json;

use crate::cli::console::{Console, print};
use crate::cli::failure::Failure;
use crate::{CatalogueEntry, FractalScene, Palette, PlaneColoring, Surface};

#[derive(Args)]
pub(crate) struct ListCommand {
    /// What to list
    what: Listing,
}

#[derive(Clone, Copy, ValueEnum)]
enum Listing {
    Presets,
    Formulas,
    Surfaces,
    Palettes,
    /// Those of `plane`
    #[value(alias = "colourings")]
    Colorings,
    /// What a track or --sweep can move
    Targets,
}

impl ListCommand {
    pub(crate) fn run(&self, console: &Console) -> Result<(), Failure> {
        let bare = |name: &dyn ToString| (name.to_string(), String::new());
        let rows: Vec<(String, String)> = match self.what {
            Listing::Presets => (FractalScene::preset_names()
                .map(|name| FractalScene::preset(name).map(|scene| (name.to_owned(), scene.description))))
            .collect::<Result<_, _>>()?,
            Listing::Surfaces => Surface::names().map(|name| bare(&name)).collect(),
            Listing::Palettes => Palette::names().map(|name| bare(&name)).collect(),
            Listing::Colorings => PlaneColoring::ALL.iter().map(|name| bare(name)).collect(),
            Listing::Targets => FractalScene::target_patterns().map(|name| bare(&name)).collect(),
            Listing::Formulas => (CatalogueEntry::ALL.iter())
                .map(|entry| {
                    (entry.name.to_owned(), format!("{}  # {}", on_one_line(entry.text), entry.summary))
                })
                .collect(),
        };
        if console.json {
            let names: Vec<_> = rows.iter().map(|(name, _)| name).collect();
            return print(json!({ "names": names }));
        }
        let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        rows.iter().try_for_each(|(name, about)| print(format!("{name:width$}  {about}").trim_end()))
    }
}

/// The same formula, so that it can be pasted into `--formula`. An indented line continues the last.
fn on_one_line(text: &str) -> String {
    text.replace("\n  ", " ").replace('\n', "; ")
}
