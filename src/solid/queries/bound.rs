//! The bounds that queries give, which are checked against the estimates around them.
//!
//! A true distance falls by one for each unit that its point moves towards the surface. So the steepest fall
//! of an estimate tells how far off that is. It matters most near a critical point, where an orbit's derivative
//! vanishes and its estimate is far too long. A ray is saved from that by its earlier steps, but a query has none.

use glam::DVec3;

use crate::Progress;
use crate::algebra::{BATCH, Packet, Row, Scalar, Vector};
use crate::field::Distance;
use crate::solid::{Evaluator, Solid};

/// How far off the neighbours are, as a share of the estimate.
const REACH: f64 = 0.5;
/// An estimate that falls more gently still is lengthened no further.
const LEAST_SLOPE: f64 = 0.59;
const WAYS: [DVec3; 6] = [DVec3::X, DVec3::Y, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Y, DVec3::NEG_Z];

/// Bounds and cuts play no part.
#[inline(always)]
pub(super) fn checked_distances<T: Packet>(zero: T, solid: &Solid, points: &[DVec3]) -> Vec<Distance<f64>> {
    let (progress, mut all) = (Progress::new(), Vec::with_capacity(points.len()));
    let (mut evaluator, mut exact) =
        (Evaluator::new(zero, solid, &progress), Evaluator::new(0.0, solid, &progress));
    // A bound that ends at a jump, or at a shape, must not be lengthened.
    let is_exact = solid.field.behaviour().jumps > 0.0 || !solid.field.sculpting.shapes.is_empty();
    let least_slope = if is_exact { 1.0 } else { LEAST_SLOPE };
    for points in points.chunks(BATCH) {
        (evaluator.count, exact.count) = (points.len(), points.len());
        let (rows, mut exact_rows) = (rows_of(points), rows_of(points));
        let distances = evaluator.displaced_distances(&rows);
        let mut slopes: Row<T::Scalar> = Row::filled(Scalar::from_f64(least_slope));
        for way in WAYS.map(Some).into_iter().chain([None]) {
            let mut beside = rows;
            for at in Row::places::<T>(points.len()) {
                let Distance { estimate, normal, .. } = distances.read(zero, at);
                let way = way.map_or(-normal, |way| Vector::constant(zero, way));
                beside.write(at, way.scale_add(estimate.times(REACH), rows.read(zero, at)));
            }
            let neighbours = evaluator.displaced_distances(&beside).estimate;
            for at in Row::places::<T>(points.len()) {
                let share = (zero.read(&neighbours, at) / zero.read(&distances.estimate, at)).greater(zero);
                zero.read(&slopes, at)
                    .greater((zero.one() - share).times(1.0 / REACH))
                    .write(&mut slopes, at);
            }
        }
        // Where an orbit is chaotic, `f32` may put a point on the other side from `Solid::contains`.
        exact.undisplace(&mut exact_rows);
        let inside = exact.contains(&exact_rows);
        all.extend((0..points.len()).map(|n| {
            let (estimate, bound, normal) =
                (distances.estimate[n].into(), distances.bound[n].into(), distances.normal.get(n));
            let slope: f64 = slopes[n].into();
            let on_its_side = |it: f64| {
                if inside >> n & 1 == 1 { (it / slope.max(1.0)).min(-1e-30) } else { (it / slope).max(0.0) }
            };
            Distance {
                estimate: on_its_side(estimate),
                bound: on_its_side(bound),
                normal: Vector(normal.into()),
            }
        }));
    }
    all
}

/// Spare places are worked on too, and take no longer than the first point if they equal it.
#[inline(always)]
pub(in crate::solid) fn rows_of<F: Scalar>(points: &[DVec3]) -> Vector<Row<F>> {
    let mut rows = Vector::default();
    for n in 0..BATCH {
        rows.set(n, *points.get(n).unwrap_or(&points[0]));
    }
    rows
}
