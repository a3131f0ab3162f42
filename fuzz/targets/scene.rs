//! A scene that opens can be posed, and loses nothing when it is saved.
#![no_main]

use bevy_hyperfractal::prelude::*;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(scene) = FractalScene::from_bytes(bytes) {
        _ = scene.at(0.37);
        assert_eq!(scene.to_string().parse(), Ok(scene));
    }
});
