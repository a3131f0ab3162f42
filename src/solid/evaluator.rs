//! The three questions that a solid answers: inside or not, how far away, and which way out.

use super::Solid;
use super::sculpting::Accuracy;
use super::walk::{STEPS, Walk};
use crate::Progress;
use crate::algebra::{BATCH, Packet, Points, Row, Rows, Scalar, Vector};
use crate::field::{Distance, Orbits, Sampler};
use crate::surface::Packed;

type Distances<T> = Distance<Row<<T as Packet>::Scalar>>;

/// One thread's way of asking about batches of points. Bounds and cuts play no part.
pub(crate) struct Evaluator<'a, T: Packet> {
    pub(super) zero: T,
    pub(super) solid: &'a Solid,
    pub(super) surface: Packed<T>,
    pub(super) accuracy: Accuracy,
    orbits: Orbits<'a, T>,
    /// How many points of each batch count.
    pub(crate) count: usize,
    /// For each point, how far off the set its surface lies.
    pub(super) details: Row<T::Scalar>,
}

impl<'a, T: Packet> Evaluator<'a, T> {
    pub(crate) fn new(zero: T, solid: &'a Solid, progress: &'a Progress) -> Self {
        Self {
            zero,
            solid,
            surface: solid.surface.cast(zero),
            accuracy: Accuracy::of(&solid.field, solid.offset > 0.0),
            orbits: Orbits::new(zero, &solid.field, progress),
            count: BATCH,
            details: Row::filled(Scalar::from_f64(solid.offset)),
        }
    }

    /// Whether the solid is the set itself, or that displaced.
    #[inline(always)]
    fn is_the_set(&self) -> bool {
        self.accuracy == Accuracy::Side && self.solid.field.sculpting.shapes.is_empty()
    }

    /// Moves `points` to where they are before the solid is displaced. The other methods take such sources.
    #[inline(always)]
    pub(crate) fn undisplace(&self, points: &mut Rows<T>) {
        if self.solid.surface.is_displaced() {
            for at in Row::places::<T>(self.count) {
                points.write(at, self.source(points.read(self.zero, at)));
            }
        }
    }

    #[inline(always)]
    pub(super) fn contains(&mut self, sources: &Rows<T>) -> u64 {
        if self.accuracy == Accuracy::Side {
            let set = self.orbits.contains(sources, self.count);
            return self.solid.field.sculpting.sides(self.zero, set, sources, self.count);
        }
        self.rough_distances(sources, None).estimate.negative_bits(self.zero, self.count)
    }

    /// How far it is safe to go along the unit `directions`. It is negative inside.
    #[inline(always)]
    pub(super) fn strides(&mut self, sources: &Rows<T>, directions: &Rows<T>) -> Row<T::Scalar> {
        if self.is_the_set() {
            return *self.orbits.strides(sources, directions, self.count);
        }
        self.rough_distances(sources, Some(directions)).bound
    }

    /// With no more than [`accuracy`](Self::accuracy) asks for, and no normals.
    #[inline(always)]
    pub(super) fn rough_distances(
        &mut self,
        sources: &Rows<T>,
        directions: Option<&Rows<T>>,
    ) -> Distances<T> {
        let [estimate, bound] = match (self.accuracy, directions) {
            (Accuracy::Side, Some(directions)) => [*self.orbits.strides(sources, directions, self.count); 2],
            (Accuracy::Side, None) => [*self.orbits.sides(sources, self.count); 2],
            (Accuracy::Rough, _) => *self.orbits.rough_distances(sources, self.count),
            (Accuracy::Walked, _) => return self.distances(sources),
        };
        let mut distances = Distance { estimate, bound, normal: Vector::default() };
        self.sculpt(sources, &mut distances);
        distances
    }

    #[inline(always)]
    pub(super) fn distances(&mut self, sources: &Rows<T>) -> Distances<T> {
        let mut distances = self.orbits.distances(sources, self.count);
        if self.accuracy == Accuracy::Walked {
            self.walk(sources, &mut distances);
        }
        self.sculpt(sources, &mut distances);
        distances
    }

