//! Tests that really draw, on whatever GPU there is.

mod back_ends;
mod cameras;
mod editing;
mod level;
mod scenes;

use bevy::prelude::*;

use super::capture::headless::Headless;
use crate::{Bounds, Fractal, Progress, RayMarchSettings, RenderMode, Slice, Srgb, Surface};

const SIDE: u32 = 96;
const MARCHED: RenderMode = RenderMode::RayMarch(RayMarchSettings { occlusion: 0.0 });

type Pixels = Vec<[f32; 4]>;

/// An app with one camera, four units back along z, and no ambient light.
struct TestApp {
    gpu: Headless,
    target: Handle<Image>,
    camera: Entity,
}

impl TestApp {
    fn new() -> Self {
        Self::of(Headless::new().unwrap())
    }

    fn of(mut gpu: Headless) -> Self {
        gpu.app.insert_resource(GlobalAmbientLight::NONE);
        gpu.app.insert_resource(bevy::light::DirectionalLightShadowMap { size: 512 });
        gpu.app.insert_resource(bevy::light::PointLightShadowMap { size: 256 });
        let target = gpu.new_target(UVec2::splat(SIDE));
        let camera =
            gpu.app.world_mut().spawn((Headless::camera(&target), Transform::from_xyz(0.0, 0.0, 4.0))).id();
        Self { gpu, target, camera }
    }

    fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.gpu.app.world_mut().spawn(bundle).id()
    }

    fn entity(&mut self, entity: Entity) -> EntityWorldMut<'_> {
        self.gpu.app.world_mut().entity_mut(entity)
    }

    fn set_camera(&mut self, bundle: impl Bundle) {
        self.gpu.app.world_mut().entity_mut(self.camera).insert(bundle);
    }

    /// The picture once everything is ready.
    fn picture(&mut self) -> Pixels {
        self.gpu.settle(&Progress::new()).unwrap();
        self.gpu.read(&self.target).unwrap()
    }

    fn next_frame(&mut self) -> Pixels {
        self.gpu.frame().unwrap();
        self.gpu.read(&self.target).unwrap()
    }
}

/// The unit ball, in bounds that are much larger.
fn ball(mode: RenderMode) -> impl Bundle {
    (Fractal::julia(0.0).with_iterations(10), Slice::default().with_bounds(Bounds::cube(-1.5, 1.5)), mode)
}

/// It shows as its own colour in the dark.
fn glowing(color: u32) -> Surface {
    Surface { emission: 1.0, ..Surface::plain(Srgb::hex(color)) }
}

fn orthographic(height: f32) -> Projection {
    let scaling_mode = bevy::camera::ScalingMode::FixedVertical { viewport_height: height };
    OrthographicProjection { scaling_mode, ..OrthographicProjection::default_3d() }.into()
}

fn covered(pixels: &[[f32; 4]]) -> usize {
    pixels.iter().filter(|pixel| pixel[3] > 0.5).count()
}

/// The share of the pixels covered in either picture that are covered in both.
fn overlap(one: &[[f32; 4]], other: &[[f32; 4]]) -> f32 {
    let both = one.iter().zip(other).filter(|(one, other)| one[3] > 0.5 && other[3] > 0.5).count();
    both as f32 / (covered(one) + covered(other) - both) as f32
}

/// The summed difference of colours over their sum.
fn difference(one: &[[f32; 4]], other: &[[f32; 4]]) -> f32 {
    let rgb = |pixel: &[f32; 4]| Vec3::from_slice(pixel);
    let apart: f32 =
        one.iter().zip(other).map(|(one, other)| (rgb(one) - rgb(other)).abs().element_sum()).sum();
    apart / one.iter().map(|pixel| rgb(pixel).element_sum()).sum::<f32>()
}

fn at(pixels: &[[f32; 4]], x: u32, y: u32) -> Vec3 {
    Vec3::from_slice(&pixels[(y * SIDE + x) as usize])
}
