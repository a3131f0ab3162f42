//! The chunks of a solid, from one watertight whole to the next.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::ChunkSettings;
use super::octree::{CELLS, Lattice, Node, Octree, Seams};
use super::planning::{Contents, Planner};
use super::samples::Samples;
use super::triangles::triangles;
use crate::settings::Value;
use crate::solid::{Probe, Solid};
use crate::{Bounds, FractalError, FractalMesh, Progress, Result};

/// Above this share of the memory nothing more is split, and below the other a moving viewpoint gets finer chunks.
const FULL: f64 = 0.88;
const ROOMY: f64 = 0.65;
/// What the economy changes by in a round.
const ECONOMY_STEP: f64 = 1.06;
/// With more changes than this, as when a game is loaded, it is quicker to begin again.
const MOST_CHANGES: usize = 512;
/// On the GPU, a vertex has two pairs of texture coordinates, and an index has 16 bits.
const VERTEX_BYTES: usize = 40;
const INDEX_BYTES: usize = 2;
/// The bytes that a split is taken to add before any is known.
const FIRST_GUESS: usize = 500_000;

/// What the chunks are wanted for. Lengths are in the solid's space.
#[derive(Clone)]
pub(crate) struct Survey {
    pub(crate) solid: Solid,
    pub(crate) settings: ChunkSettings,
    /// With none, the solid is seen from as far away as it is large.
    pub(crate) viewpoints: Vec<DVec3>,
}

/// What is remembered of a chunk.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    seams: Seams,
    /// That of all its corners, if there is one.
    pub(super) side: Option<bool>,
    has_collider: bool,
    bytes: usize,
}

#[derive(Clone)]
pub(crate) struct Terrain {
    pub(crate) survey: Survey,
    tree: Octree,
    leaves: FxHashMap<Node, Leaf>,
    contents: FxHashMap<Node, Contents>,
    economy: f64,
    pub(crate) bytes: usize,
    /// Whether another round for the same survey would change nothing.
    pub(crate) is_settled: bool,
    /// From 0 to 1, how near the chunk that is most behind is to being fine enough.
    pub(crate) sharpness: f64,
}

/// A chunk that has triangles.
pub(crate) struct ChunkMesh {
    pub(crate) node: Node,
    pub(crate) bounds: Bounds,
    /// With positions from the low corner of the bounds.
    pub(crate) mesh: FractalMesh,
    pub(crate) has_collider: bool,
    pub(crate) bytes: usize,
}

/// The way from one terrain to the next. It leaves no crack only if all of it is applied at once.
pub(crate) struct Revision {
    pub(crate) terrain: Terrain,
    pub(crate) removed: Vec<Node>,
    pub(crate) added: Vec<ChunkMesh>,
}

impl Survey {
    pub(super) fn distance_to(&self, bounds: Bounds) -> f64 {
        let distances = self.viewpoints.iter().map(|&viewpoint| bounds.distance_to(viewpoint));
        distances.reduce(f64::min).unwrap_or(self.solid.clip.bounds.size().max_element())
    }

    fn lattice(&self) -> Lattice {
        Lattice::new(self.solid.clip.bounds, self.settings.finest)
    }

    /// The boxes outside which the chunks for `earlier` are right for this, if there are such.
    pub(crate) fn changes_since(&self, earlier: &Self) -> Option<Vec<Bounds>> {
        let mut changes = self.solid.changes_since(&earlier.solid)?;
        let (new, old) = (self.solid.clip.bounds, earlier.solid.clip.bounds);
        for axis in 0..3 {
            for (one, other) in [(new.min[axis], old.min[axis]), (new.max[axis], old.max[axis])] {
                let mut between = new.union(old);
                (between.min[axis], between.max[axis]) = (one.min(other), one.max(other));
                changes.extend(
                    (one != other).then(|| between.grown(DVec3::splat(self.solid.surface.longest_shift()))),
                );
            }
        }
        (self.lattice() == earlier.lattice() && changes.len() <= MOST_CHANGES).then_some(changes)
    }

    /// Remeshes what has changed since `earlier`, and takes about `effort` steps towards the chunks that are wanted.
    pub(crate) fn advance(
        self,
        earlier: Option<&Terrain>,
        effort: usize,
        progress: &Progress,
    ) -> Result<Revision> {
        self.settings.validate()?;
        let mut kept = Terrain::kept_of(earlier, self);
        let budget = (kept.survey.settings.memory_mb * 1e6) as usize;
        let share = earlier.map_or(0, |earlier| earlier.bytes) as f64 / budget as f64;
        if share < ROOMY && earlier.is_some_and(|earlier| earlier.survey.viewpoints != kept.survey.viewpoints)
        {
            kept.economy = (kept.economy / ECONOMY_STEP).max(1.0);
        }
        // A round that overruns is done again, so it goes by what a split has cost so far.
        let usual = (kept.bytes + FIRST_GUESS) / (kept.tree.splits.len() + 1);
        let affordable = budget.saturating_sub(kept.bytes) / (2 * usual) + 1;
        let mut most_splits =
            if kept.bytes as f64 > FULL * budget as f64 { 0 } else { effort.min(affordable) };
        loop {
            let (mut terrain, [merged, split]) = kept.planned(effort, most_splits, progress);
            let added = terrain.mesh_what_is_missing(progress)?;
            if terrain.bytes > budget && split > 0 {
                most_splits = split.min(most_splits) / 2;
                continue;
            }
            if terrain.bytes > budget && terrain.tree.splits.is_empty() {
                let needed = terrain.bytes.div_ceil(1_000_000);
                return Err(FractalError::TooLarge(format!(
                    "the coarsest chunks need {needed} MB; give them more memory"
                )));
            }
            let is_wanting = terrain.bytes > budget || terrain.sharpness < 1.0;
            if is_wanting && effort > 0 && merged + split == 0 {
                terrain.economy *= ECONOMY_STEP;
            }
            terrain.is_settled = effort > 0 && !is_wanting && merged + split == 0 && added.is_empty();
            let renewed: rustc_hash::FxHashSet<_> = added.iter().map(|chunk| chunk.node).collect();
            let is_gone = |node: &Node| {
                renewed.contains(node) || terrain.leaves.get(node).is_none_or(|it| it.bytes == 0)
            };
            let drawn = earlier.iter().flat_map(|earlier| &earlier.leaves).filter(|(_, leaf)| leaf.bytes > 0);
            let removed = drawn.map(|(&node, _)| node).filter(is_gone).collect();
            return Ok(Revision { terrain, removed, added });
        }
    }
}

