//! A number or a colour that is read is written so that it reads the same.
#![no_main]

use bevy_hyperfractal::prelude::*;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = str::from_utf8(bytes) else { return };
    if let Ok(number) = text.parse::<Number>() {
        assert!(number.to_array().iter().all(|part| part.is_finite()));
        assert_eq!(number.to_string().parse(), Ok(number));
    }
    if let Ok(color) = text.parse::<Srgb>() {
        assert_eq!(color.to_string().parse(), Ok(color));
    }
    _ = (text.parse::<Palette>(), text.parse::<Algebra>());
});
