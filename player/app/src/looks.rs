//! From the words of a scene to the looks of its backdrop and its objects.

use std::convert::Infallible;

use anyhow::{Context, Result, anyhow, ensure};
use impasto_formats::scene::{Object, Scene, is_of_layers, key_of};
use impasto_formats::style::{BUILT_IN, Style, built_in};
use impasto_formats::{pam, text};
use impasto_render::Look;

use crate::{Library, Shelf, beside, is_pending};

/// What belongs to the picture more than to its style, and so outlasts a change of style.
const LASTING: [&str; 6] =
    ["light.azimuth", "light.elevation", "light.fixed", "backdrop.ground", "emphasis.", "budget"];

/// A `file` that was written on Windows may have backslashes in a `name`.
fn named_in(file: &str, name: &str) -> String {
    beside(file, &if cfg!(windows) { name.into() } else { name.replace('\\', "/") })
}

/// A scene file, whose files are then named from here.
pub fn read_scene(library: &dyn Library, file: &str) -> Result<Scene> {
    let bytes = library.bytes(file)?;
    let mut scene = Scene::from_toml(&text::decode(&bytes)).with_context(|| file.to_owned())?;
    let Ok(()) = scene.rename_files(|name| Ok::<_, Infallible>(named_in(file, name)));
    Ok(scene)
}

/// A built-in style, or a style file, whose files are then named from here.
pub fn read_style(shelf: &mut Shelf, library: &dyn Library, name: &str) -> Result<Style> {
    let unknown = match built_in(if name.is_empty() { BUILT_IN[0].0 } else { name }) {
        Ok(text) => return Ok(Style::from_toml(text)?),
        Err(unknown) => unknown,
    };
    let bytes =
        shelf.text(library, name).map_err(|error| match name.contains(['.', '/', '\\']) || is_pending(&error) {
            true => error,
            false => anyhow!("{name}: {unknown}"),
        })?;
    ensure!(!bytes.is_empty(), "{name}: the file is empty; `impasto styles oil` prints a style to start from");
    let is_painting = bytes.starts_with(b"\x89PNG") || bytes.starts_with(&[0xff, 0xd8]);
    ensure!(
        !is_painting && !bytes.starts_with(&pam::MAGIC),
        "{name}: this is no style; give a painting or a PAM to --pam"
    );
    let mut style = Style::from_toml(&text::decode(&bytes)).with_context(|| name.to_owned())?;
    style.files_mut().for_each(|file| *file = named_in(name, file));
    Ok(style)
}

/// All that decides a style.
#[derive(Clone, PartialEq)]
pub struct Recipe {
    style: String,
    settings: Vec<String>,
}

impl Recipe {
    /// That of an `object`, or else of the backdrop.
    pub fn of(scene: &Scene, object: Option<&Object>) -> Self {
        let own = object.filter(|object| object.has_own_look());
        let style = own.map(|own| &own.style).filter(|style| !style.is_empty()).unwrap_or(&scene.style);
        let pam = Some(own.map_or(&scene.pam, |own| &own.pam)).filter(|pam| !pam.is_empty());
        let shared = scene.set.iter().filter(|setting| own.is_none() || !is_of_layers(setting));
        let settings = shared.chain(object.into_iter().flat_map(|object| &object.set)).cloned();
        Self {
            style: style.clone(),
            settings: pam.map(|pam| format!("pam.file={pam}")).into_iter().chain(settings).collect(),
        }
    }

    pub fn style(&self, shelf: &mut Shelf, library: &dyn Library) -> Result<Style> {
        let mut style = read_style(shelf, library, &self.style)?;
        style.set(self.settings.iter().map(String::as_str)).context("--set")?;
        Ok(style)
    }

    pub fn look(&self, shelf: &mut Shelf, library: &dyn Library) -> Result<Look> {
        let style = self.style(shelf, library)?;
        let images = style.image_files().into_iter().map(|file| shelf.image(library, file)).collect::<Result<_>>()?;
        let pams = style.pam_files().into_iter().map(|file| shelf.pam(library, file)).collect::<Result<_>>()?;
        let mut look = Look::from(style);
        (look.pams, look.images) = (pams, images);
        Ok(look)
    }
}

/// Gives the object with that number, or else the scene, a `style` and a `pam` in place of its look. Either may be empty.
pub fn choose_style(scene: &mut Scene, object: Option<usize>, style: &str, pam: &str) {
    let lasts = |setting: &String| LASTING.iter().any(|start| key_of(setting).starts_with(start));
    match object.and_then(|number| scene.objects.get_mut(number)) {
        Some(object) => {
            (object.style, object.pam) = (style.into(), pam.into());
            object.set.retain(lasts);
        }
        None => {
            (scene.style, scene.pam) = (style.into(), pam.into());
            scene.set.retain(lasts);
            scene.objects.iter_mut().filter(|own| !own.has_own_look()).for_each(|own| own.set.retain(lasts));
        }
    }
}
