//! Loads and samples colour maps.

use std::path::Path;
use std::sync::Arc;

use image::RgbaImage;
use impasto_formats::color::linear_from_srgb;

use crate::files::{find_companion, read_whole_file};
use crate::image_file;
use crate::notes::Notes;

/// What lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, Default)]
pub enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}

impl Wrap {
    /// Brings a texel's `index` within a side of `len` texels.
    fn apply(self, index: i64, len: u32) -> u32 {
        let len = i64::from(len);
        let wrapped = match self {
            Self::Repeat => index.rem_euclid(len),
            Self::Mirror => {
                let within_period = index.rem_euclid(2 * len);
                within_period.min(2 * len - 1 - within_period)
            }
            Self::Clamp => index.clamp(0, len - 1),
        };
        wrapped as u32
    }
}

/// An sRGB picture on a surface.
#[derive(Debug)]
pub struct Texture {
    pub(crate) picture: Arc<RgbaImage>,
    /// Along u and along v.
    pub(crate) wrap: [Wrap; 2],
}

impl Texture {
    /// Linear colour and opacity, filtered bilinearly.
    pub(crate) fn sample(&self, [u, v]: [f32; 2]) -> [f32; 4] {
        let x = u * self.picture.width() as f32 - 0.5;
        let y = v * self.picture.height() as f32 - 0.5;
        let mut sum = [0.0; 4];
        for [right, down] in [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]] {
            let column = x.floor() + right;
            let row = y.floor() + down;
            let weight = (1.0 - (x - column).abs()) * (1.0 - (y - row).abs());
            for (total, value) in sum.iter_mut().zip(self.linear_texel(column as i64, row as i64)) {
                *total += weight * value;
            }
        }
        sum
    }

    #[inline]
    fn linear_texel(&self, column: i64, row: i64) -> [f32; 4] {
        let column = self.wrap[0].apply(column, self.picture.width());
        let row = self.wrap[1].apply(row, self.picture.height());
        let [red, green, blue, alpha] = self.picture.get_pixel(column, row).0;
        let [red, green, blue] = linear_from_srgb([red, green, blue]);
        [red, green, blue, f32::from(alpha) / 255.0]
    }

    /// Loads the picture that a `model` calls `name`, or warns and goes on without it.
    pub(crate) fn load(model: &Path, name: &str, notes: &mut Notes) -> Option<Arc<Self>> {
        let path = find_companion(model, name, notes);
        let bytes = read_whole_file(&path).map_err(|problem| problem.cause);
        let picture = decode_or_warn(bytes, &path, name, notes)?;
        Some(Arc::new(Self { picture, wrap: Default::default() }))
    }
}

/// Decodes a texture's picture. If its bytes could not be read, or cannot be decoded, a warning gives `name` and the
/// cause. `path` matters only for formats with no signature.
///
/// Any rotation in the EXIF data is ignored, as texture coordinates ignore it too.
pub fn decode_or_warn(
    bytes: Result<Vec<u8>, String>,
    path: &Path,
    name: &str,
    notes: &mut Notes,
) -> Option<Arc<RgbaImage>> {
    match bytes.and_then(|bytes| image_file::decode(&bytes, path).map_err(|problem| problem.cause)) {
        Ok(decoded) => Some(Arc::new(decoded.image.into_rgba8())),
        Err(cause) => {
            notes.warn(format!("going on without texture {name}: {cause}"));
            None
        }
    }
}
