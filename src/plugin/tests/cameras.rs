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
        None => test.spawn((Mesh3d(mesh), MeshMaterial3d(material))),
    };
    (test, entity)
}

#[test]
fn a_viewport_and_a_fade_show_what_they_show_of_a_standard_ball() {
    let pictures = |mode| {
        let (mut test, entity) = app_with(mode);
        let viewport = Viewport {
            physical_position: UVec2::new(30, 10),
            physical_size: UVec2::new(60, 70),
            ..default()
        };
        test.set_camera((
            Camera { viewport: Some(viewport), clear_color: Color::NONE.into(), ..default() },
            DepthPrepass,
        ));
        let whole = test.picture();
        test.entity(entity).insert(VisibilityRange {
            start_margin: 0.0..0.0,
            end_margin: 3.0..5.0,
            use_aabb: false,
        });
        [whole, test.picture()]
    };
    let standard = pictures(None);
    assert!((covered(&standard[1]) as f32 / covered(&standard[0]) as f32 - 0.5).abs() < 0.05);
    for mode in MODES {
        for (ours, standard) in pictures(Some(mode)).iter().zip(&standard) {
            assert!(overlap(ours, standard) > 0.97, "{mode:?}: {}", overlap(ours, standard));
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
        let open = at(&test.picture(), SIDE / 2, SIDE / 2).x;
        test.set_camera(ScreenSpaceAmbientOcclusion::default());
        let shut = at(&test.picture(), SIDE / 2, SIDE / 2).x;
        assert!(shut < 0.93 * open, "{mode:?}: {shut} and {open}");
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
