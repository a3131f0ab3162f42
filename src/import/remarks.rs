//! What the user is told of a scene that could not be carried over whole.

use std::collections::BTreeSet;

use crate::support::names::quoted;

const MOST_NAMED: usize = 40;

#[derive(Default)]
pub(super) struct Remarks {
    notes: BTreeSet<String>,
    left_out: BTreeSet<String>,
}

impl Remarks {
    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.insert(if self.notes.len() < MOST_NAMED {
            note.into()
        } else {
            "there is more to note".to_owned()
        });
    }

    pub(super) fn leave_out(&mut self, what: &str) {
        self.left_out.insert(if self.left_out.len() < MOST_NAMED {
            quoted(what)
        } else {
            "\u{2026}".to_owned()
        });
    }

    pub(super) fn into_notes(self) -> Vec<String> {
        let left_out = Vec::from_iter(self.left_out).join("; ");
        self.notes
            .into_iter()
            .chain((!left_out.is_empty()).then(|| format!("left out: {left_out}")))
            .collect()
    }
}
