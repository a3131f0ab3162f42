//! Surviving a formula or a mesh that is too much for the GPU. By default, Bevy quits.

use bevy::prelude::*;
use bevy::render::error_handler::{ErrorType, RenderError, RenderErrorHandler, RenderErrorPolicy};

use super::shaders::ShaderPool;
use crate::FractalError;

/// The handler that was there before ours.
#[derive(Resource)]
struct Fallback(RenderErrorHandler);

pub(crate) fn install(world: &mut World) {
    let earlier = world.remove_resource::<RenderErrorHandler>().unwrap_or_default();
    world.insert_resource(Fallback(earlier));
    world.insert_resource(RenderErrorHandler(handle));
}

/// Marks that the GPU is gone. Bevy then calls the handler on every frame.
#[derive(Resource)]
pub(crate) struct GpuLost;

/// Reports the fault and stops drawing, so that the game can save and say why. Starting the renderer
/// again is no choice: Bevy 0.19 panics on what it kept from the old device. If nothing was being
/// marched, the fault is not ours to handle.
fn handle(error: &RenderError, main_world: &mut World, render_world: &mut World) -> RenderErrorPolicy {
    let is_of_the_device =
        matches!(error.ty, ErrorType::DeviceLost | ErrorType::OutOfMemory | ErrorType::Internal);
    if main_world.contains_resource::<GpuLost>()
        || is_of_the_device && main_world.resource_mut::<ShaderPool>().fail_volumes(&describe(error))
    {
        main_world.insert_resource(GpuLost);
        return RenderErrorPolicy::StopRendering;
    }
    let Fallback(RenderErrorHandler(earlier)) = *main_world.resource();
    earlier(error, main_world, render_world)
}

/// wgpu takes a buffer past the device's limit for a fatal mistake.
pub(crate) fn require_room_for(mesh: &Mesh, largest_buffer: u64) -> Result<(), FractalError> {
    let bytes =
        mesh.get_vertex_buffer_size().max(mesh.get_index_buffer_bytes().map_or(0, <[u8]>::len)) as u64;
    (bytes <= largest_buffer).then_some(()).ok_or_else(|| {
        FractalError::Gpu(format!(
            "the mesh needs a buffer of {} MB, and this GPU's largest is {} MB; lower the resolution",
            bytes >> 20,
            largest_buffer >> 20
        ))
    })
}

pub(crate) fn describe(error: &RenderError) -> FractalError {
    FractalError::Gpu(format!(
        "the GPU failed ({:?}: {}); try fewer iterations, a simpler formula, a mesh, or the CPU",
        error.ty, error.description
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mesh_past_the_largest_buffer_is_refused() {
        // 24 vertices, each with a position, a normal and texture coordinates.
        let cube = Mesh::from(Cuboid::default());
        assert_eq!(require_room_for(&cube, 24 * 32), Ok(()));
        assert!(matches!(require_room_for(&cube, 24 * 32 - 1), Err(FractalError::Gpu(_))));
    }
}
