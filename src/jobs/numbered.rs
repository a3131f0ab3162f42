//! The names of numbered files.

use std::path::{Path, PathBuf};

use crate::support::files::folder_of;

/// Such as `out/f_####.png`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Numbered {
    pub(super) folder: PathBuf,
    pub(super) before: String,
    pub(super) after: String,
    pub(super) digits: usize,
}

impl Numbered {
    /// From the last run of `#` in the file's name. It is widened to fit `frames`, so that names sort in order.
    pub(super) fn of(path: &Path, frames: u32) -> Option<Self> {
        let (start, after) = path.file_name()?.to_str()?.rsplit_once('#')?;
        let before = start.trim_end_matches('#');
        let digits = (start.len() - before.len() + 1).max(frames.saturating_sub(1).to_string().len());
        Some(Self {
            folder: folder_of(path).to_owned(),
            before: before.to_owned(),
            after: after.to_owned(),
            digits,
        })
    }

    /// The series that a file belongs to by the last digits before its extension.
    pub(super) fn of_frame(path: &Path) -> Option<Self> {
        let (name, stem) = (path.file_name()?.to_str()?, path.file_stem()?.to_str()?);
        let through = &stem[..=stem.rfind(|letter: char| letter.is_ascii_digit())?];
        let before = through.trim_end_matches(|letter: char| letter.is_ascii_digit());
        Some(Self {
            folder: folder_of(path).to_owned(),
            before: before.to_owned(),
            after: name[through.len()..].to_owned(),
            digits: 1,
        })
    }

    pub(super) fn is_named_as(&self, other: &Self) -> bool {
        (&self.before, &self.after) == (&other.before, &other.after)
    }

    pub(super) fn path(&self, frame: u32) -> PathBuf {
        let number = frame.to_string();
        let zeros = "0".repeat(self.digits.saturating_sub(number.len()));
        self.folder.join(format!("{}{zeros}{number}{}", self.before, self.after))
    }

    /// The number of the file called `name`, with however many digits.
    pub(super) fn number_of(&self, name: &str) -> Option<u32> {
        Some(name.strip_prefix(&self.before)?.strip_suffix(&self.after)?)
            .filter(|digits| !digits.starts_with('+'))?
            .parse()
            .ok()
    }
}

impl std::fmt::Display for Numbered {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}{}{}", self.before, "#".repeat(self.digits), self.after)
    }
}
