//! What a player needs before its first page.

use serde::{Deserialize, Serialize};

use super::{Damage, PageRef};

/// The first bytes of every asset.
pub const MAGIC: [u8; 8] = *b"IMPASTO\0";
/// The version that this build reads and writes.
pub const FORMAT_VERSION: u32 = 1;
/// A relief is the picture that it came from when seen from this many of its heights away.
pub const PICTURE_DISTANCE: f64 = 2.1;
/// The magic, the version, and the manifest's length and checksum.
pub(super) const HEADER_LEN: usize = 20;

/// A range of bytes, counted from the end of the manifest.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    /// The first byte.
    pub offset: u64,
    /// How many bytes.
    pub len: u64,
}

/// How to show the model well with no options. Positions are in the model's space: Y is up.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Staging {
    /// Extreme points of the model in many directions, without its outliers.
    pub outline: Vec<[f32; 3]>,
    /// The most telling view, in degrees about Y from +Z towards +X.
    pub yaw: f32,
    /// That view's angle above the horizon, in degrees.
    pub pitch: f32,
    /// The height of the model's lowest part.
    pub floor: f32,
    /// Whether it could stand on that floor, rather than float.
    pub stands: bool,
    /// The mean colour, as sRGB.
    pub mean_color: [u8; 3],
    /// The value, from 0 to 1, that the brightest sRGB channel stays under on 60% of the surface.
    pub bright: f32,
}

/// A model that was made from a picture. It is one unit high, and faces +Z.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    /// The middle of its nearest plane, in the model's space.
    pub centre: [f32; 3],
    /// Its width over its height.
    pub aspect: f32,
    /// Whether it has depth.
    pub is_relief: bool,
    /// Whether its directions are the user's, which edges must not overrule.
    pub is_guided: bool,
}

/// The head of an asset.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    /// Where the model's origin is in the source's coordinates.
    pub origin: [f64; 3],
    /// The rows of the rotation from the source's axes to the model's.
    pub model_from_source: [[f64; 3]; 3],
    /// How many leaves the hierarchy has.
    pub points: u64,
    /// Whether the colours came from the source. If not, the style chooses one.
    pub has_color: bool,
    /// Whether the source was a scan, whose colours carry the light it was taken in.
    pub is_scan: bool,
    /// The distance between spheres on level 0. It doubles with each level.
    pub spacing: f32,
    /// Each sRGB channel of a sphere is a multiple of this.
    pub color_step: u8,
    /// How many spheres each level has, finest first.
    pub levels: Vec<u64>,
    /// How many pages hold them.
    pub pages: u64,
    /// The one page of the last level. It is the first in the file.
    pub root: PageRef,
    /// How many regions the segmentation found. The merge tree has twice as many, less one.
    pub regions: u32,
    /// Where the merge tree's blocks are.
    pub region_blocks: Vec<Span>,
    /// The default view and setting.
    pub staging: Staging,
    /// The names of each part: those of its object and material, or its colour in a picture's region map.
    pub parts: Vec<Vec<String>>,
    /// What it was made from, if that was a picture.
    pub picture: Option<Picture>,
    /// The name of each of its animations, which may be empty, and its length in seconds.
    pub clips: Vec<(String, f32)>,
    /// Where the blocks of its rig are, if it has animations.
    pub rig_blocks: Vec<Span>,
}

impl Manifest {
    /// The distance between spheres on `level`.
    pub fn spacing_at(&self, level: u8) -> f32 {
        self.spacing * 2f32.powi(i32::from(level))
    }

    /// How many spheres all levels have.
    pub fn nodes(&self) -> u64 {
        self.levels.iter().fold(0, |sum, &nodes| sum.saturating_add(nodes))
    }

    /// How many bytes follow the manifest.
    pub(super) fn body_len(&self) -> u64 {
        self.region_blocks
            .iter()
            .chain(&self.rig_blocks)
            .map(|span| span.offset.saturating_add(span.len))
            .fold(self.root.from_end, u64::max)
    }

    pub(super) fn check(&self) -> Result<(), Damage> {
        let staging = &self.staging;
        let numbers = [staging.yaw, staging.pitch, staging.floor, staging.bright];
        if self.levels.is_empty() || self.levels.len() != usize::from(self.root.level) + 1 {
            return Err("its root is not on its last level");
        }
        if !(self.color_step > 0 && self.spacing > 0.0 && self.spacing_at(self.root.level).is_finite()) {
            return Err("its spacing is out of range");
        }
        if staging.outline.is_empty() || !staging.outline.iter().flatten().chain(&numbers).all(|v| v.is_finite()) {
            return Err("its staging is out of range");
        }
        if self.picture.is_some_and(|p| !(p.aspect > 0.0 && p.centre.iter().chain([&p.aspect]).all(|v| v.is_finite())))
        {
            return Err("its picture is out of range");
        }
        Ok(())
    }
}
