//! Reads scene and style files, and works out the look of a scene's backdrop and of each object.

use std::convert::Infallible;

use impasto_formats::scene::{Object, Scene, is_of_layers, key_of};
use impasto_formats::style::{BUILT_IN, Style, built_in};
use impasto_formats::{pam, text};
use impasto_render::Look;

use crate::cache::AssetCache;
use crate::error::{Error, Result};
use crate::location::resolve;
use crate::source::AssetSource;

/// Keys that start like this belong to the picture more than to its style, and so are kept when the style changes.
const KEPT_KEY_PREFIXES: [&str; 6] =
    ["light.azimuth", "light.elevation", "light.fixed", "backdrop.ground", "emphasis.", "budget"];
const PNG_MAGIC: &[u8] = b"\x89PNG";
const JPEG_MAGIC: &[u8] = &[0xff, 0xd8];

/// Resolves a `name` in a scene or a style `file`, which has backslashes if it was written on Windows.
fn resolve_portably(file: &str, name: &str) -> String {
    if cfg!(windows) { resolve(file, name) } else { resolve(file, &name.replace('\\', "/")) }
}

/// Reads a scene file. The names in the result are resolved, and no longer relative to that file.
pub fn read_scene(source: &dyn AssetSource, file: &str) -> Result<Scene> {
    let bytes = source.bytes(file)?;
    let mut scene =
        Scene::from_toml(&text::decode(&bytes)).map_err(|source| Error::Scene { file: file.into(), source })?;
    let Ok(()) = scene.rename_files(|name| Ok::<_, Infallible>(resolve_portably(file, name)));
    Ok(scene)
}

/// Reads a built-in style, or else a style file, whose own file names are resolved. An empty `name` is the default.
pub fn read_style(cache: &mut AssetCache, source: &dyn AssetSource, name: &str) -> Result<Style> {
    let style_error = |source| Error::Style { file: name.into(), source };
    let (default_name, _) = BUILT_IN[0];
    let not_built_in = match built_in(if name.is_empty() { default_name } else { name }) {
        Ok(text) => return Style::from_toml(text).map_err(style_error),
        Err(error) => error,
    };

    let looks_like_path = name.contains(['.', '/', '\\']);
    let bytes = match cache.style_text(source, name) {
        Ok(bytes) => bytes,
        Err(error) if looks_like_path || error.is_pending() => return Err(error),
        // A bare word is more likely a misspelt built-in style than a missing file.
        Err(_) => return Err(style_error(not_built_in)),
    };
    if bytes.is_empty() {
        return Err(Error::EmptyStyle { file: name.into() });
    }
    if bytes.starts_with(PNG_MAGIC) || bytes.starts_with(JPEG_MAGIC) || bytes.starts_with(&pam::MAGIC) {
        return Err(Error::NotAStyle { file: name.into() });
    }

    let mut style = Style::from_toml(&text::decode(&bytes)).map_err(style_error)?;
    for file in style.files_mut() {
        *file = resolve_portably(name, file);
    }
    Ok(style)
}

/// All that a scene says about one look. Equal specifications give equal looks.
#[derive(Clone, PartialEq)]
pub struct LookSpec {
    /// A built-in style or a style file.
    style_name: String,
    /// The `KEY=VALUE` changes to that style, in the order in which they apply.
    settings: Vec<String>,
}

impl LookSpec {
    /// The specification for an `object`, or with `None` for the backdrop.
    pub fn new(scene: &Scene, object: Option<&Object>) -> Self {
        let restyled_object = object.filter(|object| object.has_own_look());
        let style_name = match restyled_object {
            Some(object) if !object.style.is_empty() => &object.style,
            _ => &scene.style,
        };
        let pam_file = restyled_object.map_or(&scene.pam, |object| &object.pam);

        let mut settings = Vec::new();
        if !pam_file.is_empty() {
            settings.push(format!("pam.file={pam_file}"));
        }
        for setting in &scene.set {
            // An object's own look may lack the layers and parts of the scene's.
            if restyled_object.is_none() || !is_of_layers(setting) {
                settings.push(setting.clone());
            }
        }
        if let Some(object) = object {
            settings.extend_from_slice(&object.set);
        }
        Self { style_name: style_name.clone(), settings }
    }

    /// Reads the style, and applies the settings.
    pub fn load_style(&self, cache: &mut AssetCache, source: &dyn AssetSource) -> Result<Style> {
        let mut style = read_style(cache, source, &self.style_name)?;
        style.set(self.settings.iter().map(String::as_str)).map_err(|source| Error::Setting { source })?;
        Ok(style)
    }

    /// Reads the style, and the pictures and PAMs that it names.
    pub fn load_look(&self, cache: &mut AssetCache, source: &dyn AssetSource) -> Result<Look> {
        let mut look = Look::from(self.load_style(cache, source)?);
        for file in look.style.image_files() {
            look.images.push(cache.image(source, file)?);
        }
        for file in look.style.pam_files() {
            look.pams.push(cache.pam(source, file)?);
        }
        Ok(look)
    }
}

/// Replaces the look of an object, or with `None` of the scene, by a `style` and a `pam`. Either may be empty.
///
/// Settings that were made for the old look are dropped.
pub fn choose_style(scene: &mut Scene, object_index: Option<usize>, style: &str, pam: &str) {
    let is_kept = |setting: &String| KEPT_KEY_PREFIXES.iter().any(|prefix| key_of(setting).starts_with(prefix));
    if let Some(object) = object_index.and_then(|index| scene.objects.get_mut(index)) {
        object.style = style.into();
        object.pam = pam.into();
        object.set.retain(is_kept);
        return;
    }
    scene.style = style.into();
    scene.pam = pam.into();
    scene.set.retain(is_kept);
    for object in &mut scene.objects {
        if !object.has_own_look() {
            object.set.retain(is_kept);
        }
    }
}
