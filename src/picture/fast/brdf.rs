//! How a surface answers light. It is the model that Bevy's PBR uses, so both back ends agree:
//! Burley's diffuse term, a GGX highlight, and Karis's fit for light from all around.

use std::f32::consts::PI;

use glam::{Vec2, Vec3};

/// What paint and stone reflect when seen head on.
pub(crate) const DIELECTRIC_REFLECTANCE: f32 = 0.04;

pub(crate) struct Brdf {
    normal: Vec3,
    to_eye: Vec3,
    facing: f32,
    /// The square of the roughness that users set.
    alpha: f32,
    diffuse: Vec3,
    head_on: Vec3,
    /// The scale and the offset that turn `head_on` into the share of all light that is mirrored.
    fit: Vec2,
}

impl Brdf {
    #[inline]
    pub(crate) fn new(color: Vec3, metallic: f32, roughness: f32, normal: Vec3, to_eye: Vec3) -> Self {
        let facing = normal.dot(to_eye).max(1e-4);
        let smoothness = 1.0 - roughness;
        let grazing =
            (smoothness * smoothness).min((-9.28 * facing).exp2()) * smoothness + 0.0425 - 0.0275 * roughness;
        let fit =
            Vec2::new(1.04 - 0.572 * roughness - 1.04 * grazing, 0.022 * roughness - 0.04 + 1.04 * grazing);
        Self {
            normal,
            to_eye,
            facing,
            alpha: roughness.max(0.089).powi(2),
            diffuse: color * (1.0 - metallic),
            head_on: Vec3::splat(DIELECTRIC_REFLECTANCE).lerp(color, metallic),
            fit: fit.max(Vec2::splat(5e-5)),
        }
    }

    pub(crate) fn mirror_direction(&self) -> Vec3 {
        (-self.to_eye).reflect(self.normal)
    }

    /// The share that reaches the eye of a light of intensity 1 in the unit direction `to_light`.
    #[inline]
    pub(crate) fn direct(&self, to_light: Vec3) -> Vec3 {
        let lit = self.normal.dot(to_light);
        if lit <= 0.0 {
            return Vec3::ZERO;
        }
        let halfway = (to_light + self.to_eye).normalize_or(self.normal);
        let (aligned, bent) = (self.normal.dot(halfway).clamp(0.0, 1.0), to_light.dot(halfway));
        let edge = |cosine: f32| (1.0 - cosine).powi(5);
        let retro = 2.0 * self.alpha * bent * bent - 0.5;
        let diffuse = self.diffuse * (1.0 + retro * edge(lit)) * (1.0 + retro * edge(self.facing));

        let alpha_squared = self.alpha * self.alpha;
        let facets = alpha_squared / (PI * (aligned * aligned * (alpha_squared - 1.0) + 1.0).powi(2));
        let slant = |cosine: f32| (cosine * cosine * (1.0 - alpha_squared) + alpha_squared).sqrt();
        let unmasked = 0.5 / (lit * slant(self.facing) + self.facing * slant(lit));
        let fresnel = self.head_on.lerp(Vec3::ONE, edge(bent));
        let rescattered = 1.0 + self.head_on * (1.0 / self.fit.element_sum() - 1.0);
        (diffuse + PI * facets * unmasked * fresnel * rescattered) * lit
    }

    /// The shares that reach the eye of the light around the mirror direction, and around the normal.
    #[inline]
    pub(crate) fn ambient(&self) -> (Vec3, Vec3) {
        let mirrored = self.head_on * self.fit.x + self.fit.y;
        let (lost, mean_fresnel) = (1.0 - self.fit.element_sum(), self.head_on.lerp(Vec3::ONE, 1.0 / 21.0));
        let rescattered = mirrored * mean_fresnel * lost / (1.0 - lost * mean_fresnel);
        (mirrored, rescattered + self.diffuse * (1.0 - mirrored - rescattered))
    }
}
