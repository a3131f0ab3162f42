//! Exports that wait their turn. Each has the scene as it was when it was asked for.

use std::collections::VecDeque;
use std::path::Path;

use bevy_egui::egui::Context;

use super::request::Request;
use crate::support::Instant;
use crate::support::background::Background;
use crate::viewer::tasks::{finished, keep_looking, start_long};
use crate::{FractalError, FractalScene};

#[derive(Default)]
pub(in crate::viewer) struct Queue {
    /// It ends with what to tell the user.
    pub(in crate::viewer) running: Option<Background<String>>,
    /// What is running, and since when.
    current: Option<(Request, Instant)>,
    pub(super) waiting: VecDeque<(FractalScene, Request)>,
    /// What became of those that have ended, and whether that is an error.
    pub(super) ended: Vec<(String, bool)>,
}

impl Request {
    pub(super) fn name(&self) -> String {
        self.file().file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}

impl Queue {
    pub(in crate::viewer) fn push(&mut self, scene: FractalScene, request: Request) {
        self.waiting.push_back((scene, request));
    }

    pub(in crate::viewer) fn will_write(&self, path: &Path) -> bool {
        let mut requests = self.current.iter().map(|it| &it.0).chain(self.waiting.iter().map(|it| &it.1));
        requests.any(|request| request.first_files().iter().any(|own| own == path))
    }

    pub(in crate::viewer) fn cancel_all(&mut self) {
        self.waiting.clear();
        self.running.iter().for_each(|running| running.progress.cancel());
    }

    /// Starts the next when it is due. Returns what became of one that has just ended.
    pub(in crate::viewer) fn poll(&mut self, context: &Context) -> Option<(String, bool)> {
        let outcome = finished(&mut self.running, context).and_then(|outcome| {
            let name = self.current.take()?.0.name();
            Some(match outcome {
                Ok(message) => (message, false),
                Err(FractalError::Cancelled) => (format!("The export of {name} was cancelled"), false),
                Err(error) => (format!("The export of {name} failed: {error}"), true),
            })
        });
        self.ended.extend(outcome.clone());
        if let Some((scene, request)) = self.waiting.pop_front_if(|_| self.running.is_none()) {
            self.current = Some((request.clone(), Instant::now()));
            self.running = Some(start_long(move |progress| request.write(&scene, progress)));
            keep_looking(context);
        }
        outcome
    }

    /// Of the one that is running: its file's name, the seconds that are left, and how many wait behind it.
    pub(in crate::viewer) fn outlook(&self) -> Option<(String, Option<f64>, usize)> {
        let ((request, since), done) =
            (self.current.as_ref()?, f64::from(self.running.as_ref()?.progress.fraction()));
        let left = (done > 0.03).then(|| since.elapsed().as_secs_f64() * (1.0 - done) / done);
        Some((request.name(), left, self.waiting.len()))
    }
}
