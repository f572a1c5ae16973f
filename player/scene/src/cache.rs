//! The files of a scene that are already open.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::Hash;
use std::sync::Arc;

use impasto_formats::pam::Pam;
use impasto_formats::scene::Object;
use impasto_render::{Image, Model};

use crate::decode::decode_image;
use crate::error::{Error, Result};
use crate::source::AssetSource;

/// Identifies an asset: one file gives different assets under different baking options.
#[derive(Clone, PartialEq, Eq, Hash)]
struct AssetKey {
    file: String,
    bake_options: BTreeMap<String, String>,
}

/// Identifies an asset that plays one of its clips.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ClipKey {
    asset: AssetKey,
    clip_index: usize,
}

/// Holds open files, so that a change to a scene opens only what is new. A clone shares the files.
#[derive(Clone, Default)]
pub struct AssetCache {
    style_texts: HashMap<String, Arc<[u8]>>,
    pams: HashMap<String, Arc<Pam>>,
    images: HashMap<String, Arc<Image>>,
    still_models: HashMap<AssetKey, Model>,
    playing_models: HashMap<ClipKey, Model>,
}

impl AssetCache {
    /// The bytes of a style file.
    pub(crate) fn style_text(&mut self, source: &dyn AssetSource, file: &str) -> Result<Arc<[u8]>> {
        get_or_open(&mut self.style_texts, file.into(), || Ok(source.bytes(file)?.into()))
    }

    /// A painterly art map.
    pub fn pam(&mut self, source: &dyn AssetSource, file: &str) -> Result<Arc<Pam>> {
        get_or_open(&mut self.pams, file.into(), || Ok(source.pam(file)?.into()))
    }

    /// A picture that a style names, such as a brush.
    pub(crate) fn image(&mut self, source: &dyn AssetSource, file: &str) -> Result<Arc<Image>> {
        get_or_open(&mut self.images, file.into(), || {
            let bytes = source.bytes(file)?;
            Ok(decode_image(&bytes, file)?.into())
        })
    }

    /// An object's model, playing the object's clip.
    pub(crate) fn model(&mut self, source: &dyn AssetSource, object: &Object) -> Result<Model> {
        let asset = AssetKey { file: object.file.clone(), bake_options: object.bake.clone() };
        let still_model = get_or_open(&mut self.still_models, asset.clone(), || Ok(source.asset(object)?.into()))?;
        let clip_index = find_clip(&still_model.manifest().clips, object)?;
        get_or_open(&mut self.playing_models, ClipKey { asset, clip_index }, || {
            still_model.playing(clip_index).map_err(|source| Error::Asset { file: object.file.clone(), source })
        })
    }

    /// The names of the open PAMs.
    pub fn pam_files(&self) -> BTreeSet<&str> {
        self.pams.keys().map(String::as_str).collect()
    }

    /// The names of the open style files.
    pub fn style_files(&self) -> BTreeSet<&str> {
        self.style_texts.keys().map(String::as_str).collect()
    }

    /// Drops a file, so that it is opened afresh when it is next needed.
    pub fn forget(&mut self, file: &str) {
        self.style_texts.remove(file);
        self.pams.remove(file);
        self.images.remove(file);
        self.still_models.retain(|key, _| key.file != file);
        self.playing_models.retain(|key, _| key.asset.file != file);
    }
}

fn get_or_open<K: Hash + Eq, T: Clone>(map: &mut HashMap<K, T>, key: K, open: impl FnOnce() -> Result<T>) -> Result<T> {
    match map.entry(key) {
        Entry::Occupied(entry) => Ok(entry.get().clone()),
        Entry::Vacant(entry) => Ok(entry.insert(open()?).clone()),
    }
}

/// The index in `clips` of the clip that `object` names. A model stands still at an index past the last clip.
fn find_clip(clips: &[(String, f32)], object: &Object) -> Result<usize> {
    let wanted = object.clip.as_str();
    if wanted.is_empty() {
        return Ok(0);
    }
    let by_exact_name = clips.iter().position(|(name, _)| name == wanted);
    let by_name_in_any_case = clips.iter().position(|(name, _)| name.eq_ignore_ascii_case(wanted));
    let number = wanted.parse::<usize>().ok().filter(|number| (1..=clips.len()).contains(number));
    let by_number = number.map(|number| number - 1);
    if let Some(index) = by_exact_name.or(by_name_in_any_case).or(by_number) {
        return Ok(index);
    }
    if wanted.eq_ignore_ascii_case("none") {
        return Ok(clips.len());
    }

    let file = object.file.clone();
    if clips.is_empty() {
        return Err(Error::NoClips { file });
    }
    let mut choices = Vec::new();
    for (index, (name, _)) in clips.iter().enumerate() {
        choices.push(if name.is_empty() { (index + 1).to_string() } else { format!("`{}`", name.escape_debug()) });
    }
    Err(Error::UnknownClip { file, wanted: wanted.into(), choices: choices.join(", ") })
}
