//! Fractint's `.map` palettes.

use std::path::Path;

use crate::support::files::read_file;
use crate::support::limits::{MAX_PART_BYTES, MAX_PLANE_COLORS};
use crate::support::text::{Stray, decode};
use crate::{FractalError, Palette, Result, Srgb};

/// Opens lines of red, green and blue from 0 to 255. As in Fractint, what follows on a line is a comment, and so
/// is all that follows the 256th colour.
///
/// # Errors
/// [`FractalError::Read`], with the file's name and the line.
pub fn open_palette(path: impl AsRef<Path>) -> Result<Palette> {
    let path = path.as_ref();
    decode(&read_file(path, MAX_PART_BYTES)?, Stray::Replace)
        .and_then(|text| read(&text))
        .map_err(|cause| FractalError::in_file(cause, path))
}

pub(super) fn read(text: &str) -> Result<Palette> {
    let lines = (1..)
        .zip(text.lines().map(|line| line.trim_end_matches('\u{1a}').trim()))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with([';', '#']));
    // Some files count from 0 to 256.
    let level = |word: &str| if word == "256" { Ok(u8::MAX) } else { word.parse() };
    let color = |(number, line): (usize, &str)| {
        let mut levels = line
            .split(|letter: char| letter.is_whitespace() || ",;#".contains(letter))
            .filter(|word| !word.is_empty())
            .map(level);
        match [(); 3].map(|()| levels.next()) {
            [Some(Ok(red)), Some(Ok(green)), Some(Ok(blue))] => Ok(Srgb([red, green, blue])),
            _ => Err(FractalError::on_line(
                number,
                "expected red, green and blue, each a whole number from 0 to 255",
            )),
        }
    };
    let colors = lines.take(MAX_PLANE_COLORS).map(color).collect::<Result<Vec<_>, _>>()?;
    if colors.is_empty() {
        Err(FractalError::Read("it has no colours".to_owned()))
    } else {
        Ok(Palette(colors))
    }
}
