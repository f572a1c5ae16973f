//! The options that choose how a model looks, for `play` and `render` alike.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use impasto_formats::asset::Manifest;
use impasto_formats::pam::Pam;
use impasto_formats::style::{BUILT_IN, Style, built_in};
use impasto_render::{Background, Camera, Image, Look, Shot, View};

/// The longest side of a texture that every WebGPU device offers.
const SIDE_MAX: u32 = 8192;

const DEFAULT_SIZE: [u32; 2] = [1024, 768];

/// How a model is painted, and from where.
#[derive(Clone, Debug, clap::Parser)]
pub struct LookOptions {
    /// A built-in style, or a style file
    #[arg(long, value_name = "NAME|X.toml", default_value = BUILT_IN[0].0)]
    style: String,
    /// Paints in the brushwork of a painterly art map, or of a painting. PART=FILE gives a part its own
    #[arg(long = "pam", value_name = "[PART=]X.pam")]
    pams: Vec<String>,
    /// Changes one key of the style, such as light.azimuth=30 or transition=off
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,
    /// The size in pixels [default: 1024x768, or as many pixels in a picture's proportions]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<[u32; 2]>,
    /// A flat colour such as '#203040', or none for transparency [default: the style's backdrop]
    #[arg(long, value_name = "none|COLOUR", value_parser = parse_background)]
    background: Option<Background>,
    /// The angle around the model, from +Z [default: its best side]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = number_in(-1e6, 1e6))]
    yaw: Option<f64>,
    /// The angle above the model [default: suits its shape]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = number_in(-90.0, 90.0))]
    pitch: Option<f64>,
    /// Magnifies about the picture's centre
    #[arg(long, value_name = "Z", default_value = "1", value_parser = number_in(0.01, 1e4))]
    zoom: f64,
    /// Shows what the painting is made from
    #[arg(long, value_name = "NAME", default_value = View::ALL[0].0, value_parser = view_parser())]
    view: View,
}

impl LookOptions {
    /// The chosen style, with its maps as `open` gives them.
    pub fn look(&self, open: impl Fn(&Path) -> Result<Pam>) -> Result<Look> {
        let style = self.style()?;
        let images = style.image_files().into_iter().map(|file| open_image(file).with_context(|| file.to_owned()));
        let images = images.collect::<Result<_>>()?;
        Ok(Look {
            pams: style.pam_files().into_iter().map(|file| open(file.as_ref())).collect::<Result<_>>()?,
            images,
            style,
        })
    }

    /// The chosen style, with every `--pam` and `--set` applied.
    pub fn style(&self) -> Result<Style> {
        let text = built_in(&self.style).map(str::to_owned).or_else(|unknown| {
            std::fs::read_to_string(&self.style).map_err(|error| match self.style.contains(['.', '/', '\\']) {
                _ if error.kind() == std::io::ErrorKind::InvalidData => {
                    anyhow!("it is not UTF-8 text; save it again as UTF-8")
                }
                true => crate::unreadable(error),
                false => unknown.into(),
            })
        });
        let mut style = text.and_then(|text| Ok(Style::from_toml(&text)?)).with_context(|| self.style.clone())?;
        // A style file names other files from its own folder.
        let folder = Path::new(&self.style).parent().unwrap_or(Path::new(""));
        style.files_mut().for_each(|file| *file = folder.join(&file).to_string_lossy().into_owned());
        let mut settings: Vec<String> = Vec::new();
        for pam in &self.pams {
            let (key, file) = match pam.split_once('=').filter(|_| !Path::new(pam).exists()) {
                Some((part, file)) => (format!("parts.{part}.pam="), file),
                None => ("pam.file=".to_owned(), pam.as_str()),
            };
            ensure!(!file.is_empty(), "--pam {pam}: the file's name is missing; give a PAM or a painting");
            let is_second = settings.iter().any(|earlier| earlier.starts_with(&key));
            ensure!(
                !is_second,
                "--pam {pam}: an earlier --pam is for the same place; give this one to a part, as PART=FILE"
            );
            settings.push(key + file);
        }
        style.set(settings.iter().chain(&self.settings).map(String::as_str)).context("--set")?;
        Ok(style)
    }

    /// The size in pixels.
    pub fn size(&self, manifest: &Manifest) -> [u32; 2] {
        let pixels = (DEFAULT_SIZE[0] * DEFAULT_SIZE[1]) as f32;
        let fitted = |aspect: f32| {
            [aspect, aspect.recip()].map(|ratio| ((pixels * ratio).sqrt().round() as u32).clamp(1, SIDE_MAX))
        };
        self.size.or(manifest.picture.map(|picture| fitted(picture.aspect))).unwrap_or(DEFAULT_SIZE)
    }

    /// The first frame, framed for `size` so that the model stays whole through `orbit` degrees.
    pub fn shot(&self, manifest: &Manifest, [width, height]: [u32; 2], orbit: f64) -> Shot {
        let mut shot =
            Shot::new(Camera::framing(manifest, f64::from(width) / f64::from(height), self.yaw, self.pitch, orbit));
        shot.camera.zoom = self.zoom;
        shot.view = self.view;
        shot.background = self.background.unwrap_or(Background::Painted);
        shot
    }
}

fn open_image(file: &str) -> Result<Image> {
    let reader =
        image::ImageReader::open(file).and_then(image::ImageReader::with_guessed_format).map_err(crate::unreadable)?;
    let picture = reader
        .decode()
        .map_err(|error| anyhow!("it cannot be read as a picture ({error}); save it again as PNG"))?
        .into_rgba8();
    Image::new(picture.dimensions().into(), &picture).context("it has no pixels; save it again as PNG")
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

fn parse_size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=SIDE_MAX).contains(side));
    let size = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or(format!("use WIDTHxHEIGHT, such as 1920x1080, with sides of at most {SIDE_MAX}"))
}

fn parse_background(text: &str) -> Result<Background, String> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(Background::None);
    }
    text.parse().map(Background::Flat).map_err(|error| format!("{error}, or none"))
}

fn view_parser() -> impl TypedValueParser<Value = View> {
    let find =
        |chosen: String| View::ALL.iter().find(|(name, _)| *name == chosen).map_or(View::Painting, |(_, view)| *view);
    PossibleValuesParser::new(View::ALL.iter().map(|(name, _)| *name)).map(find)
}
