//! Inverse iteration: points on a Julia set of z² + c, by z ← ±√(z − c).
//!
//! Each orbit starts on the sphere of the bailout and goes back as many steps as the fractal has
//! iterations, so it ends on the surface of the same solid that is meshed. The set is symmetric about
//! the plane through 1 and c, so each point is then turned about that plane until it meets the slice.

use glam::{DMat2, DVec2, DVec3, DVec4};

use super::Quadratic;
use crate::support::random::Rng;
use crate::{Algebra, Field, FractalError, Result};

/// Further steps move a point by less than a mesh's coordinates can tell.
const MOST_STEPS: u32 = 60;

pub(crate) struct Inverter<'a> {
    field: &'a Field,
    /// c in the plane through 1 and c, and that plane's imaginary axis.
    c: DVec2,
    axis: DVec4,
}

impl<'a> Inverter<'a> {
    /// The error says why inverse iteration cannot draw `field`.
    pub(crate) fn new(field: &'a Field) -> Result<Self> {
        let refuse = |reason: &str| {
            Err(FractalError::Setting(format!("inverse iteration cannot draw this fractal: {reason}")))
        };
        let Some(quadratic) = Quadratic::of(&field.program) else {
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
        let c = DVec4::from(quadratic.fixed.0);
        let vector = c.with_x(0.0);
        Ok(Self { field, c: DVec2::new(c.x, vector.length()), axis: vector.normalize_or(DVec4::Y) })
    }

    /// A point of the slice on the surface of the set, if this try finds one. Cuts and bounds play no part.
    pub(crate) fn point(&self, random: &mut Rng) -> Option<DVec3> {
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
        if is_complex {
            self.drawn_out(in_plane, random)
        } else {
            self.turned_into_the_slice(in_plane, z.z, random)
        }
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
