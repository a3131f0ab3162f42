//! What the rays from a few texels find.

use glam::{DVec3, IVec2, Mat3, Vec3, Vec4};

use super::Atlas;
use super::maps::{BLUR, Texel};
use crate::mesh::{Bvh, Side};
use crate::picture::Casters;
use crate::solid::{Hit, PixelSample, Ray, occlusion};
use crate::{FractalMesh, Srgb};

/// A ray starts this many of the mesh's edges above it. Each is tried if the one before was inside or missed.
const HEIGHTS: [f64; 3] = [0.6, 1.5, 0.15];
const OCCLUSION_RAYS: u32 = 2;
/// A normal that leans farther from the mesh's would shade black.
const LEAST_UPRIGHT: f32 = 0.1;

pub(super) struct Baker<'a> {
    mesh: &'a FractalMesh,
    hierarchy: Bvh<'a>,
    atlas: &'a Atlas,
    size: u32,
    /// The usual lengths of an edge and of a texel, and the longest side of the mesh.
    edge: f64,
    texel: f64,
    side: f64,
}

/// A point of the mesh.
struct Place {
    texel: IVec2,
    position: DVec3,
    /// The tangent, the bitangent and the normal, as a shader interpolates them.
    frame: Mat3,
}

impl<'a> Baker<'a> {
    /// The charts cover `texels` of the maps.
    pub(super) fn new(mesh: &'a FractalMesh, atlas: &'a Atlas, size: u32, texels: usize) -> Self {
        let (area, side) = (mesh.statistics().area, mesh.bounds().map_or(1.0, |it| it.size().max_element()));
        let [edge, texel] = [mesh.triangles().len(), texels].map(|count| (area / count.max(1) as f64).sqrt());
        Self { mesh, hierarchy: Bvh::new(mesh), atlas, size, edge, texel, side }
    }

    /// For texels with their triangles. `own` casts at the mesh's object, and `all` at the whole scene.
    pub(super) fn bake(
        &self,
        texels: &[(IVec2, u32)],
        own: &mut Casters<'_>,
        all: &mut Casters<'_>,
    ) -> Vec<Option<Texel>> {
        let places: Vec<_> =
            texels.iter().map(|&(texel, triangle)| self.place(texel, triangle as usize)).collect();
        let mut hits: Vec<Option<Hit>> = vec![None; places.len()];
        for height in HEIGHTS {
            let open: Vec<_> = (0..places.len()).filter(|&n| hits[n].is_none()).collect();
            let rays: Vec<_> = open.iter().map(|&n| self.ray_down(&places[n], height * self.edge)).collect();
            open.into_iter()
                .zip(own.hits(&rays))
                .for_each(|(n, hit)| hits[n] = hit.filter(|hit| hit.distance > 0.0));
        }
        let seen = || places.iter().zip(&hits).filter_map(|(place, hit)| Some((place, hit.as_ref()?)));
        let mut blocked = vec![0.0; seen().count()];
        for ray in 0..OCCLUSION_RAYS {
            let rays: Vec<_> =
                seen().map(|(place, hit)| self.ray_to_the_sky(place.texel, hit, ray)).collect();
            let shares = all.are_blocked(&rays).into_iter().map(|it| f32::from(it) / OCCLUSION_RAYS as f32);
            blocked.iter_mut().zip(shares).for_each(|(sum, share)| *sum += share);
        }
        let mut texels = seen().zip(blocked).map(|((place, hit), blocked)| {
            let normal = (place.frame.inverse() * hit.shading_normal).normalize_or(Vec3::Z);
            let normal = normal.with_z(normal.z.max(LEAST_UPRIGHT)).normalize();
            let level = |share: f32| (255.0 * share).round() as u8;
            Texel {
                color: Srgb::from_linear(hit.color).0,
                normal: normal.to_array().map(|part| level(0.5 + 0.5 * part)),
                openness: level(occlusion::openness(blocked)),
                roughness: level(hit.roughness),
            }
        });
        hits.iter().map(|hit| hit.and_then(|_| texels.next())).collect()
    }

    fn place(&self, texel: IVec2, triangle: usize) -> Place {
        let (weights, _) = self.atlas.weights(triangle, texel, self.size);
        let (mut position, mut normal, mut tangent) = (Vec3::ZERO, Vec3::ZERO, Vec4::ZERO);
        for (&vertex, weight) in self.atlas.indices[3 * triangle..].iter().zip(weights.to_array()) {
            let source = self.atlas.sources[vertex as usize] as usize;
            position += weight * Vec3::from(self.mesh.positions[source]);
            normal += weight * Vec3::from(self.mesh.normals[source]);
            tangent += weight * Vec4::from(self.atlas.tangents[vertex as usize]);
        }
        let bitangent = tangent.w.signum() * normal.cross(tangent.truncate());
        Place {
            texel,
            position: position.into(),
            frame: Mat3::from_cols(tangent.truncate(), bitangent, normal),
        }
    }

    /// It starts no more than half way to any part of the mesh that lies above.
    fn ray_down(&self, place: &Place, height: f64) -> Ray {
        let up = place.frame.z_axis.as_dvec3().normalize_or(DVec3::Y);
        let above =
            self.hierarchy.cast(place.position + 0.01 * self.edge * up, up, 2.0 * height, Side::Outer);
        let origin = place.position + above.map_or(height, |above| above.distance / 2.0) * up;
        Ray {
            origin,
            direction: -up,
            length: self.side,
            footprint: self.texel,
            spread: 0.0,
            is_secondary: false,
        }
    }

    /// The texels that are blurred together share one well-spread set of directions.
    fn ray_to_the_sky(&self, texel: IVec2, hit: &Hit, ray: u32) -> Ray {
        let place = (texel % (2 * BLUR + 1)).dot(IVec2::new(1, 2 * BLUR + 1)) as u32;
        let direction =
            PixelSample { pixel: 0, sample: place * OCCLUSION_RAYS + ray }.around(0, hit.normal, 1.0);
        Ray {
            origin: hit.lifted,
            direction: direction.as_dvec3(),
            length: occlusion::REACH * self.side,
            footprint: self.texel,
            spread: 0.0,
            is_secondary: true,
        }
    }
}
