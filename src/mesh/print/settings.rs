//! What is asked of a print.

use crate::settings::{Value, settings};
use crate::support::error::require_within;
use crate::support::limits::MAX_HOLLOW_RESOLUTION;
use crate::{FractalError, Result};

/// The fewest cells across a wall or a drain.
const CELLS_ACROSS: f64 = 2.5;

settings! {
    /// How to prepare a solid for printing. Lengths are in millimetres.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct PrintSettings: Plain + const {
        /// The model's longest side.
        pub size: f64 = 80.0, in 0.1..=1e5 => called("the size in millimetres"), flag("size-mm L"),
            label("size, mm"), slider(10.0..=300.0);
        /// Hollows it, leaving walls this thick.
        pub wall: Option<f64> = None => flag("wall-mm T"), label("hollow, mm"), unset([2.0; 3]), slider(0.5..=8.0);
        /// Opens each cavity downwards with a hole this wide.
        pub drain: Option<f64> = None => flag("drain-mm D"), label("drain, mm"), unset([3.0; 3]), slider(0.5..=8.0);
        /// Gives it a flat foot.
        pub flat_base: bool = false => flag("flat-base");
        /// Parts thinner than this are reported.
        pub thin: f64 = 0.8, in 0.0..=1e5
            => called("the thinnest part in millimetres"), flag("thin-mm T"), label("thin, mm"), slider(0.0..=3.0);
        /// Simplifies it to at most this many triangles.
        pub triangles: Option<usize> = None => unlisted();
    }
}

impl PrintSettings {
    /// A solid model whose longest side is `size`, with parts under 0.8 mm reported.
    pub const fn new(size: f64) -> Self {
        Self { size, ..Self::defaults() }
    }

    /// The resolution that walls and drains need, if that is more than `asked`.
    pub(crate) fn resolution(&self, asked: u32) -> Result<u32> {
        self.validate()?;
        let Some(wall) = self.wall else {
            return self.drain.map_or(Ok(asked), |_| {
                Err(FractalError::Setting(
                    "only a hollow model can be drained; give a wall thickness too".to_owned(),
                ))
            });
        };
        let range = CELLS_ACROSS * self.size / f64::from(MAX_HOLLOW_RESOLUTION)..=self.size / 4.0;
        require_within("the wall of a model of this size, in millimetres,", wall, range.clone())?;
        let drain = self.drain.unwrap_or(wall);
        require_within("the drain of a model of this size, in millimetres,", drain, range)?;
        require_within("the resolution of a hollow model", asked, 2..=MAX_HOLLOW_RESOLUTION)?;
        Ok(asked.max((CELLS_ACROSS * self.size / wall.min(self.drain.unwrap_or(wall))) as u32))
    }
}
