//! The file that a scene goes to.

use std::path::Path;

use super::destination::Destination;
use crate::support::limits::MAX_SCENE_BYTES;
use crate::{FractalError, FractalScene, Progress, Result};

impl FractalScene {
    /// Writes a scene file, whose name ends in `.ron`, and only then replaces any older one.
    ///
    /// # Errors
    /// If the scene is not valid, and so could not be read back, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.validate()?;
        let text = self.stored_text()?;
        Destination::create(path.as_ref(), &[("ron", ())])?
            .write(&Progress::new(), |(), out| out.write_all(text.as_bytes()))
    }

    /// Its text, unless that is too long to be read back.
    pub(crate) fn stored_text(&self) -> Result<String> {
        Some(self.to_string()).filter(|text| text.len() <= MAX_SCENE_BYTES).ok_or_else(|| {
            FractalError::TooLarge(format!(
                "the scene would be past the limit of {} MB; simplify its models",
                MAX_SCENE_BYTES >> 20
            ))
        })
    }
}
