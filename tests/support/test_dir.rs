//! A temporary folder in which a test runs commands.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;

use image::{DynamicImage, RgbaImage};
use impasto_benches::command::{ffmpeg, impasto, read_json, run};
use impasto_formats::pam::Pam;
use serde_json::Value;

use super::models::ribbed_ball;

/// The size of [`TestDir::render`]'s pictures.
pub const USUAL_SIZE: [u32; 2] = [320, 240];
/// A cheap size, for pictures that are only compared with each other.
pub const THUMBNAIL_SIZE: [u32; 2] = [48, 96];

/// A folder that is deleted when the test ends. Files are named from it, and commands run in it and keep their cache
/// in its `cache`. A command line is given as one string, and is split at spaces.
pub struct TestDir(tempfile::TempDir);

impl TestDir {
    /// A folder that holds the [`ribbed_ball`] as `ball.obj`, and `wash.toml`. That is `oil` with no strokes, the
    /// cheapest style, for tests that are not about the painting.
    pub fn new() -> Self {
        let dir = Self(tempfile::tempdir().unwrap());
        dir.write("ball.obj", ribbed_ball());
        dir.write("wash.toml", "layers = []");
        dir
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and creates any folder in its name.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn json(&self, name: &str) -> Value {
        read_json(&self.path(name)).unwrap()
    }

    pub fn picture(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    pub fn save(&self, name: &str, picture: &RgbaImage) {
        picture.save(self.path(name)).unwrap();
    }

    /// Saves a picture without its alpha, which JPEG cannot hold.
    pub fn save_jpeg(&self, name: &str, picture: RgbaImage) {
        DynamicImage::from(picture).into_rgb8().save(self.path(name)).unwrap();
    }

    /// Saves `frames` as `in/0.png` and on, in place of any earlier ones.
    pub fn save_frames(&self, frames: &[RgbaImage]) {
        _ = std::fs::remove_dir_all(self.path("in"));
        std::fs::create_dir(self.path("in")).unwrap();
        for (number, frame) in frames.iter().enumerate() {
            self.save(&format!("in/{number}.png"), frame);
        }
    }

    /// The names of what is in a `folder`, in order.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().unwrap();
        let names: BTreeSet<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.into_iter().collect()
    }

    /// The files of the cache that have an `extension`.
    pub fn cached(&self, extension: &str) -> Vec<PathBuf> {
        let files = self.list("cache").into_iter().map(|name| self.path("cache").join(name));
        files.filter(|file| file.extension().is_some_and(|found| found == extension)).collect()
    }

    /// `impasto` with these arguments, and with no display.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = impasto(self.0.path());
        command.args(arguments.split_whitespace()).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Runs `impasto`, which must succeed, and returns its standard output.
    pub fn run(&self, arguments: &str) -> String {
        run(&mut self.command(arguments)).unwrap()
    }

    /// Runs `impasto`, which must succeed, and returns its standard error.
    pub fn warnings(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        let warnings = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{arguments}: {warnings}");
        warnings
    }

    pub fn ffmpeg(&self, arguments: &str) {
        run(ffmpeg(self.0.path()).args(arguments.split_whitespace())).unwrap();
    }

    /// What `impasto info --json` says of a file.
    pub fn info(&self, name: &str) -> Value {
        serde_json::from_str(&self.run(&format!("info {name} --json"))).unwrap()
    }

    /// Each case is the arguments of a command, and some of its message. The command must exit with 1, print one line
    /// that holds that text, and leave no file outside the cache.
    pub fn assert_refuses(&self, cases: &[(&str, &str)]) {
        let files = || Vec::from_iter(self.list("").into_iter().filter(|name| name != "cache"));
        let files_before = files();
        for (arguments, expected) in cases {
            let output = self.command(arguments).output().unwrap();
            let message = String::from_utf8(output.stderr).unwrap();
            assert_eq!(output.status.code(), Some(1), "{arguments}: {message}");
            assert!(message.contains(expected), "{arguments}: {message}");
            assert_eq!(message.lines().count(), 1, "{arguments}: {message}");
            assert_eq!(files(), files_before, "{arguments}");
        }
    }

    /// Saves `painting` as `NAME.png`, and learns `NAME.pam` from it.
    pub fn learn(&self, name: &str, painting: &RgbaImage, options: &str) -> Pam {
        self.save(&format!("{name}.png"), painting);
        self.run(&format!("learn {name}.png -o {name}.pam {options}"));
        Pam::decode(&self.read(&format!("{name}.pam"))).unwrap()
    }

    /// One picture of an input, which may be followed by options.
    pub fn render_at(&self, input: &str, [width, height]: [u32; 2]) -> RgbaImage {
        self.run(&format!("render {input} -o out.png --size {width}x{height}"));
        self.picture("out.png")
    }

    /// One picture at the [`USUAL_SIZE`].
    pub fn render(&self, input: &str) -> RgbaImage {
        self.render_at(input, USUAL_SIZE)
    }

    /// One picture at the [`THUMBNAIL_SIZE`].
    pub fn thumbnail(&self, input: &str) -> RgbaImage {
        self.render_at(input, THUMBNAIL_SIZE)
    }

    /// All the frames of an input, which may be followed by options. Their statistics go to `stats.json`.
    pub fn frames(&self, input: &str) -> Vec<RgbaImage> {
        self.run(&format!("render {input} -o out/%d.png --stats stats.json"));
        (0..self.frame_stats().len()).map(|number| self.picture(&format!("out/{number}.png"))).collect()
    }

    /// The one frame of a photo, at its own size. Its statistics go to `stats.json`.
    pub fn paint_photo(&self, input: &str) -> RgbaImage {
        self.frames(input).remove(0)
    }

    /// Paints `frames` as a video. The statistics go to `stats.json`.
    pub fn paint_frames(&self, frames: &[RgbaImage], options: &str) -> Vec<RgbaImage> {
        self.save_frames(frames);
        self.frames(&format!("in/%d.png {options}"))
    }

    /// The record of each frame in `stats.json`.
    pub fn frame_stats(&self) -> Vec<Value> {
        self.json("stats.json")["frames"].as_array().unwrap().clone()
    }

    /// The number of strokes in each frame of `stats.json`.
    pub fn stroke_counts(&self) -> Vec<u64> {
        self.frame_stats().iter().map(|frame| frame["strokes"].as_u64().unwrap()).collect()
    }

    /// The numbers of the frames of `stats.json` that follow a scene cut.
    pub fn scene_cuts(&self) -> Vec<usize> {
        let stats = self.frame_stats();
        (0..stats.len()).filter(|&frame| stats[frame]["cut"] == true).collect()
    }
}
