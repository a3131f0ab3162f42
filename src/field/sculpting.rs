//! What is done to a slice's set, with its shapes arranged so that a point meets only those near it.

use std::sync::{Arc, OnceLock};

use glam::DVec3;

use super::{Bounds, Operation, Shape, Slice};

/// So few shapes are simply all applied.
const FEW_SHAPES: usize = 4;
const SHAPES_IN_A_LEAF: usize = 2;
/// A group's box is larger by this share of its coordinates, which covers rounding in `f32`.
const SLACK: f64 = 1e-6;

/// It applies in the order of these fields.
#[derive(Clone, Debug)]
pub(crate) struct Sculpting {
    pub(crate) thicken: f64,
    pub(crate) shapes: Arc<[Shape]>,
    /// It is 0 if there are no shapes.
    pub(crate) blend: f64,
    joins: Arc<OnceLock<Vec<Join>>>,
}

/// A shape, or the box around a group of shapes that all do the same.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Join {
    pub(crate) shape: Shape,
    /// The number of later joins that are in its group. A point far from the box takes that in their place.
    pub(crate) members: usize,
}

impl Sculpting {
    pub(super) fn of(slice: &Slice) -> Self {
        let shapes: Arc<[_]> = slice.shapes.iter().copied().filter(|shape| !shape.hidden).collect();
        let blend = if shapes.is_empty() { 0.0 } else { slice.blend };
        Self { thicken: slice.thicken, shapes, blend, joins: Arc::default() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.thicken == 0.0 && self.shapes.is_empty()
    }

    /// The box around the solid, from that around the `set`.
    pub(super) fn enclose(&self, set: Option<Bounds>) -> Option<Bounds> {
        let thickened = set.map(|set| set.grown(DVec3::splat(self.thicken)));
        let added = self.shapes.iter().filter(|shape| shape.operation == Operation::Add).map(Shape::bounds);
        // A fillet stands out by less than a third of its radius. The rest keeps the surface off the faces.
        let with_margin = |added: Bounds| added.grown(DVec3::splat(0.02 * added.size().max_element()));
        added.map(with_margin).fold(thickened, |all, added| {
            Some(all.map_or(added, |all| all.union(added.grown(DVec3::splat(0.3 * self.blend)))))
        })
    }

    /// The boxes outside which this and `earlier` make the same solid, if there are such.
    pub(crate) fn changes_since(&self, earlier: &Self) -> Option<Vec<Bounds>> {
        let (new, old) = (&self.shapes[..], &earlier.shapes[..]);
        let start = new.iter().zip(old).take_while(|(new, old)| new == old).count();
        let (new, old) = (&new[start..], &old[start..]);
        let end = new.iter().rev().zip(old.iter().rev()).take_while(|(new, old)| new == old).count();
        let changed = new[..new.len() - end].iter().chain(&old[..old.len() - end]);
        let is_alike = (self.thicken, self.blend) == (earlier.thicken, earlier.blend);
        changed.map(|shape| self.influence(shape)).collect::<Option<_>>().filter(|_| is_alike)
    }

    /// Where a shape can change the solid, unless that is anywhere.
    fn influence(&self, shape: &Shape) -> Option<Bounds> {
        (shape.operation != Operation::Intersect)
            .then(|| shape.bounds().grown(DVec3::splat(2.0 * self.blend)))
    }

    /// The shapes in an order that makes the same solid, with each group's box before its members.
    pub(crate) fn joins(&self) -> &[Join] {
        self.joins.get_or_init(|| {
            let mut joins = Vec::with_capacity(2 * self.shapes.len());
            for mut run in self.runs() {
                if self.shapes.len() <= FEW_SHAPES || run[0].operation == Operation::Intersect {
                    joins.extend(run.iter().map(|&shape| Join { shape, members: 0 }));
                } else {
                    self.add_group(&mut run, &mut joins);
                }
            }
            joins
        })
    }

    /// Puts the shapes that can change a point within `around` into `found`, in order. Returns how many there are,
    /// unless they do not fit.
    pub(crate) fn shapes_within<'a>(
        &'a self,
        around: Bounds,
        found: &mut [Option<&'a Shape>],
    ) -> Option<usize> {
        let (joins, around) = (self.joins(), around.grown(DVec3::splat(SLACK * around.reach())));
        let (mut next, mut count) = (0, 0);
        while let Some(Join { shape, members }) = joins.get(next) {
            let matters = shape.operation == Operation::Intersect || shape.bounds().overlaps(around);
            next += 1 + if matters { 0 } else { *members };
            if matters && *members == 0 {
                *found.get_mut(count)? = Some(shape);
                count += 1;
            }
        }
        Some(count)
    }

    /// Shapes that do the same. One goes back to an earlier run if it touches no shape on the way.
    fn runs(&self) -> Vec<Vec<Shape>> {
        let (mut runs, mut influences): (Vec<Vec<Shape>>, Vec<Vec<_>>) = Default::default();
        for &shape in self.shapes.iter() {
            let own = self.influence(&shape);
            let touches =
                |other: &Option<Bounds>| own.zip(*other).is_none_or(|(own, other)| own.overlaps(other));
            let is_alike = |run: usize| runs[run][0].operation == shape.operation;
            let last =
                (0..runs.len()).rev().find(|&run| is_alike(run) || influences[run].iter().any(touches));
            let run = last.filter(|&run| is_alike(run)).unwrap_or(runs.len());
            runs.resize(runs.len().max(run + 1), Vec::new());
            influences.resize(runs.len(), Vec::new());
            runs[run].push(shape);
            influences[run].push(own);
        }
        runs
    }

    fn add_group(&self, shapes: &mut [Shape], joins: &mut Vec<Join>) {
        let around = shapes.iter().map(Shape::bounds).fold(shapes[0].bounds(), Bounds::union);
        let (around, first) = (around.grown(DVec3::splat(SLACK * around.reach())), joins.len());
        let shape = Shape { operation: shapes[0].operation, ..Shape::cuboid(around.min, around.max) };
        joins.push(Join { shape, members: 0 });
        if shapes.len() <= SHAPES_IN_A_LEAF {
            joins.extend(shapes.iter().map(|&shape| Join { shape, members: 0 }));
        } else {
            let (middle, axis) = (shapes.len() / 2, around.size().max_position());
            // Fillets depend on the order, so then it stays.
            if self.blend == 0.0 {
                shapes.select_nth_unstable_by(middle, |one, other| {
                    one.center[axis].total_cmp(&other.center[axis])
                });
            }
            let (low, high) = shapes.split_at_mut(middle);
            self.add_group(low, joins);
            self.add_group(high, joins);
        }
        joins[first].members = joins.len() - first - 1;
    }
}
