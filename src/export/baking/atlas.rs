//! Texture coordinates and tangents, and which triangle each texel belongs to.

use bevy_mikktspace::{Geometry, TangentSpace, generate_tangents};
use glam::{IVec2, Vec2, Vec3};
use rustc_hash::FxHashMap;
use uvunwrap::{Density, MeshInput, Options, OutputMesh};

use crate::support::limits::MAX_BAKED_TRIANGLES;
use crate::{FractalError, FractalMesh, Progress, Result};

/// With fewer texels for each triangle, the padding would leave no room.
const LEAST_TEXELS: usize = 16;
/// In texels. Those this near to a triangle are read when it is filtered.
const REACH: f32 = 1.0;

/// A mesh that is cut along the seams of its charts.
#[derive(Debug, Default)]
pub(crate) struct Atlas {
    /// For each of its vertices, that of the mesh.
    pub(crate) sources: Vec<u32>,
    /// With v upwards.
    pub(crate) places: Vec<[f32; 2]>,
    /// By MikkTSpace, with the bitangent's sign.
    pub(crate) tangents: Vec<[f32; 4]>,
    pub(crate) indices: Vec<u32>,
}

struct Corners<'a> {
    mesh: &'a FractalMesh,
    unwrapped: &'a OutputMesh,
    tangents: Vec<[f32; 4]>,
}

impl Corners<'_> {
    fn vertex(&self, face: usize, corner: usize) -> uvunwrap::OutputVertex {
        self.unwrapped.vertices[self.unwrapped.indices[3 * face + corner] as usize]
    }
}

impl Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.unwrapped.indices.len() / 3
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.positions[self.vertex(face, corner).xref as usize]
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.normals[self.vertex(face, corner).xref as usize]
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        self.vertex(face, corner).uv
    }

    /// glTF wants a unit tangent that is square to the normal, even where a triangle has no area.
    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        let (normal, [x, y, z, sign]) =
            (Vec3::from(self.normal(face, corner)), space.unwrap_or_default().tangent_encoded());
        let tangent = Vec3::new(x, y, z).reject_from_normalized(normal);
        let tangent =
            if tangent.length() > 0.1 { tangent.normalize() } else { normal.any_orthonormal_vector() };
        self.tangents[3 * face + corner] = tangent.extend(sign).into();
    }
}

impl Atlas {
    /// Refuses, before the work, more triangles than maps of `size` can hold.
    pub(crate) fn require_room(triangles: usize, size: u32) -> Result<()> {
        let most = ((size as usize).pow(2) / LEAST_TEXELS).min(MAX_BAKED_TRIANGLES);
        (triangles <= most).then_some(()).ok_or_else(|| {
            FractalError::Setting(format!(
                "maps of {size} × {size} are baked for at most {most} triangles, not {triangles}; ask for fewer --triangles"
            ))
        })
    }

    pub(super) fn new(mesh: &FractalMesh, size: u32, progress: &Progress) -> Result<Self> {
        Self::require_room(mesh.triangles().len(), size)?;
        let options = Options {
            density: Density::Auto { page_size: size },
            padding: (size / 512).clamp(2, 8),
            ..Options::default()
        };
        let input = [MeshInput::new(&mesh.positions, &mesh.indices)];
        let atlas = uvunwrap::generate_with_progress(&input, &options, |_| !progress.is_cancelled());
        progress.check()?;
        let mut atlas =
            atlas.map_err(|cause| FractalError::Setting(format!("the mesh cannot be laid flat: {cause}")))?;
        if atlas.page_count > 1 {
            let charts = atlas.chart_count;
            return Err(FractalError::Setting(format!(
                "the mesh has {charts} charts, which do not fit in maps of {size} × {size}; bake larger maps, or fewer --triangles"
            )));
        }
        // Its page ends with the last row that is used.
        let (used, unwrapped) =
            (Vec2::new(atlas.width as f32, atlas.height as f32) / size as f32, &mut atlas.meshes[0]);
        unwrapped.vertices.iter_mut().for_each(|vertex| vertex.uv = (Vec2::from(vertex.uv) * used).into());
        let mut corners =
            Corners { mesh, unwrapped, tangents: vec![[1.0, 0.0, 0.0, 1.0]; mesh.indices.len()] };
        generate_tangents(&mut corners)
            .map_err(|_| FractalError::Setting("the mesh has no tangents".to_owned()))?;

        let (mut whole, mut numbers) = (Self::default(), FxHashMap::default());
        for (&vertex, tangent) in corners.unwrapped.indices.iter().zip(&corners.tangents) {
            let number = *numbers.entry((vertex, tangent.map(f32::to_bits))).or_insert_with(|| {
                let vertex = corners.unwrapped.vertices[vertex as usize];
                whole.sources.push(vertex.xref);
                whole.places.push(vertex.uv);
                whole.tangents.push(*tangent);
                whole.sources.len() as u32 - 1
            });
            whole.indices.push(number);
        }
        Ok(whole)
    }

    /// Of a triangle, in texels from the top left.
    fn corners(&self, triangle: usize, size: u32) -> [Vec2; 3] {
        let corner = |n: usize| self.places[self.indices[3 * triangle + n] as usize];
        [0, 1, 2].map(corner).map(|[u, v]| Vec2::new(u, 1.0 - v) * size as f32)
    }

    /// The weights of a triangle's corners at its point nearest to the middle of a texel, and how near that is.
    pub(super) fn weights(&self, triangle: usize, texel: IVec2, size: u32) -> (Vec3, f32) {
        let [a, b, c] = self.corners(triangle, size).map(|corner| corner - (texel.as_vec2() + 0.5));
        let areas = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        let weights = areas / areas.element_sum();
        if weights.is_finite() && weights.min_element() >= 0.0 {
            return (weights, 0.0);
        }
        let on_edges = [(a, b, Vec3::X, Vec3::Y), (b, c, Vec3::Y, Vec3::Z), (c, a, Vec3::Z, Vec3::X)].map(
            |(from, to, one, other)| {
                let share = (from.dot(from - to) / from.distance_squared(to).max(1e-12)).clamp(0.0, 1.0);
                (one.lerp(other, share), from.lerp(to, share).length())
            },
        );
        on_edges.into_iter().fold(on_edges[0], |best, it| if it.1 < best.1 { it } else { best })
    }

    /// For each texel, row by row from the top, the nearest triangle that reaches it.
    pub(super) fn owners(&self, size: u32) -> Vec<Option<u32>> {
        let (mut owners, mut gaps) = (vec![None; size.pow(2) as usize], vec![REACH; size.pow(2) as usize]);
        for triangle in 0..self.indices.len() / 3 {
            let [a, b, c] = self.corners(triangle, size);
            let [low, high] = [a.min(b).min(c) - REACH, a.max(b).max(c) + REACH]
                .map(|end| end.as_ivec2().clamp(IVec2::ZERO, IVec2::splat(size as i32 - 1)));
            for texel in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| IVec2::new(x, y))) {
                let (at, (_, gap)) =
                    ((texel.y * size as i32 + texel.x) as usize, self.weights(triangle, texel, size));
                if gap < gaps[at] {
                    (owners[at], gaps[at]) = (Some(triangle as u32), gap);
                }
            }
        }
        owners
    }
}
