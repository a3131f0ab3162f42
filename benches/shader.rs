//! The frame time of the generated shaders for z² + c and the Mandelbulb, beside ones written by hand for each alone.

mod common;

use bevy::asset::uuid_handle;
use bevy::camera::RenderTarget;
use bevy::log::LogPlugin;
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::gpu_readback::{Readback, ReadbackComplete};
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_resource::{
    AsBindGroup, Face, PollType, RenderPipelineDescriptor, SpecializedMeshPipelineError, TextureFormat,
    TextureUsages,
};
use bevy::render::renderer::RenderDevice;
use bevy::shader::ShaderRef;
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;
use bevy_hyperfractal::RayMarchSettings;
use bevy_hyperfractal::prelude::*;

const BY_HAND: Handle<Shader> = uuid_handle!("0b9c7a52-6d1e-4f83-9a27-5c3e8d41f6b0");

#[derive(Asset, TypePath, AsBindGroup, Clone)]
struct ByHand {
    #[uniform(0)]
    number: Vec4,
    #[uniform(0)]
    iterations: u32,
}

impl Material for ByHand {
    fn fragment_shader() -> ShaderRef {
        BY_HAND.into()
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        _: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        descriptor.primitive.cull_mode = Some(Face::Front);
        Ok(())
    }
}

#[derive(Resource, Default)]
struct Covered(usize);

fn main() {
    let (julia, bulb) =
        (Fractal::default(), Fractal::mandelbrot().with_formula("mandelbulb").with_iterations(8));
    let c = Vec4::from(julia.c.to_array().map(|part| part as f32));
    let [by_hand, generated, empty] = compare(julia, c, include_str!("by_hand/julia.wgsl"));
    let [bulb_by_hand, bulb_generated, _] =
        compare(bulb, Vec4::splat(8.0), include_str!("by_hand/mandelbulb.wgsl"));
    common::report(&[
        ("by_hand", by_hand),
        ("generated", generated),
        ("empty", empty),
        ("bulb_by_hand", bulb_by_hand),
        ("bulb_generated", bulb_generated),
    ]);
}

/// The times of `source` with its `number`, of `fractal`, and of an empty view.
fn compare(fractal: Fractal, number: Vec4, source: &str) -> [f64; 3] {
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .disable::<LogPlugin>()
        .disable::<WinitPlugin>()
        .disable::<PipelinedRenderingPlugin>();
    let mut app = App::new();
    app.add_plugins((plugins, FractalPlugin::default(), MaterialPlugin::<ByHand>::default()))
        .init_resource::<Covered>();
    app.finish();
    app.cleanup();

    let world = app.world_mut();
    let shader = Shader::from_wgsl([include_str!("by_hand/march.wgsl"), source].concat(), "by_hand.wgsl");
    world.resource_mut::<Assets<Shader>>().insert(&BY_HAND, shader).expect("a UUID is always valid");
    let mut image = Image::new_target_texture(1280, 720, TextureFormat::Rgba8UnormSrgb, None);
    image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
    let target = world.add_asset(image);
    let view = Transform::from_xyz(1.2, 0.9, 2.6).looking_at(Vec3::ZERO, Vec3::Y);
    let camera = Camera { clear_color: Color::NONE.into(), ..default() };
    world.spawn((Camera3d::default(), camera, RenderTarget::from(target.clone()), Msaa::Off, view));
    world.spawn((DirectionalLight::default(), view));

    let mut settings = RayMarchSettings::default();
    settings.occlusion = 0.0;
    let material = ByHand { number, iterations: fractal.iterations };
    let by_hand = (
        Mesh3d(world.add_asset(Cuboid::from_length(3.0))),
        MeshMaterial3d::<ByHand>(world.add_asset(material)),
    );
    let generated =
        (fractal, Slice::default().with_bounds(Bounds::cube(-1.5, 1.5)), RenderMode::RayMarch(settings));

    let (by_hand, expected) = measure(&mut app, by_hand, &target);
    let (generated, covered) = measure(&mut app, generated, &target);
    assert!(
        expected > 100_000 && covered.abs_diff(expected) * 100 < expected,
        "the two draw {expected} and {covered} pixels"
    );
    [by_hand, generated, measure(&mut app, (), &target).0]
}

/// The best frame time with `subject` in view, and the pixels that it covers.
fn measure(app: &mut App, subject: impl Bundle, target: &Handle<Image>) -> (f64, usize) {
    let frame = |app: &mut App| {
        app.update();
        app.world().resource::<RenderDevice>().poll(PollType::wait_indefinitely()).expect("the GPU works");
    };
    let subject = app.world_mut().spawn(subject).id();
    let mut reader = app.world_mut().spawn(Readback::texture(target.clone()));
    reader.observe(|read: On<ReadbackComplete>, mut covered: ResMut<Covered>| {
        covered.0 = read.chunks(4).filter(|pixel| pixel[3] > 0).count()
    });
    let reader = reader.id();
    (0..12).for_each(|_| frame(app));
    app.world_mut().despawn(reader);
    let seconds = common::best_seconds(|| frame(app));
    app.world_mut().despawn(subject);
    (seconds, app.world().resource::<Covered>().0)
}
