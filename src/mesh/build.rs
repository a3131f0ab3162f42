//! The mesh, and the order of the work that makes it.

use rayon::prelude::*;

use super::extraction::cells::{Layer, find_layers};
use super::extraction::forecast::refuse_if_too_large;
use super::extraction::lattice::Lattice;
use super::extraction::triangles::connect;
use super::extraction::vertices::VertexPlacer;
use super::fairing::fair;
use super::layers::{Layers, pieces};
use super::{MeshSettings, Normals, normals};
use crate::settings::Value;
use crate::solid::Solid;
use crate::support::limits::MAX_TRIANGLES;
use crate::support::memory::zeroed;
use crate::{Field, Progress, Result, Surface};

/// The shares of a typical job's time, for its progress.
const SAMPLING: f64 = 0.6;
const PLACING: f64 = 0.3;
const SHADING: f64 = 0.1;

/// Triangles that wind counter-clockwise seen from outside. Those of a fractal are closed and manifold.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FractalMesh {
    /// Where each vertex is.
    pub positions: Vec<[f32; 3]>,
    /// Each vertex's outward normal, of length 1.
    pub normals: Vec<[f32; 3]>,
    /// Three vertices for each triangle.
    pub indices: Vec<u32>,
    /// Each vertex's orbit trap if the surface is coloured by that, and otherwise empty.
    pub traps: Vec<f32>,
    /// Each vertex's colour in linear light once it is [painted](Self::paint), and otherwise empty.
    pub colors: Vec<[f32; 3]>,
}

impl FractalMesh {
    /// Meshes `field` on the current rayon pool. The result is the same at any thread count, and is
    /// empty if no sample is inside.
    ///
    /// ```
    /// use bevy_hyperfractal::{Field, FractalMesh, Progress, prelude::*};
    ///
    /// let field = Field::new(&Fractal::default(), &Slice::at_w(0.1))?;
    /// let mesh = FractalMesh::build(&field, &MeshSettings::new(64), &Progress::new())?;
    /// assert!(mesh.is_closed() && mesh.statistics().volume > 1.0);
    /// # Ok::<(), FractalError>(())
    /// ```
    ///
    /// # Errors
    /// If a setting or the mesh is past its limit, or `progress` is cancelled.
    pub fn build(field: &Field, settings: &MeshSettings, progress: &Progress) -> Result<Self> {
        Self::build_with_surface(field, &Surface::default(), settings, progress)
    }

    /// [`build`](Self::build), with the displacement and the orbit traps that `surface` asks for.
    /// Gradient normals are the plain set's, so a displaced mesh gets smooth ones instead.
    ///
    /// # Errors
    /// As for [`build`](Self::build), or if the surface is not valid.
    pub fn build_with_surface(
        field: &Field,
        surface: &Surface,
        settings: &MeshSettings,
        progress: &Progress,
    ) -> Result<Self> {
        Self::of_solid(&Solid::new(field.clone(), surface)?, settings, progress)
    }

    /// The indices, three at a time.
    pub fn triangles(&self) -> &[[u32; 3]] {
        self.indices.as_chunks().0
    }

    pub(crate) fn of_solid(solid: &Solid, settings: &MeshSettings, progress: &Progress) -> Result<Self> {
        settings.validate()?;
        let lattice = Lattice::new(solid.clip.bounds, settings.resolution)?;
        Self::on_lattice(&solid.in_cells_of(lattice.spacing.into()), &lattice, settings, progress)
    }

    fn on_lattice(
        solid: &Solid,
        lattice: &Lattice,
        settings: &MeshSettings,
        progress: &Progress,
    ) -> Result<Self> {
        let most_triangles = MAX_TRIANGLES / if settings.normals == Normals::Flat { 4 } else { 1 };
        refuse_if_too_large(solid, lattice, most_triangles, progress)?;
        let layers = find_layers(solid, lattice, most_triangles, progress, SAMPLING)?;
        let vertex_starts = running_totals(layers.iter().map(|layer| layer.vertices));
        let triangle_starts = running_totals(layers.iter().map(|layer| layer.triangles));
        let (vertices, triangles) = (vertex_starts[layers.len()], triangle_starts[layers.len()]);

        let mut mesh = Self::zeroed(vertices, triangles)?;

        let mut gradients =
            zeroed(if settings.normals == Normals::Gradient && !solid.surface.is_displaced() {
                vertices
            } else {
                0
            })?;
        let placer = VertexPlacer { solid, lattice, bisections: settings.bisections, progress };
        let no_layer = Layer::default();
        let outputs = (
            pieces(&mut mesh.positions, &vertex_starts),
            pieces(&mut gradients, &vertex_starts),
            pieces(mesh.indices.as_chunks_mut().0, &triangle_starts),
        );
        (outputs.into_par_iter().enumerate().with_max_len(1)).for_each(
            |(z, (positions, gradients, triangles))| {
                if !layers[z].cells.is_empty() && !progress.is_cancelled() {
                    let below = z.checked_sub(1).map_or(&no_layer, |z| &layers[z]);
                    placer.place(z, &layers[z], positions, gradients);
                    connect(&layers[z], below, vertex_starts[z], lattice.counts[0], triangles);
                }
                progress.advance(PLACING / layers.len() as f64);
            },
        );
        progress.check()?;
        drop(layers);
        let indices = std::mem::take(&mut mesh.indices);
        let (vertex_starts, triangle_starts) = (&vertex_starts, &triangle_starts);
        let layers = Layers { triangles: indices.as_chunks().0, vertex_starts, triangle_starts, progress };
        if solid.offset > 0.0 {
            fair(layers, solid, &mut mesh.positions, &mut mesh.normals);
        }
        mesh.apply_surface(solid, progress);
        if settings.normals != Normals::Flat {
            normals::smooth(layers, &mesh.positions, &mut mesh.normals);
            normals::prefer_gradients(&mut mesh.normals, &gradients);
        }
        mesh.indices = indices;
        if settings.normals == Normals::Flat {
            let mut flat = Self::zeroed(3 * triangles, triangles)?;
            normals::flatten(&mesh, &mut flat);
            mesh = flat;
        }
        progress.advance(SHADING);
        progress.check().map(|()| mesh)
    }

    fn zeroed(vertices: usize, triangles: usize) -> Result<Self> {
        Ok(Self {
            positions: zeroed(vertices)?,
            normals: zeroed(vertices)?,
            indices: zeroed(3 * triangles)?,
            ..Self::default()
        })
    }
}

/// 0, then each sum so far.
fn running_totals(counts: impl Iterator<Item = usize>) -> Vec<usize> {
    let sums = counts.scan(0, |sum, count| {
        *sum += count;
        Some(*sum)
    });
    [0].into_iter().chain(sums).collect()
}
