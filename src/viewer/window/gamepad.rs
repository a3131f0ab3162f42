//! A gamepad as the sticks of a flight.

use bevy::prelude::*;

use super::app::ViewerState;
use crate::viewer::view::Sticks;

/// A worn stick rests this far from its middle.
const DEAD_ZONE: f32 = 0.15;

pub(super) fn read(mut state: NonSendMut<ViewerState>, gamepads: Query<&Gamepad>) {
    state.window_state.gamepad = gamepads.iter().next().map(sticks);
}

fn sticks(gamepad: &Gamepad) -> Sticks {
    use GamepadButton::{LeftTrigger, LeftTrigger2, RightTrigger, RightTrigger2};
    let [left, right] = [gamepad.left_stick(), gamepad.right_stick()].map(|stick| {
        stick.normalize_or_zero() * (stick.length().min(1.0) - DEAD_ZONE).max(0.0) / (1.0 - DEAD_ZONE)
    });
    let between = |forth, back| f32::from(gamepad.pressed(forth)) - f32::from(gamepad.pressed(back));
    Sticks {
        thrust: Vec3::new(left.x, between(RightTrigger2, LeftTrigger2), -left.y).as_dvec3(),
        turn: Vec3::new(right.x, -right.y, between(RightTrigger, LeftTrigger)).as_dvec3(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stick_pushed_forwards_flies_forwards_and_one_at_rest_does_nothing() {
        let mut gamepad = Gamepad::default();
        gamepad.analog_mut().set(GamepadAxis::LeftStickY, 1.0);
        gamepad.analog_mut().set(GamepadAxis::RightStickX, 0.1);
        gamepad.digital_mut().press(GamepadButton::RightTrigger);
        let Sticks { thrust, turn } = sticks(&gamepad);
        assert_eq!([thrust, turn], [glam::DVec3::NEG_Z, glam::DVec3::Z]);
    }
}
