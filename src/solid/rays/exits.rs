//! Following rays through the inside of the solid.

use super::marcher::{Bracket, Marcher};
use crate::algebra::Packet;
use crate::solid::{Caster, Hit, Ray};

/// No bound holds inside. So each step is this many times the last, up to this share of the bounds.
pub(super) const GROWTH: f64 = 1.3;
pub(super) const LONGEST_STEP: f64 = 1.0 / 96.0;

impl<T: Packet> Marcher<'_, T> {
    /// Steps to the first point outside, and from there casts back at the surface.
    pub(super) fn find_exits(&mut self, rays: &[Ray]) -> Vec<Option<Hit>> {
        let (clip, mut ends, mut waiting) = (&self.evaluator.solid.clip, vec![0.0; rays.len()], Vec::new());
        for (index, ray) in rays.iter().enumerate() {
            if let Some(span) = clip.span(ray).filter(|span| span.from == 0.0) {
                ends[index] = span.to + self.shortest_step(ray, span.to);
                waiting.push(Bracket::new(index, span));
            }
        }
        self.is_leaving = true;
        self.march(rays, &waiting).iter().for_each(|bracket| ends[bracket.ray] = bracket.inside);
        self.is_leaving = false;
        let back = |(ray, &end): (&Ray, &f64)| Ray {
            origin: ray.at(end),
            direction: -ray.direction,
            length: end,
            ..*ray
        };
        let hits = self.hits(&rays.iter().zip(&ends).map(back).collect::<Vec<_>>());
        let forth =
            |(hit, end): (Option<Hit>, f64)| hit.map(|hit| Hit { distance: end - hit.distance, ..hit });
        hits.into_iter().zip(ends).map(forth).collect()
    }
}
