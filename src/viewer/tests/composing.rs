//! The list of objects, their handles, and the gradient.

use bevy_egui::egui::{Key, Modifiers, vec2};

use super::user::User;

#[test]
fn objects_are_added_copied_hidden_moved_and_deleted_and_all_of_it_is_undone() {
    let mut user = User::new();
    let before = user.scene().clone();
    for label in
        ["Stage", "Add…", "a shape", "copy shape 0: subtract sphere", "show shape 0: subtract sphere"]
    {
        user.click(label);
    }
    let shapes = user.object().slice.shapes.clone();
    user.drag(user.middle("y of Shape(0, 1)"), vec2(30.0, -60.0), Modifiers::NONE);
    let moved = user.object().slice.shapes[1].center - shapes[1].center;
    assert!(
        shapes[0].hidden && !shapes[1].hidden && moved.y > 0.1 && moved.with_y(0.0).length() == 0.0,
        "{moved}"
    );

    ["delete light 0", "Add…", "a cut"].into_iter().for_each(|label| user.click(label));
    assert_eq!(user.scene().stage.lights, before.stage.lights[1..]);
    user.drag(user.middle("offset of Cut(0, 0)"), vec2(-30.0, 15.0), Modifiers::NONE);
    user.drag(user.middle("tilt of Cut(0, 0)"), vec2(0.0, -40.0), Modifiers::NONE);
    let cut = user.object().slice.cuts[0];
    assert!(cut.offset > 0.1 && cut.normal.y > 0.1, "{cut:?}");
    assert_eq!(user.viewpoint().eye, before.stage.camera.eye.unwrap());
    (0..8).for_each(|_| user.press(Modifiers::COMMAND, Key::Z));
    assert_eq!(*user.scene(), before);
}

#[test]
fn a_model_from_a_file_joins_the_scene() {
    let mut user = User::new();
    let header = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
                  element face 1\nproperty list uchar int vertex_indices\nend_header\n";
    std::fs::write(user.path("a.ply"), format!("{header}0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n")).unwrap();
    ["Stage", "Add…", "a model or scene…"].into_iter().for_each(|label| user.click(label));
    user.give_path("a.ply");
    user.wait("the model", |user| user.sees("model 0"));
    assert_eq!([user.scene().fractals.len(), user.scene().models.len()], [1, 1]);
}

#[test]
fn a_stop_is_added_to_the_gradient_and_stays_between_its_neighbours() {
    let mut user = User::new();
    user.editor().document.scene.fractals[0].surface.palette = "#000000,#ffffff".parse().unwrap();
    user.click("Look");
    user.click("gradient");
    let surface = &user.object().surface;
    assert_eq!((surface.palette.0[1], &surface.stops[..]), (crate::Srgb([188; 3]), &[0.0, 0.5, 1.0][..]));
    user.drag(user.middle("stop 0"), vec2(250.0, 0.0), Modifiers::NONE);
    assert_eq!(user.object().surface.stops, [0.5, 0.5, 1.0]);
}
