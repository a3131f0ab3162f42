//! Exports that wait their turn. Each has the scene as it was when it was asked for.

use std::collections::VecDeque;
use std::path::Path;

use bevy_egui::egui::Context;

use super::request::Request;
use crate::support::Instant;
use crate::support::background::{Background, Priority};
use crate::viewer::platform;
use crate::viewer::tasks::{keep_looking, start};
use crate::{FractalError, FractalScene};

#[derive(Default)]
pub(in crate::viewer) struct Queue {
    pub(in crate::viewer) running: Option<Running>,
    pub(super) waiting: VecDeque<(FractalScene, Request)>,
    /// What became of those that have ended, and whether that is an error.
    pub(super) ended: Vec<(String, bool)>,
}

pub(in crate::viewer) struct Running {
    pub(in crate::viewer) request: Request,
    /// It ends with what to tell the user.
    pub(in crate::viewer) work: Background<String>,
    since: Instant,
}

impl Running {
    pub(in crate::viewer) fn seconds_left(&self) -> Option<f64> {
        let done = f64::from(self.work.progress.fraction());
        (done > 0.03).then(|| self.since.elapsed().as_secs_f64() * (1.0 - done) / done)
    }
}

impl Request {
    pub(in crate::viewer) fn name(&self) -> String {
        self.file().file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}

impl Queue {
    pub(in crate::viewer) fn push(&mut self, scene: FractalScene, request: Request) {
        self.waiting.push_back((scene, request));
    }

    pub(in crate::viewer) fn count_waiting(&self) -> usize {
        self.waiting.len()
    }

    pub(in crate::viewer) fn will_write(&self, path: &Path) -> bool {
        let mut requests =
            self.running.iter().map(|it| &it.request).chain(self.waiting.iter().map(|it| &it.1));
        requests.any(|request| request.first_files().iter().any(|own| own == path))
    }

    pub(in crate::viewer) fn cancel_all(&mut self) {
        self.waiting.clear();
        self.running.iter().for_each(|running| running.work.progress.cancel());
    }

    /// Starts the next when it is due. Returns what became of one that has just ended.
    pub(in crate::viewer) fn poll(&mut self, context: &Context) -> Option<(String, bool)> {
        let outcome = self.running.as_ref().and_then(|running| {
            let name = running.request.name();
            running.work.take().map(|outcome| match outcome {
                Ok(message) => (message, false),
                Err(FractalError::Cancelled) => (format!("The export of {name} was cancelled"), false),
                Err(error) => (format!("The export of {name} failed: {error}"), true),
            })
        });
        if let Some(outcome) = &outcome {
            self.running = None;
            self.ended.push(outcome.clone());
            platform::forget_export();
            context.request_repaint();
        }
        if let Some((scene, request)) = self.waiting.pop_front_if(|_| self.running.is_none()) {
            let own = request.clone();
            let work = start(Priority::Export, move |progress| own.write(&scene, progress));
            self.running = Some(Running { request, work, since: Instant::now() });
        }
        self.running.is_some().then(|| keep_looking(context));
        outcome
    }
}
