//! Drives the real window under Xvfb, with xdotool for a hand and xwd for an eye.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use image::RgbaImage;
use impasto_benches::command::{program, run};

use crate::studio::{Studio, color_near, difference, shows_the_stripe, view_of_land};

/// Far longer than a frame takes, even when other tests share a software GPU.
const PATIENCE: Duration = Duration::from_secs(180);

/// Ends its process when the test does, even by failing.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

struct Desktop {
    display: String,
    _server: Running,
}

impl Desktop {
    fn start() -> Self {
        let server = Command::new("Xvfb")
            .args("-displayfd 1 -screen 0 640x480x24 -nolisten tcp -noreset".split(' '))
            .stdout(Stdio::piped())
            .spawn();
        let mut server = Running(server.expect("Xvfb; run ./dev test"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { display: format!(":{number}"), _server: server }
    }

    fn xdotool(&self, words: &str) -> String {
        run(Command::new("xdotool").env("DISPLAY", &self.display).args(words.split(' '))).unwrap()
    }

    /// The top left of the screen, where a window opens when nothing manages it.
    fn screenshot(&self, width: u32, height: u32) -> RgbaImage {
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

    fn wait_to_show(&self, expected: &RgbaImage, what: &str) {
        let seen = || difference(&self.screenshot(expected.width(), expected.height()), expected);
        assert!(eventually(|| seen() < 0.5), "{what}: the window differs by {}", seen());
    }

    /// Opens a window, and gives it the keyboard once it shows `first`.
    fn open(&self, command: &mut Command, first: &RgbaImage) -> (Running, String) {
        let player = Running(
            command
                .env("DISPLAY", &self.display)
                .env_remove("WAYLAND_DISPLAY")
                .env("WINIT_X11_SCALE_FACTOR", "1")
                .spawn()
                .unwrap(),
        );
        self.wait_to_show(first, "at first");
        let window = self.xdotool("search --name Impasto").trim().to_owned();
        self.xdotool(&format!("windowfocus {window}"));
        (player, window)
    }

    fn close(&self, mut player: Running) {
        self.xdotool("key Escape");
        assert!(eventually(|| player.0.try_wait().unwrap().is_some()) && player.0.wait().unwrap().success());
    }
}

fn eventually(mut holds: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !holds() {
        if start.elapsed() > PATIENCE {
            return false;
        }
        std::thread::sleep(Duration::from_millis(200));
    }
    true
}

#[test]
fn the_window_orbits_zooms_pans_flies_and_resizes() {
    let (studio, desktop) = (Studio::with_asset(), Desktop::start());
    let home = studio.render("ball.impasto --yaw 0");
    let (player, window) = desktop.open(&mut studio.command("play ball.impasto --yaw 0 --size 320x240"), &home);

    // A quarter turn brings the stripe to the front.
    desktop.xdotool("mousemove 210 120 mousedown 1 mousemove 160 120 mousemove 112 120 mouseup 1");
    assert!(!shows_the_stripe(&home) && eventually(|| shows_the_stripe(&desktop.screenshot(320, 240))));
    desktop.xdotool("key r");
    desktop.wait_to_show(&home, "after going back");

    desktop.xdotool("key plus key plus");
    desktop.wait_to_show(&studio.render("ball.impasto --yaw 0 --zoom 1.3225"), "after zooming in");
    desktop.xdotool("key r click --repeat 5 4");
    let lower_left_is_blue =
        || color_near(&desktop.screenshot(320, 240), 0.2, 0.6).windows(2).all(|pair| pair[0] < pair[1]);
    assert!(eventually(lower_left_is_blue), "the wheel makes the ball reach the side");
    desktop.xdotool("key r");
    desktop.wait_to_show(&home, "after going back again");

    desktop.xdotool("mousemove 100 120 mousedown 3 mousemove 220 120 mouseup 3");
    let is_red = |x| matches!(color_near(&desktop.screenshot(320, 240), x, 0.35), [red, _, blue] if red > 2 * blue);
    assert!(eventually(|| is_red(0.85) && !is_red(0.4)), "a right drag carries the ball along");

    desktop.xdotool("key r");
    desktop.wait_to_show(&home, "after panning");
    desktop.xdotool("keydown w");
    assert!(eventually(lower_left_is_blue), "flying ahead makes the ball reach the side");
    desktop.xdotool("keyup w key r keydown a");
    assert!(eventually(|| is_red(0.85) && !is_red(0.3)), "flying left leaves the ball on the right");
    desktop.xdotool("keyup a key r");
    desktop.wait_to_show(&home, "after flying");
    desktop.xdotool("key f mousemove 100 120 mousedown 1 mousemove 220 120 mouseup 1");
    let is_turned = || is_red(0.85) && !is_red(0.4);
    assert!(eventually(is_turned), "in flight, a left drag turns the head, and the ball goes with the hand");

    desktop.xdotool(&format!("key r windowsize {window} 480 360"));
    studio.run("render ball.impasto -o larger.png --yaw 0 --size 480x360");
    desktop.wait_to_show(&studio.picture("larger.png"), "after resizing");
    desktop.close(player);
}

#[test]
fn the_light_player_shows_what_render_writes() {
    let (studio, desktop) = (Studio::with_asset(), Desktop::start());
    let mut command = Command::new(program("impasto-player"));
    command.arg(studio.path("ball.impasto")).args("--size 320x240 --set light.azimuth=40".split(' '));
    let (player, _) = desktop.open(&mut command, &studio.render("ball.impasto --set light.azimuth=40"));
    desktop.close(player);
}

#[test]
fn the_window_paints_a_pipe_as_its_frames_come() {
    let (studio, desktop) = (Studio::new(), Desktop::start());
    let shots = [1, 2].map(|seed| view_of_land(seed, 0.0));
    let painted = shots.each_ref().map(|shot| studio.paint_frames(std::slice::from_ref(shot), "").remove(0));
    let mut command = studio.command("play - --input-format ppm_pipe --size 240x180");
    command.env("DISPLAY", &desktop.display).env("WINIT_X11_SCALE_FACTOR", "1").stdin(Stdio::piped());
    let mut player = Running(command.spawn().unwrap());
    let mut pipe = player.0.stdin.take().unwrap();
    for (shot, painted) in shots.iter().zip(&painted) {
        let frame =
            [b"P6 240 180 255\n".to_vec(), shot.pixels().flat_map(|pixel| &pixel.0[..3]).copied().collect()].concat();
        let is_shown = || {
            (0..4).for_each(|_| pipe.write_all(&frame).unwrap());
            difference(&desktop.screenshot(240, 180), painted) < 0.5
        };
        assert!(eventually(is_shown));
    }
    desktop.xdotool(&format!("windowfocus {}", desktop.xdotool("search --name Impasto").trim()));
    desktop.close(player);
}
