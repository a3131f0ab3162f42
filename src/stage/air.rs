//! Fog and glow.

use crate::Srgb;
use crate::settings::settings;

settings! {
    /// Air that scatters light. It reaches from the camera to its far cut, or else to the back of the scene.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Fog: Plain {
        /// The density of fog. After a length of 1 over this, 37% of a ray's light is left.
        pub density: f64 = 0.0, in 0.0..=1e15
            => called("the fog's density"), flag("fog DENSITY"), label("fog"), slider(0.0..=0.5);
        /// The colour of the fog.
        pub color: Srgb = Srgb([255; 3]) => flag("fog-color COLOR"), label("fog colour");
        /// At 1 the fog shows only the light that reaches it, in shafts. At 0 it has its own colour everywhere.
        pub shafts: f64 = 1.0, in 0.0..=1.0 => called("the fog's shafts"), flag("fog-shafts X");
        /// At 0 it scatters light evenly. Above, it is brighter towards a light, as haze is.
        pub anisotropy: f64 = 0.4, in -0.95..=0.95 => called("the fog's anisotropy");
    }
}

settings! {
    /// A halo where rays pass close to an object.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Glow: Plain {
        /// The strength of a halo where rays pass close to the set. 1 is plain to see.
        pub amount: f64 = 0.0, in 0.0..=1e3
            => called("the glow"), flag("glow AMOUNT"), label("halo"), slider(0.0..=4.0);
        /// The colour of the halo.
        pub color: Srgb = Srgb::hex(0x8fc4ff) => flag("glow-color COLOR"), label("halo colour");
        /// How far it reaches, as a share of the picture's height.
        pub width: f64 = 0.025, in 1e-3..=1.0 => called("the glow's width"), label("halo width");
    }
}

impl Glow {
    /// The optical depth of one width at a surface, at an amount of 1. A ray that grazes it is then about half covered.
    pub(crate) const DENSITY: f64 = 0.07;
}
