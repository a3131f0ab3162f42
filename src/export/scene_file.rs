//! The file that a scene goes to.

use std::path::Path;

use super::destination::Destination;
use crate::{FractalError, FractalScene, Progress, limits::MAX_SCENE_BYTES};

impl FractalScene {
    /// Writes a scene file, whose name ends in `.ron`, and only then replaces any older one.
    ///
    /// # Errors
    /// If the scene is not valid, and so could not be read back, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FractalError> {
        self.validate()?;
        let text = self.to_string();
        if text.len() > MAX_SCENE_BYTES {
            return Err(FractalError::TooLarge(format!(
                "the scene would be past the limit of {} MB; simplify its models",
                MAX_SCENE_BYTES >> 20
            )));
        }
        Destination::create(path.as_ref(), &[("ron", ())])?
            .write(&Progress::new(), |(), out| out.write_all(text.as_bytes()))
    }
}
