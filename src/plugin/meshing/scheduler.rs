//! Work that equal fractals share, and the budget that it is done within.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, Weak};

use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;

use super::request::{MeshOutput, MeshRequest};
use crate::plugin::rendering::device_faults::require_room_for;
use crate::support::Instant;
use crate::support::background::{Background, Pool, Priority};
use crate::support::error::require_within;
use crate::support::limits::MAX_THREADS;
use crate::{Field, FractalError};
use serde::{Deserialize, Serialize};

/// How much of the machine meshing may take. Fractals that wait are served nearest visible first.
///
/// If any of it is 0, every fractal gets a [`FractalFailure`](crate::FractalFailure) and the last budget stays.
#[derive(Resource, Clone, Copy, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[serde(default)]
#[reflect(Resource, Default)]
#[non_exhaustive]
pub struct MeshingBudget {
    /// The plugin's threads, or `None` for one for each core. They run below normal priority. A browser has none.
    pub threads: Option<usize>,
    /// The most jobs that run together. Fractals that are equal count as one.
    pub jobs_at_once: usize,
    /// The most finished jobs whose meshes are handed to Bevy in one frame.
    pub uploads_per_frame: usize,
}

impl Default for MeshingBudget {
    fn default() -> Self {
        Self { threads: None, jobs_at_once: 4, uploads_per_frame: 4 }
    }
}

impl MeshingBudget {
    fn validate(&self) -> Result<(), FractalError> {
        require_within("the meshing budget's threads", self.threads.unwrap_or(1), 1..=usize::MAX)?;
        require_within("the meshing budget's jobs at once", self.jobs_at_once, 1..=usize::MAX)?;
        require_within("the meshing budget's uploads in a frame", self.uploads_per_frame, 1..=usize::MAX)
    }
}

pub(crate) type Uploaded = MeshOutput<Handle<Mesh>>;

/// It is cancelled, and its meshes are freed, when no entity waits for it or shows it any more.
pub(crate) struct Work {
    pub(crate) request: MeshRequest,
    pub(crate) started: Instant,
    background: Background<MeshOutput<Mesh>>,
    outcome: OnceLock<Result<Uploaded, FractalError>>,
}

impl Work {
    pub(crate) fn progress(&self) -> f32 {
        self.background.progress.fraction()
    }

    pub(crate) fn outcome(&self) -> Option<&Result<Uploaded, FractalError>> {
        self.outcome.get()
    }
}

#[derive(Resource, Default)]
pub(crate) struct Scheduler {
    /// By their requests' digests.
    known: HashMap<u64, Vec<Weak<Work>>>,
    /// How many digests there were when those of freed work were last cleared out.
    known_when_tidied: usize,
    /// In the order in which they began.
    running: Vec<Weak<Work>>,
    /// The last that was valid, and what is wrong with the game's now.
    pub(crate) budget: MeshingBudget,
    pub(crate) fault: Option<FractalError>,
    pool: Pool,
}

impl Scheduler {
    /// Work on `request` that is done or under way, or else new work if the budget has room for it.
    pub(crate) fn find_or_start(
        &mut self,
        request: &MeshRequest,
        earlier: Option<Arc<Field>>,
    ) -> Option<Arc<Work>> {
        let digest = request.digest();
        let alike = self.known.get(&digest).into_iter().flatten().filter_map(Weak::upgrade);
        let mut equal = alike.filter(|work| work.request == *request);
        if let Some(work) = equal.next() {
            return Some(work);
        }
        self.running.retain(|work| work.strong_count() > 0);
        if self.running.len() >= self.budget.jobs_at_once {
            return None;
        }
        let own = request.clone();
        let background = self.run(move |progress| own.make(earlier.as_deref(), progress));
        let work = Arc::new(Work {
            request: request.clone(),
            started: Instant::now(),
            background,
            outcome: OnceLock::new(),
        });
        if self.known.len() > 2 * self.known_when_tidied + 16 {
            self.known.retain(|_, works| works.iter().any(|work| work.strong_count() > 0));
            self.known_when_tidied = self.known.len();
        }
        let alike = self.known.entry(digest).or_default();
        alike.retain(|work| work.strong_count() > 0);
        alike.push(Arc::downgrade(&work));
        self.running.push(Arc::downgrade(&work));
        Some(work)
    }

    pub(crate) fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&crate::Progress) -> Result<T, FractalError> + Send + 'static,
    ) -> Background<T> {
        Background::start(&self.pool, work)
    }
}

pub(crate) fn apply_budget(budget: Res<MeshingBudget>, mut scheduler: ResMut<Scheduler>) {
    // Only then, or a pool that cannot start would be tried again in every frame.
    if !budget.is_changed() {
        return;
    }
    scheduler.fault = budget.validate().err();
    if scheduler.fault.is_none() {
        scheduler.budget = *budget;
    }
    let threads =
        scheduler.budget.threads.unwrap_or_else(rayon::current_num_threads).min(MAX_THREADS as usize);
    if scheduler.pool.threads() != Some(threads) {
        // A pool that is dropped still finishes what it has.
        scheduler.pool = Pool::new(threads, Priority::Scene);
    }
}

pub(crate) fn upload(
    mut scheduler: ResMut<Scheduler>,
    mut assets: ResMut<Assets<Mesh>>,
    device: Option<Res<RenderDevice>>,
) {
    let mut uploads_left = scheduler.budget.uploads_per_frame;
    scheduler.running.retain(|work| {
        let Some(work) = work.upgrade() else { return false };
        let Some(outcome) = (uploads_left > 0).then(|| work.background.take()).flatten() else { return true };
        work.outcome.get_or_init(|| {
            let MeshOutput { field, meshes, statistics, collision, bytes, time } = outcome?;
            if let Some((device, (finest, _))) = device.as_ref().zip(meshes.first()) {
                require_room_for(finest, device.limits().max_buffer_size)?;
            }
            uploads_left -= usize::from(!meshes.is_empty());
            let meshes = meshes.into_iter().map(|(mesh, aabb)| (assets.add(mesh), aabb)).collect();
            Ok(MeshOutput { field, meshes, statistics, collision, bytes, time })
        });
        false
    });
}
