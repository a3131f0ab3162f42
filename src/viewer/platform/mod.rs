//! Where files come from and go to, on a desktop and in a browser.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;

#[cfg(target_family = "wasm")]
pub(super) use browser::*;
#[cfg(not(target_family = "wasm"))]
pub(super) use desktop::*;

pub(super) const IN_A_BROWSER: bool = cfg!(target_family = "wasm");
