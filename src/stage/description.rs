//! The stage as a whole.

use glam::{DVec3, Vec3};

use super::{LightSource, Sky, StageCamera, StageLight, View};
use crate::support::error::require_within;
use crate::support::limits::stage::{EXPOSURE, SKY_INTENSITY};
use crate::support::limits::{MAX_COORDINATE, MAX_LIGHTS};
use crate::{Bounds, FractalError, Srgb};

/// Everything in a picture but the fractal. The default frames it under two lights, with no floor.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// Where the picture is taken from.
    pub camera: StageCamera,
    /// Any number of lights.
    pub lights: Vec<StageLight>,
    /// Light from all around.
    pub sky: Sky,
    /// A floor to catch shadows.
    pub floor: Option<Floor>,
    /// The colours at the top and the bottom of the picture, where nothing is hit.
    pub background: [Srgb; 2],
    /// Each 1 doubles the light.
    pub exposure: f64,
}

/// A level floor that fades into the background away from the fractal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Floor {
    /// Its y. The default is the bottom of the bounds.
    pub height: Option<f64>,
    /// Its colour.
    pub color: Srgb,
    /// From 0 for a mirror to 1 for chalk.
    pub roughness: f64,
}

impl Default for Floor {
    fn default() -> Self {
        Self { height: None, color: Srgb::hex(0x565c6a), roughness: 0.75 }
    }
}

impl Default for Stage {
    fn default() -> Self {
        let light = |from: [f64; 3], color, intensity| {
            StageLight::new(LightSource::BesideCamera(from.into()), Srgb::hex(color), intensity)
        };
        Self {
            camera: StageCamera::default(),
            lights: vec![
                light([-0.4, 0.62, 0.68], 0xfff2e0, 1.15),
                StageLight { softness: 10.0, ..light([0.85, 0.35, -0.25], 0xb8d0ff, 0.6) },
            ],
            sky: Sky::default(),
            floor: None,
            background: [Srgb::hex(0x0c0e14), Srgb::hex(0x232834)],
            exposure: 0.0,
        }
    }
}

impl Stage {
    pub(crate) fn validate(&self) -> Result<(), FractalError> {
        self.camera.validate()?;
        require_within("the exposure", self.exposure, EXPOSURE)?;
        require_within("the sky's intensity", self.sky.intensity, SKY_INTENSITY)?;
        if let Some(floor) = self.floor {
            require_within(
                "the floor's height",
                floor.height.unwrap_or(0.0),
                -MAX_COORDINATE..=MAX_COORDINATE,
            )?;
            require_within("the floor's roughness", floor.roughness, 0.0..=1.0)?;
        }
        require_within("the number of lights", self.lights.len(), 0..=MAX_LIGHTS)?;
        self.lights.iter().try_for_each(StageLight::validate)
    }

    /// Each as a point, or a unit direction in the world.
    pub(crate) fn placed_lights(&self, view: &View) -> Vec<StageLight> {
        let place = |source| match source {
            LightSource::Direction(way) => LightSource::Direction(way.normalize()),
            LightSource::BesideCamera(way) => LightSource::Direction(view.axes * way.normalize()),
            LightSource::Point(_) => source,
        };
        self.lights.iter().map(|&light| StageLight { source: place(light.source), ..light }).collect()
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
    /// At this share of its radius from its centre.
    pub(crate) fn opacity(share: f32) -> f32 {
        (1.0 - share * share).max(0.0).powi(5)
    }
}
