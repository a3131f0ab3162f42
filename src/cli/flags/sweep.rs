//! The flag that sets a value moving.

use clap::Args;

use crate::cli::failure::Failure;
use crate::support::limits::{MAX_DURATION, MIN_DURATION};
use crate::support::numerals::{expected, parse_real};
use crate::{Easing, FractalScene, Number, Repeat, Result, Track};

#[derive(Args)]
pub(in crate::cli) struct SweepFlags {
    /// Move w, a rotation plane, a parameter or any other target from A in the first frame to B in the last; repeatable
    #[arg(long = "sweep", help_heading = "The scene", value_name = "NAME=A..B", value_parser = parse_sweep)]
    sweeps: Vec<(String, [String; 2])>,
}

impl SweepFlags {
    /// A scene that stood still takes `seconds`, if they are given.
    pub(in crate::cli) fn add_to(
        &self,
        scene: &mut FractalScene,
        seconds: Option<f64>,
    ) -> Result<(), Failure> {
        if self.sweeps.is_empty() {
            return Ok(());
        }
        let field = scene.at(0.0)?.fractals.first().map(crate::SceneFractal::field).transpose()?;
        let mut timeline = std::mem::take(&mut scene.timeline);
        timeline.duration = seconds
            .filter(|_| timeline.tracks.is_empty())
            .unwrap_or(timeline.duration)
            .clamp(MIN_DURATION, MAX_DURATION);
        timeline.repeat = if timeline.repeat == Repeat::PingPong { Repeat::Loop } else { timeline.repeat };
        for (name, ends) in &self.sweeps {
            let is_parameter = field.as_ref().is_some_and(|field| field.parameters().contains_key(name));
            let target = if is_parameter { format!("param.{name}") } else { name.clone() };
            // In a real number a comma is a decimal one, and in c or a vector it parts the numbers.
            let is_real = scene.clone().setting(&target, 0)?.kind().parts() == 1;
            let [from, to] = ends.each_ref().map(|text| {
                if is_real { parse_real(text.trim_end_matches('°')).map(Number::from) } else { text.parse() }
            });
            let track = Track::new(target, Easing::Linear, [(0.0, from?), (timeline.duration, to?)]);
            timeline = timeline.with_track(track);
        }
        scene.timeline = timeline;
        Ok(scene.validate()?)
    }
}

fn parse_sweep(text: &str) -> Result<(String, [String; 2])> {
    let parts = text.split_once('=').and_then(|(name, ends)| Some((name, ends.split_once("..")?)));
    let (name, (from, to)) = parts.ok_or_else(|| expected("NAME=A..B, such as w=-0.5..0.5"))?;
    Ok((name.trim().to_lowercase(), [from, to].map(str::to_owned)))
}
