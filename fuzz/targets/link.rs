//! Any text is a link that is refused, or one to a scene that can be saved. So is any text once it is packed.
#![no_main]

use std::io::Read;

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use bevy_hyperfractal::{import, prelude::*};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut packed = Vec::new();
    flate2::read::ZlibEncoder::new(bytes, flate2::Compression::fast())
        .read_to_end(&mut packed)
        .expect("it is in memory");
    let encoded = |bytes| format!("#scene={}", BASE64_URL_SAFE_NO_PAD.encode(bytes));
    for link in [String::from_utf8_lossy(bytes).into_owned(), encoded(bytes), encoded(&packed)] {
        if let Ok(scene) = import::open_link(&link) {
            assert_eq!(scene.to_string().parse::<FractalScene>(), Ok(scene));
        }
    }
});
