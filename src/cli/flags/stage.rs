//! The flags of the camera, lights, floor and background.

use clap::Args;
use glam::DVec3;

use super::{Overrides, expected};
use crate::algebra::{parse_list, parse_real};
use crate::cli::failure::Failure;
use crate::{Floor, FractalError, FractalScene, Lens, LightSource, Srgb, StageLight};

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The stage")]
pub(in crate::cli) struct StageFlags {
    /// Where the camera is [default: framing the set]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = parse_point)]
    eye: Option<DVec3>,
    /// The point in the middle of the picture [default: the middle of the bounds]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = parse_point)]
    look_at: Option<DVec3>,
    /// The direction that is upwards in the picture [default: 0,1,0]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = parse_point)]
    up: Option<DVec3>,
    /// The field of view from top to bottom [default: 30]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = parse_real)]
    fov: Option<f64>,
    /// A parallel view of this height
    #[arg(long, value_name = "HEIGHT", allow_hyphen_values = true, value_parser = parse_real, conflicts_with = "fov")]
    ortho: Option<f64>,
    /// The radius of the lens, for depth of field
    #[arg(long, value_name = "RADIUS", allow_hyphen_values = true, value_parser = parse_real)]
    aperture: Option<f64>,
    /// How far ahead is sharp [default: as far as --look-at]
    #[arg(long, value_name = "DISTANCE", allow_hyphen_values = true, value_parser = parse_real)]
    focus: Option<f64>,
    /// Cut away what is less than this far ahead
    #[arg(long, value_name = "DISTANCE", allow_hyphen_values = true, value_parser = parse_real)]
    near: Option<f64>,
    /// Cut away what is more than this far ahead
    #[arg(long, value_name = "DISTANCE", allow_hyphen_values = true, value_parser = parse_real)]
    far: Option<f64>,
    /// A distant light in this direction, in place of the scene's lights; repeatable
    #[arg(long = "light", value_name = "X,Y,Z[:COLOR[:INTENSITY]]", allow_hyphen_values = true)]
    #[arg(value_parser = |text: &str| parse_light(text, LightSource::Direction))]
    lights: Vec<StageLight>,
    /// A light at this point, in place of the scene's lights; repeatable
    #[arg(long = "point-light", value_name = "X,Y,Z[:COLOR[:INTENSITY]]", allow_hyphen_values = true)]
    #[arg(value_parser = |text: &str| parse_light(text, LightSource::Point))]
    point_lights: Vec<StageLight>,
    /// The apparent radius of every light; 0 gives hard shadows
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = parse_real)]
    softness: Option<f64>,
    /// The strength of the light from all around [default: 0.6]
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_real)]
    sky: Option<f64>,
    /// Put a floor under the set
    #[arg(long, overrides_with = "no_floor")]
    floor: bool,
    /// Take the scene's floor away
    #[arg(long)]
    no_floor: bool,
    /// One colour, or those of the top and the bottom
    #[arg(long, value_name = "COLOR[,COLOR]", value_parser = parse_background)]
    background: Option<[Srgb; 2]>,
    /// Each 1 doubles the light
    #[arg(long, value_name = "STOPS", allow_hyphen_values = true, value_parser = parse_real)]
    exposure: Option<f64>,
}

impl Overrides for StageFlags {
    fn apply(&self, FractalScene { stage, .. }: &mut FractalScene) -> Result<(), Failure> {
        let camera = &mut stage.camera;
        camera.eye = self.eye.or(camera.eye);
        camera.look_at = self.look_at.or(camera.look_at);
        camera.up = self.up.or(camera.up);
        camera.lens =
            self.fov.map(Lens::Perspective).or(self.ortho.map(Lens::Orthographic)).unwrap_or(camera.lens);
        camera.aperture = self.aperture.unwrap_or(camera.aperture);
        camera.focus = self.focus.or(camera.focus);
        camera.near = self.near.unwrap_or(camera.near);
        camera.far = self.far.or(camera.far);
        if !self.lights.is_empty() || !self.point_lights.is_empty() {
            stage.lights = [&self.lights[..], &self.point_lights].concat();
        }
        for light in &mut stage.lights {
            light.softness = self.softness.unwrap_or(light.softness);
        }
        stage.sky.intensity = self.sky.unwrap_or(stage.sky.intensity);
        stage.floor = stage.floor.or(self.floor.then(Floor::default)).filter(|_| !self.no_floor);
        stage.background = self.background.unwrap_or(stage.background);
        stage.exposure = self.exposure.unwrap_or(stage.exposure);
        Ok(())
    }
}

fn parse_point(text: &str) -> Result<DVec3, FractalError> {
    match parse_list(text)?[..] {
        [x, y, z] => Ok(DVec3::new(x, y, z)),
        _ => Err(expected("3 numbers with decimal points, such as 0,1.5,4")),
    }
}

fn parse_light(text: &str, source: fn(DVec3) -> LightSource) -> Result<StageLight, FractalError> {
    let mut parts = text.splitn(3, ':');
    let source = source(parse_point(parts.next().unwrap_or_default())?);
    let color = parts.next().map_or(Ok(Srgb([255; 3])), str::parse)?;
    // Unless told, a point light is as bright at the origin as a distant one.
    let usual = if let LightSource::Point(place) = source { place.length_squared().max(1.0) } else { 1.0 };
    Ok(StageLight::new(source, color, parts.next().map_or(Ok(usual), parse_real)?))
}

fn parse_background(text: &str) -> Result<[Srgb; 2], FractalError> {
    let (top, bottom) = text.split_once(',').unwrap_or((text, text));
    Ok([top.parse()?, bottom.parse()?])
}
