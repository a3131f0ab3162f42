//! The choices, besides its text and algebra, that shape a formula's program.

use crate::settings::named_choices;

/// Which of `z` and `c` is the point of space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Form {
    /// `z` starts at the point, and `c` is fixed.
    #[default]
    Julia,
    /// `c` is the point, and `z` starts where the formula says, or else at 0.
    Mandelbrot,
}

named_choices!(Form, "form", { Julia => "julia", Mandelbrot => "mandelbrot" });

/// The property of an orbit z₀ … zₙ that is held against the bailout (Halayka, 2019).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Escape {
    /// |zₙ|.
    #[default]
    Magnitude,
    /// The sum of the steps' magnitudes.
    Length,
    /// |zₙ − z₀|.
    Displacement,
}

named_choices!(Escape, "escape rule", {
    Magnitude => "magnitude",
    Length => "length",
    Displacement => "displacement",
});
