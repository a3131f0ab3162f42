//! The viewer in a web page.

use bevy::prelude::*;
use bevy::winit::{EventLoopProxyWrapper, WinitUserEvent};

use super::app::ViewerState;
use crate::import::open_link;
use crate::support::background::pool::can_suspend;
use crate::viewer::editor::Editor;
use crate::viewer::platform;

pub(super) fn install(app: &mut App, mut editor: Editor) -> Editor {
    match platform::address().map(|link| open_link(&link)) {
        Some(Ok(scene)) => editor = Editor::new(scene, None, editor.store),
        Some(Err(error)) => editor.fail(&error),
        None => {}
    }
    if !can_suspend() {
        editor.message =
            ("This browser cannot pause a job, so the page stands still while one runs".to_owned(), true);
    }
    app.add_systems(Startup, listen).add_systems(PreUpdate, take_actions);
    editor
}

fn listen(proxy: Res<EventLoopProxyWrapper>) {
    let proxy = (**proxy).clone();
    platform::listen(move || _ = proxy.send_event(WinitUserEvent::WakeUp));
}

fn take_actions(mut state: NonSendMut<ViewerState>) {
    platform::take_actions().into_iter().for_each(|action| state.editor.request(action));
}
