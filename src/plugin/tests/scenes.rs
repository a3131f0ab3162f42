//! A ray-marched fractal as an ordinary object among others.

use std::f32::consts::PI;

use bevy::core_pipeline::prepass::{DepthPrepass, NormalPrepass};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::light::{CascadeShadowConfigBuilder, NotShadowReceiver};
use bevy::pbr::{DistanceFog, FogFalloff, ScreenSpaceAmbientOcclusion};

use super::*;

impl TestApp {
    fn spawn_mesh(
        &mut self,
        mesh: impl Into<Mesh>,
        material: impl Into<StandardMaterial>,
        transform: Transform,
    ) -> Entity {
        let world = self.gpu.app.world_mut();
        let material = MeshMaterial3d::<StandardMaterial>(world.add_asset(material));
        let parts = (Mesh3d(world.add_asset(mesh)), material, transform);
        self.spawn(parts)
    }

    /// Each kind of light in turn, shining down from five units up.
    fn under_each_light(&mut self, mut check: impl FnMut(&mut Self, bool)) {
        let (shadow_maps_enabled, intensity) = (true, 2e6);
        let cascades =
            CascadeShadowConfigBuilder { num_cascades: 1, maximum_distance: 12.0, ..default() }.build();
        for kind in 0..3 {
            let light = self.spawn(Transform::from_xyz(0.0, 5.0, 0.0).looking_at(Vec3::ZERO, Vec3::Z));
            match kind {
                0 => self
                    .entity(light)
                    .insert((DirectionalLight { shadow_maps_enabled, ..default() }, cascades.clone())),
                1 => self.entity(light).insert(SpotLight {
                    shadow_maps_enabled,
                    intensity,
                    inner_angle: 0.6,
                    outer_angle: 0.7,
                    ..default()
                }),
                _ => self.entity(light).insert(PointLight { shadow_maps_enabled, intensity, ..default() }),
            };
            check(self, kind == 0);
            self.entity(light).despawn();
        }
    }
}

#[test]
fn its_shadow_is_round_under_every_kind_of_light() {
    let mut test = TestApp::new();
    test.spawn(ball(MARCHED));
    let floor = Plane3d::new(Vec3::Y, Vec2::splat(9.0));
    test.spawn_mesh(floor, Color::WHITE, Transform::from_xyz(0.0, -2.0, 0.0));
    // Between the ball's box and the floor, so that only the shadow is seen.
    test.set_camera((
        orthographic(5.0),
        Transform::from_xyz(0.0, -1.6, 0.0).looking_at(Vec3::NEG_Y * 9.0, Vec3::Z),
    ));
    test.under_each_light(|test, is_distant| {
        let picture = test.picture();
        let radius = if is_distant { 1.0 } else { 7.0 / 24f32.sqrt() };
        for (x, y) in (0..SIDE * SIDE).map(|n| (n % SIDE, n / SIDE)) {
            let from_middle =
                (UVec2::new(x, y).as_vec2() + 0.5 - SIDE as f32 / 2.0).length() * 5.0 / SIDE as f32;
            let is_lit = at(&picture, x, y).x > 0.01;
            assert!(
                (from_middle - radius).abs() < 0.2 || is_lit == (from_middle > radius),
                "at {x}, {y}; distant: {is_distant}"
            );
        }
    });
}

#[test]
fn it_receives_shadows_unless_told_not_to() {
    let mut test = TestApp::new();
    let ball = test.spawn(ball(MARCHED));
    test.spawn_mesh(Cuboid::new(3.0, 0.1, 6.0), Color::WHITE, Transform::from_xyz(1.5, 2.5, 0.0));
    test.set_camera(orthographic(3.0));
    // Its first shader is made while no light casts shadows.
    test.picture();
    test.under_each_light(|test, _| {
        let sides = |picture: Pixels| [36, 59].map(|x| at(&picture, x, 24).x > 0.01);
        assert_eq!(sides(test.picture()), [true, false]);
        test.entity(ball).insert(NotShadowReceiver);
        assert_eq!(sides(test.picture()), [true, true]);
        test.entity(ball).remove::<NotShadowReceiver>();
    });
}

