//! Finding the settings within a group, however deep they lie.

use std::marker::PhantomData;

use super::{Kind, Node, Row, Setting, Value};
use crate::FractalError;

/// In a path, any member of a list.
const EACH: usize = usize::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) row: &'static Row,
    pub(crate) kind: Kind,
    /// Its name on a timeline, with `#` for the index in a list.
    pub(crate) target: String,
    /// The members that lead to it.
    pub(crate) path: Vec<usize>,
}

impl Entry {
    /// Every row of a group, of the groups within that, and so on. Targets begin with `prefix`.
    pub(crate) fn all_in<T: Value>(prefix: &str) -> Vec<Self> {
        let mut all = Vec::new();
        Self { row: Row::ANY, kind: T::KIND, target: prefix.to_owned(), path: Vec::new() }.list(&mut all);
        all.retain(|entry| !entry.path.is_empty());
        all
    }

    /// Adds all that is within it, and then itself.
    fn list(self, all: &mut Vec<Self>) {
        let through: &[_] = if let Kind::Optional(_) = self.kind { &[0] } else { &[] };
        let mut add = |row: &'static Row, kind, name, index| {
            let joined = || [&*self.target, if self.target.is_empty() { "" } else { "." }, name].concat();
            let target = row.target.map_or_else(joined, str::to_owned);
            Self { row, kind, target, path: [&self.path[..], through, &[index]].concat() }.list(all);
        };
        match self.kind.present() {
            Kind::List(kind) => add(Row::ANY, *kind, "#", EACH),
            kind => (0..).zip(kind.rows()).for_each(|(index, row)| add(row, row.kind, row.name, index)),
        }
        all.push(self);
    }

    /// Those that have a flag.
    pub(crate) fn flags_in<T: Value>(prefix: &str) -> Vec<Self> {
        Self::all_in::<T>(prefix).into_iter().filter(|entry| !entry.row.flag.is_empty()).collect()
    }

    pub(crate) fn flag_names<T: Value>() -> Vec<&'static str> {
        Self::flags_in::<T>("").iter().map(|entry| entry.flag().0).collect()
    }

    /// The name of its flag, and that of the flag's value.
    pub(crate) fn flag(&self) -> (&'static str, &'static str) {
        self.row.flag.split_once(' ').unwrap_or((self.row.flag, ""))
    }

    pub(crate) fn is_in_a_list(&self) -> bool {
        self.path.contains(&EACH)
    }

    /// The setting, at `index` of any list on the way. Numbers that were left to be chosen are given a value.
    pub(crate) fn find<'a>(&self, group: &'a mut dyn Setting, index: usize) -> Option<&'a mut dyn Setting> {
        let setting = self
            .path
            .iter()
            .try_fold(group, |parent, &step| parent.child(if step == EACH { index } else { step }))?;
        if matches!(self.kind, Kind::Optional(Kind::Numbers(_))) && setting.child(0).is_none() {
            let [x, y, z] = self.row.unset;
            setting.set_key([x, y, z, 0.0]);
        }
        Some(setting)
    }

    /// In every member of any list on the way.
    pub(crate) fn set_text(&self, group: &mut dyn Setting, text: &str) -> Result<(), FractalError> {
        for index in 0..if self.is_in_a_list() { usize::MAX } else { 1 } {
            let Some(setting) = self.find(group, index) else { break };
            setting.set_text(text)?;
        }
        Ok(())
    }
}

/// New values for some of a group's settings, as text, by the names of their flags.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Changes<T>(pub(crate) Vec<(&'static str, String)>, pub(crate) PhantomData<T>);

impl<T: Value> Changes<T> {
    /// Those that make `group` of `base`. Its flags must be switches, choices or single numbers.
    pub(crate) fn between(mut base: T, mut group: T) -> Self {
        let text = |entry: &Entry, group: &mut T| {
            let mut setting = group.child(entry.path[0])?;
            if let Kind::Optional(_) = entry.kind {
                setting = setting.child(0)?;
            }
            Some(match (setting.kind(), setting.node()) {
                (Kind::Choice(names), _) => names[setting.key()[0] as usize].to_owned(),
                (_, Node::Truth(truth)) => truth.to_string(),
                _ => setting.key()[0].to_string(),
            })
        };
        let changes = Entry::flags_in::<T>("").into_iter().filter_map(|entry| {
            let own = text(&entry, &mut group).filter(|own| Some(own) != text(&entry, &mut base).as_ref())?;
            Some((entry.flag().0, own))
        });
        Self(changes.collect(), PhantomData)
    }

    /// As words of a command line.
    pub(crate) fn flags(&self) -> impl Iterator<Item = String> {
        self.0.iter().flat_map(|(name, text)| {
            [format!("--{name}")].into_iter().chain(text.parse::<bool>().is_err().then(|| text.clone()))
        })
    }

    pub(crate) fn has(&self, flag: &str) -> bool {
        self.0.iter().any(|&(name, _)| name == flag)
    }

    /// Returns the targets that it has set, which begin with `prefix`.
    pub(crate) fn apply(&self, group: &mut T, prefix: &str) -> Result<Vec<String>, FractalError> {
        let mut targets = Vec::new();
        for entry in Entry::flags_in::<T>(prefix) {
            if let Some((_, text)) = self.0.iter().find(|&&(name, _)| name == entry.flag().0) {
                entry.set_text(group, text)?;
                targets.push(entry.target);
            }
        }
        Ok(targets)
    }

    pub(crate) fn over(&self, mut group: T) -> Result<T, FractalError> {
        self.apply(&mut group, "").map(|_| group)
    }
}
