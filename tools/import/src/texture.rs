//! Colour maps: finding, decoding and sampling them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::RgbaImage;
use impasto_formats::color::linear_from_srgb;

use crate::Notes;

/// What lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}

impl Wrap {
    fn texel(self, index: i64, len: u32) -> u32 {
        let len = i64::from(len);
        let wrapped = match self {
            Self::Repeat => index.rem_euclid(len),
            Self::Mirror => index.rem_euclid(2 * len).min(2 * len - 1 - index.rem_euclid(2 * len)),
            Self::Clamp => index.clamp(0, len - 1),
        };
        wrapped as u32
    }
}

/// An sRGB picture on a surface.
#[derive(Debug)]
pub struct Texture {
    pub(crate) picture: Arc<RgbaImage>,
    pub(crate) wrap: [Wrap; 2],
}

impl Texture {
    /// Linear colour and opacity, filtered bilinearly.
    pub(crate) fn sample(&self, uv: [f32; 2]) -> [f32; 4] {
        let (width, height) = self.picture.dimensions();
        let (x, y) = (uv[0] * width as f32 - 0.5, uv[1] * height as f32 - 0.5);
        let mut sum = [0.0; 4];
        for (right, down) in [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)] {
            let (column, row) = (x.floor() + right, y.floor() + down);
            let weight = (1.0 - (x - column).abs()) * (1.0 - (y - row).abs());
            let texel = self
                .picture
                .get_pixel(self.wrap[0].texel(column as i64, width), self.wrap[1].texel(row as i64, height));
            let [red, green, blue] = linear_from_srgb([texel[0], texel[1], texel[2]]);
            for (total, value) in sum.iter_mut().zip([red, green, blue, f32::from(texel[3]) / 255.0]) {
                *total += weight * value;
            }
        }
        sum
    }

    /// Loads the picture that `model` names, or warns and goes on without it.
    pub(crate) fn load(model: &Path, name: &str, notes: &mut Notes) -> Option<Arc<Self>> {
        let path = find_companion(model, name, notes);
        let picture = crate::read_whole(&path).map_err(|problem| problem.cause).and_then(|bytes| decode(&bytes, &path));
        Some(Arc::new(Self { picture: or_warn(picture, name, notes)?, wrap: Default::default() }))
    }
}

/// A texture's coordinates ignore any rotation in its EXIF data.
pub(crate) fn decode(bytes: &[u8], name: &Path) -> Result<Arc<RgbaImage>, String> {
    crate::picture::decode(bytes, name)
        .map(|(picture, ..)| Arc::new(picture.into_rgba8()))
        .map_err(|problem| problem.cause)
}

pub(crate) fn or_warn<T>(picture: Result<T, String>, name: &str, notes: &mut Notes) -> Option<T> {
    picture.map_err(|cause| notes.warnings.push(format!("going on without texture {name}: {cause}"))).ok()
}

/// Finds a file that a model names, perhaps with backslashes, in another case or by a stale path.
pub(crate) fn find_companion(model: &Path, name: &str, notes: &mut Notes) -> PathBuf {
    let folder = model.parent().unwrap_or(Path::new(""));
    let name = name.trim().trim_matches('"').replace('\\', "/");
    let leaf = name.rsplit('/').next().unwrap_or_default();
    let ignoring_case = |relative: &str| {
        relative.split('/').filter(|step| !matches!(*step, "" | ".")).try_fold(folder.to_owned(), |at, step| {
            let mut entries = std::fs::read_dir(at.join(".")).ok()?.flatten();
            entries.find(|entry| entry.file_name().eq_ignore_ascii_case(step)).map(|entry| at.join(entry.file_name()))
        })
    };
    let as_written = folder.join(&name);
    let found = (!as_written.is_file())
        .then(|| {
            ignoring_case(&name).or_else(|| ignoring_case(leaf)).or_else(|| ignoring_case(&format!("textures/{leaf}")))
        })
        .flatten();
    let path = found.unwrap_or(as_written);
    notes.companions.push(path.clone());
    path
}
