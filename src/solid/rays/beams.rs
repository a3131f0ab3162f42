//! Crossing empty space once for a bundle of rays.

use super::marcher::{Bracket, Marcher};
use crate::algebra::Packet;
use crate::solid::Ray;
use crate::solid::sculpting::Accuracy;

/// Rays that come in squares of this side make the narrowest beams.
pub(crate) const BEAM_SIDE: usize = 4;

impl<T: Packet> Marcher<'_, T> {
    /// Marches one beam around each few rays, as far as all of it is clear. Returns the rays that must go on.
    pub(super) fn skip_empty_space(&mut self, rays: &[Ray], waiting: &[Bracket]) -> Vec<Bracket> {
        let (solid, square) = (self.evaluator.solid, |it: &Bracket| it.ray / BEAM_SIDE.pow(2));
        let bundles: Vec<_> = waiting.chunk_by(|one, next| square(one) == square(next)).collect();
        let (beams, spans): (Vec<_>, Vec<_>) =
            bundles.iter().enumerate().map(|(index, bundle)| beam(index, rays, bundle, solid.detail)).unzip();
        let accuracy = std::mem::replace(&mut self.evaluator.accuracy, Accuracy::of(&solid.field, true));
        self.has_beams = true;
        let mut stopped = self.march(&beams, &spans);
        (self.evaluator.accuracy, self.has_beams) = (accuracy, false);
        stopped.sort_unstable_by_key(|beam| beam.ray);
        let mut left = Vec::with_capacity(waiting.len());
        for beam in stopped {
            let clear = beam.span.from + beam.outside;
            let unfinished = bundles[beam.ray].iter().filter(|it| clear < it.span.to);
            left.extend(unfinished.map(|it| Bracket { inside: (clear - it.span.from).max(0.0), ..*it }));
        }
        left
    }
}

/// A ray whose footprint is the radius of a cone around the `bundle` and its `detail`, with the span of them all.
#[inline(always)]
fn beam(index: usize, rays: &[Ray], bundle: &[Bracket], detail: f64) -> (Ray, Bracket) {
    let [first, last] = [0, bundle.len() - 1].map(|n| &rays[bundle[n].ray]);
    let origin = first.origin.midpoint(last.origin);
    let direction = (first.direction + last.direction).normalize_or(first.direction);
    let (mut span, mut apart, mut turned) = (bundle[0].span, 0.0f64, 0.0f64);
    for it in bundle {
        apart = apart.max(rays[it.ray].origin.distance_squared(origin));
        turned = turned.max(rays[it.ray].direction.distance_squared(direction));
        (span.from, span.to) = (span.from.min(it.span.from), span.to.max(it.span.to));
    }
    let (footprint, spread) =
        (apart.sqrt() + detail * first.footprint, turned.sqrt() + detail * first.spread);
    (Ray { origin, direction, footprint, spread, ..*first }, Bracket::new(index, span))
}
