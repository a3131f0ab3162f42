//! Surviving a GPU that a heavy formula has brought down. By default, Bevy quits.

use bevy::{
    prelude::*,
    render::error_handler::{ErrorType, RenderError, RenderErrorHandler, RenderErrorPolicy},
};

use super::shaders::ShaderPool;
use crate::FractalError;

/// A game's own handler is left alone.
pub(super) fn install(world: &mut World) {
    let is_default =
        |handler: &RenderErrorHandler| std::ptr::fn_addr_eq(handler.0, RenderErrorHandler::default().0);
    if world.contains_resource::<ShaderPool>() && world.get_resource().is_none_or(is_default) {
        world.insert_resource(RenderErrorHandler(handle));
    }
}

/// Stops marching, since that is the likely cause, and starts the renderer again. If nothing was
/// being marched, the fault is not ours to handle.
fn handle(error: &RenderError, main_world: &mut World, render_world: &mut World) -> RenderErrorPolicy {
    let is_of_the_device =
        matches!(error.ty, ErrorType::DeviceLost | ErrorType::OutOfMemory | ErrorType::Internal);
    if is_of_the_device && main_world.resource_mut::<ShaderPool>().fail_volumes(&describe(error)) {
        return RenderErrorPolicy::Recover(default());
    }
    RenderErrorHandler::default().0(error, main_world, render_world)
}

pub(super) fn describe(error: &RenderError) -> FractalError {
    FractalError::Gpu(format!(
        "the GPU failed ({:?}: {}); try fewer iterations, a simpler formula, a mesh, or the CPU",
        error.ty, error.description
    ))
}
