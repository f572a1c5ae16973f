//! A desktop under Xvfb. xdotool works its mouse and its keyboard, and xwd takes its screenshots.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use image::{Rgba, RgbaImage};
use impasto_benches::command::run;

use crate::support::{Running, eventually, mean_difference};

/// A window shows a picture if they differ by less than this, out of 255. Its frames may have followed other views.
const DIFFERENCE_MAX: f64 = 0.5;

/// An X server with no window manager, so that a window opens at the top left of the screen with no frame.
pub struct Desktop {
    pub display: String,
    _server: Running,
}

/// A player's window, and its process.
pub struct Window {
    pub process: Running,
    /// The X server's number for the window.
    pub id: u32,
}

impl Desktop {
    pub fn start() -> Self {
        // The server chooses a free display, and prints its number when it is ready.
        let arguments = "-displayfd 1 -screen 0 800x640x24 -nolisten tcp -noreset".split(' ');
        let server = Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).spawn();
        let mut server = Running(server.expect("Xvfb; run ./dev test"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Self { display: format!(":{}", number.trim()), _server: server }
    }

    /// Runs xdotool with `arguments` that are split at spaces, and returns what it prints.
    pub fn xdotool(&self, arguments: &str) -> String {
        run(Command::new("xdotool").env("DISPLAY", &self.display).args(arguments.split(' '))).unwrap()
    }

    /// Starts a program on this desktop, with one pixel to a point.
    pub fn spawn(&self, command: &mut Command) -> Running {
        command.env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY").env("WINIT_X11_SCALE_FACTOR", "1");
        Running(command.spawn().unwrap())
    }

    /// Gives the keyboard to the window that a player's `process` has opened.
    pub fn focus(&self, process: Running) -> Window {
        let id = self.xdotool("search --name Impasto").trim().parse().unwrap();
        self.xdotool(&format!("windowfocus {id}"));
        Window { process, id }
    }

    /// Starts a player, and waits until it shows `first_picture` from the column `left` on.
    #[track_caller]
    pub fn open(&self, command: &mut Command, left: u32, first_picture: &RgbaImage) -> Window {
        let process = self.spawn(command);
        self.wait_to_show(left, first_picture);
        self.focus(process)
    }

    /// Presses Esc, after which the player must end with success.
    #[track_caller]
    pub fn close(&self, mut window: Window) {
        self.xdotool("key Escape");
        let Running(child) = &mut window.process;
        assert!(eventually(|| child.try_wait().unwrap().is_some()), "the window stays open");
        assert!(child.wait().unwrap().success());
    }

    /// How much the top of the screen, from the column `left` on, differs from a `picture`.
    pub fn difference_from(&self, left: u32, picture: &RgbaImage) -> f64 {
        mean_difference(&self.screenshot(left, picture.width(), picture.height()), picture)
    }

    pub fn shows(&self, left: u32, picture: &RgbaImage) -> bool {
        self.difference_from(left, picture) < DIFFERENCE_MAX
    }

    #[track_caller]
    pub fn wait_to_show(&self, left: u32, picture: &RgbaImage) {
        let is_shown = eventually(|| self.shows(left, picture));
        assert!(is_shown, "the window differs by {}", self.difference_from(left, picture));
    }

    /// The top of the screen, from the column `left` on.
    pub fn screenshot(&self, left: u32, width: u32, height: u32) -> RgbaImage {
        let xwd = Command::new("xwd").args(["-root", "-silent", "-display", &self.display]).output();
        let dump = xwd.expect("xwd; run ./dev test").stdout;

        // The header is `XWDFileHeader` of X11/XWDFile.h, in big-endian words. A colour map follows it, and then BGR.
        const COLOR_MAP_ENTRY_BYTES: usize = 12;
        let header_word = |index: usize| u32::from_be_bytes(dump[4 * index..][..4].try_into().unwrap()) as usize;
        let header_bytes = header_word(0);
        let pixel_bytes = header_word(11) / 8;
        let row_bytes = header_word(12);
        let color_count = header_word(19);
        let pixels = &dump[header_bytes + COLOR_MAP_ENTRY_BYTES * color_count..];
        RgbaImage::from_fn(width, height, |x, y| {
            let pixel = &pixels[y as usize * row_bytes + (left + x) as usize * pixel_bytes..];
            Rgba([pixel[2], pixel[1], pixel[0], 255])
        })
    }
}