#[test]
fn it_intersects_meshes_with_and_without_prepasses() {
    let mut test = TestApp::new();
    test.spawn((ball(MARCHED), glowing(0xff0000)));
    let wall = StandardMaterial { base_color: Color::BLACK, unlit: true, ..default() };
    test.spawn_mesh(Rectangle::new(9.0, 9.0), wall, Transform::from_xyz(0.0, 0.0, 0.6));
    test.set_camera(orthographic(3.0));
    // The wall leaves a disc of radius 0.8.
    let expected = PI * (0.8 * SIDE as f32 / 3.0).powi(2);
    let check = |test: &mut TestApp| {
        let red = test.picture().iter().filter(|pixel| pixel[0] > 0.5).count() as f32;
        assert!((red / expected - 1.0).abs() < 0.03, "{red}, not {expected}");
    };
    check(&mut test);
    test.set_camera(DepthPrepass);
    check(&mut test);
    test.set_camera(NormalPrepass);
    check(&mut test);
    test.set_camera(Msaa::Sample4);
    check(&mut test);
}

/// Screen-space occlusion is made from the depth and normal prepasses alone.
#[test]
fn its_prepasses_shade_a_neighbour_as_a_meshs_do() {
    let mut test = TestApp::new();
    test.set_camera((
        ScreenSpaceAmbientOcclusion::default(),
        AmbientLight { brightness: 1000.0, ..default() },
    ));
    test.spawn_mesh(Rectangle::new(9.0, 9.0), Color::WHITE, Transform::from_xyz(0.0, 0.0, 0.2));
    let bare = test.picture();
    let ball = test.spawn((ball(MARCHED), glowing(0x000000)));
    let marched = test.picture();
    test.entity(ball).insert(RenderMode::mesh(96));
    let beside = |picture: &Pixels| (14..17).map(|x| at(picture, x, 48).x).sum::<f32>();
    let (bare, marched, meshed) = (beside(&bare), beside(&marched), beside(&test.picture()));
    assert!(
        marched < 0.99 * bare && ((bare - marched) / (bare - meshed) - 1.0).abs() < 0.2,
        "{bare}, {marched}, {meshed}"
    );
}

#[test]
fn fog_tone_mapping_and_its_own_occlusion_apply() {
    let mut test = TestApp::new();
    let fractal = test.spawn((ball(MARCHED), Surface { emission: 3.0, ..glowing(0xff0000) }));
    assert!(at(&test.picture(), 48, 48).abs_diff_eq(3.0 * Vec3::X, 0.01));
    test.set_camera(DistanceFog {
        color: LinearRgba::BLUE.into(),
        falloff: FogFalloff::Linear { start: 0.0, end: 6.0 },
        ..default()
    });
    assert!(at(&test.picture(), 48, 48).abs_diff_eq(Vec3::new(1.5, 0.0, 0.5), 0.02));
    test.set_camera(Tonemapping::Reinhard);
    assert!((at(&test.picture(), 48, 48).x - 0.6).abs() < 0.01);

    let camera = test.camera;
    test.entity(camera).remove::<DistanceFog>().insert(AmbientLight { brightness: 1000.0, ..default() });
    for (set, is_hollow) in [(Fractal::julia(0.0), false), (Fractal::default(), true)] {
        let [open, occluded] = [MARCHED, RenderMode::ray_march()].map(|mode| {
            test.entity(fractal).insert((set.clone(), Surface::default(), mode));
            test.picture()
        });
        assert_eq!(difference(&open, &occluded) > 0.03, is_hollow);
    }
}

