//! The flags that sculpt a slice with shapes. Their order counts, even between different flags.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::settings::Value;
use crate::{Operation, Shape};

const FLAGS: [(&str, Operation, &str); 3] = [
    (
        "add",
        Operation::Add,
        "Add sphere:X,Y,Z,R, box:X0,Y0,Z0,X1,Y1,Z1, capsule:X0,Y0,Z0,X1,Y1,Z1,R or cylinder: with the same \
         seven; repeatable, applied in order after the scene's own shapes",
    ),
    ("subtract", Operation::Subtract, "Take such a shape away; repeatable"),
    ("intersect", Operation::Intersect, "Keep only what is within such a shape; repeatable"),
];

#[derive(Default, PartialEq)]
pub(super) struct ShapeFlags(pub(super) Vec<Shape>);

impl Args for ShapeFlags {
    fn augment_args(command: Command) -> Command {
        command.args(FLAGS.map(|(name, _, help)| {
            Arg::new(name)
                .long(name)
                .help(help)
                .value_name("SHAPE")
                .action(ArgAction::Append)
                .value_parser(Shape::parse)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for ShapeFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for (name, operation, _) in FLAGS {
            let shapes =
                matches.get_many(name).into_iter().flatten().map(|&shape| Shape { operation, ..shape });
            given.extend(matches.indices_of(name).into_iter().flatten().zip(shapes));
        }
        given.sort_by_key(|&(place, _)| place);
        Ok(Self(given.into_iter().map(|(_, shape)| shape).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
