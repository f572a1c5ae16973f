//! A folder to work in, with a small model, and ways to look at pictures.

use std::f32::consts::PI;
use std::fmt::Write;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use image::{Rgba, RgbaImage};
use impasto_benches::command::{ffmpeg, impasto, read_json, run};
use impasto_formats::hash::{noise, random};
use impasto_formats::pam::Pam;

pub struct Studio(tempfile::TempDir);

impl Studio {
    /// Holds `ball.obj`: a ribbed ball, red above and blue below, with a yellow stripe towards +X.
    pub fn new() -> Self {
        const STEPS: usize = 64;
        let mut obj = String::new();
        for (row, column) in (0..=STEPS).flat_map(|row| (0..STEPS).map(move |column| (row, column))) {
            let (down, around) = (PI * row as f32 / STEPS as f32, 2.0 * PI * column as f32 / STEPS as f32);
            let ring = down.sin() * (1.0 + 0.04 * (8.0 * around).cos());
            let color = if around.cos() > 0.95 {
                "0.9 0.8 0.1"
            } else if row < STEPS / 2 {
                "0.85 0.15 0.1"
            } else {
                "0.15 0.3 0.9"
            };
            writeln!(obj, "v {} {} {} {color}", ring * around.cos(), down.cos(), ring * around.sin()).unwrap();
        }
        for (row, column) in (0..STEPS).flat_map(|row| (0..STEPS).map(move |column| (row, column))) {
            let [a, b] = [column, (column + 1) % STEPS].map(|column| 1 + row * STEPS + column);
            writeln!(obj, "f {a} {b} {} {}", b + STEPS, a + STEPS).unwrap();
        }
        let studio = Self(tempfile::tempdir().unwrap());
        studio.write("ball.obj", obj);
        studio
    }

    /// Also holds `ball.impasto`.
    pub fn with_asset() -> Self {
        let studio = Self::new();
        studio.run("bake ball.obj -o ball.impasto --points 40000");
        studio
    }

    /// Also holds `dusk.png`, and `dusk.pam` that was learned from it.
    pub fn with_pam() -> Self {
        let studio = Self::with_asset();
        studio.learn("dusk", &painting(DUSK, 30.0, 6.0), "");
        studio
    }

    /// Saves `NAME.png`, and learns `NAME.pam` from it.
    pub fn learn(&self, name: &str, painting: &RgbaImage, options: &str) -> Pam {
        self.save(&format!("{name}.png"), painting);
        self.run(&format!("learn {name}.png -o {name}.pam {options}"));
        Pam::decode(&std::fs::read(self.path(&format!("{name}.pam"))).unwrap()).unwrap()
    }

    pub fn save(&self, name: &str, picture: &RgbaImage) {
        picture.save(self.path(name)).unwrap();
    }

