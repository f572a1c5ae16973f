//! Drops a file on a window as a file manager does, by the XDND protocol. xdotool cannot do that.

use std::path::Path;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, ClientMessageEvent, ConnectionExt as _, EventMask, PropMode, SELECTION_NOTIFY_EVENT, SelectionNotifyEvent,
    SelectionRequestEvent, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use super::desktop::{Desktop, Window};
use crate::support::eventually;

const XDND_VERSION: u32 = 5;
/// Where on the screen the file is let go, with X in the high half. The player makes no use of it.
const DROP_POSITION: u32 = (400 << 16) | 200;

/// Returns once the `window` has taken the `file`.
pub fn drop_file(desktop: &Desktop, window: &Window, file: &Path) {
    let source = DragSource::new(desktop, window);
    source.send("XdndEnter", [XDND_VERSION << 24, source.atom("text/uri-list"), 0, 0]);
    source.send("XdndPosition", [0, DROP_POSITION, x11rb::CURRENT_TIME, source.atom("XdndActionCopy")]);
    let request = source.wait_for(|event| match event {
        Event::SelectionRequest(request) => Some(request),
        _ => None,
    });
    source.answer(request, &format!("file://{}\r\n", file.display()));

    source.send("XdndDrop", [0; 4]);
    let finished = source.atom("XdndFinished");
    source.wait_for(|event| matches!(event, Event::ClientMessage(message) if message.type_ == finished).then_some(()));
}

/// An invisible window that owns what is dragged.
struct DragSource {
    connection: RustConnection,
    source_window: u32,
    target_window: u32,
}

impl DragSource {
    fn new(desktop: &Desktop, target: &Window) -> Self {
        let (connection, screen) = RustConnection::connect(Some(&desktop.display)).unwrap();
        let root = connection.setup().roots[screen].root;
        let id = connection.generate_id().unwrap();
        connection.create_window(0, id, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &Default::default()).unwrap();
        let source = Self { connection, source_window: id, target_window: target.id };
        source.connection.set_selection_owner(id, source.atom("XdndSelection"), x11rb::CURRENT_TIME).unwrap();
        source
    }

    fn atom(&self, name: &str) -> Atom {
        self.connection.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }

    /// Sends the target a message. Each has five words, of which the first is the source's window.
    fn send(&self, message_type: &str, [a, b, c, d]: [u32; 4]) {
        let words = [self.source_window, a, b, c, d];
        let message = ClientMessageEvent::new(32, self.target_window, self.atom(message_type), words);
        self.connection.send_event(false, self.target_window, EventMask::NO_EVENT, message).unwrap();
        self.connection.flush().unwrap();
    }

    /// Gives the target the `uri_list` that it has requested.
    fn answer(&self, request: SelectionRequestEvent, uri_list: &str) {
        let SelectionRequestEvent { time, requestor, selection, target, property, .. } = request;
        self.connection.change_property8(PropMode::REPLACE, requestor, property, target, uri_list.as_bytes()).unwrap();
        let response_type = SELECTION_NOTIFY_EVENT;
        let notice = SelectionNotifyEvent { response_type, sequence: 0, time, requestor, selection, target, property };
        self.connection.send_event(false, requestor, EventMask::NO_EVENT, notice).unwrap();
    }

    /// Skips events until `select` takes one.
    #[track_caller]
    fn wait_for<T>(&self, select: impl Fn(Event) -> Option<T>) -> T {
        let mut selected = None;
        let has_come = eventually(|| {
            selected = std::iter::from_fn(|| self.connection.poll_for_event().unwrap()).find_map(&select);
            selected.is_some()
        });
        assert!(has_come, "the window does not answer");
        selected.unwrap()
    }
}
