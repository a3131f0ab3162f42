//! The scenes that come with the program. They are ordinary scene files, built into it.

use super::FractalScene;
use crate::Result;
use crate::support::names::choose;

macro_rules! embedded {
    ($($name:literal)+) => {
        &[$(($name, include_str!(concat!("../../assets/presets/", $name, ".fractal.ron")))),+]
    };
}

/// In the order of the gallery.
const PRESETS: &[(&str, &str)] = embedded!(
    "spires" "altar" "pollen" "atrium" "urn" "cathedral" "meadow" "julia" "gold" "coral" "reference"
    "dawn" "nave" "prism" "ember" "dome" "whirl" "anaglyph"
    "foundry" "reef" "tesseract" "chrysalis" "reliquary" "mandelbulb" "mandelbox" "menger" "tetrahedron"
    "kifs" "amazing-surf" "kleinian" "mandelbulb4" "mandelbox4" "menger4" "tetrahedron4"
    "tide" "tumble" "wander" "forge" "bloom" "geode" "trio" "stardust" "mandelbrot" "power" "barnsley"
    "manowar" "sierpinski" "sine" "halayka" "halayka-length" "halayka-displacement" "breeder"
    "lambda" "phoenix" "spider" "newton" "sails3" "sails4" "buds"
    "sails" "rings" "dragon" "babbs11" "babbs12" "islands" "plane-mandelbrot"
    "plane-power" "plane-newton" "plane-phoenix" "plane-spider" "plane-sierpinski"
);

impl FractalScene {
    /// A scene that is built in, so that a game needs no asset folder for it.
    ///
    /// # Errors
    /// If `name` is none of [`preset_names`](Self::preset_names).
    pub fn preset(name: &str) -> Result<Self> {
        choose("preset", name, PRESETS)?.parse()
    }

    /// The names that [`preset`](Self::preset) knows.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|&(name, _)| name)
    }

    /// What is shown when nothing is asked for.
    pub(crate) fn default_preset() -> Self {
        Self::preset("julia").unwrap_or_default()
    }
}
