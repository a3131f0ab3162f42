//! What the program says: results on standard output, and everything else on standard error.

use std::fmt::Display;
use std::io::Write;
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Mutex, OnceLock, PoisonError, mpsc};
use std::time::Duration;
use std::{io, thread};

use indicatif::{ProgressBar, ProgressStyle};

use super::failure::Failure;
use super::unused::Given;
use crate::Progress;

const BAR_STEPS: u64 = 1000;
/// Work that ends within one tick shows no bar.
const BAR_TICK: Duration = Duration::from_millis(150);

pub(super) struct Console {
    pub(super) json: bool,
    pub(super) quiet: bool,
    /// The command's own flags.
    pub(super) given: Vec<Given>,
}

impl Console {
    pub(super) fn note(&self, note: impl Display) {
        if !self.quiet {
            // There is nowhere left to report a failure to write to standard error.
            _ = writeln!(io::stderr(), "note: {note}");
        }
    }

    pub(super) fn notes(&self, notes: &[impl Display]) {
        notes.iter().for_each(|note| self.note(note));
    }

    /// Creates a file once Ctrl-C is being caught, so that it cannot leave the partial file behind.
    pub(super) fn open<T>(&self, create: impl FnOnce() -> T) -> T {
        Interrupt::next_progress();
        create()
    }

    /// Prints what a command did, as `json` or as `summary`.
    pub(super) fn report(&self, json: &serde_json::Value, summary: &str) -> Result<(), Failure> {
        match (self.json, self.quiet) {
            (true, _) => print(json),
            (false, false) => print(summary),
            (false, true) => Ok(()),
        }
    }

    /// Runs `work` under a progress bar. Ctrl-C cancels it, so that it can tidy up.
    pub(super) fn with_progress<T>(&self, label: &'static str, work: impl FnOnce(&Progress) -> T) -> T {
        let progress = Interrupt::next_progress();
        if self.quiet {
            return work(&progress);
        }
        let (running, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            let progress = &progress;
            scope.spawn(move || {
                let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}% ({eta} left)");
                let bar = ProgressBar::new(BAR_STEPS)
                    .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                    .with_message(label);
                while ended.recv_timeout(BAR_TICK) == Err(RecvTimeoutError::Timeout) {
                    bar.set_position((progress.fraction() * BAR_STEPS as f32) as u64);
                }
                bar.finish_and_clear();
            });
            let _running = running;
            work(progress)
        })
    }
}

/// Prints a line. A reader that has stopped listening, such as `head`, is no failure.
pub(super) fn print(line: impl Display) -> Result<(), Failure> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::other(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// The work that Ctrl-C cancels.
struct Interrupt(Mutex<Progress>);

impl Interrupt {
    /// A handle for the next piece of work. Once one is cancelled, so are all later ones.
    fn next_progress() -> Progress {
        static CURRENT: OnceLock<Interrupt> = OnceLock::new();
        let lock = |interrupt: &'static Self| interrupt.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut current = lock(CURRENT.get_or_init(|| {
            // Without a handler, Ctrl-C still stops the program, only less tidily.
            _ = ctrlc::set_handler(move || {
                lock(CURRENT.wait()).cancel();
                // Some steps, such as meshoptimizer's, cannot be cancelled.
                thread::sleep(Duration::from_secs(10));
                eprintln!("stopped");
                std::process::exit(1);
            });
            Self(Mutex::default())
        }));
        if !current.is_cancelled() {
            *current = Progress::new();
        }
        current.clone()
    }
}
