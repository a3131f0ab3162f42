//! The flags that come from a table of settings.

use std::marker::PhantomData;
use std::ops::Deref;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::settings::{Changes, Entry, Kind, Node, Value};

/// One for each row of `T` that names a flag. Their help leaves the defaults out if a scene decides them.
#[derive(Clone, Default, PartialEq)]
pub(in crate::cli) struct TableFlags<T, const SHOWS_DEFAULTS: bool = true>(pub(in crate::cli) Changes<T>);

impl<T, const SHOWS_DEFAULTS: bool> Deref for TableFlags<T, SHOWS_DEFAULTS> {
    type Target = Changes<T>;

    fn deref(&self) -> &Changes<T> {
        &self.0
    }
}

impl<T: Value, const SHOWS_DEFAULTS: bool> TableFlags<T, SHOWS_DEFAULTS> {
    fn argument(entry: Entry) -> Arg {
        let ((name, value_name), mut help) =
            (entry.flag(), entry.row.help.trim().trim_end_matches('.').to_owned());
        let argument = Arg::new(name)
            .long(name)
            .aliases(name.contains("color").then(|| name.replace("color", "colour")));
        let usual =
            || entry.find(&mut T::blank(), 0).map(|setting| (setting.node(), setting.key()[0] as usize));
        let has_a_default = SHOWS_DEFAULTS
            && !entry.is_in_a_list()
            && matches!(entry.kind, Kind::Choice(_) | Kind::Numbers(1));
        match (entry.kind, has_a_default.then(usual).flatten()) {
            (Kind::Truth, _) if name.starts_with("no-") => {
                return argument
                    .help(format!("Turn this off: {}", help.to_lowercase()))
                    .action(ArgAction::SetTrue);
            }
            (Kind::Truth, _) => return argument.help(help).action(ArgAction::SetTrue),
            (Kind::Choice(names), usual) => {
                help += &format!(" [one of: {}]", names.join(", "));
                help.extend(usual.map(|(_, index)| format!(" [default: {}]", names[index])));
            }
            (_, Some((Node::Number(number), _))) => help += &format!(" [default: {number}]"),
            _ => {}
        }
        let may_be_negative = !matches!(entry.kind, Kind::Choice(_));
        let check = move |text: &str| entry.set_text(&mut T::blank(), text).map(|()| text.to_owned());
        argument.help(help).value_name(value_name).allow_hyphen_values(may_be_negative).value_parser(check)
    }
}

impl<T: Value, const SHOWS_DEFAULTS: bool> Args for TableFlags<T, SHOWS_DEFAULTS> {
    fn augment_args(command: Command) -> Command {
        command.args(Entry::flags_in::<T>("").into_iter().map(Self::argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: Value, const SHOWS_DEFAULTS: bool> FromArgMatches for TableFlags<T, SHOWS_DEFAULTS> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given =
            Entry::flags_in::<T>("").into_iter().filter_map(|entry| match (entry.kind, entry.flag().0) {
                (Kind::Truth, name) => {
                    matches.get_flag(name).then(|| (name, (!name.starts_with("no-")).to_string()))
                }
                (_, name) => Some((name, matches.get_one::<String>(name)?.clone())),
            });
        Ok(Self(Changes(given.collect(), PhantomData)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
