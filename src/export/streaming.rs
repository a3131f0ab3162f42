//! What the writers share: encoding on every core, and keeping a user's text as text.

use std::io;
use std::io::Write;

use rayon::prelude::*;

const BLOCK: usize = 4096;
const BLOCKS_AT_ONCE: usize = 16;

/// Writes what `encode` makes of each number below `count`, in order. Only a few blocks are held at once.
pub(super) fn each(
    out: &mut dyn Write,
    count: usize,
    encode: impl Fn(usize, &mut Vec<u8>) -> io::Result<()> + Sync,
) -> io::Result<()> {
    let mut buffers = vec![Vec::new(); BLOCKS_AT_ONCE];
    for first in (0..count).step_by(BLOCK * BLOCKS_AT_ONCE) {
        buffers.par_iter_mut().enumerate().try_for_each(|(block, buffer)| {
            buffer.clear();
            (first + block * BLOCK..count).take(BLOCK).try_for_each(|n| encode(n, buffer))
        })?;
        buffers.iter().try_for_each(|buffer| out.write_all(buffer))?;
    }
    Ok(())
}

/// With spaces for line breaks and for what XML forbids.
pub(super) fn on_one_line(text: &str) -> String {
    let others = ['\u{2028}', '\u{2029}', '\u{fffe}', '\u{ffff}'];
    text.replace(|letter: char| letter.is_control() || others.contains(&letter), " ")
}

/// For an XML attribute or element.
pub(super) fn xml(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&apos;")];
    entities.into_iter().fold(on_one_line(text), |text, (letter, entity)| text.replace(letter, entity))
}
