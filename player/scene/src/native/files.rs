//! Files that need no baking, from a disk or from the web.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use impasto_formats::asset::Asset;
use impasto_formats::pam::Pam;
use impasto_formats::scene::{Object, Scene};
use impasto_formats::text;
use impasto_render::Image;

use super::http::fetch_whole;
use super::remote::RemoteFile;
use crate::decode::decode_image;
use crate::error::{Error, Result};
use crate::location::{is_url, resolve, without_query};
use crate::source::AssetSource;

/// Far more than any style, PAM or picture has, so that a wrong file is not read whole.
const SMALL_FILE_BYTES_MAX: u64 = 256 << 20;
const VIDEO_EXTENSIONS: [&str; 4] = ["mp4", "mov", "webm", "mkv"];
/// The scene file of a published site.
const SITE_SCENE: &str = "scene.toml";

/// What a file is taken to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// An asset, or a mesh or a scan to bake.
    Model,
    /// A painterly art map.
    Pam,
    /// A photo or a painting.
    Picture,
    /// A video.
    Video,
    /// A scene file, or a published site.
    Scene,
    /// A style file.
    Style,
}

/// The source that opens paths and URLs as they are, and bakes nothing.
pub struct FileSource;

impl FileSource {
    /// Reads footage that needs no ffmpeg.
    pub fn photo(file: &str) -> Result<Image> {
        if VIDEO_EXTENSIONS.contains(&extension_of(file).as_str()) {
            let remedy = if is_url(file) { "open the site in a browser" } else { "use `impasto play`" };
            return Err(Error::VideoUnsupported { file: file.into(), remedy });
        }
        decode_image(&Self.bytes(file)?, file)
    }

    /// Judges a file by its name, and a local TOML file by its text too.
    pub fn kind_of(file: &str) -> FileKind {
        let extension = extension_of(file);
        if extension == "pam" {
            FileKind::Pam
        } else if extension == "toml" && is_local_style(file) {
            FileKind::Style
        } else if image::ImageFormat::from_extension(&extension).is_some() {
            FileKind::Picture
        } else if scene_file(file).is_some() {
            FileKind::Scene
        } else {
            FileKind::Model
        }
    }
}

impl AssetSource for FileSource {
    fn bytes(&self, file: &str) -> Result<Vec<u8>> {
        let bytes = if is_url(file) {
            fetch_whole(file, SMALL_FILE_BYTES_MAX)
                .map_err(|source| Error::Unfetchable { file: file.into(), source })?
        } else {
            read_small_file(file.as_ref())?
        };
        if bytes.len() as u64 >= SMALL_FILE_BYTES_MAX {
            return Err(Error::TooLarge { file: file.into() });
        }
        Ok(bytes)
    }

    fn asset(&self, object: &Object) -> Result<Asset> {
        let file = &object.file;
        if is_url(file) {
            Asset::open(RemoteFile::new(file)).map_err(|source| Error::Asset { file: file.clone(), source })
        } else {
            open_asset(file.as_ref())
        }
    }
}

/// Opens a local asset file.
pub fn open_asset(path: &Path) -> Result<Asset> {
    let file = File::open(path).map_err(|source| Error::Unreadable { file: name_of(path), source })?;
    Asset::open(file).map_err(|source| Error::Asset { file: name_of(path), source })
}

/// Reads a local PAM file.
pub fn open_pam(path: &Path) -> Result<Pam> {
    let bytes = read_small_file(path)?;
    Pam::decode(&bytes).map_err(|source| Error::Pam { file: name_of(path), source })
}

/// The scene file that `input` is, or that it holds if it is a published site.
pub fn scene_file(input: &str) -> Option<String> {
    match extension_of(input).as_str() {
        "toml" => Some(input.into()),
        "impasto" => None,
        "html" if is_url(input) => Some(resolve(input, SITE_SCENE)),
        _ if is_url(input) => {
            let site = without_query(input).trim_end_matches('/');
            Some(format!("{site}/{SITE_SCENE}"))
        }
        _ => {
            let file = Path::new(input).join(SITE_SCENE);
            if file.is_file() { file.to_str().map(Into::into) } else { None }
        }
    }
}

/// Reads a file, but no more than [`SMALL_FILE_BYTES_MAX`] of it.
fn read_small_file(path: &Path) -> Result<Vec<u8>> {
    if path.is_dir() {
        return Err(Error::IsFolder { file: name_of(path) });
    }
    let unreadable = |source| Error::Unreadable { file: name_of(path), source };
    let file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    file.take(SMALL_FILE_BYTES_MAX).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

fn is_local_style(file: &str) -> bool {
    !is_url(file) && read_small_file(file.as_ref()).is_ok_and(|bytes| !Scene::is_scene(&text::decode(&bytes)))
}

/// The extension of a path or a URL in lower case, or nothing.
fn extension_of(file: &str) -> String {
    let path = if is_url(file) { without_query(file) } else { file };
    Path::new(path).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn name_of(path: &Path) -> String {
    path.display().to_string()
}
