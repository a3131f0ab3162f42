//! An app that draws with no window, one frame at a time.

use std::panic::{AssertUnwindSafe, catch_unwind};

use bevy::camera::{CameraPlugin, Hdr, RenderTarget};
use bevy::core_pipeline::CorePipelinePlugin;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::diagnostic::FrameCountPlugin;
use bevy::light::LightPlugin;
use bevy::mesh::MeshPlugin;
use bevy::pbr::PbrPlugin;
use bevy::prelude::*;
use bevy::render::error_handler::{RenderErrorHandler, RenderErrorPolicy};
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::{
    BufferDescriptor, BufferUsages, MapMode, PipelineCache, PollType, TexelCopyBufferInfo,
    TexelCopyBufferLayout, TextureFormat, TextureUsages,
};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use bevy::render::{RenderApp, RenderPlugin};
use bevy::tasks::block_on;
use bevy::time::TimePlugin;
use bevy::window::ExitCondition;

use crate::plugin::rendering::device_faults::describe;
use crate::plugin::rendering::volumes::Volume;
use crate::plugin::{ChunkProgress, FractalFailure, FractalPlugin, MeshingJob, Motion};
use crate::{FractalError, Progress};

/// Frames with no work left after which the picture is whole: assets and pipelines each take one.
const QUIET_FRAMES: u32 = 3;
/// A pipeline that lacks an import waits for ever.
const MOST_WAITING_FRAMES: u32 = 2000;

pub(crate) fn has_adapter() -> bool {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    !block_on(instance.enumerate_adapters(wgpu::Backends::all())).is_empty()
}

pub(crate) struct Headless {
    pub(crate) app: App,
}

#[derive(Resource)]
struct DeviceFault(FractalError);

impl Headless {
    /// Any fault of the GPU becomes the error of the frame that meets it.
    pub(crate) fn new() -> Result<Self, FractalError> {
        Self::with(|app| {
            app.insert_resource(RenderErrorHandler(|error, main_world, _| {
                main_world.insert_resource(DeviceFault(describe(error)));
                RenderErrorPolicy::StopRendering
            }));
        })
    }

    pub(crate) fn with(configure: impl FnOnce(&mut App)) -> Result<Self, FractalError> {
        if cfg!(target_family = "wasm") {
            return Err(FractalError::Gpu("a browser cannot wait for the GPU; draw on the CPU".to_owned()));
        }
        if !has_adapter() {
            return Err(FractalError::Gpu(
                "there is no graphics driver; use the CPU, or install one (on Debian, libvulkan1 and mesa-vulkan-drivers)".to_owned(),
            ));
        }
        // Not `DefaultPlugins`, which has whatever else a game's features turn on, such as a window's event loop.
        let mut app = App::new();
        app.add_plugins((
            (TaskPoolPlugin::default(), FrameCountPlugin, TimePlugin, TransformPlugin),
            WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() },
            AssetPlugin { watch_for_changes_override: Some(false), ..default() },
            RenderPlugin { synchronous_pipeline_compilation: true, ..default() },
            (ImagePlugin::default(), MeshPlugin, CameraPlugin, LightPlugin, CorePipelinePlugin),
            PbrPlugin { gltf_enable_standard_materials: false, ..default() },
            FractalPlugin::default(),
        ));
        configure(&mut app);
        app.finish();
        app.cleanup();
        Ok(Self { app })
    }

    pub(crate) fn new_target(&mut self, size: UVec2) -> Handle<Image> {
        let mut image = Image::new_target_texture(size.x, size.y, TextureFormat::Rgba32Float, None);
        image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
        self.app.world_mut().resource_mut::<Assets<Image>>().add(image)
    }

    /// A camera that leaves linear light, multiplied by alpha, in `target`.
    pub(crate) fn camera(target: &Handle<Image>) -> impl Bundle + use<> {
        (
            (Camera3d::default(), Camera { clear_color: Color::NONE.into(), ..default() }),
            (RenderTarget::from(target.clone()), Hdr, Msaa::Off, Tonemapping::None, DebandDither::Disabled),
        )
    }

    /// Draws a frame and waits for it.
    pub(crate) fn frame(&mut self) -> Result<(), FractalError> {
        // Parts of Bevy and wgpu panic when the device is lost.
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            self.app.update();
            self.app.world().resource::<RenderDevice>().poll(PollType::wait_indefinitely()).is_ok()
        }));
        match self.app.world().get_resource::<DeviceFault>() {
            Some(DeviceFault(error)) => Err(error.clone()),
            None => outcome.is_ok_and(|is_done| is_done).then_some(()).ok_or_else(lost),
        }
    }

    /// Draws until every fractal is meshed and every shader is built, or one has failed.
    pub(crate) fn settle(&mut self, progress: &Progress) -> Result<(), FractalError> {
        let (mut quiet, mut waited) = (0, 0);
        while quiet < QUIET_FRAMES {
            progress.check()?;
            self.frame()?;
            let pipelines = self.app.sub_app(RenderApp).world().resource::<PipelineCache>();
            let is_compiling = pipelines.waiting_pipelines().next().is_some();
            let world = self.app.world_mut();
            let is_meshing = world.query::<&MeshingJob>().iter(world).next().is_some()
                || world.query::<&Motion>().iter(world).any(|motion| !motion.is_settled())
                || world.query::<&ChunkProgress>().iter(world).any(|chunks| !chunks.is_settled);
            let is_waiting = world.query::<&Volume>().iter(world).any(Volume::is_waiting);
            quiet = if is_compiling || is_meshing || is_waiting { 0 } else { quiet + 1 };
            waited += u32::from(!is_meshing);
            if waited > MOST_WAITING_FRAMES {
                return Err(FractalError::Gpu("the shaders never became ready".to_owned()));
            }
        }
        let world = self.app.world_mut();
        world.query::<&FractalFailure>().iter(world).next().map_or(Ok(()), |failure| Err(failure.0.clone()))
    }

    /// What the last frame left in `target`, row by row.
    pub(crate) fn read(&self, target: &Handle<Image>) -> Result<Vec<[f32; 4]>, FractalError> {
        let world = self.app.sub_app(RenderApp).world();
        let (device, queue) = (world.resource::<RenderDevice>(), world.resource::<RenderQueue>());
        let texture = &world.resource::<RenderAssets<GpuImage>>().get(target).ok_or_else(lost)?.texture;
        let (size, pixel) = (texture.size(), size_of::<[f32; 4]>());
        let stride = RenderDevice::align_copy_bytes_per_row(size.width as usize * pixel);
        let buffer = device.create_buffer(&BufferDescriptor {
            label: None,
            size: stride as u64 * u64::from(size.height),
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let mut encoder = device.create_command_encoder(&default());
        let layout = TexelCopyBufferLayout { bytes_per_row: Some(stride as u32), ..default() };
        let destination = TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, size);
        queue.submit([encoder.finish()]);

        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.slice(..).map_async(MapMode::Read, move |result| _ = sender.send(result));
        device.poll(PollType::wait_indefinitely()).map_err(|_| lost())?;
        mapped.try_recv().ok().and_then(Result::ok).ok_or_else(lost)?;
        let bytes = buffer.slice(..).get_mapped_range();
        let rows = bytes.chunks(stride).flat_map(|row| row.chunks(pixel).take(size.width as usize));
        Ok(rows.map(bytemuck::pod_read_unaligned).collect())
    }
}

fn lost() -> FractalError {
    FractalError::Gpu("the GPU was lost; try fewer iterations, a simpler formula, or the CPU".to_owned())
}
