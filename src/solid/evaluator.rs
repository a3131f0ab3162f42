//! The three questions that a solid answers: inside or not, how far away, and which way out.

use super::Solid;
use crate::Progress;
use crate::algebra::{Packet, Vector};
use crate::field::{GROUP, Group, Orbits, Points, Row};
use crate::surface::Packed;

/// One thread's way of asking about groups of points, which must not be clipped away.
pub(crate) struct Evaluator<'a, T> {
    pub(super) solid: &'a Solid,
    pub(super) surface: Packed<T>,
    orbits: Orbits<'a, T>,
}

impl<'a, T: Packet> Evaluator<'a, T> {
    /// A bit for each point of a group.
    pub(super) const ALL: u64 = u64::MAX >> (64 - GROUP * T::LANES);

    pub(crate) fn new(like: T, solid: &'a Solid, progress: &'a Progress) -> Self {
        Self { solid, surface: solid.surface.cast(like), orbits: Orbits::new(like, &solid.field, progress) }
    }

    #[inline(always)]
    pub(super) fn sources(&self, mut points: Group<T>) -> Group<T> {
        if self.solid.surface.is_displaced() {
            for point in &mut points {
                *point = self.source(*point);
            }
        }
        points
    }

    #[inline(always)]
    fn edit(&self, sources: &Group<T>, inside: u64) -> u64 {
        if self.solid.edits.is_empty() {
            return inside;
        }
        let mut rows = [Row::ZERO; 3];
        for (slot, source) in sources.iter().enumerate() {
            for (row, coordinate) in rows.iter_mut().zip(source.0) {
                coordinate.store(&mut row[slot * T::LANES..]);
            }
        }
        self.solid.edit(Points(rows.each_ref()), inside) & Self::ALL
    }

    #[inline(always)]
    pub(crate) fn contains(&mut self, points: Group<T>) -> u64 {
        let sources = self.sources(points);
        let inside = self.orbits.contains(&sources);
        self.edit(&sources, inside)
    }

    /// Which points are inside and, for the others, how far it is safe to go along the unit
    /// `directions`. That is negative where nothing is known.
    #[inline(always)]
    pub(super) fn estimate(&mut self, points: Group<T>, directions: &Group<T>) -> (u64, [T; GROUP]) {
        let sources = self.sources(points);
        let (inside, mut distances) = self.orbits.estimate(&sources, directions);
        for distance in &mut distances {
            // An edit may have put material anywhere.
            *distance = if self.solid.edits.is_empty() {
                *distance * self.surface.step_scale
            } else {
                distance.zero()
            };
        }
        (self.edit(&sources, inside), distances)
    }

    /// How far an estimate is trusted.
    pub(super) fn longest_step(&self) -> f64 {
        self.orbits.distance_rule().longest_step() * self.solid.clip.bounds.size().max_element()
    }

    /// The outward normal, of any length, where the surface crosses the short way `inward` from
    /// `outside`. It is zero where none is known.
    #[inline(always)]
    pub(crate) fn normal(&mut self, outside: Vector<T>, inward: Vector<T>) -> Vector<T> {
        if !self.solid.surface.is_displaced() {
            return self.orbits.normal(outside, inward);
        }
        let source = self.source(outside);
        let plain = self.orbits.normal(source, self.source(outside + inward) - source);
        self.displace_normal(outside, source, plain)
    }

    /// The nearest that orbits come to the origin, from points of the solid before it is displaced.
    #[inline(always)]
    pub(crate) fn traps(&mut self, sources: &Group<T>) -> [T; GROUP] {
        self.orbits.traps(sources)
    }
}
