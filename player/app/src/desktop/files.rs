//! Baked files, from a disk or from the web.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use impasto_formats::asset::Asset;
use impasto_formats::pam::Pam;
use impasto_formats::scene::{Object, Scene};
use impasto_render::Image;

use super::remote::Remote;
use crate::shelf::decode_image;
use crate::{Library, is_url};

/// Far more than any style, PAM or picture, so that a wrong file is not read whole.
const LEN_MAX: u64 = 256 << 20;

/// Gives the newest frame of a video and its time, if there has been one since it was last asked. It must not wait.
pub type Feed = Box<dyn FnMut() -> Result<Option<(Image, Duration)>> + Send>;

/// A photo, or a video.
pub struct Footage {
    /// What it shows first.
    pub frame: Image,
    /// What it will show.
    pub feed: Option<Feed>,
    /// Its length, if it can be opened again at any time.
    pub duration: Option<Duration>,
}

/// What a file is taken to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Kind {
    Model,
    Pam,
    Picture,
    Video,
    Scene,
    Style,
}

/// A library that a window can use. It is called on other threads, and may take long.
pub trait Desk: Library + Send + Sync {
    /// A photo, or a video that plays from `start` on.
    fn footage(&self, file: &str, _start: Duration) -> Result<Footage> {
        Ok(Footage { frame: Files::photo(file)?, feed: None, duration: None })
    }

    /// It must answer soon.
    fn kind(&self, file: &str) -> Kind {
        Files::kind_of(file)
    }

    /// The stage of its work in hand, and the share of that which is done, if that is known.
    fn progress(&self) -> Option<(&'static str, Option<f32>)> {
        None
    }
}

/// The library that bakes nothing.
pub struct Files;

/// What is said of a file that cannot be opened.
pub fn unreadable(error: std::io::Error) -> anyhow::Error {
    anyhow!("cannot be read: {error}; check the name and your permissions")
}

/// Opens an asset file. Errors name it.
pub fn open_asset(path: &Path) -> Result<Asset> {
    let asset = File::open(path).map_err(unreadable).and_then(|file| Ok(Asset::open(file)?));
    asset.with_context(|| path.display().to_string())
}

fn read(path: &Path) -> Result<Vec<u8>> {
    ensure!(!path.is_dir(), "this is a folder; name a file");
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(LEN_MAX).read_to_end(&mut bytes)).map_err(unreadable).map(|_| bytes)
}

/// Reads a PAM file. Errors name it.
pub fn open_pam(path: &Path) -> Result<Pam> {
    read(path).and_then(|bytes| Ok(Pam::decode(&bytes)?)).with_context(|| path.display().to_string())
}

fn ending(file: &str) -> String {
    let path = if is_url(file) { file.split(['?', '#']).next().unwrap_or(file) } else { file };
    Path::new(path).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The scene file that `input` is, or that it holds if it is a published site.
pub fn scene_file(input: &str) -> Option<String> {
    let page = input.split(['?', '#']).next().unwrap_or(input);
    match ending(input).as_str() {
        "toml" => Some(input.into()),
        "impasto" => None,
        "html" if is_url(input) => Some(crate::beside(page, "scene.toml")),
        _ if is_url(input) => Some(format!("{}/scene.toml", page.trim_end_matches('/'))),
        _ => Some(Path::new(input).join("scene.toml")).filter(|file| file.is_file())?.to_str().map(Into::into),
    }
}

impl Files {
    /// Footage that needs no ffmpeg.
    pub fn photo(file: &str) -> Result<Image> {
        let remedy = if is_url(file) { "open the site in a browser" } else { "use `impasto play`" };
        ensure!(
            !["mp4", "mov", "webm", "mkv"].contains(&ending(file).as_str()),
            "{file}: a video cannot be played from here; {remedy}"
        );
        decode_image(&Self.bytes(file)?, file)
    }

    /// By its name, and for TOML by its text.
    pub fn kind_of(file: &str) -> Kind {
        let is_style = || {
            !is_url(file)
                && read(file.as_ref()).is_ok_and(|text| !Scene::is_scene(&impasto_formats::text::decode(&text)))
        };
        match ending(file).as_str() {
            "pam" => Kind::Pam,
            "toml" if is_style() => Kind::Style,
            ending if image::ImageFormat::from_extension(ending).is_some() => Kind::Picture,
            _ if scene_file(file).is_some() => Kind::Scene,
            _ => Kind::Model,
        }
    }
}

impl Library for Files {
    fn bytes(&self, file: &str) -> Result<Vec<u8>> {
        let bytes = if is_url(file) { Remote::whole(file, LEN_MAX) } else { read(file.as_ref()) };
        let bytes = bytes.with_context(|| file.to_owned())?;
        ensure!(
            (bytes.len() as u64) < LEN_MAX,
            "{file}: it is too large to be a style, a PAM or a picture; check the name"
        );
        Ok(bytes)
    }

    fn asset(&self, Object { file, .. }: &Object) -> Result<Asset> {
        if is_url(file) {
            Asset::open(Remote::new(file)).with_context(|| file.clone())
        } else {
            open_asset(file.as_ref())
        }
    }
}

impl Desk for Files {}
