//! The flags of a mesh file: simplifying, levels of detail, assets and printing.

use clap::Args;

use super::TableFlags;
use crate::jobs::{AssetSettings, ModelJob};
use crate::settings::Entry;
use crate::{PrintSettings, Result};

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Simplifying")]
pub(in crate::cli) struct SimplifyFlags {
    /// Simplify to at most this many triangles
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    triangles: Option<usize>,
    /// Levels of detail in all, each with a quarter of the last one's triangles (.glb and .gltf)
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    lods: Option<usize>,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Printing", mut_args = require_print)]
pub(in crate::cli) struct ModelFlags {
    /// One closed solid in millimetres, z up, standing on z = 0
    #[arg(long)]
    print: bool,
    #[command(flatten)]
    table: TableFlags<PrintSettings>,
    #[command(flatten)]
    simplify: SimplifyFlags,
    #[command(flatten)]
    asset: AssetFlags,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "An asset for a game")]
struct AssetFlags {
    #[command(flatten)]
    table: TableFlags<AssetSettings>,
}

impl SimplifyFlags {
    pub(in crate::cli) fn add_to(&self, job: ModelJob) -> ModelJob {
        ModelJob { triangles: self.triangles, levels: self.lods, ..job }
    }
}

impl ModelFlags {
    pub(in crate::cli) fn add_to(&self, job: ModelJob) -> Result<ModelJob> {
        Ok(ModelJob {
            print: self.print.then_some(self.table.over(PrintSettings::default())?),
            asset: self.asset.table.over(AssetSettings::default())?,
            ..self.simplify.add_to(job)
        })
    }
}

fn require_print(flag: clap::Arg) -> clap::Arg {
    match flag.get_id().as_str() {
        "drain-mm" => flag.requires("wall-mm"),
        name if Entry::flag_names::<PrintSettings>().contains(&name) => flag.requires("print"),
        _ => flag,
    }
}
