//! The formula's text. What is typed is a draft, and the scene keeps its last good formula until that is ready.

use std::time::Duration;

use bevy_egui::egui::text::{CCursor, CCursorRange, LayoutJob};
use bevy_egui::egui::{
    Color32, Context, Id, Key, Modifiers, TextBuffer, TextEdit, TextFormat, TextStyle, Ui,
};

use super::completion::{Choice, Completion};
use super::tab::compile;
use crate::formula::vocabulary::{Class, classify};
use crate::support::Instant;
use crate::viewer::tasks::keep_looking;
use crate::viewer::widgets::{ACCENT, named};
use crate::{Field, FormulaError, Fractal, FractalError, Result};

/// A draft that is right is used once typing has paused for this long.
const PAUSE: Duration = Duration::from_millis(450);

#[derive(Default)]
pub(in crate::viewer) struct FormulaEditor {
    draft: Option<Draft>,
    completion: Completion,
}

struct Draft {
    text: String,
    /// The scene's formula. If anything else changes that, the draft is dropped.
    replaces: String,
    typed_at: Instant,
}

fn id() -> Id {
    Id::new("formula text")
}

impl FormulaEditor {
    pub(in crate::viewer) fn has_the_focus(context: &Context) -> bool {
        context.memory(|memory| memory.has_focus(id()))
    }

    /// `compiled` is of `fractal`.
    pub(super) fn show(&mut self, ui: &mut Ui, fractal: &mut Fractal, compiled: &Result<Field>) {
        let has_the_focus = Self::has_the_focus(ui.ctx());
        self.draft.take_if(|draft| {
            draft.replaces != fractal.formula || draft.text == fractal.formula && !has_the_focus
        });
        let before = self.draft.as_ref().map_or(fractal.formula_text(), |draft| &draft.text).to_owned();
        let drafted = self.draft.as_ref().map(|_| compile(&fractal.clone().with_formula(&*before)));
        let outcome = drafted.as_ref().unwrap_or(compiled);
        let mistake = if let Err(FractalError::Formula(mistake)) = outcome { Some(mistake) } else { None };
        let insists =
            has_the_focus && ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Enter));

        let text = self.edit(ui, before.clone(), mistake);
        if let Err(error) = outcome {
            ui.colored_label(ui.visuals().error_fg_color, error.to_string());
            mistake.and_then(FormulaError::help).map(|help| ui.weak(help));
        }
        if text != before {
            self.draft = Some(Draft { text, replaces: fractal.formula.clone(), typed_at: Instant::now() });
            return ui.ctx().request_repaint();
        }
        let (Some(draft), Ok(field)) =
            (self.draft.as_mut().filter(|draft| draft.text != fractal.formula), outcome)
        else {
            return;
        };
        // `z^2` is right, but it is far more often the start of `z^2 + c`.
        let lacks_c = !field.uses_c() && compiled.as_ref().is_ok_and(Field::uses_c);
        if insists || !has_the_focus || !lacks_c && draft.typed_at.elapsed() >= PAUSE {
            (fractal.formula, draft.replaces) = (text.clone(), text);
        } else if lacks_c {
            ui.weak("It has no c yet. Ctrl + Enter uses it as it is.");
        } else {
            keep_looking(ui.ctx());
        }
    }

    fn edit(&mut self, ui: &mut Ui, mut text: String, mistake: Option<&FormulaError>) -> String {
        // Before the text takes in letters, which in a slow frame may have been typed after the Tab.
        let by_keys = Self::has_the_focus(ui.ctx()).then(|| self.completion.read_keys(ui)).flatten();
        by_keys.into_iter().for_each(|choice| complete(ui.ctx(), &mut text, &choice));
        let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
            let mut job = coloured(ui, text.as_str(), mistake);
            job.wrap.max_width = width;
            ui.fonts_mut(|fonts| fonts.layout_job(job))
        };
        let editor =
            TextEdit::multiline(&mut text).id(id()).font(TextStyle::Monospace).margin(6).desired_rows(2);
        let editor = editor.desired_width(f32::INFINITY).lock_focus(self.completion.has_choices());
        let response = named(ui.add(editor.layouter(&mut layouter)), "formula text");
        if let Some(choice) = self.completion.show(&response, &text, cursor(ui.ctx(), &text)) {
            complete(ui.ctx(), &mut text, &choice);
            response.request_focus();
        }
        text
    }
}

/// In bytes of `text`.
fn cursor(context: &Context, text: &str) -> usize {
    let range = TextEdit::load_state(context, id()).and_then(|state| state.cursor.char_range());
    text.char_indices().nth(range.map_or(0, |range| range.primary.index)).map_or(text.len(), |(at, _)| at)
}

fn complete(context: &Context, text: &mut String, choice: &Choice) {
    let (before, mut state) =
        (cursor(context, text), TextEdit::load_state(context, id()).unwrap_or_default());
    let after = choice.insert(text, before);
    state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(text[..after].chars().count()))));
    state.store(context, id());
}

pub(super) fn color_of(class: Class) -> Color32 {
    match class {
        Class::Number => Color32::from_rgb(160, 215, 150),
        Class::Keyword => Color32::from_rgb(205, 150, 235),
        Class::Function => Color32::from_rgb(115, 190, 245),
        Class::Variable => ACCENT,
        Class::Name => Color32::from_gray(235),
        Class::Sign => Color32::from_gray(175),
    }
}

fn coloured(ui: &Ui, text: &str, mistake: Option<&FormulaError>) -> LayoutJob {
    let (font, red) = (TextStyle::Monospace.resolve(ui.style()), ui.visuals().error_fg_color);
    // A mistake at the very end marks the last piece.
    let marked = mistake.map_or(0..0, |mistake| {
        let span = mistake.span();
        if span.is_empty() { span.start.saturating_sub(1)..span.end + 1 } else { span }
    });
    let (mut job, mut done) = (LayoutJob::default(), 0);
    let comment = TextFormat::simple(font.clone(), Color32::from_gray(115));
    for (class, span) in classify(text) {
        let mut format = TextFormat::simple(font.clone(), color_of(class));
        if span.start < marked.end && marked.start < span.end {
            (format.color, format.underline) = (red, (1.5, red).into());
        }
        job.append(&text[std::mem::replace(&mut done, span.end)..span.start], 0.0, comment.clone());
        job.append(&text[span], 0.0, format);
    }
    job.append(&text[done..], 0.0, comment);
    job
}
