//! The `hyperfractal` program.

fn main() -> std::process::ExitCode {
    bevy_hyperfractal::cli::main()
}
