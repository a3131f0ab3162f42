//! Text files as editors really save them.

use super::limits::MAX_SCENE_BYTES;
use crate::{FractalError, Result};
use encoding_rs::UTF_8;

/// What to do with bytes that are not Unicode.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stray {
    /// A name could be misread, since the code page is unknown.
    Refuse,
    /// In other programs' files they are only ever in comments.
    Replace,
}

/// UTF-8, or UTF-16 with its byte-order mark, as text whose lines end in `\n`.
pub(crate) fn decode(bytes: &[u8], stray: Stray) -> Result<String> {
    if bytes.len() > MAX_SCENE_BYTES {
        return Err(FractalError::Read(format!(
            "it is larger than the limit of {} MB",
            MAX_SCENE_BYTES >> 20
        )));
    }
    let (text, encoding, has_strays) = UTF_8.decode(bytes);
    if text.trim_end_matches('\0').contains('\0') {
        return Err(FractalError::Read(
            "it has zero bytes, as UTF-16 without a byte-order mark does; save the file as UTF-8".to_owned(),
        ));
    }
    if has_strays && (stray == Stray::Refuse || encoding != UTF_8) {
        let line = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default().split('\n').count();
        return Err(FractalError::on_line(
            line,
            "this is not Unicode text, or is damaged; save the file as UTF-8",
        ));
    }
    // Old DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