#[test]
fn marching_and_a_mesh_agree_under_any_transform() {
    let mut test = TestApp::new();
    test.spawn((
        DirectionalLight::default(),
        Transform::from_xyz(1.0, 2.0, 2.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    let parent = test.spawn((Transform::default(), Visibility::default()));
    let fractal = Fractal::julia([-0.2, 0.4, 0.2, 0.0]).with_iterations(4);
    let fractal = test.spawn((fractal, Surface::marble(), ChildOf(parent)));
    let (still, turned) =
        (Transform::IDENTITY, Transform::from_rotation(Quat::from_euler(EulerRot::XYZ, 0.4, 0.9, -0.3)));
    for (own, parents, scale) in [
        (turned.with_scale(Vec3::new(1.3, 0.5, 0.9)), still, 1.0),
        (turned.with_scale(Vec3::new(-1.0, 1.0, 1.0)), still, 1.0),
        (turned.with_translation(Vec3::X * 0.3), turned.with_scale(Vec3::new(0.6, -1.2, 1.0)), 1.0),
        (still.with_scale(Vec3::splat(0.01)), still, 0.01),
        (still.with_scale(Vec3::splat(100.0)), still, 100.0),
    ] {
        test.entity(parent).insert(parents);
        let near = 0.1 * scale;
        let lens =
            PerspectiveProjection { near, near_clip_plane: Vec4::new(0.0, 0.0, -1.0, -near), ..default() };
        test.set_camera((Transform::from_xyz(0.0, 0.0, 4.0 * scale), Projection::from(lens)));
        let [marched, meshed] = [MARCHED, RenderMode::mesh(160)].map(|mode| {
            test.entity(fractal).insert((own, mode));
            test.picture()
        });
        let (overlap, difference) = (overlap(&marched, &meshed), difference(&marched, &meshed));
        assert!(
            covered(&marched) > 800 && overlap > 0.98 && difference < 0.06,
            "{own:?}: {overlap}, {difference}"
        );
    }
}

#[test]
fn several_cameras_see_several_fractals_even_from_inside_the_bounds() {
    let mut test = TestApp::new();
    test.spawn((ball(MARCHED), glowing(0xff0000), Transform::from_xyz(-1.2, 0.0, 0.0)));
    let cube = Fractal::default()
        .with_formula("z; escape when max(abs(re(z)), max(abs(im(z)), abs(imj(z)))) > 0.75");
    test.spawn((cube, MARCHED, glowing(0x00ff00), Transform::from_xyz(1.2, 0.0, 0.0)));
    test.set_camera(orthographic(6.0));
    let second = test.gpu.new_target(UVec2::splat(SIDE));
    let wide = Projection::from(PerspectiveProjection { fov: 2.2, ..default() });
    test.spawn((Headless::camera(&second), wide, Transform::from_xyz(-1.2, 0.0, 1.4)));

    let count =
        |picture: &Pixels, channel: usize| picture.iter().filter(|pixel| pixel[channel] > 0.5).count() as f32;
    let (picture, unit) = (test.picture(), SIDE as f32 / 6.0);
    assert!(
        (count(&picture, 0) / (PI * unit * unit) - 1.0).abs() < 0.03
            && count(&picture, 1) == (1.5 * unit).powi(2)
    );
    let radius = (1.0f32 / 1.4).asin().tan() / 1.1f32.tan() * SIDE as f32 / 2.0;
    assert!((count(&test.gpu.read(&second).unwrap(), 0) / (PI * radius * radius) - 1.0).abs() < 0.03);
}

#[test]
fn a_tiny_slice_that_grows_is_drawn_though_its_origin_is_off_screen() {
    let mut test = TestApp::new();
    test.set_camera((orthographic(0.5), Transform::from_xyz(0.6, 0.0, 4.0)));
    let fractal = test.spawn(Fractal::julia(0.0).with_iterations(10));
    for mode in [MARCHED, RenderMode::mesh(32)] {
        for (w, expected) in [(0.99, 0), (0.0, SIDE * SIDE), (3.0, 0), (0.0, SIDE * SIDE)] {
            test.entity(fractal).insert((mode, Slice::at_w(w)));
            assert_eq!(covered(&test.picture()), expected as usize, "{mode:?} at {w}");
        }
    }
}
