//! The options that choose how a model looks, for `play` and `render` alike.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use image::ImageDecoder;
use impasto_formats::asset::{Asset, Manifest};
use impasto_formats::pam::Pam;
use impasto_formats::style::{BUILT_IN, Style, built_in};
use impasto_render::{Background, Camera, Image, Look, Model, Shot, View};

/// The longest side of a texture that every WebGPU device offers.
const SIDE_MAX: u32 = 8192;

const DEFAULT_SIZE: [u32; 2] = [1024, 768];

#[derive(Clone, Debug)]
enum Behind {
    Plain(Background),
    File(PathBuf),
}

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
    /// The size in pixels [default: 1024x768, or that of a photo or a video]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<[u32; 2]>,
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
        let images = style.image_files().into_iter().map(|file| open_image(file.as_ref()));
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

    /// The photo or the video that is to lie behind the model.
    pub fn background_file(&self) -> Option<&Path> {
        if let Some(Behind::File(path)) = &self.background { Some(path) } else { None }
    }

    /// The magnification of the first frame.
    pub fn zoom(&self) -> f64 {
        self.zoom
    }

    /// The first option given that only a model can have.
    pub fn needs_model(&self) -> Option<&'static str> {
        let given = [
            (self.yaw.is_some(), "--yaw"),
            (self.pitch.is_some(), "--pitch"),
            (self.view != View::Painting, "--view"),
            (self.clip.is_some(), "--clip"),
            (self.background_file().is_some(), "--background FILE"),
        ];
        given.into_iter().find_map(|(is_given, option)| is_given.then_some(option))
    }

    /// An asset, playing the chosen clip.
    pub fn model(&self, asset: Asset) -> Result<Model> {
        let clips = &asset.manifest().clips;
        let Some(wanted) = &self.clip else { return Ok(Model::playing(asset, 0)?) };
        let named = |is_same: fn(&str, &str) -> bool| clips.iter().position(|(name, _)| is_same(name, wanted));
        let numbered = wanted.parse::<usize>().ok().filter(|number| (1..=clips.len()).contains(number));
        match named(|a, b| a == b).or(named(str::eq_ignore_ascii_case)).or(numbered.map(|number| number - 1)) {
            Some(clip) => Ok(Model::playing(asset, clip)?),
            None if wanted.eq_ignore_ascii_case("none") => Ok(asset.into()),
            None if clips.is_empty() => bail!("it has no animations; leave out --clip"),
            None => {
                let label = |(number, (name, _)): (usize, &(String, _))| match name.as_str() {
                    "" => number.to_string(),
                    name => format!("`{}`", name.escape_debug()),
                };
                bail!(
                    "it has no clip `{wanted}`; use none, or one of {}",
                    (1..).zip(clips).map(label).collect::<Vec<_>>().join(", ")
                )
            }
        }
    }

    /// The size in pixels. That of any `footage` is kept if it `is_exact`, and else only its proportions are.
    pub fn size(&self, manifest: Option<&Manifest>, footage: Option<[u32; 2]>, is_exact: bool) -> [u32; 2] {
        let picture = manifest.and_then(|manifest| manifest.picture).map(|picture| [picture.aspect, 1.0]);
        let fitted = |[width, height]: [f32; 2]| {
            let usual = ((DEFAULT_SIZE[0] * DEFAULT_SIZE[1]) as f32 / (width * height)).sqrt();
            let scale =
                if is_exact && footage.is_some() { 1.0 } else { usual }.min(SIDE_MAX as f32 / width.max(height));
            [width, height].map(|side| ((side * scale).round() as u32).clamp(1, SIDE_MAX))
        };
        self.size.or(footage.map(|size| size.map(|side| side as f32)).or(picture).map(fitted)).unwrap_or(DEFAULT_SIZE)
    }

    /// The first frame, framed for `size` so that any model stays whole through `orbit` degrees.
    pub fn shot(&self, manifest: Option<&Manifest>, [width, height]: [u32; 2], orbit: f64) -> Shot {
        let framing =
            |manifest| Camera::framing(manifest, f64::from(width) / f64::from(height), self.yaw, self.pitch, orbit);
        let mut shot = Shot::new(manifest.map_or_else(Camera::facing_footage, framing));
        shot.camera.zoom = self.zoom;
        shot.view = self.view;
        shot.background = match self.background {
            Some(Behind::Plain(background)) => background,
            // A photo's own transparency is kept.
            _ if manifest.is_none() => Background::None,
            _ => Background::Painted,
        };
        shot
    }
}

/// Reads a picture, and turns it upright. Errors name it.
pub fn open_image(path: &Path) -> Result<Image> {
    let decode = |reader: image::ImageReader<_>| {
        let mut decoder = reader.into_decoder()?;
        image::Limits::default().reserve(decoder.total_bytes())?;
        let (orientation, mut picture) = (decoder.orientation()?, image::DynamicImage::from_decoder(decoder)?);
        picture.apply_orientation(orientation);
        image::ImageResult::Ok(picture.into_rgba8())
    };
    let reader =
        image::ImageReader::open(path).and_then(image::ImageReader::with_guessed_format).map_err(crate::unreadable);
    let image = reader.and_then(|reader| {
        let picture = decode(reader)
            .map_err(|error| anyhow!("it cannot be read as a picture ({error}); save it again as PNG"))?;
        Image::new(picture.dimensions().into(), &picture).context("it has no pixels; save it again as PNG")
    });
    image.with_context(|| path.display().to_string())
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

fn parse_background(text: &str) -> Result<Behind, String> {
    match text.parse() {
        _ if text.eq_ignore_ascii_case("none") => Ok(Behind::Plain(Background::None)),
        Ok(color) => Ok(Behind::Plain(Background::Flat(color))),
        Err(_) if text == "-" || text.contains(['.', '/', '\\', '=']) || Path::new(text).exists() => {
            Ok(Behind::File(text.into()))
        }
        Err(error) => Err(format!("{error}, or none, or name a file")),
    }
}

fn view_parser() -> impl TypedValueParser<Value = View> {
    let find =
        |chosen: String| View::ALL.iter().find(|(name, _)| *name == chosen).map_or(View::Painting, |(_, view)| *view);
    PossibleValuesParser::new(View::ALL.iter().map(|(name, _)| *name)).map(find)
}
