//! Generated shaders, and knowing when the GPU has them.
//!
//! Bevy never frees a pipeline. So shaders live in slots: equal texts share one, and a slot that is
//! no longer used is overwritten, which rebuilds its pipelines instead of adding more.

use std::sync::Arc;

use bevy::asset::uuid::Uuid;
use bevy::prelude::*;
use bevy::render::MainWorld;
use bevy::render::render_resource::{CachedPipelineState, PipelineCache, PipelineDescriptor};
use bevy::shader::ShaderCacheError;

use super::materials::JOINS_WIDTH;
use crate::plugin::SurfaceShader;
use crate::wgsl::{Marched, check_customisation, field_source, surface_source};
use crate::{Coloring, FractalError};

const LIGHTING: &str = include_str!("../../../assets/shaders/lighting.wgsl");
const MESH_ENTRY: &str = include_str!("../../../assets/shaders/mesh_entry.wgsl");
const RAY_MARCH_ENTRY: &str = include_str!("../../../assets/shaders/ray_march_entry.wgsl");

/// The light of a pixel that the driver gave up on. A screen shows it as black.
pub(crate) const UNFINISHED: f32 = -1000.0;

const FIRST_UUID: u128 = 0x6f1c_52d4_9a3e_4b07_8d61_e2a5_0000_0000;

/// Frames with nothing left to build after which a shader is ready. A pipeline is asked for only
/// a frame or two after its entity appears, and never if no camera sees that.
const QUIET_FRAMES: u32 = 4;
const QUIET_FRAMES_UNSEEN: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot(u32);

impl Slot {
    pub(crate) fn handle(self) -> Handle<Shader> {
        Uuid::from_u128(FIRST_UUID + u128::from(self.0)).into()
    }
}

/// Keeps its slot from being overwritten.
#[derive(Clone, Debug)]
pub(crate) struct Lease(Arc<Slot>);

impl Lease {
    pub(crate) fn slot(&self) -> Slot {
        *self.0
    }
}

/// All that a shader's text depends on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ShaderKey {
    /// What to march, or `None` for the surface of a mesh.
    pub(crate) marched: Option<Marched>,
    pub(crate) customisation: Option<SurfaceShader>,
    /// That of a mesh always does.
    pub(crate) receives_shadows: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Status {
    Building { quiet_frames: u32 },
    Ready,
    Failed(FractalError),
}

struct Entry {
    lease: Lease,
    key: ShaderKey,
    status: Status,
}

#[derive(Resource, Default)]
pub(crate) struct ShaderPool {
    entries: Vec<Entry>,
    /// Whether Bevy is building any pipeline, of ours or not.
    pub(crate) is_bevy_busy: bool,
}

impl ShaderKey {
    fn source(&self) -> Result<String, FractalError> {
        let customisation = self.customisation.as_ref().map(|shader| &*shader.0);
        customisation.map_or(Ok(()), check_customisation)?;
        let surface = surface_source(customisation);
        Ok(match &self.marched {
            None => [MESH_ENTRY, LIGHTING, &surface].concat(),
            Some(marched) => {
                let (trap, shadows) = (Coloring::OrbitTrap as u8, self.receives_shadows);
                let constants = format!(
                    "const ORBIT_TRAP = {trap}.0;\nconst RECEIVES_SHADOWS = {shadows};\nconst UNFINISHED = {UNFINISHED:?};\n\
                     const JOINS_WIDTH = {JOINS_WIDTH}u;\n"
                );
                [RAY_MARCH_ENTRY, LIGHTING, &constants, &surface, &field_source(marched)].concat()
            }
        })
    }
}

impl ShaderPool {
    pub(crate) fn lease(
        &mut self,
        key: ShaderKey,
        shaders: &mut Assets<Shader>,
    ) -> Result<Lease, FractalError> {
        if let Some(entry) = self.entries.iter().find(|entry| entry.key == key) {
            return Ok(entry.lease.clone());
        }
        let source = key.source()?;

        // A slot's pipelines suit only one of the two materials.
        let is_free = |entry: &Entry| {
            Arc::strong_count(&entry.lease.0) == 1 && entry.key.marched.is_some() == key.marched.is_some()
        };
        let index = self.entries.iter().position(is_free).unwrap_or(self.entries.len());
        let lease = Lease(Arc::new(Slot(index as u32)));
        // This fails only for a dropped handle, and one made from a UUID is never dropped.
        _ = shaders.insert(
            &lease.slot().handle(),
            Shader::from_wgsl(source, format!("bevy_hyperfractal/generated_{index}.wgsl")),
        );
        let entry = Entry { lease: lease.clone(), key, status: Status::Building { quiet_frames: 0 } };
        match self.entries.get_mut(index) {
            Some(old) => *old = entry,
            None => self.entries.push(entry),
        }
        Ok(lease)
    }

    pub(crate) fn status(&self, lease: &Lease) -> &Status {
        &self.entries[lease.slot().0 as usize].status
    }

    pub(crate) fn is_building(&self) -> bool {
        self.entries.iter().any(|entry| matches!(entry.status, Status::Building { .. }))
    }

    pub(crate) fn is_for(&self, lease: &Lease, key: &ShaderKey) -> bool {
        self.entries[lease.slot().0 as usize].key == *key
    }

    /// Gives up on every ray-marching shader that is in use. Returns whether there was one.
    pub(crate) fn fail_volumes(&mut self, error: &FractalError) -> bool {
        let in_use = self
            .entries
            .iter_mut()
            .filter(|entry| entry.key.marched.is_some() && Arc::strong_count(&entry.lease.0) > 1);
        in_use.map(|entry| entry.status = Status::Failed(error.clone())).count() > 0
    }
}

/// Runs in the render world.
pub(crate) fn watch_pipelines(mut main_world: ResMut<MainWorld>, cache: Res<PipelineCache>) {
    let mut pool = main_world.resource_mut::<ShaderPool>();
    pool.is_bevy_busy =
        cache.pipelines().any(|pipeline| matches!(pipeline.state, CachedPipelineState::Creating(_)));
    for entry in &mut pool.entries {
        let Status::Building { quiet_frames } = entry.status else { continue };
        let shader = entry.lease.slot().handle();
        let own = cache.pipelines().filter(|pipeline| match &pipeline.descriptor {
            PipelineDescriptor::RenderPipelineDescriptor(descriptor) => {
                descriptor.fragment.as_ref().is_some_and(|fragment| fragment.shader == shader)
            }
            PipelineDescriptor::ComputePipelineDescriptor(_) => false,
        });
        let (mut wanted, mut is_busy, mut failure) = (QUIET_FRAMES_UNSEEN, false, None);
        for pipeline in own {
            wanted = QUIET_FRAMES;
            match &pipeline.state {
                CachedPipelineState::Ok(_) => {}
                CachedPipelineState::Err(
                    error @ (ShaderCacheError::ProcessShaderError(_)
                    | ShaderCacheError::CreateShaderModule(_)),
                ) => {
                    failure = Some(FractalError::Gpu(format!("the shader cannot be built: {error}")));
                }
                _ => is_busy = true,
            }
        }
        // Waiting before a failure too lets one from the slot's last text be cleared.
        entry.status = match failure {
            _ if is_busy => Status::Building { quiet_frames: 0 },
            _ if quiet_frames < wanted => Status::Building { quiet_frames: quiet_frames + 1 },
            Some(error) => Status::Failed(error),
            None => Status::Ready,
        };
    }
}
