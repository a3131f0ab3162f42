//! Words to finish what is being typed, and help for the one at the cursor.

use std::ops::Range;

use bevy_egui::egui::{Area, Frame, Key, Modifiers, Order, Rect, Response, RichText, Ui, vec2};

use super::formula::color_of;
use crate::formula::vocabulary::{Class, Word, classify};

const MOST_CHOICES: usize = 8;

#[derive(Clone, PartialEq)]
pub(super) struct Choice {
    name: String,
    class: Class,
}

impl Choice {
    /// In place of the word at `cursor`. Returns where the cursor goes, which is between a function's brackets.
    pub(super) fn insert(&self, text: &mut String, cursor: usize) -> usize {
        let span = word_at(&classify(text), cursor).unwrap_or(cursor..cursor);
        let has_brackets = self.class == Class::Function && !text[span.end..].starts_with('(');
        text.replace_range(span.clone(), &[&*self.name, if has_brackets { "()" } else { "" }].concat());
        span.start + self.name.len() + usize::from(self.class == Class::Function)
    }
}

#[derive(Default)]
pub(super) struct Completion {
    choices: Vec<Choice>,
    chosen: usize,
    /// Where it was last shown. A click there takes the focus from the text, but must still count.
    area: Option<Rect>,
}

fn word_at(pieces: &[(Class, Range<usize>)], cursor: usize) -> Option<Range<usize>> {
    let mut words = pieces.iter().filter(|(class, _)| *class != Class::Sign).map(|(_, span)| span);
    words.find(|span| span.start < cursor && cursor <= span.end).cloned()
}

/// The name before the bracket that is open at `cursor`.
fn call_around<'a>(text: &'a str, pieces: &[(Class, Range<usize>)], cursor: usize) -> Option<&'a str> {
    let mut open = Vec::new();
    for (index, (_, span)) in pieces.iter().enumerate().take_while(|(_, (_, span))| span.end <= cursor) {
        match &text[span.clone()] {
            "(" => open.push(pieces[..index].last().filter(|before| before.0 == Class::Function)),
            ")" => _ = open.pop(),
            _ => {}
        }
    }
    open.into_iter().flatten().last().map(|(_, span)| &text[span.clone()])
}

impl Completion {
    pub(super) fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    /// Before the text is given them. Returns what Tab chose.
    pub(super) fn read_keys(&mut self, ui: &Ui) -> Option<Choice> {
        let count = Some(self.choices.len()).filter(|&count| count > 0)?;
        let pressed = |key| usize::from(ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
        self.chosen = (self.chosen + count + pressed(Key::ArrowDown) - pressed(Key::ArrowUp)) % count;
        (pressed(Key::Tab) > 0).then(|| self.choices[self.chosen].clone())
    }

    /// Beside the `editor`, so that it covers no control. Returns what was clicked.
    pub(super) fn show(&mut self, editor: &Response, text: &str, cursor: usize) -> Option<Choice> {
        let is_pointed_at = self
            .area
            .take()
            .zip(editor.ctx.pointer_latest_pos())
            .is_some_and(|(area, place)| area.contains(place));
        if !editor.has_focus() && !is_pointed_at {
            self.choices.clear();
            return None;
        }
        let (pieces, words) = (classify(text), Vec::from_iter(Word::all()));
        let span = word_at(&pieces, cursor);
        let typed = span.clone().map_or(String::new(), |span| text[span].to_lowercase());
        let own = pieces.iter().filter(|(class, _)| matches!(class, Class::Name | Class::Function));
        let own = own
            .filter(|(_, own)| Some(own) != span.as_ref())
            .map(|(class, span)| (text[span.clone()].to_lowercase(), *class));
        let mut names: Vec<_> =
            words.iter().map(|word| (word.name.to_owned(), word.class)).chain(own).collect();
        // A variable is not finished further, or every c would offer cos.
        let is_whole = names.iter().any(|(name, class)| *name == typed && *class != Class::Function);
        names.retain(|(name, _)| {
            name.starts_with(&typed) && !is_whole && span.as_ref().is_some_and(|span| span.end == cursor)
        });
        names.sort_by(|one, other| (one.0.len(), &one.0).cmp(&(other.0.len(), &other.0)));
        names.dedup_by(|one, other| one.0 == other.0);
        let choices: Vec<_> =
            names.into_iter().take(MOST_CHOICES).map(|(name, class)| Choice { name, class }).collect();
        if choices != self.choices {
            (self.choices, self.chosen) = (choices, 0);
        }

        let called = call_around(text, &pieces, cursor).map(str::to_lowercase);
        let of_the_cursor = Some(typed).filter(|typed| typed.len() > 1);
        let candidates =
            [self.choices.get(self.chosen).map(|choice| choice.name.clone()), of_the_cursor, called];
        let explained =
            candidates.into_iter().flatten().find_map(|name| words.iter().find(|word| word.name == name));
        if explained.is_none() && self.choices.is_empty() {
            return None;
        }
        let area = Area::new(editor.id.with("help"))
            .order(Order::Foreground)
            .fixed_pos(editor.rect.right_top() + vec2(16.0, 0.0));
        let shown = area
            .show(&editor.ctx, |ui| Frame::popup(ui.style()).show(ui, |ui| self.list(ui, explained)).inner);
        self.area = Some(shown.response.rect);
        shown.inner
    }

    fn list(&self, ui: &mut Ui, explained: Option<&Word>) -> Option<Choice> {
        ui.set_width(270.0);
        ui.spacing_mut().item_spacing.y = 2.0;
        let mut clicked = None;
        for (index, choice) in self.choices.iter().enumerate() {
            let text = RichText::new(&choice.name).monospace().color(color_of(choice.class));
            clicked =
                ui.selectable_label(index == self.chosen, text).clicked().then(|| choice.clone()).or(clicked);
        }
        if self.has_choices() {
            ui.weak("Tab takes it");
        }
        if let Some(word) = explained {
            self.has_choices().then(|| ui.separator());
            ui.label(RichText::new(&word.example).monospace().strong());
            ui.label(word.help);
        }
        clicked
    }
}
