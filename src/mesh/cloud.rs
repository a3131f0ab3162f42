//! Inverse iteration: points on a Julia set of z² + c, by z ← ±√(z − c).
//!
//! Each orbit starts on the sphere of the bailout and goes back as many steps as the fractal has
//! iterations, so it ends on the surface of the same solid that is meshed. The set is symmetric about
//! the plane through 1 and c, so each point is then turned about that plane until it meets the slice.

use std::collections::HashSet;

use glam::{DMat2, DVec2, DVec3, DVec4};
use rayon::prelude::*;

use super::FractalMesh;
use crate::{
    Algebra, Coloring, Field, FractalError, Progress, Surface,
    support::{error::require_within, limits::MAX_POINTS, random::Rng},
    surface::Packed,
};

const ORBITS_PER_TASK: usize = 4096;
const TASKS_PER_ROUND: usize = 16;
/// The search ends after this many orbits for each point that was asked for.
const TRIES_PER_POINT: usize = 40;
/// Further steps move a point by less than a mesh's coordinates can tell.
const MOST_STEPS: u32 = 60;

/// The settings of a point cloud by inverse iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub struct CloudSettings {
    /// The most points. There are fewer where orbits crowd into a small part of the set.
    pub points: u32,
    /// Equal seeds give equal clouds.
    pub seed: u32,
}

impl Default for CloudSettings {
    fn default() -> Self {
        Self { points: 60_000, seed: 0 }
    }
}

impl CloudSettings {
    pub(crate) fn validate(&self) -> Result<(), FractalError> {
        require_within("the number of points", self.points, 1..=MAX_POINTS)
    }

    /// About how far apart the points of `field` lie.
    pub(crate) fn spacing(&self, field: &Field) -> f64 {
        1.2 * field.bounds.size().max_element() / f64::from(self.points.max(400)).sqrt()
    }
}

struct Inverter<'a> {
    field: &'a Field,
    /// c in the plane through 1 and c, and that plane's imaginary axis.
    c: DVec2,
    axis: DVec4,
}

impl FractalMesh {
    /// Vertices on the surface of `field`, with no triangles.
    ///
    /// # Errors
    /// Unless the field is a complex or quaternion Julia set of z² + c, or if `progress` is cancelled.
    pub fn cloud(
        field: &Field,
        surface: &Surface,
        settings: &CloudSettings,
        progress: &Progress,
    ) -> Result<Self, FractalError> {
        settings.validate()?;
        surface.validate()?;
        let inverter = Inverter::new(field)?;
        let (wanted, spacing) = (settings.points as usize, settings.spacing(field));
        let rounds = (wanted * TRIES_PER_POINT).div_ceil(ORBITS_PER_TASK * TASKS_PER_ROUND);
        let (mut cloud, mut occupied) = (Self::default(), HashSet::new());
        for round in (0..rounds).take_while(|_| !progress.is_cancelled()) {
            let found: Vec<Vec<_>> = (round * TASKS_PER_ROUND..(round + 1) * TASKS_PER_ROUND)
                .into_par_iter()
                .map(|task| {
                    let mut random = Rng::new(settings.seed.into(), task as u64);
                    // One point to a cell, or nearly all would fall on the set's most exposed tips.
                    let in_cell = |point: DVec3| ((point / spacing).floor().as_ivec3(), point);
                    (0..ORBITS_PER_TASK)
                        .filter_map(|_| inverter.point(&mut random))
                        .map(in_cell)
                        .filter(|(cell, _)| !occupied.contains(cell))
                        .collect()
                })
                .collect();
            let fresh = found.into_iter().flatten().filter(|&(cell, _)| occupied.insert(cell));
            cloud.positions.extend(
                fresh.take(wanted - cloud.positions.len()).map(|(_, point)| point.as_vec3().to_array()),
            );
            progress.advance(1.0 / rounds as f64);
            if cloud.positions.len() == wanted {
                break;
            }
        }
        let outward = |&point: &[f32; 3]| glam::Vec3::from(point).normalize_or(glam::Vec3::Y).into();
        cloud.normals = cloud.positions.iter().map(outward).collect();
        if surface.is_colored_by(Coloring::OrbitTrap) {
            cloud.find_traps(field, progress);
        }
        cloud.displace(field, &Packed::new(surface), progress);
        progress.check().map(|()| cloud)
    }
}

impl Field {
    /// Why inverse iteration cannot draw this field, if it cannot.
    pub(crate) fn check_invertible(&self) -> Result<(), FractalError> {
        Inverter::new(self).map(drop)
    }
}

