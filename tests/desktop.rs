//! A desktop under Xvfb, with xdotool for a hand and xwd for an eye.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use image::RgbaImage;
use image::imageops::crop_imm;
use impasto_benches::command::run;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::wrapper::ConnectionExt as _;

use crate::studio::{Running, difference, eventually};

pub struct Desktop {
    pub display: String,
    _server: Running,
}

impl Desktop {
    pub fn start() -> Self {
        let server = Command::new("Xvfb")
            .args("-displayfd 1 -screen 0 800x640x24 -nolisten tcp -noreset".split(' '))
            .stdout(Stdio::piped())
            .spawn();
        let mut server = Running(server.expect("Xvfb; run ./dev test"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { display: format!(":{number}"), _server: server }
    }

    pub fn xdotool(&self, words: &str) -> String {
        run(Command::new("xdotool").env("DISPLAY", &self.display).args(words.split(' '))).unwrap()
    }

    /// The top left of the screen, where a window opens when nothing manages it.
    pub fn screenshot(&self, width: u32, height: u32) -> RgbaImage {
        let dump = Command::new("xwd")
            .args(["-root", "-silent", "-display", &self.display])
            .output()
            .expect("xwd; run ./dev test")
            .stdout;
        let field = |index: usize| u32::from_be_bytes(dump[4 * index..][..4].try_into().unwrap()) as usize;
        let (start, row_len, pixel_len) = (field(0) + 12 * field(19), field(12), field(11) / 8);
        RgbaImage::from_fn(width, height, |x, y| {
            let pixel = &dump[start + y as usize * row_len + x as usize * pixel_len..];
            image::Rgba([pixel[2], pixel[1], pixel[0], 255])
        })
    }

    pub fn wait_to_show(&self, expected: &RgbaImage, what: &str) {
        self.wait_to_show_at(0, expected, what);
    }

    /// The same, from the column `left` on.
    pub fn wait_to_show_at(&self, left: u32, expected: &RgbaImage, what: &str) {
        let (width, height) = expected.dimensions();
        let seen = || {
            difference(&crop_imm(&self.screenshot(left + width, height), left, 0, width, height).to_image(), expected)
        };
        assert!(eventually(|| seen() < 0.5), "{what}: the window differs by {}", seen());
    }

    /// Opens a window, and gives it the keyboard once it shows `first` from the column `left` on.
    pub fn open(&self, command: &mut Command, left: u32, first: &RgbaImage) -> (Running, String) {
        let player = Running(
            command
                .env("DISPLAY", &self.display)
                .env_remove("WAYLAND_DISPLAY")
                .env("WINIT_X11_SCALE_FACTOR", "1")
                .spawn()
                .unwrap(),
        );
        self.wait_to_show_at(left, first, "at first");
        let window = self.xdotool("search --name Impasto").trim().to_owned();
        self.xdotool(&format!("windowfocus {window}"));
        (player, window)
    }

    /// Drops a file on a window, as a file manager does by the XDND protocol.
    pub fn drop_file(&self, window: &str, file: &Path) {
        let ((x, _), target) = (x11rb::connect(Some(&self.display)).unwrap(), window.parse::<u32>().unwrap());
        let atom = |name: &str| x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
        let (own, root) = (x.generate_id().unwrap(), x.setup().roots[0].root);
        x.create_window(0, own, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &Default::default()).unwrap();
        x.set_selection_owner(own, atom("XdndSelection"), x11rb::CURRENT_TIME).unwrap();
        let send = |name: &str, data: [u32; 5]| {
            x.send_event(false, target, EventMask::NO_EVENT, ClientMessageEvent::new(32, target, atom(name), data))
                .unwrap();
            x.flush().unwrap();
        };
        send("XdndEnter", [own, 5 << 24, atom("text/uri-list"), 0, 0]);
        send("XdndPosition", [own, 0, 400 << 16 | 200, 0, atom("XdndActionCopy")]);
        assert!(eventually(|| {
            let Some(Event::SelectionRequest(asked)) = x.poll_for_event().unwrap() else { return false };
            let SelectionRequestEvent { time, requestor, selection, target, property, .. } = asked;
            let list = format!("file://{}\r\n", file.display());
            x.change_property8(PropMode::REPLACE, requestor, property, target, list.as_bytes()).unwrap();
            let told = SelectionNotifyEvent {
                response_type: SELECTION_NOTIFY_EVENT,
                sequence: 0,
                time,
                requestor,
                selection,
                target,
                property,
            };
            x.send_event(false, requestor, EventMask::NO_EVENT, told).is_ok()
        }));
        send("XdndDrop", [own, 0, 0, 0, 0]);
        let is_finished = |event| matches!(event, Event::ClientMessage(told) if told.type_ == atom("XdndFinished"));
        assert!(eventually(|| x.poll_for_event().unwrap().is_some_and(is_finished)));
    }

    pub fn close(&self, mut player: Running) {
        self.xdotool("key Escape");
        assert!(eventually(|| player.0.try_wait().unwrap().is_some()) && player.0.wait().unwrap().success());
    }
}
