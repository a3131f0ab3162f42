//! The shape of the source, as `docs/architecture.md` gives it.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn all_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| if path.is_dir() { [all_under(&path), vec![path]].concat() } else { vec![path] })
        .collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

/// Each file of a layer, with its code but not its comments or tests.
fn code_of(layer: &str) -> impl Iterator<Item = (PathBuf, String)> + use<> {
    let is_a_test = |path: &PathBuf| path.strip_prefix(source()).unwrap().to_string_lossy().contains("tests");
    all_under(&source().join(layer)).into_iter().filter(move |path| path.is_file() && !is_a_test(path)).map(
        |path| {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|&line| line != "mod tests {");
            let code = lines.filter(|line| !line.trim().starts_with("//")).collect::<Vec<_>>().join("\n");
            (path, code)
        },
    )
}

/// In the order in which `lib.rs` declares them.
fn layers(root: &str) -> Vec<&str> {
    let declared = root
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'));
    declared.filter(|name| source().join(name).is_dir()).collect()
}

#[test]
fn each_layer_imports_only_from_those_above_it() {
    let root = fs::read_to_string(source().join("lib.rs")).unwrap();
    let (layers, mut rank_of) = (layers(&root), HashMap::new());
    for statement in root.split("pub mod prelude").next().unwrap().split("pub use").skip(1) {
        let names = || words(statement.split(';').next().unwrap());
        let rank = layers.iter().position(|&layer| Some(layer) == names().next()).unwrap();
        rank_of.extend(names().filter(|name| name.starts_with(char::is_uppercase)).map(|name| (name, rank)));
    }
    rank_of.extend(layers.iter().copied().zip(0..));
    let (mut imports, mut upward) = (0, Vec::new());
    for (rank, layer) in layers.iter().enumerate() {
        for (path, code) in code_of(layer) {
            for after in code.split("crate::").skip(1) {
                let list = after
                    .strip_prefix('{')
                    .map_or(words(after).next().unwrap(), |list| list.split([';']).next().unwrap());
                for name in list.split(',').filter_map(|member| words(member).next()) {
                    if rank_of.get(name).is_some_and(|&other| other > rank) {
                        upward.push(format!("{} uses {name}", path.display()));
                    }
                    imports += usize::from(rank_of.contains_key(name));
                }
            }
        }
    }
    assert_eq!(upward, [""; 0]);
    assert!(layers.len() > 15 && imports > 1000, "{layers:?}, {imports}");
}

#[test]
fn no_lower_layer_knows_of_the_front_ends() {
    let root = fs::read_to_string(source().join("lib.rs")).unwrap();
    for (path, code) in layers(&root).into_iter().take_while(|&layer| layer != "viewer").flat_map(code_of) {
        assert!(
            !code.contains("feature = \"cli\"") && !code.contains("feature = \"viewer\""),
            "{}",
            path.display()
        );
    }
}

#[test]
fn no_folder_has_more_than_a_dozen_files() {
    for folder in all_under(&source()).into_iter().filter(|path| path.is_dir()) {
        let files =
            fs::read_dir(&folder).unwrap().filter(|entry| entry.as_ref().unwrap().path().is_file()).count();
        assert!(files <= 12, "{} has {files}", folder.display());
    }
}