impl<'a> Inverter<'a> {
    fn new(field: &'a Field) -> Result<Self, FractalError> {
        let refuse = |reason: &str| {
            Err(FractalError::Setting(format!("inverse iteration cannot draw this fractal: {reason}")))
        };
        let Some(quadratic) = field.program.as_quadratic() else {
            return refuse(
                "it can undo only z^2 + c with escape by magnitude, whose inverse is ±sqrt(z - c)",
            );
        };
        if !quadratic.is_julia {
            return refuse(
                "in Mandelbrot form each point has a map of its own, so there is no one inverse; use a Julia set",
            );
        }
        if field.program.algebra == Algebra::Bicomplex {
            return refuse(
                "a bicomplex set has no circles of symmetry along which its points could be brought into the slice",
            );
        }
        let c = DVec4::from(field.program.initial[quadratic.fixed].0);
        let vector = c.with_x(0.0);
        Ok(Self { field, c: DVec2::new(c.x, vector.length()), axis: vector.normalize_or(DVec4::Y) })
    }

    fn point(&self, random: &mut Rng) -> Option<DVec3> {
        let is_complex = self.field.program.algebra == Algebra::Complex;
        // x and y are in the plane through 1 and c, and z is the distance from that plane.
        let mut z = random.in_ball(if is_complex { 2 } else { 3 }).truncate().normalize() * self.field.limit;
        let mut signs = random.bits();
        for _ in 0..self.field.iterations.min(MOST_STEPS) {
            z = square_root(z - self.c.extend(0.0)) * if signs & 1 == 0 { 1.0 } else { -1.0 };
            signs >>= 1;
            // Under a small bailout, an orbit may leave it on the way.
            if z.length_squared() > self.field.limit * self.field.limit {
                return None;
            }
        }
        let in_plane = z.x * DVec4::X + z.y * self.axis;
        let point = if is_complex {
            self.drawn_out(in_plane, random)
        } else {
            self.turned_into_the_slice(in_plane, z.z, random)
        }?;
        let (bounds, cuts) = (self.field.bounds, &self.field.cuts);
        (point.clamp(bounds.min, bounds.max) == point
            && cuts.iter().all(|cut| cut.excess(point.to_array()) <= 0.0))
        .then_some(point)
    }

    fn turned_into_the_slice(&self, in_plane: DVec4, radius: f64, random: &mut Rng) -> Option<DVec3> {
        let frame = &self.field.frame;
        let (origin, normal) = (DVec4::from(frame.origin.0), DVec4::from(frame.along_w.0));
        let off_plane = |vector: DVec4| vector.with_x(0.0).reject_from_normalized(self.axis);
        let (gap, tilt) = ((origin - in_plane).dot(normal), off_plane(normal));
        let offset = if tilt.length() < 1e-3 {
            // The whole circle is parallel to the slice, so only one that is very near will do.
            Some(radius * off_plane(random.in_ball(4)).try_normalize()?).filter(|_| gap.abs() < 2e-3)?
        } else {
            let (along, sideways) =
                (gap / tilt.length(), off_plane(random.in_ball(4)).reject_from(tilt).try_normalize()?);
            along * tilt.normalize()
                + Some(radius * radius - along * along).filter(|&square| square >= 0.0)?.sqrt() * sideways
        };
        Some(frame.axes.map(|axis| (in_plane + offset - origin).dot(axis.0.into())).into())
    }

    /// A complex set is the same at every z.
    fn drawn_out(&self, number: DVec4, random: &mut Rng) -> Option<DVec3> {
        let (frame, bounds) = (&self.field.frame, self.field.bounds);
        let [x, y, z] = frame.axes.map(|axis| DVec2::from_slice(&axis.0));
        let depth = random.between(bounds.min.z, bounds.max.z);
        let rest = DVec2::new(number.x, number.y) - DVec2::from_slice(&frame.origin.0) - depth * z;
        Some((DMat2::from_cols(x, y).try_inverse()? * rest).extend(depth))
    }
}

/// The root with a positive real part, of the quaternion whose real part is x.
fn square_root(q: DVec3) -> DVec3 {
    let (size, vector) = (q.length(), q.with_x(0.0));
    let (real, imaginary) = (((size + q.x) / 2.0).sqrt(), ((size - q.x) / 2.0).sqrt());
    (imaginary * vector.normalize_or(DVec3::Y)).with_x(real)
}
