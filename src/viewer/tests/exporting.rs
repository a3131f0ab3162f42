//! The export panel and its queue.

use bevy_egui::egui::{Key, Modifiers};

use super::user::User;
use crate::viewer::editor::Editor;
use crate::viewer::export::Kind;
use crate::{RenderMode, import};

#[test]
fn an_export_is_the_picture_of_the_saved_scene_in_its_mode() {
    let mut user = User::new();
    user.click("Look");
    user.click("wireframe");
    assert!(matches!(user.object().mode, Some(RenderMode::Wireframe(_))));
    let settings = crate::PictureSettings { samples: 1, ..crate::PictureSettings::new(48, 36) };
    user.editor().export.request.still.settings = settings;
    user.press(Modifiers::COMMAND, Key::E);
    user.give_path("a.png");
    user.wait("the export", |user| user.sees("Wrote"));
    let scene = import::open(user.path("a.png")).unwrap().content;
    let pixels = scene.trace(&settings, &crate::Progress::new()).unwrap().to_srgb();
    assert!(
        scene == *user.scene()
            && image::open(user.path("a.png")).unwrap().into_rgba8().as_raw() == pixels.as_flattened()
    );

    user.editor().export.request.still.settings =
        crate::PictureSettings { samples: 4096, ..crate::PictureSettings::new(2000, 2000) };
    user.press(Modifiers::COMMAND, Key::E);
    user.give_path("b.png");
    user.editor().export.request.still.settings = settings;
    user.press(Modifiers::COMMAND, Key::E);
    user.give_path("c.png");
    assert!(user.sees("c.png is waiting"));
    user.click("Cancel the export");
    user.wait("the next", |user| user.path("c.png").exists());
    assert!(user.sees("b.png was cancelled") && !user.path("b.png").exists());
}

#[cfg(all(feature = "cli", unix))]
#[test]
fn the_copied_command_is_one_that_the_program_takes_and_the_shell_leaves_alone() {
    let mut user = User::new();
    user.editor().document.scene.name = "it's $(x) `y`".to_owned();
    let Editor { export, document, .. } = user.editor();
    let request = &mut export.request;
    (request.print.wall, request.model.triangles, request.model.asset.camera) = (Some(2.0), Some(900), false);
    (request.still.settings.transparent, request.has_depth, request.range) = (true, true, Some([1, 2]));
    for kind in Kind::ALL {
        request.kind = kind;
        let line = request.command(document).replacen("hyperfractal", r"printf '%s\0'", 1);
        let printed =
            String::from_utf8(std::process::Command::new("sh").args(["-c", &line]).output().unwrap().stdout)
                .unwrap();
        let words: Vec<_> = printed.split_terminator('\0').collect();
        assert_eq!(
            (words[1].parse().as_ref(), crate::cli::check_arguments(&words)),
            (Ok(&document.scene), Ok(()))
        );
    }
}

#[test]
fn the_file_is_named_after_the_scene_and_the_view_takes_its_shape() {
    let mut user = User::new();
    user.editor().document.scene.name = "Dawn / dusk?".to_owned();
    user.click("Export");
    user.wait("the estimate", |user| user.sees("It will take about"));
    assert!((user.editor().viewport.size.x / user.editor().viewport.size.y - 16.0 / 9.0).abs() < 1e-3);
    let names = ["exr", "Video", "png", "Print"].map(|label| {
        user.click(label);
        user.editor().export.request.path.clone()
    });
    assert_eq!(names, ["Dawn-dusk.exr", "Dawn-dusk.gif", "Dawn-dusk_####.png", "Dawn-dusk.3mf"]);
}
