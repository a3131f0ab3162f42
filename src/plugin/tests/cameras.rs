//! What Bevy does for a `StandardMaterial`, which both of our materials must do too.

use bevy::camera::Viewport;
use bevy::camera::visibility::VisibilityRange;
use bevy::core_pipeline::prepass::DepthPrepass;
use bevy::pbr::ScreenSpaceAmbientOcclusion;

use super::*;

const MODES: [RenderMode; 2] = [MARCHED, RenderMode::mesh(64)];

/// With a glowing ball of ours, or else one of Bevy's own.
fn app_with(mode: Option<RenderMode>) -> (TestApp, Entity) {
    let mut test = TestApp::new();
    let world = test.gpu.app.world_mut();
    let (mesh, material) = (world.add_asset(Sphere::new(1.0)), world.add_asset(StandardMaterial::default()));
    let entity = match mode {
        Some(mode) => test.spawn((ball(mode), glowing(0xffffff))),
        None => test.spawn((Mesh3d(mesh), MeshMaterial3d::<StandardMaterial>(material))),
    };
    (test, entity)
}

#[test]
fn a_viewport_and_a_fade_show_what_they_show_of_a_standard_ball() {
    let pictures = |mode| {
        [9.0..10.0, 3.0..5.0].map(|end_margin| {
            let (mut test, entity) = app_with(mode);
            let (physical_position, physical_size) = (UVec2::new(30, 10), UVec2::new(60, 70));
            let viewport = Some(Viewport { physical_position, physical_size, ..default() });
            test.set_camera((
                Camera { viewport, clear_color: Color::NONE.into(), ..default() },
                DepthPrepass,
            ));
            test.entity(entity).insert(VisibilityRange {
                start_margin: 0.0..0.0,
                end_margin,
                use_aabb: false,
            });
            // Bevy leaves what is outside a viewport opaque.
            let pixels = test.picture().into_iter().enumerate();
            let is_within =
                |n: usize| (30..90).contains(&(n % SIDE as usize)) && (10..80).contains(&(n / SIDE as usize));
            pixels.filter(|&(n, _)| is_within(n)).map(|(_, pixel)| pixel).collect::<Pixels>()
        })
    };
    let standard = pictures(None);
    assert!((covered(&standard[1]) as f32 / covered(&standard[0]) as f32 - 0.5).abs() < 0.05);
    for mode in MODES {
        for (ours, standard) in pictures(Some(mode)).iter().zip(&standard) {
            assert!(overlap(ours, standard) > 0.95, "{mode:?}: {}", overlap(ours, standard));
        }
    }
}

#[test]
fn occlusion_on_the_screen_darkens_a_crease() {
    for mode in MODES {
        let mut test = TestApp::new();
        test.gpu.app.insert_resource(GlobalAmbientLight { brightness: 1000.0, ..default() });
        for x in [-0.8, 0.8] {
            test.spawn((ball(mode), Transform::from_xyz(x, 0.0, 0.0)));
        }
        let open = at(&test.picture(), SIDE / 2, SIDE / 2).z;
        test.set_camera(ScreenSpaceAmbientOcclusion::default());
        let shut = at(&test.picture(), SIDE / 2, SIDE / 2).z;
        assert!(shut < 0.96 * open, "{mode:?}: {shut} and {open}");
    }
}

#[test]
fn a_standard_material_that_comes_and_goes_leaves_a_ray_march_as_it_is() {
    let (mut test, entity) = app_with(Some(MARCHED));
    let (marched, material) =
        (test.picture(), test.gpu.app.world_mut().add_asset(StandardMaterial::default()));
    test.entity(entity).insert(MeshMaterial3d::<StandardMaterial>(material));
    assert!(test.next_frame() == marched && test.picture() == marched);
    test.entity(entity).remove::<MeshMaterial3d<StandardMaterial>>();
    assert!(test.picture() == marched);
}
