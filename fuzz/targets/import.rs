//! Any bytes, as each kind of file, give an error or a scene that can be saved.
#![no_main]

use std::{fs, sync::LazyLock};

use bevy_hyperfractal::{import, prelude::*};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().expect("there is a temporary folder"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut path = FOLDER.path().join("a");
    fs::write(&path, bytes).expect("the temporary folder can be written");
    _ = import::open_palette(&path);
    // PNG, GLB and glTF are known by their content, whatever they are called.
    for extension in ["pov", "ini", "fract", "txt", "ply", "3ds"] {
        let renamed = path.with_extension(extension);
        fs::rename(&path, &renamed).expect("the file is there");
        path = renamed;
        if let Ok(imported) = import::open(&path) {
            imported.content.to_string().parse::<FractalScene>().expect("what is written can be read");
        }
    }
});
