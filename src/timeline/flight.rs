//! A camera's keys as one path, along which it seems to move evenly however far it zooms.
//!
//! A view is a frame of space whose unit is the distance to what it looks at. One view becomes the next by a screw
//! motion that also scales, at a constant rate in the view's own frame. So an orbit is a circle, and a zoom closes
//! in by the same factor each second. The cumulative Bézier form of Kim, Kim and Shin (1995) rounds the corners.

use glam::{DQuat, DVec2, DVec3, DVec4};

use super::track::limited_slope;
use super::{Easing, Timeline, Track};
use crate::StageCamera;

pub(crate) const EYE: &str = "camera.eye";
pub(crate) const LOOK_AT: &str = "camera.look_at";
pub(crate) const UP: &str = "camera.up";

#[derive(Clone, Copy)]
struct Frame {
    origin: DVec3,
    turn: DQuat,
    unit: f64,
}

/// A steady motion, in a frame's own axes and unit.
#[derive(Clone, Copy)]
struct Twist {
    /// The shift, and then the logarithm of the unit's growth.
    glide: DVec4,
    /// Along the axis, in radians.
    spin: DVec3,
}

impl Twist {
    fn times(self, factor: f64) -> Self {
        Self { glide: factor * self.glide, spin: factor * self.spin }
    }

    /// `vector`, multiplied along the axis and across it by complex `factor`s of (eᶻ − 1)/z. That is the mean of
    /// the growing turn which a shift undergoes on the way.
    fn through(self, vector: DVec3, factor: fn(DVec2) -> DVec2) -> DVec3 {
        let mean = |z: DVec2| {
            factor(match z.length() < 1e-5 {
                true => DVec2::X + z / 2.0,
                false => (z.x.exp() * DVec2::from_angle(z.y) - DVec2::X).rotate(reciprocal(z)),
            })
        };
        let (axis, growth) = (self.spin.normalize_or(DVec3::Y), self.glide.w);
        let (along, across) = (mean(growth * DVec2::X).x, mean(DVec2::new(growth, self.spin.length())));
        let own = vector.dot(axis) * axis;
        along * own + across.x * (vector - own) + across.y * axis.cross(vector)
    }
}

fn reciprocal(z: DVec2) -> DVec2 {
    z.with_y(-z.y) / z.length_squared()
}

impl Frame {
    fn after(self, twist: Twist) -> Self {
        Self {
            origin: self.origin + self.turn * (self.unit * twist.through(twist.glide.truncate(), |it| it)),
            turn: (self.turn * DQuat::from_scaled_axis(twist.spin)).normalize(),
            unit: self.unit * twist.glide.w.exp(),
        }
    }

    fn twist_to(self, other: Self) -> Twist {
        let (back, growth) = (self.turn.inverse(), (other.unit / self.unit).ln());
        let turn = back * other.turn;
        let spin = if turn.w < 0.0 { -turn } else { turn }.to_scaled_axis();
        let shift = Twist { glide: growth * DVec4::W, spin }
            .through(back * (other.origin - self.origin) / self.unit, reciprocal);
        Twist { glide: shift.extend(growth), spin }
    }
}

/// The camera's tracks. It has a key wherever the eye has one.
pub(crate) struct Flight<'a> {
    eye: &'a Track,
    look_at: &'a Track,
    up: Option<&'a Track>,
}

impl Timeline {
    pub(crate) fn as_a_flight(&self) -> Option<Flight<'_>> {
        let track = |target| self.tracks.iter().find(|it| it.target == target && !it.keys.is_empty());
        self.flight.then(|| Some(Flight { eye: track(EYE)?, look_at: track(LOOK_AT)?, up: track(UP) }))?
    }
}

impl Flight<'_> {
    /// `None` if the eye is at what it looks at.
    fn frame(&self, index: usize) -> Option<Frame> {
        let time = self.eye.keys[index].time;
        let at = |track: &Track| track.value_at(time).map(|value| DVec4::from(value.0).truncate());
        let (origin, camera) =
            (at(self.eye)?, StageCamera { up: self.up.and_then(at), ..Default::default() });
        let away = origin - at(self.look_at)?;
        Some(Frame {
            origin,
            turn: DQuat::from_mat3(&camera.axes(away.try_normalize()?)),
            unit: away.length(),
        })
    }

    /// From the key `from` to the next.
    fn leg(&self, from: usize) -> Option<Twist> {
        Some(self.frame(from)?.twist_to(self.frame(from + 1)?))
    }

    fn velocity(&self, index: usize) -> Option<Twist> {
        let keys = &self.eye.keys;
        let secant =
            |from: usize| Some(self.leg(from)?.times((keys[from + 1].time - keys[from].time).recip()));
        let [before, after] = self.eye.legs_beside(index).map(secant);
        let (before, after) = (before?, after?);
        let spin = limited_slope(before.spin.extend(0.0), after.spin.extend(0.0)).truncate();
        Some(Twist { glide: limited_slope(before.glide, after.glide), spin })
    }

    /// The eye and what it looks at, if `time` is between two keys.
    pub(super) fn at(&self, time: f64) -> Option<[DVec3; 2]> {
        let (from, span, share) = self.eye.place_of(time).filter(|&(.., share)| share > 0.0)?;
        let frame = match self.eye.easing_after(from) {
            Easing::Spline => {
                let [leaving, arriving] =
                    [self.velocity(from)?, self.velocity(from + 1)?].map(|it| it.times(span / 3.0));
                let (start, rest) = (self.frame(from)?, 1.0 - share);
                let middle = start.after(leaving).twist_to(self.frame(from + 1)?.after(arriving.times(-1.0)));
                (start.after(leaving.times(1.0 - rest.powi(3))))
                    .after(middle.times(Easing::Ease.at(share)))
                    .after(arriving.times(share.powi(3)))
            }
            easing => self.frame(from)?.after(self.leg(from)?.times(easing.at(share))),
        };
        Some([frame.origin, frame.origin - frame.turn * (frame.unit * DVec3::Z)])
    }

    /// About how far the picture moves from each key to the next, in radians.
    pub(crate) fn apparent_lengths(&self) -> Option<Vec<f64>> {
        let length = |twist: Twist| twist.glide.truncate().length().max(twist.spin.length());
        (1..self.eye.keys.len()).map(|to| self.leg(to - 1).map(length)).collect()
    }
}
