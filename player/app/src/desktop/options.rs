//! The options that choose how a scene looks, for `play`, `render` and `publish` alike.

use std::path::Path;

use anyhow::{Result, ensure};
use clap::builder::PossibleValuesParser;
use impasto_formats::scene::{Pose, Scene, is_of_layers};
use impasto_formats::style::Color;
use impasto_render::View;

use super::size::Size;

#[derive(Clone, Debug)]
enum Behind {
    /// A colour, or none.
    Plain(String),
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
    background: Option<Behind>,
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
    #[arg(long, value_name = "Z", value_parser = number_in(0.01, 1e4))]
    zoom: Option<f64>,
    /// Shows what the painting is made from
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(View::ALL.iter().map(|(name, _)| *name)))]
    view: Option<String>,
}

impl LookOptions {
    /// Lays those that were given over a scene.
    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        if let Some(style) = &self.style {
            (scene.style, scene.pam) = (style.clone(), String::new());
            forget(scene, is_of_layers);
        }
        let mut parts = Vec::new();
        for pam in &self.pams {
            let (part, file) = pam
                .split_once('=')
                .filter(|_| !Path::new(pam).exists())
                .map_or((None, &pam[..]), |own| (Some(own.0), own.1));
            ensure!(!file.is_empty(), "--pam {pam}: the file's name is missing; give a PAM or a painting");
            ensure!(
                !parts.contains(&part),
                "--pam {pam}: an earlier --pam is for the same place; give this one to a part, as PART=FILE"
            );
            parts.push(part);
            match part {
                Some(part) => scene.set.push(format!("parts.{part}.pam={file}")),
                None => {
                    // The PAM brings layers of its own.
                    forget(scene, |setting| is_of_layers(setting) && !setting.starts_with("parts."));
                    scene.pam = file.into();
                }
            }
        }
        scene.set.extend_from_slice(&self.settings);
        match self.background.clone() {
            Some(Behind::Plain(plain)) => scene.background = plain,
            Some(Behind::File(file)) => (scene.footage, scene.background) = (file, String::new()),
            None => {}
        }
        ensure!(
            self.clip.is_none() || scene.objects.len() < 2,
            "--clip: the scene has several objects; give each its own `clip`"
        );
        self.clip.iter().for_each(|clip| scene.objects.iter_mut().for_each(|object| object.clip = clip.clone()));
        self.view.iter().for_each(|view| scene.view = view.clone());
        scene.size = self.size.map(|size| size.in_pixels(self.dpi)).transpose()?.or(scene.size);
        if self.yaw.or(self.pitch).is_some() {
            scene.keys.clear();
        }
        (scene.camera.yaw, scene.camera.pitch) = (self.yaw.or(scene.camera.yaw), self.pitch.or(scene.camera.pitch));
        if let Some(zoom) = self.zoom {
            // Each other pose takes its zoom from one of these, unless it has its own.
            let has_view = scene.keys.is_empty() || scene.camera != Pose::default();
            let first = if has_view { &mut scene.camera } else { &mut scene.keys[0] };
            first.zoom.get_or_insert(1.0);
            let zooms = scene.keys.iter_mut().chain([&mut scene.camera]).filter_map(|pose| pose.zoom.as_mut());
            zooms.for_each(|own| *own = (*own * zoom).clamp(0.01, 1e4));
        }
        Ok(())
    }

    /// What a picture is to say of its size in print.
    pub fn dpi(&self) -> Option<f64> {
        self.size.map_or(self.dpi, |size| size.dpi(self.dpi))
    }

    /// The photo or the video that is to lie behind the model.
    pub fn background_file(&self) -> Option<&str> {
        if let Some(Behind::File(file)) = &self.background { Some(file) } else { None }
    }

    /// The first option given that only a model can have.
    pub fn needs_model(&self) -> Option<&'static str> {
        let given = [
            (self.yaw.is_some(), "--yaw"),
            (self.pitch.is_some(), "--pitch"),
            (self.view.as_ref().is_some_and(|view| view != View::ALL[0].0), "--view"),
            (self.clip.is_some(), "--clip"),
            (self.background_file().is_some(), "--background FILE"),
        ];
        given.into_iter().find_map(|(is_given, option)| is_given.then_some(option))
    }
}

/// Drops settings that were made for the scene's look.
fn forget(scene: &mut Scene, is_stale: fn(&str) -> bool) {
    let own = scene.objects.iter_mut().filter(|object| !object.has_own_look()).map(|object| &mut object.set);
    own.chain([&mut scene.set]).for_each(|settings| settings.retain(|setting| !is_stale(setting)));
}

/// A parser of numbers from `low` to `high`, which refuses `nan` too.
pub fn number_in(low: f64, high: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        text.parse()
            .ok()
            .filter(|number| (low..=high).contains(number))
            .ok_or(format!("use a number from {low} to {high}"))
    }
}

fn parse_background(text: &str) -> Result<Behind, String> {
    match text.parse::<Color>() {
        _ if text.eq_ignore_ascii_case("none") => Ok(Behind::Plain(text.into())),
        Ok(_) => Ok(Behind::Plain(text.into())),
        Err(_) if text == "-" || text.contains(['.', '/', '\\', '=']) || Path::new(text).exists() => {
            Ok(Behind::File(text.into()))
        }
        Err(error) => Err(format!("{error}, or none, or name a file")),
    }
}
