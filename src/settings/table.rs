//! Declaring a group of settings.

use std::ops::RangeInclusive;

/// The shape of a setting's type.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Truth,
    /// It holds this many numbers, so keys can move it.
    Numbers(usize),
    Choice(&'static [&'static str]),
    Group(&'static [Row]),
    List(&'static Kind),
    Optional(&'static Kind),
    Other,
}

/// All that is stated about a setting, but for its default.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
    pub(crate) kind: Kind,
    /// Of each of its numbers, or of a list's length.
    pub(crate) range: RangeInclusive<f64>,
    pub(crate) called: &'static str,
    pub(crate) flag: &'static str,
    pub(crate) target: Option<&'static str>,
    pub(crate) unset: [f64; 3],
    pub(crate) is_required: bool,
    pub(crate) is_flattened: bool,
    pub(crate) label: &'static str,
    pub(crate) section: Option<&'static str>,
    pub(crate) slider: Option<RangeInclusive<f64>>,
}

/// Makes the options that may follow `=>` in a row.
macro_rules! options {
    ($($(#[$doc:meta])* $option:ident($($argument:ident: $type:ty)?) { $($field:ident: $value:expr),+ })+) => {$(
        $(#[$doc])*
        pub(crate) const fn $option(self $(, $argument: $type)?) -> Self {
            Self { $($field: $value,)+ ..self }
        }
    )+};
}

impl Row {
    /// For a value that stands alone, or in a list.
    pub(crate) const ANY: &Self = &Self::new("a value", "", Kind::Other);

    pub(crate) const fn new(name: &'static str, help: &'static str, kind: Kind) -> Self {
        Self {
            name,
            help,
            kind,
            range: f64::NEG_INFINITY..=f64::INFINITY,
            called: name,
            flag: "",
            target: None,
            unset: [0.0; 3],
            is_required: false,
            is_flattened: false,
            label: name,
            section: Some(""),
            slider: None,
        }
    }

    options! {
        /// What `in` becomes.
        within(range: RangeInclusive<f64>) { range: range }
        /// Its name in errors.
        called(words: &'static str) { called: words }
        /// Its flag and the name of that flag's value, such as `octaves N`. A switch `no-…` turns it off.
        flag(usage: &'static str) { flag: usage }
        /// Its whole name as a timeline target, in place of its path.
        target(name: &'static str) { target: Some(name) }
        /// Where a key starts from while the setting is `None`.
        unset(numbers: [f64; 3]) { unset: numbers }
        /// Its name in a file, in place of the field's.
        stored_as(name: &'static str) { name: name }
        /// A file may not leave it out.
        required() { is_required: true }
        /// A file has its fields among its parent's.
        flattened() { is_flattened: true, target: Some("") }
        /// Its name in the viewer.
        label(text: &'static str) { label: text }
        /// The part of its panel that shows it.
        section(title: &'static str) { section: Some(title) }
        /// The viewer has a control of its own for it, or none.
        unlisted() { section: None }
        /// What its slider spans, in place of its range.
        slider(span: RangeInclusive<f64>) { slider: Some(span) }
    }
}

/// Gives an item the Bevy traits of a `Component`, those of `Reflect` alone, or none if it is `Plain`.
macro_rules! reflected {
    (Plain $item:item) => {
        $item
    };
    (Reflect $item:item) => {
        #[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
        $item
    };
    (Component $item:item) => {
        #[cfg(feature = "plugin")]
        use bevy::{ecs::reflect::ReflectComponent, reflect::std_traits::ReflectDefault};

        #[cfg_attr(
            feature = "plugin",
            derive(bevy::ecs::component::Component, bevy::reflect::Reflect),
            reflect(Component, Default)
        )]
        $item
    };
}
pub(crate) use reflected;

/// Declares a struct of settings, with `Default`, [`Value`](super::Value) and serde's traits.
///
/// A row is `pub name: Type = default, in range => option(), option();`, where the options are [`Row`]'s. With
/// `+ const`, `defaults()` can be called in constants. Any methods after the struct replace `Value`'s own.
/// Stored files leave defaults out, so a default must never change.
macro_rules! settings {
    (
        $(#[$attribute:meta])*
        pub struct $group:ident: $bevy:ident $(+ $constness:tt)? {$(
            $(#[doc = $help:literal])* $(#[cfg_attr $condition:tt])?
            $visibility:vis $field:ident: $type:ty = $default:expr $(, in $range:expr)?
            $(=> $($option:ident($($argument:expr)?)),+)?;
        )+}
        $($methods:tt)*
    ) => {
        $crate::settings::reflected! { $bevy
            $(#[$attribute])*
            pub struct $group {
                $($(#[doc = $help])* $(#[cfg_attr $condition])? $visibility $field: $type),+
            }
        }

        const _: () = {
            use $crate::settings::{Kind, Node, Over, Row, Setting, Value};

            const ROWS: [Row; [$(stringify!($field)),+].len()] = [$(
                Row::new(stringify!($field), concat!($($help),*), <$type>::KIND)
                    $(.within(*$range.start() as f64..=*$range.end() as f64))?
                    $($(.$option($($argument)?))+)?
            ),+];

            impl $group {
                $($constness)? fn defaults() -> Self {
                    Self { $($field: $default),+ }
                }
            }

            impl Default for $group {
                fn default() -> Self {
                    Self::defaults()
                }
            }

            impl Value for $group {
                const KIND: Kind = Kind::Group(&ROWS);
                const NAME: &str = stringify!($group);

                fn blank() -> Self {
                    Self::defaults()
                }

                fn member(&mut self, index: usize) -> Option<&mut dyn Setting> {
                    [$(&mut self.$field as &mut dyn Setting),+].into_iter().nth(index)
                }

                fn check(&self, _: &Row) -> Result<(), $crate::FractalError> {
                    let [$($field),+] = &ROWS;
                    $(self.$field.check($field)?;)+
                    self.check_together()
                }

                fn fields_unlike(&self, base: &Self) -> Vec<(&'static str, Node)> {
                    let ([$($field),+], mut fields) = (&ROWS, Vec::new());
                    $(if $field.is_flattened {
                        fields.extend(self.$field.fields_unlike(&base.$field));
                    } else if $field.is_required || self.$field != base.$field {
                        fields.push(($field.name, self.$field.write(&base.$field)));
                    })+
                    fields
                }

                fn read_field<'de, A: serde::de::MapAccess<'de>>(
                    &mut self,
                    name: &str,
                    map: &mut A,
                ) -> Result<bool, A::Error> {
                    let [$($field),+] = &ROWS;
                    $(if $field.is_flattened {
                        if self.$field.read_field(name, map)? {
                            return Ok(true);
                        }
                    } else if $field.name == name {
                        self.$field = map.next_value_seed(Over(Clone::clone(&self.$field)))?;
                        // At once, so that an error has this field's line.
                        return self.$field.check($field).map(|()| true).map_err(serde::de::Error::custom);
                    })+
                    Ok(false)
                }

                $($methods)*
            }
        };

        $crate::settings::with_serde!($group);
    };
}
pub(crate) use settings;
