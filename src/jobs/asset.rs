//! Making a model into an asset for a game.

use glam::{DAffine3, DVec3};

use crate::export::{Atlas, Baked, MeshFormat, Model};
use crate::picture::Object;
use crate::settings::{Value, choices, settings};
use crate::support::limits::{MAX_BAKED_TEXELS, MAX_TRIANGLES};
use crate::{Bounds, FractalError, Progress, Result};

/// Each level of detail has maps of half the side, down to this.
const SMALLEST_MAPS: u32 = 256;

settings! {
    /// What a model needs to be dropped into a game. The default changes nothing.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct AssetSettings: Plain {
        /// Bake maps of this size from the exact solid, with UVs and tangents (.glb, .gltf and .obj).
        pub bake: Option<u32> = None, in 16..=8192 => called("the size of the baked maps"), flag("bake SIZE"),
            unset([1024.0; 3]);
        /// Add a mesh of at most this many triangles for collisions (.glb and .gltf).
        pub collider: Option<usize> = None, in 4..=MAX_TRIANGLES
            => called("the collider's triangles"), flag("collider TRIANGLES"), unset([500.0; 3]), slider(12.0..=2e4);
        /// Multiplies every length.
        pub scale: f64 = 1.0, in 1e-6..=1e6 => called("the asset's scale"), flag("scale S"), slider(0.01..=100.0);
        /// The point that becomes the origin.
        pub pivot: Pivot = Pivot::Origin => flag("pivot POINT");
        /// A glTF file has the scene's camera.
        pub camera: bool = true => flag("no-camera");
    }
}

choices! {
    /// The point of a model that becomes its origin.
    #[non_exhaustive]
    pub enum Pivot: Plain, "pivot" {
        /// The scene's own origin.
        Origin = "origin",
        /// The middle of the box around it.
        Centre = "centre" | "center",
        /// The middle of the bottom of that box.
        Base = "base",
    }
}

impl AssetSettings {
    /// `triangles` is what the model will be simplified to, if that is known.
    pub(super) fn check_for(
        &self,
        format: Option<MeshFormat>,
        is_a_print: bool,
        triangles: Option<usize>,
    ) -> Result<()> {
        use MeshFormat::{Glb, Gltf, Obj};
        self.validate()?;
        let cause = if is_a_print && (Self { camera: true, ..*self }) != Self::default() {
            "a print has a size and a place of its own, and no maps or collider"
        } else if self.bake.is_some() && !matches!(format, None | Some(Glb | Gltf | Obj)) {
            "only .glb, .gltf and .obj files hold baked maps"
        } else if self.collider.is_some() && !matches!(format, None | Some(Glb | Gltf)) {
            "only .glb and .gltf files hold a collider"
        } else {
            return self
                .bake
                .zip(triangles)
                .map_or(Ok(()), |(size, triangles)| Atlas::require_room(triangles, size));
        };
        Err(FractalError::Setting(cause.to_owned()))
    }

    /// Each part of `model` was made from the object of its number.
    pub(super) fn bake(model: &mut Model, objects: &[Object], size: u32, progress: &Progress) -> Result<()> {
        let parts = model.parts.len();
        if parts * (size as usize).pow(2) > MAX_BAKED_TEXELS {
            let cause = format!(
                "{parts} objects with maps of {size} × {size} would not fit in memory; bake smaller maps"
            );
            return Err(FractalError::TooLarge(cause));
        }
        for (index, part) in model.parts.iter_mut().enumerate() {
            let meshes =
                [&part.mesh].into_iter().chain(&part.coarser).take_while(|mesh| !mesh.indices.is_empty());
            let bake = |(level, mesh): (u32, _)| {
                let share = progress.part(if level == 0 { 1.0 / parts as f64 } else { 0.0 });
                Baked::new(mesh, objects, index, (size >> level).max(size.min(SMALLEST_MAPS)), &share)
                    .map(Into::into)
            };
            part.baked = (0..).zip(meshes).map(bake).collect::<Result<_>>()?;
        }
        Ok(())
    }

    /// Moves the pivot of the box `around` the model to the origin, and scales the model and its camera.
    pub(super) fn place(&self, model: &mut Model, around: Bounds) {
        let pivot = match self.pivot {
            Pivot::Origin => DVec3::ZERO,
            Pivot::Centre => around.center(),
            Pivot::Base => around.center().with_y(around.min.y),
        };
        let affine = DAffine3::from_scale(DVec3::splat(self.scale)) * DAffine3::from_translation(-pivot);
        model.transform(affine);
        model.parts.iter_mut().flat_map(|part| &mut part.glass).for_each(|it| it.absorption.1 *= self.scale);
        model.camera.take_if(|_| !self.camera);
        if let Some(view) = &mut model.camera {
            view.eye = affine.transform_point3(view.eye);
            for length in [&mut view.height, &mut view.reach, &mut view.near, &mut view.far] {
                *length *= self.scale;
            }
        }
    }
}
