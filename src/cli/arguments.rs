//! The commands, and the way in.

use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;

use super::commands::animate::{AnimateCommand, EncodeCommand};
use super::commands::convert::ConvertCommand;
use super::commands::explore::ExploreCommand;
use super::commands::list::ListCommand;
use super::commands::measuring::dimension::DimensionCommand;
use super::commands::measuring::histogram::HistogramCommand;
use super::commands::measuring::orbit::OrbitCommand;
use super::commands::measuring::probe::ProbeCommand;
use super::commands::mesh::MeshCommand;
use super::commands::plane::PlaneCommand;
use super::commands::render::{MergeCommand, RenderCommand};
use super::commands::scene::SceneCommand;
use super::commands::view;
use super::commands::view::ViewCommand;
use super::console::{Console, print};
use super::failure::Failure;
use super::unused::Given;
use crate::support::limits::MAX_THREADS;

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
    View(Box<ViewCommand>),
    /// Write a slice as a closed triangle mesh, for a game or a printer
    #[command(
        after_help = "Example:\n  hyperfractal mesh --julia -0.2,0.6,0.2,0.2 --resolution 384 -o julia.glb"
    )]
    Mesh(Box<MeshCommand>),
    /// Write a picture of a slice
    #[command(
        after_help = "Example:\n  hyperfractal render mandelbrot --surface marble --size 1920x1080 -o marble.png"
    )]
    Render(Box<RenderCommand>),
    /// Join the shares of one picture
    #[command(after_help = "Example:\n  hyperfractal merge share_0.exr share_1.exr -o whole.png")]
    Merge(Box<MergeCommand>),
    /// Write a flat picture of the slice's plane z = 0
    #[command(
        after_help = "Example:\n  hyperfractal plane --mandelbrot --iterations 200 --coloring relief -o plane.png"
    )]
    Plane(Box<PlaneCommand>),
    /// Write a video, an animated GLB, or numbered pictures or meshes
    #[command(
        after_help = "Example:\n  hyperfractal animate julia --sweep xw=0..360 --loop --duration 4 --size 480x360 -o turn.gif"
    )]
    Animate(Box<AnimateCommand>),
    /// Join numbered pictures into a video
    #[command(after_help = "Example:\n  hyperfractal encode frames -o turn.mp4")]
    Encode(Box<EncodeCommand>),
    /// Measure the dimension of the set's boundary
    #[command(
        after_help = "Example:\n  hyperfractal dimension --mandelbrot --algebra bicomplex --sizes 0.1,0.05,0.025 -o plot.png"
    )]
    Dimension(Box<DimensionCommand>),
    /// Follow one point, or the points of a line
    #[command(after_help = "Example:\n  hyperfractal orbit --julia 0.2 --iterations 8 --at -0.672414")]
    Orbit(Box<OrbitCommand>),
    /// Ask whether points are inside, how far the surface is, and which way is out
    #[command(after_help = "Example:\n  hyperfractal probe julia --at 0,0,0 --at 1.5,0.5,0 --refine")]
    Probe(Box<ProbeCommand>),
    /// Count the lengths, displacements, magnitudes and sinuosities of orbits
    #[command(after_help = "Example:\n  hyperfractal histogram halayka --bounds -1.5,1.5 -o histograms.png")]
    Histogram(Box<HistogramCommand>),
    /// Write a scene file, from a preset, flags or another program's file
    #[command(after_help = "Example:\n  hyperfractal scene tumble --surface wood -o wood.fractal.ron")]
    Scene(Box<SceneCommand>),
    /// Write a PLY or 3DS model in another format
    #[command(after_help = "Example:\n  hyperfractal convert scan.ply --triangles 5000 -o scan.glb")]
    Convert(Box<ConvertCommand>),
    /// Search at random for fractals worth looking at
    #[command(after_help = "Example:\n  hyperfractal explore --kind maps --seed 7 -o finds")]
    Explore(Box<ExploreCommand>),
    /// List the presets, formulas, surfaces, palettes, colourings or targets
    #[command(after_help = "Example:\n  hyperfractal list formulas")]
    List(Box<ListCommand>),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(hyperfractal completions bash)")]
    Completions { shell: Shell },
}

