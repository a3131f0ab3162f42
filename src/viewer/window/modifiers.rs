//! Shortcuts that survive a slow frame.
//!
//! `bevy_egui` gives every key of a frame the modifiers that are held at its end, so a quick Ctrl + S
//! would be a plain S.

use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::prelude::*;
use bevy_egui::EguiInputSet;
use bevy_egui::input::ModifierKeysState;

#[derive(Resource, Default)]
struct ReallyHeld(ModifierKeysState);

pub(crate) fn install(app: &mut App) {
    app.init_resource::<ReallyHeld>().add_systems(
        PreUpdate,
        (
            hold.after(EguiInputSet::InitReading).before(EguiInputSet::ReadBevyMessages),
            let_go.after(EguiInputSet::ReadBevyMessages),
        ),
    );
}

fn hold(
    mut keys: MessageReader<KeyboardInput>,
    mut state: ResMut<ModifierKeysState>,
    mut held: ResMut<ReallyHeld>,
) {
    let mut then = std::mem::replace(&mut held.0, *state);
    for key in keys.read() {
        let is_down = key.state.is_pressed();
        match key.logical_key {
            Key::Control => then.ctrl = is_down,
            Key::Shift => then.shift = is_down,
            Key::Super | Key::Meta => then.win = is_down,
            _ if is_down && (then.ctrl || then.win) => *state = then,
            _ => {}
        }
    }
}

fn let_go(mut state: ResMut<ModifierKeysState>, held: Res<ReallyHeld>) {
    *state = held.0;
}
