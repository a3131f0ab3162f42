//! The flags of the camera, lights, floor and background.

use std::path::Path;

use clap::{Args, ValueEnum};
use glam::DVec3;

use super::Overrides;
use crate::cli::failure::Failure;
use crate::cli::flags::TableFlags;
use crate::import::{Imported, open_environment};
use crate::settings::Value;
use crate::support::numerals::parse_real;
use crate::{Environment, Floor, FractalScene, Lens, LightSource, Result, Srgb, Stage, StageLight};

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
    /// How the view is projected. An equirectangular picture holds the whole sphere, and a fisheye 180°
    #[arg(long, value_enum, ignore_case = true, value_name = "NAME", conflicts_with = "ortho")]
    projection: Option<Projection>,
    /// An equirectangular .hdr or .exr file, or one colour, in place of the sky, the background and the lights
    #[arg(long, value_name = "FILE|COLOR", value_parser = parse_environment)]
    environment: Option<Imported<Environment>>,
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

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Projection {
    Perspective,
    Equirectangular,
    Fisheye,
}

impl StageFlags {
    fn lens(&self, own: Lens) -> Option<Lens> {
        let degrees = |usual| self.fov.unwrap_or(usual);
        match (self.projection, own) {
            (None, _) => self.fov.map(Lens::Perspective).or(self.ortho.map(Lens::Orthographic)),
            (Some(Projection::Perspective), Lens::Perspective(own)) => Some(Lens::Perspective(degrees(own))),
            (Some(Projection::Perspective), _) => {
                Some(self.fov.map_or_else(Lens::default, Lens::Perspective))
            }
            (Some(Projection::Equirectangular), _) => Some(Lens::Equirectangular(degrees(180.0))),
            (Some(Projection::Fisheye), _) => Some(Lens::Fisheye(degrees(180.0))),
        }
    }
}

impl Overrides for StageFlags {
    fn apply(&self, scene: &mut FractalScene) -> Result<(), Failure> {
        let (lens, stage) = (self.lens(scene.stage.camera.lens), &mut scene.stage);
        let lights = [&self.lights[..], &self.point_lights].concat();
        let lights = Some(lights).filter(|lights| !lights.is_empty() || self.environment.is_some());
        let replaced = [
            ("camera.lens", lens.is_some()),
            ("light", lights.is_some()),
            ("floor", self.no_floor),
            ("environment", self.environment.is_some()),
        ];
        self.environment.iter().for_each(|opened| stage.environment = Some(opened.content.clone()));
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

    fn notes(&self) -> &[String] {
        self.environment.as_ref().map_or(&[], |opened| &opened.notes)
    }
}

fn parse_environment(text: &str) -> Result<Imported<Environment>> {
    match text.parse() {
        Ok(color) => Ok(Imported { content: Environment::uniform(color), notes: Vec::new() }),
        Err(_) if Path::new(text).exists() || text.contains(['.', '/']) => open_environment(text),
        Err(unknown) => Err(unknown),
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
