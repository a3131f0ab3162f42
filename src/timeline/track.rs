//! One value through time.

use glam::DVec4;

use crate::settings::{Kind, Node, Setting, choices, settings, value, visitor, with_serde};
use crate::support::error::require_within;
use crate::support::limits::MAX_DURATION;
use crate::support::names::quoted;
use crate::{FractalError, Number, Result};
use serde::de::{Error, SeqAccess};

settings! {
    /// The keys of one setting.
    #[derive(Clone, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Track: Reflect {
        /// What moves, such as `w`, `xw`, `c`, `param.p`, `surface.roughness`, `rotation` or `camera.eye`.
        /// [`FractalScene::targets`](crate::FractalScene::targets) lists them all.
        pub target: String = String::new() => required();
        /// Which of a scene's fractals, from 0.
        pub fractal: usize = 0;
        /// How the value goes from one key to the next.
        pub easing: Easing = Easing::Linear;
        /// In order of time. Before the first and after the last, the value holds still.
        pub keys: Vec<Key> = Vec::new(), in 0..=100_000
            => called("the number of keys in a track"), required();
    }

    fn check_together(&self) -> Result<()> {
        self.require_keys_in_order()
    }
}

/// A value at a time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub struct Key {
    /// In seconds.
    pub time: f64,
    /// As many parts as the target has. A colour's run from 0 to 255.
    pub value: Number,
    /// Replaces the track's easing on the way to the next key.
    pub easing: Option<Easing>,
}

choices! {
    /// How a value goes from one key to the next.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Easing: Reflect, "easing" {
        /// It waits, and jumps at the next key.
        Step = "step",
        /// At a steady rate.
        #[default]
        Linear = "linear",
        /// It starts and ends at rest.
        Ease = "ease" | "ease-in-out",
        /// It starts at rest.
        EaseIn = "ease-in",
        /// It ends at rest.
        EaseOut = "ease-out",
        /// Smoothly through the keys, and never beyond them. If the last key's value is the first's, the
        /// curve is smooth there too.
        Spline = "spline",
    }
}

value! { Key = Self::new(0.0, 0.0), Kind::Other;
    write |key| {
        let easing = key.easing.map(|easing| easing.node());
        Node::Tuple([key.time.node(), key.value.node()].into_iter().chain(easing).collect())
    };
    read |source| source.deserialize_tuple(3, TimedValue);
    {
        fn check_together(&self) -> Result<()> {
            require_within("a key's time", self.time, 0.0..=MAX_DURATION)?;
            self.value.require_within_limits("each part of a key's value")
        }
    }
}

visitor!(TimedValue -> Key, "(time, value) or (time, value, easing)", 'de, {
    fn visit_seq<A: SeqAccess<'de>>(self, mut members: A) -> Result<Key, A::Error> {
        let pair = members.next_element()?.zip(members.next_element()?);
        let (time, value) = pair.ok_or_else(|| Error::custom("expected (time, value)"))?;
        Ok(Key { time, value, easing: members.next_element()? })
    }
});

with_serde!(Key);

impl Key {
    /// With the track's easing.
    pub fn new(time: f64, value: impl Into<Number>) -> Self {
        Self { time, value: value.into(), easing: None }
    }

    fn parts(&self) -> DVec4 {
        self.value.0.into()
    }
}

impl Track {
    /// From pairs of a time and a value.
    pub fn new<V: Into<Number>>(
        target: impl Into<String>,
        easing: Easing,
        keys: impl IntoIterator<Item = (f64, V)>,
    ) -> Self {
        let keys = keys.into_iter().map(|(time, value)| Key::new(time, value)).collect();
        Self { target: target.into(), fractal: 0, easing, keys }
    }

    /// If `time` is between two keys: the first of them, the seconds to the next, and the share that has passed.
    pub(super) fn place_of(&self, time: f64) -> Option<(usize, f64, f64)> {
        let from = self.keys.partition_point(|key| key.time <= time).checked_sub(1)?;
        let span = self.keys.get(from + 1)?.time - self.keys[from].time;
        Some((from, span, (time - self.keys[from].time) / span))
    }

    pub(super) fn easing_after(&self, index: usize) -> Easing {
        self.keys[index].easing.unwrap_or(self.easing)
    }

    /// The value at `time`, if there are keys.
    pub(crate) fn value_at(&self, time: f64) -> Option<Number> {
        let Some((from, span, share)) = self.place_of(time) else {
            return self
                .keys
                .last()
                .filter(|last| last.time <= time)
                .or(self.keys.first())
                .map(|key| key.value);
        };
        let (start, easing, rest) = (self.keys[from].parts(), self.easing_after(from), 1.0 - share);
        let bend = match easing {
            Easing::Spline => span * share * rest * (rest * self.slope(from) - share * self.slope(from + 1)),
            _ => DVec4::ZERO,
        };
        Some((start + ((self.keys[from + 1].parts() - start) * easing.at(share) + bend)).into())
    }

    /// The first keys of the stretches before and after a key. At an end they are the same, unless the track closes.
    pub(super) fn legs_beside(&self, index: usize) -> [usize; 2] {
        let last = self.keys.len() - 1;
        match self.keys[0].value == self.keys[last].value {
            true => [(index + last - 1) % last, index % last],
            false => [index.saturating_sub(1), index.min(last - 1)],
        }
    }

    /// The spline's rate at a key.
    fn slope(&self, index: usize) -> DVec4 {
        let [before, after] = self.legs_beside(index).map(|from| {
            (self.keys[from + 1].parts() - self.keys[from].parts())
                / (self.keys[from + 1].time - self.keys[from].time)
        });
        limited_slope(before, after)
    }

    fn require_keys_in_order(&self) -> Result<()> {
        let Some([earlier, later]) =
            self.keys.array_windows().find(|[earlier, later]| earlier.time + 1e-9 > later.time)
        else {
            return Ok(());
        };
        let (target, time) = (quoted(&self.target), later.time);
        Err(FractalError::Setting(if earlier.time > time {
            format!(
                "the keys of `{target}` must be in order of time, but {time} s follows {} s",
                earlier.time
            )
        } else {
            format!("`{target}` has two keys at {time} s; for a jump, use the easing `Step`")
        }))
    }
}

impl Easing {
    /// The share of the way that is covered in this share of the time. A spline adds its slopes to that.
    pub(super) fn at(self, share: f64) -> f64 {
        match self {
            Self::Step => 0.0,
            Self::Linear => share,
            Self::Ease | Self::Spline => share * share * (3.0 - 2.0 * share),
            Self::EaseIn => share * share,
            Self::EaseOut => 1.0 - (1.0 - share) * (1.0 - share),
        }
    }
}

/// The mean of two rates, limited as Fritsch and Carlson (1980) do so that a spline cannot overshoot.
pub(super) fn limited_slope(before: DVec4, after: DVec4) -> DVec4 {
    let steepest = 3.0 * before.abs().min(after.abs());
    let limited = before.midpoint(after).min(steepest).max(-steepest);
    DVec4::select((before * after).cmpgt(DVec4::ZERO), limited, DVec4::ZERO)
}
