//! `hyperfractal list`

use clap::{Args, ValueEnum};
use serde_json::json;

use super::{
    console::{Console, print},
    failure::Failure,
};
use crate::{CatalogueEntry, Palette, Surface, scene::Preset};

#[derive(Args)]
pub(super) struct ListCommand {
    /// What to list
    what: Listing,
}

#[derive(Clone, Copy, ValueEnum)]
enum Listing {
    Presets,
    Formulas,
    Surfaces,
    Palettes,
}

impl ListCommand {
    pub(super) fn run(&self, console: &Console) -> Result<(), Failure> {
        let rows: Vec<(&str, String)> = match self.what {
            Listing::Presets => {
                Preset::all().iter().map(|preset| (preset.name, preset.summary.to_owned())).collect()
            }
            Listing::Surfaces => Surface::names().map(|name| (name, String::new())).collect(),
            Listing::Palettes => Palette::names().map(|name| (name, String::new())).collect(),
            Listing::Formulas => (CatalogueEntry::ALL.iter())
                .map(|entry| (entry.name, format!("{}  # {}", on_one_line(entry.text), entry.summary)))
                .collect(),
        };
        if console.json {
            let names: Vec<_> = rows.iter().map(|&(name, _)| name).collect();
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
