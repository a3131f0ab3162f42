//! What passes between the viewer and the page around it.

use std::cell::RefCell;
use std::path::Path;

use wasm_bindgen::prelude::*;

use crate::import::link::{MARK, fragment_of};
use crate::support::files::{fs, past_the_limit};
use crate::support::limits::MAX_SCENE_BYTES;
use crate::viewer::dialogs::Action;
use crate::{FractalError, FractalScene, Result};

/// The folder of the files that were last picked or dropped.
pub(super) const OPENED: &str = "opened";

type FileHandler = dyn Fn(String, Option<Vec<u8>>, bool);

#[wasm_bindgen(module = "/src/viewer/platform/browser/page.js")]
extern "C" {
    #[wasm_bindgen(js_name = listen)]
    fn listen_to_the_page(
        limit: usize,
        on_file: &Closure<FileHandler>,
        on_link: &Closure<dyn Fn()>,
        on_typing: &Closure<dyn Fn()>,
    );
    pub(in crate::viewer) fn pick(is_adding: bool);
    pub(super) fn download(name: &str, bytes: &[u8]);
    fn fragment() -> String;
    #[wasm_bindgen(js_name = setFragment)]
    fn set_fragment(fragment: &str, on_copied: JsValue);

    pub(super) fn keep(scene: Option<&str>) -> bool;
    pub(super) fn abandoned() -> Option<String>;
    pub(super) fn recall(key: &str) -> Option<String>;
    pub(super) fn forget(key: &str);
}

thread_local! {
    static ACTIONS: RefCell<Vec<Action>> = const { RefCell::new(Vec::new()) };
    static WAKE: RefCell<Box<dyn Fn()>> = RefCell::new(Box::new(|| {}));
}

pub(super) fn ask_for(action: Action) {
    ACTIONS.with_borrow_mut(|actions| actions.push(action));
    WAKE.with_borrow(|wake| wake());
}

pub(in crate::viewer) fn take_actions() -> Vec<Action> {
    ACTIONS.take()
}

/// The link that the page's address is, if any.
pub(in crate::viewer) fn address() -> Option<String> {
    Some(fragment()).filter(|fragment| fragment.starts_with(MARK.trim_end_matches('=')))
}

/// Calls `wake` whenever there are actions to take.
pub(in crate::viewer) fn listen(wake: impl Fn() + 'static) {
    WAKE.set(Box::new(wake));
    let on_file = Closure::<FileHandler>::new(|name: String, bytes: Option<Vec<u8>>, is_adding| {
        if ACTIONS.with_borrow(Vec::is_empty) {
            _ = fs::remove_dir_all(Path::new(OPENED));
        }
        let path = Path::new(OPENED).join(name);
        ask_for(
            match bytes.ok_or_else(|| past_the_limit(MAX_SCENE_BYTES)).and_then(|it| fs::write(&path, it)) {
                Ok(()) if is_adding => Action::Add(path),
                Ok(()) => Action::Open(path),
                Err(cause) => Action::Tell(FractalError::in_file(cause, &path).to_string(), true),
            },
        );
    });
    let on_link = Closure::<dyn Fn()>::new(|| address().map(Action::Link).into_iter().for_each(ask_for));
    let on_typing = Closure::<dyn Fn()>::new(|| WAKE.with_borrow(|wake| wake()));
    listen_to_the_page(MAX_SCENE_BYTES, &on_file, &on_link, &on_typing);
    std::mem::forget((on_file, on_link, on_typing));
}

/// Puts `scene` in the address, and that on the clipboard.
pub(in crate::viewer) fn share(scene: &FractalScene) -> Result<()> {
    let on_copied = Closure::once_into_js(|is_copied: bool| {
        let words = match is_copied {
            true => "The link is on the clipboard",
            false => "The browser keeps the clipboard to itself; copy the link from the address bar",
        };
        ask_for(Action::Tell(words.to_owned(), !is_copied));
    });
    fragment_of(scene).map(|fragment| set_fragment(&fragment, on_copied))
}
