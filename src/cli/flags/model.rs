//! The flags of a mesh file: simplifying, levels of detail and printing.

use clap::Args;

use crate::PrintSettings;
use crate::algebra::parse_real;
use crate::jobs::ModelJob;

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
#[command(next_help_heading = "Printing")]
pub(in crate::cli) struct ModelFlags {
    /// One closed solid in millimetres, z up, standing on z = 0
    #[arg(long)]
    print: bool,
    /// The model's longest side [default: 80]
    #[arg(long, value_name = "L", allow_hyphen_values = true, value_parser = parse_real, requires = "print")]
    size_mm: Option<f64>,
    /// Hollow it, leaving walls this thick
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = parse_real, requires = "print")]
    wall_mm: Option<f64>,
    /// Open every cavity downwards with a hole this wide
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = parse_real, requires = "wall_mm")]
    drain_mm: Option<f64>,
    /// Give it a flat foot
    #[arg(long, requires = "print")]
    flat_base: bool,
    /// Report parts thinner than this [default: 0.8]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = parse_real, requires = "print")]
    thin_mm: Option<f64>,
    #[command(flatten)]
    simplify: SimplifyFlags,
}

impl SimplifyFlags {
    pub(in crate::cli) fn add_to(&self, recipe: ModelJob) -> ModelJob {
        ModelJob { triangles: self.triangles, levels: self.lods, ..recipe }
    }
}

impl ModelFlags {
    pub(in crate::cli) fn add_to(&self, recipe: ModelJob) -> ModelJob {
        let usual = PrintSettings::new(self.size_mm.unwrap_or(80.0));
        let print = PrintSettings {
            wall: self.wall_mm,
            drain: self.drain_mm,
            flat_base: self.flat_base,
            thin: self.thin_mm.unwrap_or(usual.thin),
            ..usual
        };
        ModelJob { print: self.print.then_some(print), ..self.simplify.add_to(recipe) }
    }
}