pub(super) fn command_names() -> Vec<String> {
    Arguments::command().get_subcommands().map(|command| command.get_name().to_owned()).collect()
}

#[cfg(all(test, feature = "viewer", unix))]
pub(crate) fn run_quietly(words: &[&str]) -> bool {
    let arguments =
        Arguments::try_parse_from(["hyperfractal"].iter().chain(words)).expect("the words are a command");
    run(arguments, &Console { json: false, quiet: true, given: Vec::new() }).map_err(Failure::report).is_ok()
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    #[cfg(all(feature = "plugin", target_os = "linux"))]
    quieten_wayland();
    let mut program = Arguments::command();
    let matches = program.get_matches_mut();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let console = Console { json: arguments.json, quiet: arguments.quiet, given: given(&program, &matches) };
    run(arguments, &console).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

/// Graphics drivers look for Wayland, whose library prints errors of its own unless this is set.
#[cfg(all(feature = "plugin", target_os = "linux"))]
#[expect(unsafe_code, reason = "it sets an environment variable")]
fn quieten_wayland() {
    let is_alone = || std::fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() == 1);
    if std::env::var_os("XDG_RUNTIME_DIR").is_none_or(|folder| folder.is_empty()) && is_alone() {
        // SAFETY: there is no other thread to read the environment meanwhile.
        unsafe { std::env::set_var("XDG_RUNTIME_DIR", "/dev/null") };
    }
}

fn given(command: &clap::Command, matches: &ArgMatches) -> Vec<Given> {
    if let Some((name, own)) = matches.subcommand() {
        return command.find_subcommand(name).map_or_else(Vec::new, |command| given(command, own));
    }
    let typed = command.get_arguments().filter(|flag| {
        matches.try_contains_id(flag.get_id().as_str()).is_ok()
            && matches.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine)
    });
    let describe = |flag: &clap::Arg| {
        Some(Given {
            name: flag.get_long()?.to_owned(),
            heading: flag.get_help_heading().unwrap_or_default().to_owned(),
            value: matches.get_raw(flag.get_id().as_str())?.next_back()?.to_string_lossy().into_owned(),
        })
    };
    typed.filter_map(describe).collect()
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
        Some(Command::Merge(command)) => command.run(console),
        Some(Command::Plane(command)) => command.run(console),
        Some(Command::Animate(command)) => command.run(console),
        Some(Command::Encode(command)) => command.run(console),
        Some(Command::Dimension(command)) => command.run(console),
        Some(Command::Orbit(command)) => command.run(console),
        Some(Command::Probe(command)) => command.run(console),
        Some(Command::Histogram(command)) => command.run(console),
        Some(Command::Scene(command)) => command.run(console),
        Some(Command::Convert(command)) => command.run(console),
        Some(Command::Explore(command)) => command.run(console),
        Some(Command::List(command)) => command.run(console),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "hyperfractal", &mut script);
            print(String::from_utf8_lossy(&script))
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// Scripts depend on every line of that file. Add to it, and never take from it.
    #[test]
    fn the_flags_are_those_listed() {
        let mut program = Arguments::command();
        program.build();
        let flags =
            program.get_subcommands().filter(|command| command.get_name() != "help").flat_map(|command| {
                let long = command.get_arguments().filter_map(|flag| Some(format!("--{}", flag.get_long()?)));
                let short =
                    command.get_arguments().filter_map(|flag| Some(format!("-{}", flag.get_short()?)));
                long.chain(short).map(|flag| format!("{} {flag}", command.get_name()))
            });
        let listed = include_str!("../../tests/flags.txt").lines().filter_map(|line| line.split_once(": "));
        let listed =
            listed.flat_map(|(command, flags)| flags.split(' ').map(move |flag| format!("{command} {flag}")));
        let [flags, listed]: [BTreeSet<_>; 2] = [flags.collect(), listed.collect()];
        assert!(flags == listed, "gone: {:?}; not listed: {:?}", &listed - &flags, &flags - &listed);
    }
}
