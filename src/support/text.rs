//! Text files as editors really save them.

use super::limits::MAX_SCENE_BYTES;
use crate::FractalError;

/// What to do with bytes that are not Unicode.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stray {
    /// A name could be misread, since the code page is unknown.
    Refuse,
    /// In other programs' files they are only ever in comments.
    Replace,
}

/// UTF-8 or UTF-16, with or without a byte-order mark, as text whose lines end in `\n`.
pub(crate) fn decode(bytes: &[u8], stray: Stray) -> Result<String, FractalError> {
    if bytes.len() > MAX_SCENE_BYTES {
        return Err(FractalError::Read(format!(
            "it is larger than the limit of {} MB",
            MAX_SCENE_BYTES >> 20
        )));
    }
    let wide = |unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let text = String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>());
        text.ok()
            .filter(|_| odd.is_empty())
            .ok_or_else(|| FractalError::Read("its UTF-16 is cut off or damaged".to_owned()))
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => wide(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => wide(u16::from_be_bytes)?,
        _ => match str::from_utf8(bytes) {
            Err(error) if stray == Stray::Refuse => {
                let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
                return Err(FractalError::on_line(line, "this is not Unicode text; save the file as UTF-8"));
            }
            _ => String::from_utf8_lossy(bytes).into_owned(),
        },
    };
    // Old DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
