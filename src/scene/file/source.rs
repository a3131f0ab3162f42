//! From the bytes of a file to a scene, with errors that name the line, and back to text.

use std::fmt;
use std::str::FromStr;

use super::mistakes::{explain, has_a_comma_between_digits};
use super::tidying::tidy;
use crate::scene::description::require_mirrors_within;
use crate::settings::{Node, Setting, fresh, ron_options};
use crate::support::names::quoted;
use crate::support::text::{Stray, decode};
use crate::{FractalError, FractalScene, Result};

pub(in crate::scene) const VERSION: u32 = 1;

pub(in crate::scene) fn check_version(version: u32) -> Result<()> {
    match version {
        0 => {
            Err(FractalError::Setting("there is no version 0 of the scene format; the first is 1".to_owned()))
        }
        1..=VERSION => Ok(()),
        _ => Err(FractalError::Setting(format!(
            "this scene has version {version} of the format, and hyperfractal {} reads only up to version {VERSION}; it needs a newer release",
            env!("CARGO_PKG_VERSION")
        ))),
    }
}

impl FractalScene {
    /// Reads a scene file in UTF-8 or UTF-16, and [validates](Self::validate) it.
    ///
    /// # Errors
    /// [`FractalError::Read`], with the line and the cause.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (text, code) = tidy(&decode(bytes, Stray::Refuse)?);
        if code.trim().is_empty() {
            return Err(FractalError::Read(
                "there is no scene in it; the shortest is (version: 1)".to_owned(),
            ));
        }
        refuse_newer_versions(&code)?;
        refuse_decimal_commas(&code)?;
        // Before any is decoded.
        require_mirrors_within(code.matches("png").count())
            .map_err(|cause| FractalError::Read(cause.to_string()))?;
        let scene: Self =
            ron_options().from_str_seed(&text, fresh()).map_err(|error| explain(&error, &text, &code))?;
        scene.validate().map_err(|error| scene.locate(error, &text, &code))?;
        Ok(scene)
    }

    /// The text of a scene file, with no line breaks.
    pub(crate) fn on_one_line(&self) -> String {
        self.node().abbreviate().to_ron(0)
    }

    /// Finds the line of a mistake that shows only once the whole scene is known.
    fn locate(&self, error: FractalError, text: &str, code: &str) -> FractalError {
        let line_at = |offset: usize, text: &str| 1 + text[..offset].matches('\n').count();
        let line_of_string = |string: &str| {
            text.find(&Node::Text(string.to_owned()).to_ron(0)).map(|offset| line_at(offset, text))
        };
        let is_at_fault = |scene: &Self| scene.validate().as_ref() == Err(&error);
        let alone =
            |track: &crate::Track| Self { timeline: self.timeline.timing([track.clone()]), ..self.clone() };
        let formula = self.fractals.iter().find(|object| object.field().err().as_ref() == Some(&error));
        let line = match formula {
            Some(object) => line_of_string(&object.fractal.formula)
                .or(code.find("formula").map(|offset| line_at(offset, code))),
            None => self
                .timeline
                .tracks
                .iter()
                // Each trial compiles every formula again.
                .take(1024 / self.fractals.len().max(4))
                .find(|track| is_at_fault(&alone(track)))
                .and_then(|track| line_of_string(&track.target)),
        };
        let cause = match &error {
            FractalError::Formula(mistake) => format!(
                "in the formula, {mistake}{}",
                mistake.help().map_or_else(String::new, |help| format!("; {help}"))
            ),
            other => other.to_string(),
        };
        line.map_or_else(|| FractalError::Read(cause.clone()), |line| FractalError::on_line(line, &cause))
    }
}

/// Reads the text of a scene file.
impl FromStr for FractalScene {
    type Err = FractalError;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_bytes(text.as_bytes())
    }
}

/// Writes the text of a scene file, without the fields that are at their defaults.
impl fmt::Display for FractalScene {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}", self.node().abbreviate().to_ron(3))
    }
}

/// Before anything else, since a newer format may have fields and spellings that are unknown here.
fn refuse_newer_versions(code: &str) -> Result<()> {
    let Some((before, after)) = code.split_once("version") else { return Ok(()) };
    let value = after.trim_start().trim_start_matches(':').trim_start();
    let digits: String = value.chars().take_while(char::is_ascii_digit).collect();
    let line = 1 + before.matches('\n').count();
    digits
        .parse()
        .map_or(Ok(()), |version| check_version(version).map_err(|error| FractalError::on_line(line, error)))
}

/// `(0,5, 0,3)` is four numbers to RON, and was surely meant as two.
fn refuse_decimal_commas(code: &str) -> Result<()> {
    for (index, line) in code.lines().enumerate() {
        for list in line.split(['(', ')', '[', ']', ':']) {
            let is_spaced = list
                .as_bytes()
                .windows(3)
                .any(|three| matches!(three, [b',' | b';', b' ', b'0'..=b'9' | b'-']));
            if is_spaced && !list.contains('.') && has_a_comma_between_digits(list) {
                let advice = "write decimal points, or a space after every comma";
                let cause = format!("`{}` seems to have decimal commas; {advice}", quoted(list.trim()));
                return Err(FractalError::on_line(index + 1, cause));
            }
        }
    }
    Ok(())
}