    /// Each command must exit with 1 and one line that holds its text, and write nothing.
    pub fn assert_refuses(&self, cases: &[(&str, &str)]) {
        let listing =
            || self.path("").read_dir().unwrap().filter(|entry| entry.as_ref().unwrap().file_name() != "cache").count();
        let before = listing();
        for (words, expected) in cases {
            let output = self.command(words).output().unwrap();
            let message = String::from_utf8(output.stderr).unwrap();
            let is_clear = message.contains(expected) && message.lines().count() == 1;
            assert!(output.status.code() == Some(1) && is_clear && listing() == before, "{words}: {message}");
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = impasto(self.0.path());
        command.args(words.split_whitespace()).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    pub fn run(&self, words: &str) -> String {
        run(&mut self.command(words)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        read_json(&self.path(name)).unwrap()
    }

    pub fn picture(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    /// Saves `frames` as `in/0.png` and on, paints them, and writes `stats.json`.
    pub fn paint_frames(&self, frames: &[RgbaImage], options: &str) -> Vec<RgbaImage> {
        _ = std::fs::remove_dir_all(self.path("in"));
        std::fs::create_dir(self.path("in")).unwrap();
        frames.iter().enumerate().for_each(|(number, frame)| self.save(&format!("in/{number}.png"), frame));
        self.frames(&format!("in/%d.png {options}"))
    }

    /// All the frames of `input` with its options. It writes `stats.json`.
    pub fn frames(&self, input: &str) -> Vec<RgbaImage> {
        self.run(&format!("render {input} -o out/%d.png --stats stats.json"));
        (0..self.strokes().len()).map(|number| self.picture(&format!("out/{number}.png"))).collect()
    }

    /// Those of each frame in `stats.json`.
    pub fn strokes(&self) -> Vec<f64> {
        self.json("stats.json")["frames"]
            .as_array()
            .unwrap()
            .iter()
            .map(|frame| frame["strokes"].as_f64().unwrap())
            .collect()
    }

    pub fn ffmpeg(&self, words: &str) {
        run(ffmpeg(self.0.path()).args(words.split_whitespace())).unwrap();
    }

    /// `input` and its options, at 320 by 240.
    pub fn render(&self, input: &str) -> RgbaImage {
        self.run(&format!("render {input} -o out.png --size 320x240"));
        self.picture("out.png")
    }
}

/// From deep blue to pale yellow, and from dark green to light green.
pub const DUSK: [[u8; 3]; 2] = [[25, 35, 110], [235, 220, 140]];
pub const MOSS: [[u8; 3]; 2] = [[15, 70, 20], [140, 235, 130]];

/// 640 by 480 pixels that lighten to the right, in strokes `width` wide that run at `degrees`.
pub fn painting([dark, light]: [[u8; 3]; 2], degrees: f32, width: f32) -> RgbaImage {
    let (sin, cos) = degrees.to_radians().sin_cos();
    RgbaImage::from_fn(640, 480, |x, y| {
        let (x, y) = (x as f32, y as f32);
        let (along, across) = ((x * cos - y * sin) / width + 500.0, (x * sin + y * cos) / width + 500.0);
        let stroke = 70.0 * (noise(1, along / 7.0, across * 1.5) - 0.5);
        let channel =
            |c: usize| (f32::from(dark[c]) + (f32::from(light[c]) - f32::from(dark[c])) * x / 640.0 + stroke) as u8;
        Rgba([channel(0), channel(1), channel(2), 255])
    })
}

/// The colour of an endless landscape of patches, with shapes at every size.
pub fn land(seed: u32, x: f32, y: f32) -> Rgba<u8> {
    let octave = |stream: u32, size: f32| noise(8 * seed + stream, x / size + 500.0, y / size + 500.0) - 0.5;
    let light = 45.0 * octave(0, 34.0).signum() + 60.0 * octave(1, 11.0) + 25.0 * octave(2, 4.0);
    let [red, green, blue] = [3, 4, 5].map(|stream| (130.0 + light + 90.0 * octave(stream, 70.0)) as u8);
    Rgba([red, green, blue, 255])
}

/// 240 by 180 pixels of that, from `left` on.
pub fn view_of_land(seed: u32, left: f32) -> RgbaImage {
    RgbaImage::from_fn(240, 180, |x, y| land(seed, x as f32 + left, y as f32))
}

/// `picture`, with `color` wherever `is_marked`.
pub fn drawn_on(picture: &RgbaImage, color: [u8; 3], is_marked: impl Fn(u32, u32) -> bool) -> RgbaImage {
    let ink = Rgba([color[0], color[1], color[2], 255]);
    RgbaImage::from_fn(picture.width(), picture.height(), |x, y| if is_marked(x, y) { ink } else { picture[(x, y)] })
}

/// Coloured hills, 100 units wide, with their corner at `origin` and Z up.
pub fn hills(count: u32, origin: [f64; 3]) -> Vec<u8> {
    let properties = ["double x", "double y", "double z", "uchar red", "uchar green", "uchar blue"];
    let properties = properties.map(|property| format!("property {property}\n")).concat();
    let header = format!("ply\nformat binary_little_endian 1.0\nelement vertex {count}\n{properties}end_header\n");
    let point = |i: u32| {
        // Half of the points crowd the middle, a thousand times as closely.
        let [x, y] =
            [0, 1].map(|axis| (f64::from(random(i, axis)) - 0.5) * if i.is_multiple_of(2) { 100.0 } else { 3.0 });
        let place = [x, y, 4.0 * (x / 9.0).sin() * (y / 7.0).sin()];
        // Sums with any origin here are exact.
        let bytes = [0, 1, 2].map(|axis| ((place[axis] * 65_536.0).round() / 65_536.0 + origin[axis]).to_le_bytes());
        let color = [1, 2, 3].map(|seed| (255.0 * noise(seed, 4.0 * x as f32, 4.0 * y as f32)) as u8);
        [bytes.as_flattened(), &color].concat()
    };
    header.into_bytes().into_iter().chain((0..count).flat_map(point)).collect()
}

/// The mean difference of a channel, out of 255.
pub fn difference(a: &RgbaImage, b: &RgbaImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / (0.75 * a.len() as f64)
}

/// The mean colour of the 11 by 11 pixels about a place given as shares of the picture.
pub fn color_near(picture: &RgbaImage, x: f32, y: f32) -> [u32; 3] {
    let (x, y) = ((x * picture.width() as f32) as u32 - 5, (y * picture.height() as f32) as u32 - 5);
    [0, 1, 2].map(|channel| (0..121).map(|i| u32::from(picture[(x + i % 11, y + i / 11)][channel])).sum::<u32>() / 121)
}

/// Whether the ball's stripe faces the camera.
pub fn shows_the_stripe(picture: &RgbaImage) -> bool {
    let [red, green, blue] = color_near(picture, 0.52, 0.42);
    3 * green > 2 * red && 2 * blue < green
}

/// The left, top, right and bottom of what is opaque, as shares of the picture, without the
/// outermost `strays` of it on each side.
pub fn extent(picture: &RgbaImage, strays: f32) -> [f32; 4] {
    let opaque = picture.enumerate_pixels().filter(|(.., pixel)| pixel[3] > 127);
    let (mut xs, mut ys): (Vec<u32>, Vec<u32>) = opaque.map(|(x, y, _)| (x, y)).unzip();
    xs.sort_unstable();
    ys.sort_unstable();
    let (first, (width, height)) = ((xs.len() as f32 * strays) as usize, picture.dimensions());
    let last = xs.len() - 1 - first;
    [(xs[first], width), (ys[first], height), (xs[last] + 1, width), (ys[last] + 1, height)]
        .map(|(at, side)| at as f32 / side as f32)
}

pub fn assert_well_framed(picture: &RgbaImage, name: &str) {
    let [left, top, right, bottom] = extent(picture, 0.01);
    assert!(left.min(top) > 0.01 && right.max(bottom) < 0.99, "{name} is cut off");
    assert!((right - left).max(bottom - top) > 0.68, "{name} is small");
    assert!((left + right - 1.0).abs().max((top + bottom - 1.0).abs()) < 0.2, "{name} is off centre");
}

/// Far longer than a frame takes, even when other tests share a software GPU.
const PATIENCE: Duration = Duration::from_secs(180);

/// Ends its process when the test does, even by failing.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Running {
    /// Whether it uses next to no processor for a second.
    #[cfg(target_os = "linux")]
    pub fn is_idle(&self) -> bool {
        let ticks = || {
            let facts = std::fs::read_to_string(format!("/proc/{}/stat", self.0.id())).unwrap();
            facts.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum::<u64>()
        };
        let before = ticks();
        std::thread::sleep(Duration::from_secs(1));
        ticks() - before < 2
    }
}

pub fn eventually(mut holds: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !holds() {
        if start.elapsed() > PATIENCE {
            return false;
        }
        std::thread::sleep(Duration::from_millis(200));
    }
    true
}
