//! The flags of the camera, lights, floor and background.

use clap::Args;
use glam::DVec3;

use super::Overrides;
use crate::cli::failure::Failure;
use crate::cli::flags::TableFlags;
use crate::settings::Value;
use crate::support::numerals::parse_real;
use crate::{Floor, FractalScene, Lens, LightSource, Result, Srgb, Stage, StageLight};

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The stage")]
pub(in crate::cli) struct StageFlags {
    #[command(flatten)]
    table: TableFlags<Stage>,
    /// The field of view from top to bottom [default: 30]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = parse_real)]
    fov: Option<f64>,
    /// A parallel view of this height
    #[arg(long, value_name = "HEIGHT", allow_hyphen_values = true, value_parser = parse_real, conflicts_with = "fov")]
    ortho: Option<f64>,
    /// A distant light in this direction, in place of the scene's lights; repeatable
    #[arg(long = "light", value_name = "X,Y,Z[:COLOR[:INTENSITY]]", allow_hyphen_values = true)]
    #[arg(value_parser = |text: &str| parse_light(text, LightSource::Direction))]
    lights: Vec<StageLight>,
    /// A light at this point, in place of the scene's lights; repeatable
    #[arg(long = "point-light", value_name = "X,Y,Z[:COLOR[:INTENSITY]]", allow_hyphen_values = true)]
    #[arg(value_parser = |text: &str| parse_light(text, LightSource::Point))]
    point_lights: Vec<StageLight>,
    /// Put a floor under the set
    #[arg(long, overrides_with = "no_floor")]
    floor: bool,
    /// Take the scene's floor away
    #[arg(long)]
    no_floor: bool,
}

impl Overrides for StageFlags {
    fn apply(&self, scene: &mut FractalScene) -> Result<(), Failure> {
        let (stage, lens) =
            (&mut scene.stage, self.fov.map(Lens::Perspective).or(self.ortho.map(Lens::Orthographic)));
        let lights =
            Some([&self.lights[..], &self.point_lights].concat()).filter(|lights| !lights.is_empty());
        let replaced =
            [("camera.lens", lens.is_some()), ("light", lights.is_some()), ("floor", self.no_floor)];
        stage.camera.lens = lens.unwrap_or(stage.camera.lens);
        lights.into_iter().for_each(|lights| stage.lights = lights);
        stage.floor = stage.floor.or(self.floor.then(Floor::default)).filter(|_| !self.no_floor);
        let mut targets = self.table.apply(stage, "")?;
        targets.extend(
            replaced.into_iter().filter(|&(_, is_given)| is_given).map(|(target, _)| target.to_owned()),
        );
        scene.drop_tracks(&targets);
        Ok(())
    }
}

fn parse_light(text: &str, source: fn(DVec3) -> LightSource) -> Result<StageLight> {
    let mut parts = text.splitn(3, ':');
    let source = source(DVec3::parse(parts.next().unwrap_or_default())?);
    let color = parts.next().map_or(Ok(Srgb([255; 3])), str::parse)?;
    // Unless told, a point light is as bright at the origin as a distant one.
    let usual = if let LightSource::Point(place) = source { place.length_squared().max(1.0) } else { 1.0 };
    Ok(StageLight::new(source, color, parts.next().map_or(Ok(usual), parse_real)?))
}
