//! Shortcuts that survive a slow frame.
//!
//! `bevy_egui` gives every key of a frame the modifiers that are held at its end, so a quick Ctrl + S would be a
//! plain S. Keys that come after such a change are therefore kept for the next frame.

use bevy::ecs::message::MessageCursor;
use bevy::input::InputSystems;
use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::prelude::*;
use bevy::window::RequestRedraw;
use bevy_egui::input::ModifierKeysState;

pub(crate) fn install(app: &mut App) {
    app.add_systems(PreUpdate, hold_back.before(InputSystems));
}

fn hold_back(
    mut messages: ResMut<Messages<KeyboardInput>>,
    (mut cursor, mut waiting): (Local<MessageCursor<KeyboardInput>>, Local<Vec<KeyboardInput>>),
    held: Res<ModifierKeysState>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    waiting.extend(cursor.read(&messages).cloned());
    let (mut is_a_shortcut, mut has_a_press) = (held.ctrl || held.win, false);
    let due = waiting.iter().take_while(|key| {
        let is_command = matches!(key.logical_key, Key::Control | Key::Super | Key::Meta);
        let is_modifier = is_command || key.logical_key == Key::Shift;
        is_a_shortcut |= is_command;
        has_a_press |= key.state.is_pressed() && !is_modifier;
        !(is_modifier && is_a_shortcut && has_a_press)
    });
    let count = due.count();
    messages.clear();
    messages.write_batch(waiting.drain(..count));
    cursor.clear(&messages);
    if !waiting.is_empty() {
        redraw.write(RequestRedraw);
    }
}
