//! What a mesh file holds.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3, Vec3};

use crate::export::Baked;
use crate::settings::Value;
use crate::stage::View;
use crate::{FractalMesh, FractalScene, MeshStatistics, Result, Surface};

/// Meshes with their materials, ready to be written.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) name: String,
    pub(crate) parts: Vec<Part>,
    /// The text of the scene that it was made from.
    pub(crate) scene: Option<String>,
    pub(crate) camera: Option<View>,
    /// A coarse mesh of all the parts, for a game's physics.
    pub(crate) collider: Option<FractalMesh>,
    /// Then it is in millimetres, with z up.
    pub(crate) is_a_print: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) mesh: FractalMesh,
    /// Further levels of detail.
    pub(crate) coarser: Vec<FractalMesh>,
    /// For the mesh and then each of those, if they are baked. The maps take the place of all that follows.
    pub(crate) baked: Vec<Arc<Baked>>,
    /// In linear light. It is white under vertex colours, which multiply it.
    pub(crate) color: Vec3,
    pub(crate) emission: Vec3,
    pub(crate) metallic: f64,
    pub(crate) roughness: f64,
    /// Baked maps leave it as it is.
    pub(crate) glass: Option<Glass>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Glass {
    pub(crate) transmission: f64,
    pub(crate) ior: f64,
    /// What is left of white light after the length that follows it.
    pub(crate) absorption: (Vec3, f64),
}

impl Model {
    /// The shape of picture that its camera frames the scene for.
    pub(crate) const CAMERA_ASPECT: f64 = 16.0 / 9.0;

    /// `mesh` under `surface`. It is painted unless the surface has one colour, or it has colours already.
    ///
    /// # Errors
    /// As for [`FractalMesh::paint`].
    pub fn new(mut mesh: FractalMesh, surface: &Surface) -> Result<Self> {
        if surface.palette.0.len() > 1 && mesh.colors.is_empty() {
            mesh.paint(surface)?;
        } else {
            mesh.validate()?;
            surface.validate()?;
        }
        let own = mesh.colors.is_empty().then(|| surface.palette.0[0].to_linear());
        // Vertex colours cannot colour emission.
        let emission = own.map_or(Vec3::ZERO, |color| (color * surface.emission as f32).min(Vec3::ONE));
        let part = Part {
            mesh,
            coarser: Vec::new(),
            baked: Vec::new(),
            color: own.unwrap_or(Vec3::ONE),
            emission,
            metallic: surface.metallic,
            roughness: surface.roughness,
            glass: surface.is_glass().then(|| Glass {
                transmission: surface.transmission,
                ior: surface.ior,
                absorption: (surface.absorption.to_linear(), 1.0),
            }),
        };
        Ok(Self { parts: vec![part], ..Self::default() })
    }

    /// Takes the scene's name, and carries the scene in glTF files.
    #[must_use]
    pub fn with_scene(self, scene: &FractalScene) -> Self {
        Self { name: scene.name.clone(), scene: scene.stored_text().ok(), ..self }
    }

    /// Of all its meshes together.
    pub fn statistics(&self) -> MeshStatistics {
        let measure = |part: &Part| {
            let vertices = part.baked.first().map_or(part.mesh.positions.len(), |it| it.atlas.sources.len());
            MeshStatistics { vertices, ..part.mesh.statistics() }
        };
        self.parts.iter().map(measure).fold(MeshStatistics::default(), MeshStatistics::plus)
    }

    /// Moves every mesh, but not the camera.
    pub(crate) fn transform(&mut self, affine: DAffine3) {
        let meshes = self.parts.iter_mut().flat_map(|part| part.coarser.iter_mut().chain([&mut part.mesh]));
        meshes.chain(&mut self.collider).for_each(|mesh| mesh.transform(affine));
    }

    pub(crate) fn is_baked(&self) -> bool {
        self.parts.iter().any(|part| !part.baked.is_empty())
    }

    /// A print as glTF, X3D and VRML measure it.
    pub(super) fn in_metres_with_y_up(&self) -> Self {
        let (mut model, turn) = (self.clone(), DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y));
        model.transform(DAffine3::from_mat3(turn * 1e-3));
        model
    }

    pub(crate) fn title(&self) -> &str {
        if self.name.is_empty() { "fractal" } else { &self.name }
    }

    /// One part, for formats that have one material. Colours stay apart, as vertex colours.
    pub(crate) fn merged(&self) -> Cow<'_, Part> {
        if let [only] = &self.parts[..] {
            return Cow::Borrowed(only);
        }
        let mut mesh = FractalMesh::default();
        for part in &self.parts {
            mesh.append(&part.mesh);
            mesh.colors.resize(mesh.positions.len(), part.color.into());
        }
        let (metallic, roughness) =
            self.parts.first().map_or((0.0, 0.5), |first| (first.metallic, first.roughness));
        Cow::Owned(Part {
            mesh,
            coarser: Vec::new(),
            baked: Vec::new(),
            color: Vec3::ONE,
            emission: Vec3::ZERO,
            metallic,
            roughness,
            glass: None,
        })
    }
}

impl Part {
    /// The colour of a vertex, whether or not vertices have their own.
    pub(crate) fn color_at(&self, vertex: usize) -> crate::Srgb {
        crate::Srgb::from_linear(self.mesh.colors.get(vertex).map_or(self.color, |&color| color.into()))
    }
}
