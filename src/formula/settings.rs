//! The choices, besides its text and algebra, that shape a formula's program.

use crate::settings::choices;

choices! {
    /// Which of `z` and `c` is the point of space.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Form: Reflect, "form" {
        /// `z` starts at the point, and `c` is fixed.
        #[default]
        Julia = "julia",
        /// `c` is the point, and `z` starts where the formula says, or else at 0.
        Mandelbrot = "mandelbrot",
    }
}

choices! {
    /// The property of an orbit z₀ … zₙ that is held against the bailout (Halayka, 2019).
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Escape: Reflect, "escape rule" {
        /// |zₙ|.
        #[default]
        Magnitude = "magnitude",
        /// The sum of the steps' magnitudes.
        Length = "length",
        /// |zₙ − z₀|.
        Displacement = "displacement",
    }
}
