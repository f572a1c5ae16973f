//! The files of a scene: where they come from, and those that are already open.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::{Cursor, ErrorKind};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use image::ImageDecoder;
use impasto_formats::asset::Asset;
use impasto_formats::pam::Pam;
use impasto_formats::scene::Object;
use impasto_render::{Image, Model};

/// Opens files, and perhaps makes them first. Errors name the file.
pub trait Library {
    /// All of a small file.
    fn bytes(&self, file: &str) -> Result<Vec<u8>>;

    /// The asset of an object.
    fn asset(&self, object: &Object) -> Result<Asset>;

    /// A painterly art map.
    fn pam(&self, file: &str) -> Result<Pam> {
        Pam::decode(&self.bytes(file)?).with_context(|| file.to_owned())
    }
}

/// What a library that cannot wait says of a file that it does not have yet.
pub fn pending() -> std::io::Error {
    ErrorKind::WouldBlock.into()
}

/// Whether an error is only [`pending`].
pub fn is_pending(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<std::io::Error>())
        .any(|own| own.kind() == ErrorKind::WouldBlock)
}

/// Decodes a picture, and turns it upright.
pub fn decode_image(bytes: &[u8], file: &str) -> Result<Image> {
    let decode = || {
        let mut reader = image::ImageReader::new(Cursor::new(bytes));
        // TGA has no mark of its own.
        image::ImageFormat::from_path(file).into_iter().for_each(|format| reader.set_format(format));
        let mut decoder = reader.with_guessed_format()?.into_decoder()?;
        image::Limits::default().reserve(decoder.total_bytes())?;
        let (orientation, mut picture) = (decoder.orientation()?, image::DynamicImage::from_decoder(decoder)?);
        picture.apply_orientation(orientation);
        image::ImageResult::Ok(picture.into_rgba8())
    };
    let picture =
        decode().map_err(|error| anyhow!("{file}: it cannot be read as a picture ({error}); save it again as PNG"))?;
    Image::new(picture.dimensions().into(), &picture)
        .with_context(|| format!("{file}: it has no pixels; save it again as PNG"))
}

/// A file, and how it is baked.
type Baked = (String, BTreeMap<String, String>);

/// Open files, so that a change to a scene opens only what is new. A copy shares them.
#[derive(Clone, Default)]
pub struct Shelf {
    texts: HashMap<String, Arc<[u8]>>,
    pams: HashMap<String, Arc<Pam>>,
    images: HashMap<String, Arc<Image>>,
    assets: HashMap<Baked, Model>,
    clips: HashMap<(Baked, usize), Model>,
}

fn kept<K: std::hash::Hash + Eq, T: Clone>(
    all: &mut HashMap<K, T>,
    key: K,
    open: impl FnOnce() -> Result<T>,
) -> Result<T> {
    match all.get(&key) {
        Some(found) => Ok(found.clone()),
        None => open().inspect(|found| _ = all.insert(key, found.clone())),
    }
}

fn clip_named(clips: &[(String, f32)], wanted: &str) -> Result<usize> {
    let named = |is_same: fn(&str, &str) -> bool| clips.iter().position(|(name, _)| is_same(name, wanted));
    let numbered = wanted.parse::<usize>().ok().filter(|number| (1..=clips.len()).contains(number));
    let label = |(number, (name, _)): (usize, &(String, _))| match name.as_str() {
        "" => number.to_string(),
        name => format!("`{}`", name.escape_debug()),
    };
    match named(|a, b| a == b).or(named(str::eq_ignore_ascii_case)).or(numbered.map(|number| number - 1)) {
        _ if wanted.is_empty() => Ok(0),
        Some(clip) => Ok(clip),
        None if wanted.eq_ignore_ascii_case("none") => Ok(clips.len()),
        None if clips.is_empty() => bail!("it has no animations; leave out --clip"),
        None => bail!(
            "it has no clip `{wanted}`; use none, or one of {}",
            (1..).zip(clips).map(label).collect::<Vec<_>>().join(", ")
        ),
    }
}

impl Shelf {
    pub(crate) fn text(&mut self, library: &dyn Library, file: &str) -> Result<Arc<[u8]>> {
        kept(&mut self.texts, file.into(), || Ok(library.bytes(file)?.into()))
    }

    /// A painterly art map.
    pub fn pam(&mut self, library: &dyn Library, file: &str) -> Result<Arc<Pam>> {
        kept(&mut self.pams, file.into(), || Ok(library.pam(file)?.into()))
    }

    pub(crate) fn image(&mut self, library: &dyn Library, file: &str) -> Result<Arc<Image>> {
        kept(&mut self.images, file.into(), || Ok(decode_image(&library.bytes(file)?, file)?.into()))
    }

    /// An object's model, playing its clip.
    pub(crate) fn model(&mut self, library: &dyn Library, object: &Object) -> Result<Model> {
        let baked = (object.file.clone(), object.bake.clone());
        let still = kept(&mut self.assets, baked.clone(), || Ok(library.asset(object)?.into()))?;
        let clip = clip_named(&still.manifest().clips, &object.clip).with_context(|| object.file.clone())?;
        kept(&mut self.clips, (baked, clip), || still.playing(clip).with_context(|| object.file.clone()))
    }

    /// The names of its PAMs, in order.
    pub fn pam_files(&self) -> BTreeSet<&str> {
        self.pams.keys().map(String::as_str).collect()
    }

    /// The same for its style files.
    pub fn style_files(&self) -> BTreeSet<&str> {
        self.texts.keys().map(String::as_str).collect()
    }

    /// Has a file opened afresh when it is next needed.
    pub fn forget(&mut self, file: &str) {
        _ = (self.texts.remove(file), self.pams.remove(file), self.images.remove(file));
        self.assets.retain(|(own, _), _| own != file);
        self.clips.retain(|((own, _), _), _| own != file);
    }
}
