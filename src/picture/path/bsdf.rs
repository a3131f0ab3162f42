//! How a surface scatters light: glTF's model of metal, roughness and transmission.
//!
//! What the GGX highlight does not mirror goes to a matt layer or into glass, and what its facets would mirror
//! more than once is given back to it. So a white surface loses no light.

use std::f32::consts::FRAC_1_PI;

use glam::{Vec2, Vec3};

use super::facets::{Facets, grazing};
use crate::Surface;
use crate::picture::fast::DIELECTRIC_REFLECTANCE;
use crate::solid::{Hit, around};

/// The way that a path goes on.
pub(super) struct Bounce {
    pub(super) direction: Vec3,
    /// What its light is multiplied by.
    pub(super) weight: Vec3,
    /// How likely the direction was. It is infinite if no ray to a light could have taken it.
    pub(super) density: f32,
    pub(super) crosses: bool,
}

/// A surface seen from outside.
pub(super) struct Bsdf {
    normal: Vec3,
    /// Without bumps.
    flat_normal: Vec3,
    to_eye: Vec3,
    facing: f32,
    facets: Facets,
    head_on: Vec3,
    rescattering: Vec3,
    diffuse: Vec3,
    transmitted: Vec3,
    ior: f32,
    /// Of choosing the highlight, the matt layer and the glass.
    chances: Vec3,
}

/// `normal`, turned just so far that the eye is on its side.
fn turned_to(to_eye: Vec3, normal: Vec3) -> Vec3 {
    (normal + (0.01 - normal.dot(to_eye)).max(0.0) * to_eye).normalize_or(to_eye)
}

impl Bsdf {
    /// The floor has no `surface`, and is paint.
    pub(super) fn new(hit: &Hit, surface: Option<&Surface>, to_eye: Vec3, least_roughness: f32) -> Self {
        let [metallic, transmission, ior] =
            surface.map_or([0.0, 0.0, 1.0], |it| [it.metallic, it.transmission, it.ior].map(|it| it as f32));
        let normal = turned_to(to_eye, hit.shading_normal);
        let (facing, facets) =
            (normal.dot(to_eye).max(1e-4), Facets::new(hit.roughness.max(least_roughness)));
        let of_glass = ((ior - 1.0) / (ior + 1.0)).powi(2);
        let reflectance = DIELECTRIC_REFLECTANCE + transmission * (of_glass - DIELECTRIC_REFLECTANCE);
        let (head_on, albedo) = (Vec3::splat(reflectance).lerp(hit.color, metallic), facets.albedo(facing));
        let rescattering = |head_on: Vec3| 1.0 + head_on * (albedo.element_sum().recip() - 1.0);
        let mirrored = |head_on: Vec3| (head_on * albedo.x + albedo.y) * rescattering(head_on);
        let rest = hit.color * (1.0 - metallic) * (1.0 - mirrored(Vec3::splat(reflectance))).max(Vec3::ZERO);
        let (diffuse, transmitted) = (rest * (1.0 - transmission), rest * transmission);
        let chances = Vec3::from([mirrored(head_on) + 1e-4, diffuse, transmitted].map(Vec3::element_sum));
        Self {
            normal,
            flat_normal: hit.normal,
            to_eye,
            facing,
            facets,
            head_on,
            rescattering: rescattering(head_on),
            diffuse,
            transmitted,
            ior,
            chances: chances / chances.element_sum(),
        }
    }

    pub(super) fn mirror_direction(&self) -> Vec3 {
        (-self.to_eye).reflect(self.normal)
    }

    /// The share that reaches the eye of the light from `to_light`, and how likely [`sample`](Self::sample) is to
    /// go that way. Both are for each unit of solid angle.
    pub(super) fn evaluate(&self, to_light: Vec3) -> (Vec3, f32) {
        let lit = self.normal.dot(to_light);
        if lit <= 0.0 || self.flat_normal.dot(to_light) <= 0.0 {
            return (Vec3::ZERO, 0.0);
        }
        let facet = (to_light + self.to_eye).normalize_or(self.normal);
        let (glossy, matt) = (self.facets.density(self.normal, facet, self.facing), lit * FRAC_1_PI);
        let reflectance = self.head_on.lerp(Vec3::ONE, grazing(self.to_eye.dot(facet))) * self.rescattering;
        let highlight = reflectance * glossy * self.facets.unmasked(self.facing, lit);
        (highlight + self.diffuse * matt, self.chances.x * glossy + self.chances.y * matt)
    }

    pub(super) fn sample(&self, square: Vec2, choice: f32) -> Option<Bounce> {
        let facet = || self.facets.visible(self.normal, self.to_eye, square);
        if choice < self.chances.z {
            let through = |normal: Vec3| (-self.to_eye).refract(normal, self.ior.recip());
            let direction = Some(through(facet())).filter(|way| way.dot(self.flat_normal) < 0.0);
            return Some(Bounce {
                direction: direction.unwrap_or(through(self.flat_normal)).try_normalize()?,
                weight: self.transmitted / self.chances.z,
                density: f32::INFINITY,
                crosses: true,
            });
        }
        let is_matt = choice < self.chances.z + self.chances.y;
        let direction =
            if is_matt { around(square, self.normal, 1.0) } else { (-self.to_eye).reflect(facet()) };
        let (share, density) = self.evaluate(direction);
        (density > 0.0).then(|| Bounce { direction, weight: share / density, density, crosses: false })
    }
}

/// Glass seen from inside, which mirrors a ray or lets it out.
pub(super) fn leave_glass(hit: &Hit, ior: f32, direction: Vec3, square: Vec2, choice: f32) -> Bounce {
    let meet = |inwards: Vec3| {
        let out = direction.refract(inwards, ior);
        let (inside, outside) = (-direction.dot(inwards), -out.dot(inwards));
        // Fresnel's two polarisations. Where no ray gets out, `outside` is 0 and both are 1.
        let mirrored = |one: f32, other: f32| ((one - other) / (one + other).max(1e-9)).powi(2);
        let crosses = out != Vec3::ZERO
            && 2.0 * choice >= mirrored(ior * inside, outside) + mirrored(inside, ior * outside);
        (if crosses { out } else { direction.reflect(inwards) }, crosses)
    };
    let facet =
        Facets::new(hit.roughness).visible(turned_to(-direction, -hit.shading_normal), -direction, square);
    let by_facet = Some(meet(facet)).filter(|&(way, crosses)| (way.dot(hit.normal) > 0.0) == crosses);
    let (way, crosses) = by_facet.unwrap_or_else(|| meet(-hit.normal));
    Bounce { direction: way.normalize_or(direction), weight: Vec3::ONE, density: f32::INFINITY, crosses }
}
