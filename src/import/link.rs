//! A scene in the fragment of a web address: its text, compressed by zlib, in the URL-safe Base64.

use std::io::Read;

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use flate2::Compression;
use flate2::read::{ZlibDecoder, ZlibEncoder};

use crate::support::limits::{MAX_LINK_LENGTH, MAX_LINKED_BYTES};
use crate::{FractalError, FractalScene, Result};

pub(crate) const MARK: &str = "#scene=";

/// Opens the scene in a link that the web viewer has made. All before the `#` is ignored, and nothing is fetched.
///
/// # Errors
/// [`FractalError::Read`] if the link is damaged or too long.
pub fn open_link(link: &str) -> Result<FractalScene> {
    let refusal = |cause: &str| FractalError::Read(format!("the link cannot be opened: {cause}"));
    let damaged = || refusal("it is damaged, or was cut off on its way");
    let (_, packed) = link.trim().split_once(MARK).ok_or_else(|| refusal("it has no `#scene=`"))?;
    if packed.len() > MAX_LINK_LENGTH {
        return Err(refusal(&format!("it is longer than the limit of {MAX_LINK_LENGTH} characters")));
    }
    let (packed, mut text) = (BASE64_URL_SAFE_NO_PAD.decode(packed).map_err(|_| damaged())?, Vec::new());
    ZlibDecoder::new(&*packed)
        .take(MAX_LINKED_BYTES as u64 + 1)
        .read_to_end(&mut text)
        .map_err(|_| damaged())?;
    if text.len() > MAX_LINKED_BYTES {
        return Err(refusal(&format!("its scene is past the limit of {} MB", MAX_LINKED_BYTES >> 20)));
    }
    FractalScene::from_bytes(&text).map_err(|cause| refusal(&cause.to_string()))
}

/// What follows the page's address in a link to `scene`.
#[cfg_attr(not(any(target_family = "wasm", test)), expect(dead_code, reason = "only a page has an address"))]
pub(crate) fn fragment_of(scene: &FractalScene) -> Result<String> {
    scene.validate()?;
    let (text, mut packed) = (scene.on_one_line(), Vec::new());
    let is_packed = text.len() <= MAX_LINKED_BYTES
        && ZlibEncoder::new(text.as_bytes(), Compression::best()).read_to_end(&mut packed).is_ok();
    let packed =
        Some(BASE64_URL_SAFE_NO_PAD.encode(packed)).filter(|it| is_packed && it.len() <= MAX_LINK_LENGTH);
    packed.map(|packed| format!("{MARK}{packed}")).ok_or_else(|| {
        FractalError::TooLarge("this scene is too large for a link; save it as a file instead".to_owned())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(link: &str) -> String {
        open_link(link).unwrap_err().to_string()
    }

    #[test]
    fn every_preset_comes_back_from_its_link() {
        for scene in FractalScene::preset_names().map(|name| FractalScene::preset(name).unwrap()) {
            assert_eq!(
                open_link(&format!("http://localhost/?a{}\n", fragment_of(&scene).unwrap())),
                Ok(scene)
            );
        }
    }

    #[test]
    fn a_link_that_is_cut_off_or_changed_anywhere_never_gives_another_scene() {
        let scene = FractalScene::default_preset();
        let link = fragment_of(&scene).unwrap();
        for place in MARK.len()..link.len() {
            assert!(refusal(&link[..place]).contains("damaged"), "{place}: {}", refusal(&link[..place]));
            let changed = format!("{}x{}", &link[..place], &link[place + 1..]);
            assert!(open_link(&changed).ok().is_none_or(|opened| opened == scene), "{place}");
        }
    }

    #[test]
    fn what_is_too_large_is_neither_read_nor_written() {
        assert!(
            refusal(&format!("{MARK}{}", "A".repeat(MAX_LINK_LENGTH + 1))).contains("longer than the limit")
        );
        let mut packed = Vec::new();
        ZlibEncoder::new(&*vec![b' '; 3 << 20], Compression::best()).read_to_end(&mut packed).unwrap();
        assert!(
            refusal(&format!("{MARK}{}", BASE64_URL_SAFE_NO_PAD.encode(packed))).contains("limit of 2 MB")
        );
        let description =
            (0..20_000u32).map(|n| format!("{:x}", n.pow(2).wrapping_mul(2_654_435_761))).collect();
        let refusal = fragment_of(&FractalScene { description, ..FractalScene::default() }).unwrap_err();
        assert!(refusal.to_string().contains("too large for a link"));
    }
}
