//! The manifest: all that a player needs before its first page.

use serde::{Deserialize, Serialize};

use super::PageRef;
use crate::block::DamageCause;

/// A relief looks exactly like the picture that it was made from when it is seen from this many of its heights away.
pub const PICTURE_DISTANCE: f64 = 2.1;

/// A range of bytes, counted from the end of the manifest.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    /// The offset of the first byte.
    pub offset: u64,
    /// The number of bytes.
    pub len: u64,
}

/// How to show the model well when the user chooses nothing. Positions are in the model's space, where Y is up.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[doc(alias = "DefaultView")]
pub struct Staging {
    /// The model's extreme points in many directions, leaving out outliers. A camera frames these.
    #[doc(alias = "hull")]
    pub outline: Vec<[f32; 3]>,
    /// The direction of the first view, in degrees about Y from +Z towards +X.
    pub yaw: f32,
    /// The first view's angle above the horizon, in degrees.
    pub pitch: f32,
    /// The height of the model's lowest part.
    pub floor: f32,
    /// Whether the model could stand on its `floor`. A model that could not is shown floating.
    pub stands: bool,
    /// The mean colour, as sRGB.
    pub mean_color: [u8; 3],
    /// The 60th percentile, over the surface, of the brightest sRGB channel. It is from 0 to 1.
    #[doc(alias = "brightness")]
    pub bright: f32,
}

/// Describes a model that was made from a picture. Such a model is one unit high, and faces +Z.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    /// The middle of the model's nearest plane, in the model's space.
    pub centre: [f32; 3],
    /// The picture's width over its height.
    pub aspect: f32,
    /// Whether the model has depth.
    pub is_relief: bool,
    /// Whether the user gave the stroke directions, so that edges must not overrule them.
    pub is_guided: bool,
}

/// The record at the start of an asset, which describes the model and says where everything else is.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    /// The model's origin, in the source's coordinates.
    pub origin: [f64; 3],
    /// The rows of the rotation from the source's axes to the model's.
    pub model_from_source: [[f64; 3]; 3],
    /// The number of leaves in the hierarchy.
    pub points: u64,
    /// Whether the colours came from the source. If not, the style chooses a colour.
    pub has_color: bool,
    /// Whether the source was a scan, whose colours include the light that it was taken in.
    pub is_scan: bool,
    /// The distance between nodes on level 0. It doubles with each level.
    pub spacing: f32,
    /// Each sRGB channel of a node is a multiple of this.
    pub color_step: u8,
    /// The number of nodes on each level, finest first.
    pub levels: Vec<u64>,
    /// The number of pages.
    pub pages: u64,
    /// The only page of the coarsest level. It is the first page in the file.
    pub root: PageRef,
    /// The number of regions that the segmentation found. The region tree has twice as many, less one.
    pub regions: u32,
    /// Where the blocks of the region tree are.
    pub region_blocks: Vec<Span>,
    /// The first view, and what the backdrop and the light need to know of the model.
    pub staging: Staging,
    /// The names of each part: those of its object and material, or its colour in a picture's region map.
    pub parts: Vec<Vec<String>>,
    /// The picture that the model was made from, if it was.
    pub picture: Option<Picture>,
    /// For each animation, its name, which may be empty, and its length in seconds.
    pub clips: Vec<(String, f32)>,
    /// Where the blocks of the rig are, if the model has animations.
    pub rig_blocks: Vec<Span>,
}

impl Manifest {
    /// The distance between nodes on `level`.
    pub fn spacing_at(&self, level: u8) -> f32 {
        self.spacing * 2f32.powi(i32::from(level))
    }

    /// The number of nodes on all levels together.
    pub fn nodes(&self) -> u64 {
        self.levels.iter().copied().fold(0, u64::saturating_add)
    }

    /// The number of bytes that follow the manifest in the file.
    pub(super) fn body_len(&self) -> u64 {
        let pages_end = self.root.from_end;
        let spans = self.region_blocks.iter().chain(&self.rig_blocks);
        spans.map(|span| span.offset.saturating_add(span.len)).fold(pages_end, u64::max)
    }

    pub(super) fn check(&self) -> Result<(), DamageCause> {
        if self.levels.len() != usize::from(self.root.level) + 1 {
            return Err("its root is not on its last level");
        }
        let are_units_valid = self.color_step > 0 && self.spacing > 0.0 && self.spacing_at(self.root.level).is_finite();
        if !are_units_valid {
            return Err("its spacing is out of range");
        }
        if !self.staging.is_in_range() {
            return Err("its staging is out of range");
        }
        if self.picture.is_some_and(|picture| !picture.is_in_range()) {
            return Err("its picture is out of range");
        }
        Ok(())
    }
}

impl Staging {
    fn is_in_range(&self) -> bool {
        !self.outline.is_empty()
            && are_finite(self.outline.as_flattened())
            && are_finite(&[self.yaw, self.pitch, self.floor, self.bright])
    }
}

impl Picture {
    fn is_in_range(&self) -> bool {
        self.aspect > 0.0 && self.aspect.is_finite() && are_finite(&self.centre)
    }
}

fn are_finite(numbers: &[f32]) -> bool {
    numbers.iter().all(|number| number.is_finite())
}
