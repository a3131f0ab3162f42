//! POV-Ray's camera and lights, in its own space.

use glam::{DAffine3, DVec3};

use super::objects::transform;
use super::tokens::{Token, Tokens};
use crate::import::remarks::Remarks;
use crate::{Lens, LightSource, Result, Srgb, StageCamera, StageLight};

/// That of our own pictures.
pub(super) const USUAL_SIZE: [u32; 2] = [1280, 720];
/// About the share of the light that POV-Ray's usual finishes give back.
const DIFFUSE: f64 = 0.7;

/// The picture spans `right` and `up`, at `direction` from `location`.
pub(super) struct Camera {
    location: DVec3,
    direction: DVec3,
    right: DVec3,
    up: DVec3,
    /// To the point that is looked at.
    distance: f64,
    is_parallel: bool,
}

impl Camera {
    /// From the inside of its block. Its items count in POV-Ray's order, whatever theirs is. `None` if
    /// it is not known where it stands.
    pub(super) fn read(mut tokens: Tokens<'_, '_>, remarks: &mut Remarks) -> Result<Option<Self>> {
        const ITEMS: [&str; 7] = ["location", "direction", "right", "up", "sky", "look_at", "angle"];
        let (mut given, mut is_parallel, mut place) = ([None; ITEMS.len()], false, DAffine3::IDENTITY);
        while !tokens.rest.is_empty() {
            let Token::Word(word) = tokens.next() else { continue };
            if let Some(item) = ITEMS.iter().position(|&item| item == word) {
                given[item] = tokens.value_of(word, remarks)?;
                if word == "location" && given[item].is_none() {
                    remarks.leave_out("camera");
                    return Ok(None);
                }
            } else if let Some(next) = transform(word, &mut tokens, remarks)? {
                place = next * place;
            } else if ["perspective", "orthographic"].contains(&word) {
                is_parallel = word == "orthographic";
            } else {
                remarks.leave_out(&format!("camera {word}"));
                tokens.skip_arguments()?;
            }
        }
        let [location, direction, right, up, sky, look_at, angle] = given;
        let is_resized = angle.is_some() || right.or(up).is_none();
        let (location, mut direction) = (location.unwrap_or_default(), direction.unwrap_or(DVec3::Z));
        let (mut right, mut up) = (right.unwrap_or(1.33 * DVec3::X), up.unwrap_or(DVec3::Y));
        if let Some(angle) = angle.filter(|angle| angle.x > 0.0) {
            direction = direction.normalize() * right.length() / (2.0 * (angle.x / 2.0).to_radians().tan());
        }
        if let Some(look_at) = look_at {
            let ahead = (look_at - location).normalize_or(DVec3::Z);
            let across = sky.unwrap_or(DVec3::Y).cross(ahead).normalize_or(right.normalize());
            let handedness = if up.cross(direction).dot(right) > 0.0 { 1.0 } else { -1.0 };
            (direction, right, up) = (
                direction.length() * ahead,
                handedness * right.length() * across,
                up.length() * ahead.cross(across),
            );
        }
        let distance = location.distance(look_at.unwrap_or(DVec3::Z));
        let size =
            if is_parallel && is_resized && distance > 0.0 { distance / direction.length() } else { 1.0 };
        let [direction, right, up] =
            [direction, size * right, size * up].map(|way| place.transform_vector3(way));
        let location = place.transform_point3(location);
        let distance = if look_at.is_some() { distance } else { location.length().max(1.0) };
        Ok(Some(Self { location, direction, right, up, distance, is_parallel }))
    }

    /// POV-Ray is left-handed unless the camera's right is its left.
    pub(super) fn is_right_handed(&self) -> bool {
        self.up.cross(self.direction).dot(self.right) < 0.0
    }

    /// With each coordinate multiplied by `mirror`, for a picture of this `size` if that is known.
    pub(super) fn staged(&self, mirror: DVec3, size: Option<[u32; 2]>, remarks: &mut Remarks) -> StageCamera {
        let [ahead, right, up] = [self.direction, self.right, self.up].map(DVec3::normalize_or_zero);
        let (own_aspect, height) = (self.right.length() / self.up.length(), self.up.length());
        let [columns, rows] = size.unwrap_or(USUAL_SIZE).map(f64::from);
        let stretch = columns / rows / own_aspect;
        if (stretch - 1.0).abs() > 0.01 {
            let outcome = match size {
                Some(_) => "so this one is stretched, as in POV-Ray",
                None => "and its height is kept; POV-Ray would stretch it to fit",
            };
            remarks.note(format!(
                "the camera is for a picture {own_aspect:.2} times as wide as high, {outcome}"
            ));
        }
        if ahead.dot(right).abs().max(ahead.dot(up).abs()).max(right.dot(up).abs()) > 1e-3 {
            remarks.note("the camera's vectors are not at right angles; its shear is left out");
        }
        let is_upright = DVec3::Y.reject_from(ahead).normalize_or_zero().abs_diff_eq(up, 1e-9);
        StageCamera {
            eye: Some(self.location * mirror + 0.0),
            look_at: Some((self.location + self.distance * ahead) * mirror + 0.0),
            up: (!is_upright).then_some(up * mirror + 0.0),
            stretch: if size.is_some() && (stretch - 1.0).abs() > 1e-9 { stretch } else { 1.0 },
            lens: match self.is_parallel {
                true => Lens::Orthographic(height),
                false => Lens::Perspective(2.0 * (height / 2.0).atan2(self.direction.length()).to_degrees()),
            },
            ..StageCamera::default()
        }
    }
}

/// From the inside of its block. POV-Ray's lights do not weaken with distance, so each becomes a distant one.
pub(super) fn light(mut tokens: Tokens<'_, '_>, remarks: &mut Remarks) -> Result<Option<StageLight>> {
    let Ok(mut place) = tokens.expression().map(glam::DVec4::truncate) else { return Ok(None) };
    tokens.eat(',');
    let color = tokens.expression().map(|color| tokens.gamma.light_of(color)).unwrap_or_else(|cause| {
        remarks.note(format!("{cause}, so this light is white"));
        DVec3::splat(0.7)
    });
    let mut shadows = true;
    while !tokens.rest.is_empty() {
        let Token::Word(word) = tokens.next() else { continue };
        match transform(word, &mut tokens, remarks)? {
            Some(affine) => place = affine.transform_point3(place),
            None if word == "shadowless" => shadows = false,
            None if ["color", "colour"].contains(&word) => {}
            None => (_, _) = (remarks.leave_out(&format!("light_source {word}")), tokens.skip_arguments()?),
        }
    }
    let (source, peak) =
        (LightSource::Direction(place.normalize_or(DVec3::Y)), color.max_element().max(1e-6));
    Ok(Some(StageLight {
        softness: 0.0,
        shadows,
        ..StageLight::new(source, Srgb::from_linear((color / peak).as_vec3()), DIFFUSE * peak)
    }))
}