impl Terrain {
    /// With only what still holds for `survey`, so leaves may be missing.
    fn kept_of(earlier: Option<&Self>, survey: Survey) -> Self {
        let (tree, (leaves, contents)) =
            (Octree::new(survey.lattice(), survey.solid.clip.bounds), Default::default());
        let mut kept = Self {
            survey,
            tree,
            leaves,
            contents,
            economy: 1.0,
            bytes: 0,
            is_settled: false,
            sharpness: 0.0,
        };
        let Some((earlier, changes)) =
            earlier.and_then(|it| Some((it, kept.survey.changes_since(&it.survey)?)))
        else {
            return kept;
        };
        let lattice = kept.tree.lattice;
        let is_untouched = |node: &Node| {
            let sampled =
                lattice.bounds(*node).grown(DVec3::splat(2.0 * lattice.side(node.level) / f64::from(CELLS)));
            !changes.iter().any(|change| change.overlaps(sampled))
        };
        (kept.tree, kept.leaves, kept.contents) =
            (kept.tree.like(&earlier.tree), earlier.leaves.clone(), earlier.contents.clone());
        kept.contents.retain(|node, _| earlier.leaves.contains_key(node) && is_untouched(node));
        kept.leaves.retain(|node, _| is_untouched(node));
        let economy = if kept.survey.settings == earlier.survey.settings { earlier.economy } else { 1.0 };
        Self { economy, bytes: earlier.bytes, ..kept }
    }

    /// With a new tree, and how many nodes were merged and split for it.
    fn planned(&self, most_merges: usize, most_splits: usize, progress: &Progress) -> (Self, [usize; 2]) {
        let (mut next, probe) =
            (self.clone(), &mut *self.survey.solid.probe(self.tree.lattice.needs_f64, progress));
        let (survey, economy, leaves) = (&self.survey, self.economy, &self.leaves);
        let mut planner = Planner { survey, economy, leaves, contents: &mut next.contents, probe };
        let merged = planner.merge(&mut next.tree, most_merges);
        let (split, waiting) = planner.split(&mut next.tree, most_splits);
        next.sharpness = waiting.unwrap_or(1.0);
        (next, [merged, split])
    }

    fn mesh_what_is_missing(&mut self, progress: &Progress) -> Result<Vec<ChunkMesh>> {
        let (Survey { solid, settings, .. }, lattice) = (&self.survey, self.tree.lattice);
        let (known, mut missing) = (std::mem::take(&mut self.leaves), Vec::new());
        let (leaves, seams) = (self.tree.leaves(), self.tree.seams());
        self.leaves.reserve(leaves.len());
        for node in leaves {
            let (seams, known) = (seams.get(&node).copied().unwrap_or_default(), known.get(&node).copied());
            let is_near = |range| self.survey.distance_to(lattice.bounds(node)) <= range;
            let has_collider = settings.collision_range.is_some_and(is_near);
            match known.filter(|it| it.seams == seams && (it.has_collider == has_collider || it.bytes == 0)) {
                Some(leaf) => _ = self.leaves.insert(node, leaf),
                None => missing
                    .push((node, Leaf { seams, side: known.and_then(|it| it.side), has_collider, bytes: 0 })),
            }
        }
        let mesh = |probe: &mut Box<dyn Probe + '_>, (node, leaf): (Node, Leaf)| {
            progress.check()?;
            let (bounds, Leaf { seams, has_collider, .. }) = (lattice.bounds(node), leaf);
            let samples = Samples::new(&mut **probe, bounds, seams, leaf.side);
            let mesh = match samples.is_blank {
                true => FractalMesh::default(),
                false => triangles(solid, &mut **probe, bounds, &samples, seams),
            };
            let collider = size_of_val(&*mesh.positions) + size_of_val(&*mesh.indices);
            let drawn = VERTEX_BYTES * mesh.positions.len() + INDEX_BYTES * mesh.indices.len();
            let bytes = drawn + if has_collider { collider } else { 0 };
            Ok((
                Leaf { side: samples.side, bytes, ..leaf },
                ChunkMesh { node, bounds, mesh, has_collider, bytes },
            ))
        };
        let made = missing
            .into_par_iter()
            .with_max_len(1)
            .map_init(|| solid.probe(lattice.needs_f64, progress), mesh);
        let made: Vec<_> = made.collect::<Result<_>>()?;
        progress.check()?;
        self.leaves.extend(made.iter().map(|(leaf, chunk)| (chunk.node, *leaf)));
        self.bytes = self.leaves.values().map(|leaf| leaf.bytes).sum();
        Ok(made.into_iter().map(|(_, chunk)| chunk).filter(|chunk| chunk.bytes > 0).collect())
    }
}
