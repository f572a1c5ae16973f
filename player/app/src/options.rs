//! The options that choose how a scene looks, for `play`, `render` and `publish` alike.

use std::path::Path;

use anyhow::{Result, ensure};
use clap::builder::PossibleValuesParser;
use impasto_formats::scene::{Pose, Scene, is_of_layers};
use impasto_formats::style::Color;
use impasto_render::View;

use crate::size::Size;

const ZOOM_MIN: f64 = 0.01;
const ZOOM_MAX: f64 = 1e4;

/// The value of `--background`.
#[derive(Clone, Debug)]
enum BackgroundOption {
    /// A colour, or `none`.
    Plain(String),
    /// A photo or a video.
    File(String),
}

/// How a model is painted, and from where.
#[derive(Clone, Debug, clap::Parser)]
pub struct LookOptions {
    /// A built-in style from `impasto styles`, or a style file [default: oil]
    #[arg(long, value_name = "NAME|X.toml")]
    style: Option<String>,
    /// Paints like this painting: a JPEG or a PNG of it, or a PAM from `impasto learn`. PART=FILE gives a part its own
    #[arg(long = "pam", value_name = "[PART=]FILE")]
    pams: Vec<String>,
    /// Changes one key of the style, such as brush=0.7 for finer strokes, or light.azimuth=30
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,
    /// The size in pixels, or on paper such as 30x40cm, A3 or A3-landscape [default: 1024x768, or a photo's or a video's]
    #[arg(long, value_name = "WxH", value_parser = Size::parse)]
    size: Option<Size>,
    /// The pixels in an inch of a print [default: 300 for a size on paper]
    #[arg(long, value_name = "N", value_parser = number_in(1.0, 10_000.0))]
    dpi: Option<f64>,
    /// A flat colour such as '#203040', a photo or a video, or none for transparency [default: the style's backdrop]
    #[arg(long, value_name = "none|COLOUR|FILE", value_parser = parse_background)]
    background: Option<BackgroundOption>,
    /// The animation to play, by its name or its number from 1, or none [default: the first]
    #[arg(long, value_name = "NAME")]
    clip: Option<String>,
    /// The angle around the model, from +Z [default: its best side]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = number_in(-1e6, 1e6))]
    yaw: Option<f64>,
    /// The angle above the model [default: suits its shape]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = number_in(-90.0, 90.0))]
    pitch: Option<f64>,
    /// Magnifies about the picture's centre
    #[arg(long, value_name = "Z", value_parser = number_in(ZOOM_MIN, ZOOM_MAX))]
    zoom: Option<f64>,
    /// Shows what the painting is made from
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(View::ALL.iter().map(|(name, _)| *name)))]
    view: Option<String>,
}

impl LookOptions {
    /// Changes a scene by each option that was given.
    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        if let Some(style) = &self.style {
            scene.style = style.clone();
            scene.pam.clear();
            drop_settings(scene, is_of_layers);
        }
        self.apply_pams(scene)?;
        scene.set.extend_from_slice(&self.settings);

        match &self.background {
            Some(BackgroundOption::Plain(background)) => scene.background = background.clone(),
            Some(BackgroundOption::File(file)) => {
                scene.footage = file.clone();
                scene.background.clear();
            }
            None => {}
        }
        if let Some(clip) = &self.clip {
            ensure!(scene.objects.len() < 2, "--clip: the scene has several objects; give each its own `clip`");
            if let Some(object) = scene.objects.first_mut() {
                object.clip = clip.clone();
            }
        }
        if let Some(view) = &self.view {
            scene.view = view.clone();
        }
        if let Some(size) = self.size {
            scene.size = Some(size.in_pixels(self.dpi)?);
        }

        // An angle asks for one fixed view, and so replaces the camera's path.
        if self.yaw.is_some() || self.pitch.is_some() {
            scene.keys.clear();
        }
        scene.camera.yaw = self.yaw.or(scene.camera.yaw);
        scene.camera.pitch = self.pitch.or(scene.camera.pitch);
        if let Some(zoom) = self.zoom {
            magnify_all_poses(scene, zoom);
        }
        Ok(())
    }

    fn apply_pams(&self, scene: &mut Scene) -> Result<()> {
        let mut parts_seen = Vec::new();
        for argument in &self.pams {
            // The name of a file may itself hold an equals sign.
            let (part, file) = match argument.split_once('=') {
                Some((part, file)) if !Path::new(argument).exists() => (Some(part), file),
                _ => (None, argument.as_str()),
            };
            ensure!(!file.is_empty(), "--pam {argument}: the file's name is missing; give a PAM or a painting");
            ensure!(
                !parts_seen.contains(&part),
                "--pam {argument}: an earlier --pam is for the same place; give this one to a part, as PART=FILE"
            );
            parts_seen.push(part);

            if let Some(part) = part {
                scene.set.push(format!("parts.{part}.pam={file}"));
            } else {
                // A PAM for the whole model brings its own layers.
                drop_settings(scene, |setting| is_of_layers(setting) && !setting.starts_with("parts."));
                scene.pam = file.into();
            }
        }
        Ok(())
    }

    /// The print density to record in a saved picture.
    pub fn dpi(&self) -> Option<f64> {
        match self.size {
            Some(size) => size.dpi(self.dpi),
            None => self.dpi,
        }
    }

    /// The photo or the video that is to lie behind the model.
    pub fn background_file(&self) -> Option<&str> {
        match &self.background {
            Some(BackgroundOption::File(file)) => Some(file),
            _ => None,
        }
    }
}

/// Drops the stale settings of the scene, and of each object that has the scene's look.
fn drop_settings(scene: &mut Scene, is_stale: fn(&str) -> bool) {
    scene.set.retain(|setting| !is_stale(setting));
    for object in &mut scene.objects {
        if !object.has_own_look() {
            object.set.retain(|setting| !is_stale(setting));
        }
    }
}

/// Multiplies the zoom of the scene's view and of every key by `factor`.
fn magnify_all_poses(scene: &mut Scene, factor: f64) {
    // A pose with no zoom inherits one, so only the first pose must be given a zoom to multiply.
    let has_still_view = scene.keys.is_empty() || scene.camera != Pose::default();
    let first_pose = if has_still_view { &mut scene.camera } else { &mut scene.keys[0] };
    first_pose.zoom.get_or_insert(1.0);

    for pose in scene.keys.iter_mut().chain([&mut scene.camera]) {
        if let Some(zoom) = &mut pose.zoom {
            *zoom = (*zoom * factor).clamp(ZOOM_MIN, ZOOM_MAX);
        }
    }
}

/// A parser of numbers from `low` to `high`, which refuses `nan` too.
pub fn number_in(low: f64, high: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| match text.parse() {
        Ok(number) if (low..=high).contains(&number) => Ok(number),
        _ => Err(format!("use a number from {low} to {high}")),
    }
}

fn parse_background(text: &str) -> Result<BackgroundOption, String> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(BackgroundOption::Plain(text.into()));
    }
    let Err(color_error) = text.parse::<Color>() else { return Ok(BackgroundOption::Plain(text.into())) };
    let looks_like_file = text == "-" || text.contains(['.', '/', '\\', '=']) || Path::new(text).exists();
    if looks_like_file {
        Ok(BackgroundOption::File(text.into()))
    } else {
        Err(format!("{color_error}, or none, or name a file"))
    }
}
