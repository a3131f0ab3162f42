//! The export panel and its queue.

use bevy_egui::egui::{Key, Modifiers};

use super::user::User;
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
fn the_copied_command_goes_through_a_shell_and_writes_just_what_the_export_does() {
    use crate::viewer::dialogs::Action;
    use crate::viewer::editor::Editor;
    use crate::viewer::export::{ExportPanel, Kind};
    use crate::{Method, Pass, PictureSettings, SceneFractal, Timeline};
    let mut user = User::new();
    let scene = &mut user.editor().document.scene;
    (scene.name, scene.timeline) = ("it's $(x) `y`".to_owned(), Timeline::sweep_w(-0.2..0.2, 0.2));
    scene.fractals[0].slice.thicken = 0.2;
    scene.fractals.push(SceneFractal { hidden: true, ..SceneFractal::default() });
    let request = &mut user.editor().export.request;
    let small = PictureSettings { samples: 2, transparent: true, ..PictureSettings::new(40, 32) };
    (request.still.settings, request.still.passes) = (small, vec![Pass::Normal, Pass::Depth]);
    request.frame.settings = PictureSettings { method: Method::Refined, ..small };
    (request.has_depth, request.range, request.mesh.resolution) = (true, Some([1, 2]), 40);
    (request.print.wall, request.print.size, request.model.triangles) = (Some(4.0), 30.0, Some(6000));
    request.model.asset.camera = false;
    let cases = [
        (Kind::Picture, "a.png", 2),
        (Kind::Picture, "a.exr", 2),
        (Kind::Plane, "a.png", 1),
        (Kind::Plane, "a.glb", 1),
        (Kind::Mesh, "a.glb", 1),
        (Kind::Mesh, "a.ply", 1),
        (Kind::Print, "a.3mf", 1),
        (Kind::Video, "a.gif", 3),
        (Kind::Video, "a_#.stl", 2),
    ];
    for (index, (kind, name, count)) in cases.into_iter().enumerate() {
        let folder = user.path(&index.to_string());
        let take_files = || {
            let paths = std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
            let files: std::collections::BTreeMap<_, _> =
                paths.filter_map(|path| Some((path.clone(), std::fs::read(path).ok()?))).collect();
            std::fs::remove_dir_all(&folder).map(|()| files).unwrap()
        };
        let Editor { export: ExportPanel { request, .. }, document, .. } = user.editor();
        (request.kind, request.path) = (kind, folder.join(name).display().to_string());
        let line = request.command(document).replacen("hyperfractal", r"printf '%s\0'", 1);
        user.editor().request(Action::Export);
        user.harness.step();
        user.wait("the export", |user| user.harness.state().exports.running.is_none());
        assert!(user.editor().message.0.starts_with("Wrote"), "{:?}", user.editor().message);
        let exported = take_files();

        let printed = std::process::Command::new("sh").args(["-c", &line]).output().unwrap().stdout;
        assert!(crate::cli::run_quietly(&Vec::from_iter(
            str::from_utf8(&printed).unwrap().split_terminator('\0')
        )));
        assert!(
            exported.len() == count && exported == take_files(),
            "{kind:?} {name}: {:?}",
            exported.keys()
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
