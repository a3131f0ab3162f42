//! A file's sections, and the values of their keys. It holds only those that differ from their defaults.

use std::cell::Cell;
use std::collections::BTreeMap;

use glam::{DVec3, DVec4};

use crate::support::names::quoted;
use crate::support::numerals::{expected, parse_real};
use crate::{FractalError, Result, Srgb};

pub(super) const SLOTS: usize = 9;
/// From this version on, formulas are kept in a tree of objects.
const TREE_VERSION: f64 = 2.35;

pub(super) struct File {
    pub(super) version: f64,
    pub(super) main: Section,
    pub(super) slots: [Section; SLOTS],
    pub(super) is_animated: bool,
}

/// By key, in lower case.
#[derive(Default)]
pub(super) struct Section(BTreeMap<String, Entry>);

struct Entry {
    line: usize,
    value: String,
    is_read: Cell<bool>,
}

impl File {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let (mut sections, mut version) = (<[Section; SLOTS + 1]>::default(), None);
        let (mut current, mut has_main, mut is_animated) = (None, false, false);
        for (line, text) in (1..).zip(text.lines().flat_map(|line| line.split('\r'))) {
            let text = text.trim().to_lowercase();
            if let Some(name) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                let slot = name.strip_prefix("fractal_").and_then(|number| number.parse().ok());
                current = if name == "main_parameters" {
                    Some(0)
                } else {
                    slot.filter(|n| (1..=SLOTS).contains(n))
                };
                has_main |= current == Some(0);
                is_animated |= matches!(name, "frames" | "keyframes");
            } else if let Some(comment) = text.strip_prefix('#') {
                let number = comment.trim().strip_prefix("version").filter(|_| version.is_none());
                version = version
                    .or(number.map(decimal).transpose().map_err(|it| FractalError::on_line(line, it))?);
            } else if let Some(section) = current.filter(|_| !text.is_empty()) {
                let text = text.trim_end_matches(';');
                let (key, value) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
                let entry = Entry { line, value: value.trim().to_owned(), is_read: false.into() };
                sections[section].0.insert(key.to_owned(), entry);
            }
        }
        let [main, slots @ ..] = sections;
        Err(FractalError::Read(match version {
            _ if !has_main => "it has no [main_parameters], so it is no scene of Mandelbulber 2".to_owned(),
            None => {
                "it has no line such as `# version 2.20`, on which the meaning of its keys depends".to_owned()
            }
            Some(version) if (2.0..TREE_VERSION).contains(&version) => {
                return Ok(Self { version, main, slots, is_animated });
            }
            Some(version) => {
                format!("it is of version {version}, and only versions 2.00 to 2.34 can be opened")
            }
        }))
    }
}

/// Files are written with a point or a comma, by their author's language.
fn decimal(text: &str) -> Result<f64> {
    parse_real(&text.trim().replace(',', "."))
}

impl Section {
    pub(super) fn get<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        let Some(entry) = self.0.get(&key.to_lowercase()) else { return Ok(None) };
        entry.is_read.set(true);
        parse(&entry.value).map(Some).map_err(|cause| {
            FractalError::on_line(entry.line, FractalError::Read(format!("for `{}`, {cause}", quoted(key))))
        })
    }

    pub(super) fn number(&self, key: &str, default: f64) -> Result<f64> {
        Ok(self.get(key, decimal)?.unwrap_or(default))
    }

    pub(super) fn whole(&self, key: &str, default: u32) -> Result<u32> {
        Ok(self.get(key, |text| text.parse().map_err(|_| expected("a whole number")))?.unwrap_or(default))
    }

    pub(super) fn switch(&self, key: &str, default: bool) -> Result<bool> {
        let parse = |text: &str| match text {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(expected("true or false")),
        };
        Ok(self.get(key, parse)?.unwrap_or(default))
    }

    /// One number counts for every part, as in the first versions. A missing fourth part keeps its default.
    pub(super) fn vector4(&self, key: &str, default: impl Into<DVec4>) -> Result<DVec4> {
        let default = default.into();
        let parse = |text: &str| match text
            .split_whitespace()
            .take(5)
            .map(decimal)
            .collect::<Result<Vec<_>>>()?[..]
        {
            [all] => Ok(DVec4::splat(all)),
            [x, y, z] => Ok(DVec4::new(x, y, z, default.w)),
            [x, y, z, w] => Ok(DVec4::new(x, y, z, w)),
            _ => Err(expected("three or four numbers with spaces between them")),
        };
        Ok(self.get(key, parse)?.unwrap_or(default))
    }

    pub(super) fn vector(&self, key: &str, default: impl Into<DVec3>) -> Result<DVec3> {
        Ok(self.vector4(key, default.into().extend(0.0))?.truncate())
    }

    pub(super) fn color(&self, key: &str, default: u32) -> Result<Srgb> {
        let parse = |text: &str| {
            let levels = text.split_whitespace().take(4).map(|level| u16::from_str_radix(level, 16).ok());
            let levels =
                levels.collect::<Option<Vec<_>>>().and_then(|levels| <[u16; 3]>::try_from(levels).ok());
            levels
                .map(|it| Srgb(it.map(|level| (level >> 8) as u8)))
                .ok_or_else(|| expected("a colour such as ff00 8000 0"))
        };
        Ok(self.get(key, parse)?.unwrap_or(Srgb::hex(default)))
    }

    pub(super) fn unread(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(_, entry)| !entry.is_read.get()).map(|(key, _)| key.as_str())
    }

    /// Those that are on.
    pub(super) fn unread_switches(&self) -> impl Iterator<Item = &str> {
        self.unread().filter(|&key| self.0[key].value == "true")
    }
}
