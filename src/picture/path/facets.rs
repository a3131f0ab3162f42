//! The GGX distribution of a rough surface's facets.

use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

use glam::{Mat3, Vec2, Vec3};

/// The steps of the table of albedos, in roughness and in the cosine towards the eye.
const STEPS: usize = 24;
/// Any smoother, and a highlight would be lost between the samples.
const LEAST_ROUGHNESS: f32 = 0.045;

static ALBEDOS: LazyLock<[[Vec2; STEPS + 1]; STEPS + 1]> = LazyLock::new(|| {
    let share = |step: usize| step as f32 / STEPS as f32;
    std::array::from_fn(|row| {
        std::array::from_fn(|column| Facets::new(share(row)).integrate(share(column).max(0.01)))
    })
});

#[derive(Clone, Copy)]
pub(super) struct Facets {
    roughness: f32,
    alpha: f32,
}

/// The weight of white in Schlick's reflectance.
pub(super) fn grazing(cosine: f32) -> f32 {
    (1.0 - cosine).clamp(0.0, 1.0).powi(5)
}

impl Facets {
    pub(super) fn new(roughness: f32) -> Self {
        Self { roughness, alpha: roughness.max(LEAST_ROUGHNESS).powi(2) }
    }

    fn slant(self, cosine: f32) -> f32 {
        (cosine * cosine * (1.0 - self.alpha * self.alpha) + self.alpha * self.alpha).sqrt()
    }

    /// The density of the directions that [`visible`](Self::visible) facets mirror the eye into.
    pub(super) fn density(self, normal: Vec3, facet: Vec3, facing: f32) -> f32 {
        let off_peak = normal.cross(facet).length_squared() + (self.alpha * normal.dot(facet)).powi(2);
        (self.alpha / off_peak).powi(2) / (2.0 * PI * (facing + self.slant(facing)))
    }

    /// The share of those directions, at the cosine `lit`, that no other facet hides.
    pub(super) fn unmasked(self, facing: f32, lit: f32) -> f32 {
        lit * (facing + self.slant(facing)) / (lit * self.slant(facing) + facing * self.slant(lit))
    }

    /// A facet as likely as the eye is to see it, by the spherical caps of Dupuy and Benyoub (2023).
    pub(super) fn visible(self, normal: Vec3, to_eye: Vec3, square: Vec2) -> Vec3 {
        let (across, along) = normal.any_orthonormal_pair();
        let (axes, squash) = (Mat3::from_cols(across, along, normal), Vec3::new(self.alpha, self.alpha, 1.0));
        let eye = (axes.mul_transpose_vec3(to_eye) * squash).normalize_or(Vec3::Z);
        let height = (1.0 - square.x) * (1.0 + eye.z) - eye.z;
        let on_cap =
            ((1.0 - height * height).max(0.0).sqrt() * Vec2::from_angle(TAU * square.y)).extend(height);
        (axes * ((on_cap + eye) * squash)).normalize_or(normal)
    }

    /// The shares of even light that one bounce mirrors, in proportion to the reflectance head on and to white.
    pub(super) fn albedo(self, facing: f32) -> Vec2 {
        let place = Vec2::new(self.roughness, facing).clamp(Vec2::ZERO, Vec2::splat(0.9999)) * STEPS as f32;
        let (row, column, share) = (place.x as usize, place.y as usize, place.fract());
        let at = |row: usize| ALBEDOS[row][column].lerp(ALBEDOS[row][column + 1], share.y);
        at(row).lerp(at(row + 1), share.x)
    }

    fn integrate(self, facing: f32) -> Vec2 {
        const POINTS: u32 = 256;
        let to_eye = Vec3::new((1.0 - facing * facing).sqrt(), 0.0, facing);
        let mirrored = (0..POINTS).map(|point| {
            let square = Vec2::new((point as f32 + 0.5) / POINTS as f32, (point as f32 * 0.618_034).fract());
            let facet = self.visible(Vec3::Z, to_eye, square);
            let (lit, white) = ((-to_eye).reflect(facet).z.max(0.0), grazing(to_eye.dot(facet)));
            self.unmasked(facing, lit) * Vec2::new(1.0 - white, white)
        });
        mirrored.sum::<Vec2>() / POINTS as f32
    }
}
