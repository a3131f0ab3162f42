//! Choosing which chunks to split and to merge.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::octree::{CELLS, Node, Octree, cube};
use super::terrain::{Leaf, Survey};
use crate::Bounds;
use crate::solid::Probe;

/// A node is merged this many times as far away as it is split, so that a wavering viewpoint changes nothing.
const HYSTERESIS: f64 = 1.2;

/// What a few estimates tell of a node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Contents {
    Empty,
    Full,
    Surface,
}

pub(super) struct Planner<'a> {
    pub(super) survey: &'a Survey,
    /// From 1 up. It first lowers the resolution, and then keeps the finest levels away.
    pub(super) economy: f64,
    pub(super) leaves: &'a FxHashMap<Node, Leaf>,
    pub(super) contents: &'a mut FxHashMap<Node, Contents>,
    pub(super) probe: &'a mut dyn Probe,
}

impl Planner<'_> {
    /// How far away a node is, over the distance within which it should be split.
    fn remoteness(&self, tree: &Octree, node: Node) -> f64 {
        let asked = f64::from(self.survey.settings.resolution) / f64::from(CELLS);
        let reach = (asked / self.economy).max(asked.min(1.0));
        let least = tree.lattice.side(0) * ((self.economy * reach / asked).powi(8) - 1.0);
        self.survey.distance_to(tree.lattice.bounds(node)).max(least)
            / (reach * tree.lattice.side(node.level))
    }

    /// Merges up to `most` nodes that are too far away, the farthest first. Returns how many.
    pub(super) fn merge(&self, tree: &mut Octree, most: usize) -> usize {
        let all = tree.splits.iter().map(|&node| (self.remoteness(tree, node), node));
        let mut far: Vec<_> = all.filter(|&(remoteness, _)| remoteness > HYSTERESIS).collect();
        far.sort_unstable_by(|one, other| other.0.total_cmp(&one.0).then(one.1.cmp(&other.1)));
        far.into_iter().filter(|&(_, node)| tree.merge(node)).take(most).count()
    }

    /// Splits about `most` nodes, those whose cells look largest first. Returns how many, and the remoteness of
    /// the first that is left waiting.
    pub(super) fn split(&mut self, tree: &mut Octree, most: usize) -> (usize, Option<f64>) {
        let (mut new, mut waiting, mut count) = (tree.leaves(), BinaryHeap::new(), 0);
        loop {
            let near = new.drain(..).map(|node| (self.remoteness(tree, node), node));
            // The bits of a number that is not negative sort as it does.
            let near = near.filter(|&(remoteness, node)| node.level > 0 && remoteness < 1.0);
            waiting.extend(near.map(|(remoteness, node)| (Reverse(remoteness.to_bits()), node)));
            let Some((Reverse(remoteness), node)) = waiting.pop() else { return (count, None) };
            if tree.splits.contains(&node) || !self.is_worth_splitting(tree.lattice.bounds(node), node) {
                continue;
            }
            if count >= most {
                return (count, Some(f64::from_bits(remoteness)));
            }
            count += tree.split(node, &mut new);
        }
    }

    /// An estimate is no proof, but a wrong one only leaves a chunk coarser.
    fn is_worth_splitting(&mut self, bounds: Bounds, node: Node) -> bool {
        if self.leaves.get(&node).is_some_and(|leaf| leaf.side.is_none()) {
            return true;
        }
        match *self.contents.entry(node).or_insert_with(|| contents(self.probe, bounds)) {
            Contents::Empty => false,
            // The viewpoint may be in a cave that is too small for these samples.
            Contents::Full => self.survey.distance_to(bounds) < bounds.size().x / 2.0,
            Contents::Surface => true,
        }
    }
}

fn contents(probe: &mut dyn Probe, bounds: Bounds) -> Contents {
    let quarter = bounds.size() / 4.0;
    let middles: Vec<DVec3> = cube(0, 4).map(|part| bounds.min + (part.as_dvec3() + 0.5) * quarter).collect();
    let found = probe.distances(&middles);
    if found.iter().all(|it| it.bound > quarter.length() / 2.0) {
        Contents::Empty
    } else if found.iter().all(|it| it.bound < 0.0) {
        Contents::Full
    } else {
        Contents::Surface
    }
}
