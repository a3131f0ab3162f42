//! POV-Ray's camera, lights and colours, in its own space.

use glam::{DVec3, DVec4};

use super::tokens::{Token, Tokens, Values};
use crate::{Lens, LightSource, Result, Srgb, StageCamera, StageLight};

pub(super) fn color_of(light: DVec4) -> Srgb {
    Srgb::from_linear(light.truncate().as_vec3())
}

/// Also tells whether its right is left, which makes the scene right-handed. It stops at the first
/// word that it does not know.
pub(super) fn camera(tokens: &mut Tokens<'_>, values: &Values<'_>) -> Result<(StageCamera, bool)> {
    let (mut location, mut direction, mut right, mut up, mut sky) =
        (DVec3::ZERO, DVec3::Z, 1.33 * DVec3::X, DVec3::Y, DVec3::Y);
    let (mut look_at, mut angle, mut is_parallel) = (None, None, false);
    while let Token::Word(
        word @ ("perspective" | "orthographic" | "location" | "direction" | "right" | "up" | "sky"
        | "look_at" | "angle"),
    ) = tokens.peek()
    {
        tokens.next();
        if word.ends_with("tive") || word.ends_with("phic") {
            is_parallel = word == "orthographic";
            continue;
        }
        let value = tokens.expression(values)?.truncate();
        match word {
            "location" => location = value,
            "direction" => direction = value,
            "right" => right = value,
            "up" => up = value,
            "sky" => sky = value,
            "look_at" => look_at = Some(value),
            _ => angle = Some(value.x),
        }
    }
    let look_at = look_at.unwrap_or(location + direction);
    // Its angle is from side to side.
    let spread = angle.map_or(up.length() / direction.length(), |angle: f64| {
        2.0 * (angle / 2.0).to_radians().tan() * up.length() / right.length()
    });
    let lens = match is_parallel {
        true => Lens::Orthographic(angle.map_or(up.length(), |_| spread * location.distance(look_at))),
        false => Lens::Perspective(2.0 * (spread / 2.0).atan().to_degrees()),
    };
    let camera = StageCamera {
        eye: Some(location),
        look_at: Some(look_at),
        up: Some(sky).filter(|&sky| sky != DVec3::Y),
        lens,
        ..StageCamera::default()
    };
    Ok((camera, right.dot(up.cross(direction)) < 0.0))
}

/// POV-Ray's lights do not weaken with distance, so each becomes a distant one. Also tells whether its
/// colour is known.
pub(super) fn light(tokens: &mut Tokens<'_>, values: &Values<'_>) -> Result<(StageLight, bool)> {
    let place = tokens.expression(values)?.truncate().normalize_or(DVec3::Y);
    tokens.eat(',');
    let color = tokens.expression(values).ok().map(|color| color.with_w(0.0));
    let peak = color.map_or(0.7, |color| color.max_element().max(1e-6));
    let color_at_full = color.map_or(Srgb([255; 3]), |color| color_of(color / peak));
    Ok((
        StageLight { softness: 0.0, ..StageLight::new(LightSource::Direction(place), color_at_full, peak) },
        color.is_some(),
    ))
}
