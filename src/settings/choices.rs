//! Enums as settings.

/// Declares a fieldless enum with `ALL`, `Display`, `FromStr` and serde's traits. Each variant has a name and
/// any aliases. In a file, a choice is any of these as a bare word, in any letter case and without hyphens.
macro_rules! choices {
    (
        $(#[$attribute:meta])*
        pub enum $type:ident: $bevy:ident, $what:literal {
            $($(#[$own:meta])* $variant:ident = $name:literal $(| $alias:literal)*,)+
        }
        $(listed as $($listed:ident),+;)?
    ) => {
        $crate::settings::reflected! { $bevy
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            $(#[$attribute])*
            pub enum $type {
                $($(#[$own])* $variant),+
            }
        }

        impl $type {
            /// Every choice.
            pub const ALL: &[Self] = [$(&[$(Self::$listed),+],)? &[$(Self::$variant),+]][0];
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(match self {
                    $(Self::$variant => $name),+
                })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::FractalError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let choices = [$(($name, Self::$variant) $(, ($alias, Self::$variant))*),+];
                let chosen = $crate::support::names::choose($what, text, &choices);
                chosen.or_else(|unknown| match text {
                    $(stringify!($variant) => Ok(Self::$variant),)+
                    _ => Err(unknown),
                })
            }
        }

        $crate::settings::value! { $type = Self::ALL[0], $crate::settings::Kind::Choice(&[$($name),+]);
            write |choice| match choice {
                $(Self::$variant => $crate::settings::Node::Variant(stringify!($variant), None)),+
            };
            read |source| source.deserialize_enum("Choice", &[], $crate::settings::Word)?
                .parse()
                .map_err(serde::de::Error::custom);
            parse |text| text.parse();
            numbers |choice| [f64::from(*choice as u8), 0.0, 0.0, 0.0],
                |parts| [$(Self::$variant),+][parts[0] as usize];
        }

        $crate::settings::with_serde!($type);
    };
}
pub(crate) use choices;

/// Implements [`Value`](super::Value) for an enum whose every variant holds one, with any other `methods`.
macro_rules! variants {
    ($type:ident = $blank:expr, $kind:expr, $expected:literal, [$($variant:ident),+] $($methods:tt)*) => {
        const _: () = {
            use serde::de::{EnumAccess, Error, VariantAccess};
            use $crate::settings::{Identifier, Node, Row, Setting, fresh, value, visitor};

            visitor!(Variants -> $type, $expected, 'de, {
                fn visit_enum<A: EnumAccess<'de>>(self, choice: A) -> Result<$type, A::Error> {
                    let (name, contents) = choice.variant_seed(Identifier)?;
                    let names = [$((stringify!($variant), stringify!($variant))),+];
                    match $crate::support::names::choose("choice", &name, &names).map_err(Error::custom)? {
                        $(stringify!($variant) => contents.newtype_variant_seed(fresh()).map($type::$variant),)+
                        _ => Err(Error::custom($expected)),
                    }
                }
            });

            value! { $type = $blank, $kind;
                write |choice| match choice {
                    $(Self::$variant(own) => Node::Variant(stringify!($variant), Some(own.node().into()))),+
                };
                read |source| source.deserialize_enum("Choice", &[], Variants);
                {
                    fn numbers(&self) -> [f64; 4] {
                        match self { $(Self::$variant(contents) => contents.numbers()),+ }
                    }

                    fn set_numbers(&mut self, numbers: [f64; 4]) {
                        match self { $(Self::$variant(contents) => contents.set_numbers(numbers)),+ }
                    }

                    fn member(&mut self, _: usize) -> Option<&mut dyn Setting> {
                        Some(match self { $(Self::$variant(contents) => contents),+ })
                    }

                    fn check(&self, _: &Row) -> Result<(), $crate::FractalError> {
                        self.check_together()?;
                        match self { $(Self::$variant(contents) => contents.validate()),+ }
                    }

                    $($methods)*
                }
            }
        };

        $crate::settings::with_serde!($type);
    };
}
pub(crate) use variants;
