//! What users have stored with a release. The files in `tests/scenes` are never edited or made again.

use std::collections::{BTreeMap, BTreeSet};

use bevy_hyperfractal::{FractalScene, import};

use crate::program::Folder;

const FROZEN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/scenes/version_1");

fn text(name: &str) -> String {
    std::fs::read_to_string(format!("{FROZEN}/{name}")).unwrap()
}

fn scene(name: &str) -> FractalScene {
    text(&format!("{name}.fractal.ron")).parse().unwrap()
}

/// Each field's path and values, from the `Debug` form. A field that a later release adds only adds a line.
fn facts(scene: &FractalScene) -> BTreeSet<String> {
    let (mut path, mut facts) = (Vec::<(usize, String)>::new(), BTreeMap::<String, String>::new());
    for line in format!("{scene:#?}").lines() {
        let (depth, text) =
            (line.len() - line.trim_start().len(), line.trim().trim_end_matches([',', '(', '{', '[', ' ']));
        path.retain(|(outer, _)| *outer < depth);
        let (name, value) = text.split_once(':').filter(|_| !text.starts_with('"')).unwrap_or(("", text));
        path.push((depth, name.to_owned()));
        if !value.trim_matches([')', '}', ']', ' ']).is_empty() {
            let names: Vec<_> =
                path.iter().map(|(_, name)| &**name).filter(|name| !name.is_empty()).collect();
            *facts.entry(names.join(".")).or_default() += &format!(" {}", value.trim());
        }
    }
    facts.into_iter().map(|(name, values)| format!("{name} ={values}")).collect()
}

#[test]
fn scene_files_mean_what_they_did() {
    for name in ["defaults", "everything", "ready_made", "additions"] {
        let (scene, meaning) = (scene(name), text(&format!("{name}.txt")));
        let facts = facts(&scene);
        assert!(meaning.lines().count() > 50);
        assert_eq!(meaning.lines().filter(|&fact| !facts.contains(fact)).collect::<Vec<_>>(), [""; 0]);
        assert_eq!(scene.to_string().parse(), Ok(scene));
    }
}

#[test]
fn a_link_opens_whole() {
    let link = text("additions.link");
    assert_eq!(import::open_link(&link), Ok(scene("additions")));
    assert_eq!(Folder::new().run(&format!("scene {link}")).stdout.parse(), Ok(scene("additions")));
}

#[test]
fn a_picture_and_a_model_carry_all_that_they_show() {
    let (folder, mut shown) = (Folder::new(), scene("additions"));
    shown.fractals.retain(|fractal| !fractal.hidden);
    shown.models.clear();
    let volume: f64 = text("additions.volume").trim().parse().unwrap();
    for file in ["png", "glb"].map(|extension| format!("'{FROZEN}/additions.{extension}'")) {
        assert_eq!(folder.run(&format!("scene {file}")).stdout.parse(), Ok(shown.clone()), "{file}");
        assert!((folder.volume(&file) / volume - 1.0).abs() < 2e-3, "{file}");
    }
}