    #[inline(always)]
    fn walk(&mut self, sources: &Rows<T>, distances: &mut Distances<T>) {
        let (zero, sculpting) = (self.zero, &self.solid.field.sculpting);
        zero.out_of_line(
            #[inline(always)]
            || {
                let reach = zero.constant(sculpting.thicken + sculpting.blend);
                let (mut walks, mut points) = (Vec::new(), *sources);
                for at in Row::places::<T>(self.count) {
                    let walk = Walk::new(sources.read(zero, at), distances.read(zero, at));
                    if T::bits(walk.is_needed(reach)) != 0 {
                        walks.push((at, walk));
                    }
                }
                for _ in 0..if walks.is_empty() { 0 } else { STEPS } {
                    for (n, (_, walk)) in walks.iter().enumerate() {
                        points.write(n * T::LANES, walk.at);
                    }
                    let found = self.orbits.distances(&points, walks.len() * T::LANES);
                    for (n, (_, walk)) in walks.iter_mut().enumerate() {
                        walk.step(found.read(zero, n * T::LANES));
                    }
                }
                for (at, walk) in walks {
                    distances.write(at, walk.distance(reach));
                }
            },
        );
    }

    /// From the distances to the set, those to the solid.
    #[inline(always)]
    fn sculpt(&self, sources: &Rows<T>, distances: &mut Distances<T>) {
        let (zero, sculpting) = (self.zero, &self.solid.field.sculpting);
        if self.solid.is_plain() && self.solid.detail == 0.0 {
            return;
        }
        zero.out_of_line(
            #[inline(always)]
            || {
                let thicken = zero.constant(sculpting.thicken);
                for at in Row::places::<T>(self.count) {
                    let distance = distances.read(zero, at).offset(thicken, zero.read(&self.details, at));
                    distances.write(at, sculpting.join_shapes(distance, sources.read(zero, at), false));
                }
            },
        );
    }

    /// The distances to the solid as it is displaced, from any `points`.
    #[inline(always)]
    pub(crate) fn displaced_distances(&mut self, points: &Rows<T>) -> Distances<T> {
        let mut sources = *points;
        self.undisplace(&mut sources);
        let mut distances = self.distances(&sources);
        if self.solid.surface.is_displaced() {
            for at in Row::places::<T>(self.count) {
                let Distance { estimate, bound, normal } = distances.read(self.zero, at);
                let normal =
                    self.displace_normal(points.read(self.zero, at), sources.read(self.zero, at), normal);
                distances.write(at, Distance { estimate, bound: bound * self.surface.step_scale, normal });
            }
        }
        distances
    }

    /// The nearest that orbits come to the origin.
    #[inline(always)]
    pub(crate) fn traps(&mut self, sources: &Rows<T>) -> Row<T::Scalar> {
        *self.orbits.traps(sources, self.count)
    }
}

/// For a mesh, which would show the steps in a rough estimate.
impl<T: Packet<Scalar = f32>> Sampler for Evaluator<'_, T> {
    fn contains(&mut self, points: Points<'_>) -> u64 {
        let (zero, mut sources) = (self.zero, Vector(points.0.map(|row| *row)));
        zero.vectorize(
            #[inline(always)]
            || {
                if self.solid.has_displaced_samples {
                    self.undisplace(&mut sources);
                }
                match self.accuracy {
                    Accuracy::Side => self.contains(&sources),
                    _ => self.distances(&sources).estimate.negative_bits(zero, BATCH),
                }
            },
        )
    }

    /// A bound is no proof, so half of it must clear the ball. The set itself is never skipped by one.
    fn may_hold(&mut self, centers: Points<'_>, radius: f64) -> u64 {
        if self.accuracy == Accuracy::Side {
            return u64::MAX;
        }
        let (zero, sources) = (self.zero, Vector(centers.0.map(|row| *row)));
        let bounds = zero.vectorize(
            #[inline(always)]
            || self.distances(&sources).bound,
        );
        let clear = (2.0 * (radius + self.solid.offset)) as f32;
        (0..BATCH).map(|n| u64::from(bounds[n] < clear) << n).sum()
    }
}
