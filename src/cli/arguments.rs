//! The commands, and the way in.

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use super::{
    console::Console,
    failure::Failure,
    list::ListCommand,
    mesh::MeshCommand,
    render::RenderCommand,
    view::{self, ViewCommand},
};
use crate::limits::MAX_THREADS;

/// Four-dimensional fractals from any formula. With no command, opens the viewer.
#[derive(Parser)]
#[command(name = "hyperfractal", version, args_override_self = true, max_term_width = 110)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    view: ViewCommand,
    /// Worker threads [default: one for each core]
    #[arg(
        long,
        global = true,
        help_heading = "Output and threads",
        value_name = "N",
        allow_hyphen_values = true
    )]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_THREADS)))]
    threads: Option<u32>,
    /// Print the result as one JSON object
    #[arg(long, global = true, help_heading = "Output and threads")]
    json: bool,
    /// Print no progress, notes or summary
    #[arg(long, short, global = true, help_heading = "Output and threads")]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Explore a fractal in a window
    #[command(after_help = "Example:\n  hyperfractal view --formula \"z^3 + c*sin(z)\" --w 0.2")]
    View(ViewCommand),
    /// Write a slice as a closed triangle mesh
    #[command(
        after_help = "Example:\n  hyperfractal mesh --julia -0.2,0.6,0.2,0.2 --resolution 384 -o julia.glb"
    )]
    Mesh(MeshCommand),
    /// Write a picture of a slice
    #[command(
        after_help = "Example:\n  hyperfractal render mandelbrot --surface marble --size 1920x1080 -o marble.png"
    )]
    Render(Box<RenderCommand>),
    /// List the presets, or the named formulas, surfaces or palettes
    #[command(after_help = "Example:\n  hyperfractal list formulas")]
    List(ListCommand),
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console { json: arguments.json, quiet: arguments.quiet };
    run(arguments, &console).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(arguments: Arguments, console: &Console) -> Result<(), Failure> {
    if let Some(threads) = arguments.threads {
        (rayon::ThreadPoolBuilder::new().num_threads(threads as usize).build_global())
            .map_err(|error| Failure::other(format!("cannot start {threads} threads: {error}")))?;
    }
    let has_scene = arguments.view != ViewCommand::default();
    match arguments.command {
        None if has_scene => arguments.view.run(console),
        None => view::run_with_no_arguments(console),
        Some(_) if has_scene => Err(Failure::input("the scene and its flags go after the command's name")),
        Some(Command::View(command)) => command.run(console),
        Some(Command::Mesh(command)) => command.run(console),
        Some(Command::Render(command)) => command.run(console),
        Some(Command::List(command)) => command.run(console),
    }
}
