//! The stage as a whole.

use glam::{DVec3, Vec3};

use super::{Environment, Fog, Glow, LightSource, Sky, StageCamera, StageLight, View};

use crate::settings::settings;
use crate::support::limits::MAX_COORDINATE;
use crate::{Bounds, Srgb};

settings! {
    /// Everything in a picture but the fractal. The default frames it under two lights, with no floor.
    #[derive(Clone, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Stage: Plain {
        /// Where the picture is taken from.
        pub camera: StageCamera = StageCamera::default() => section("Lens");
        /// Any number of lights.
        pub lights: Vec<StageLight> = usual_lights(), in 0..=256
            => called("the number of lights"), target("light");
        /// Light from all around.
        pub sky: Sky = Sky::default();
        /// A floor to catch shadows.
        pub floor: Option<Floor> = None => unlisted();
        /// The colours at the top and the bottom of the picture, where nothing is hit.
        pub background: [Srgb; 2] = [Srgb::hex(0x0c0e14), Srgb::hex(0x232834)]
            => flag("background COLOR[,COLOR]");
        /// Each 1 doubles the light.
        pub exposure: f64 = 0.0, in -20.0..=20.0
            => called("the exposure"), flag("exposure STOPS"), slider(-3.0..=3.0);
        /// Light from all around, in place of the sky and the background.
        pub environment: Option<Environment> = None => unlisted();
        /// Air that scatters light.
        pub fog: Fog = Fog::default() => section("Air");
        /// A halo round every object.
        pub glow: Glow = Glow::default() => section("Air");
        /// Pictures follow light from bounce to bounce. A scene with glass is path-traced anyway.
        pub path_traced: bool = false => section("Path tracing");
        /// The most bounces of light in a path-traced picture. At 0 there is only direct light.
        pub bounces: u32 = 8, in 0..=256 => flag("bounces N"), section("Path tracing"), slider(0.0..=32.0);
    }
}

settings! {
    /// A level floor that fades into the background away from the fractal.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Floor: Plain {
        /// Its y. The default is the bottom of the bounds.
        pub height: Option<f64> = None, in -MAX_COORDINATE..=MAX_COORDINATE
            => called("the floor's height"), unset([-2.0; 3]), slider(-3.0..=1.0);
        /// Its colour.
        pub color: Srgb = Srgb::hex(0x565c6a) => label("colour");
        /// From 0 for a mirror to 1 for chalk. A smooth floor reflects in traced pictures.
        pub roughness: f64 = 0.75, in 0.0..=1.0 => called("the floor's roughness");
    }
}

fn usual_lights() -> Vec<StageLight> {
    let light = |from: [f64; 3], color, intensity| {
        StageLight::new(LightSource::BesideCamera(from.into()), Srgb::hex(color), intensity)
    };
    vec![
        light([-0.4, 0.62, 0.68], 0xfff2e0, 1.15),
        StageLight { softness: 10.0, ..light([0.85, 0.35, -0.25], 0xb8d0ff, 0.6) },
    ]
}

impl Stage {
    /// Each as a point, or a unit direction in the world.
    pub(crate) fn placed_lights(&self, view: &View) -> Vec<StageLight> {
        let place = |source| match source {
            LightSource::Direction(way) => LightSource::Direction(way.normalize()),
            LightSource::BesideCamera(way) => LightSource::Direction(view.axes * way.normalize()),
            LightSource::Point(_) => source,
        };
        self.lights
            .iter()
            .filter(|light| !light.hidden)
            .map(|&light| StageLight { source: place(light.source), ..light })
            .collect()
    }

    pub(crate) fn placed_floor(&self, bounds: Bounds) -> Option<PlacedFloor> {
        self.floor.map(|floor| PlacedFloor {
            center: bounds.center().with_y(floor.height.unwrap_or(bounds.min.y)),
            radius: 1.3 * bounds.size().length(),
            color: floor.color.to_linear(),
            roughness: floor.roughness as f32,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedFloor {
    pub(crate) center: DVec3,
    /// Where it has faded away.
    pub(crate) radius: f64,
    pub(crate) color: Vec3,
    pub(crate) roughness: f32,
}

impl PlacedFloor {
    /// How far along a ray from above it meets the floor within `length`, and the floor's opacity there.
    #[inline]
    pub(crate) fn crossing(&self, origin: DVec3, direction: DVec3, length: f64) -> Option<(f64, f32)> {
        let distance = (self.center.y - origin.y) / direction.y;
        let opacity =
            || Self::opacity(((origin + distance * direction).distance(self.center) / self.radius) as f32);
        (direction.y < 0.0 && distance > 0.0 && distance < length)
            .then(|| (distance, opacity()))
            .filter(|it| it.1 > 0.0)
    }

    /// At this share of its radius from its centre.
    pub(crate) fn opacity(share: f32) -> f32 {
        (1.0 - share * share).max(0.0).powi(5)
    }
}
