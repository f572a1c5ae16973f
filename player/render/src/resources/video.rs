//! The textures that find how footage moves, and that prepare it for painting.

use impasto_shaders::constants::FLOW_PATCH_STRIDE;
use wgpu::{Buffer, TextureFormat, TextureView};

use crate::gpu::downsample::Pyramid;
use crate::gpu::textures::{HALF_FLOATS, copyable_target, divided, size_of_view};
use crate::gpu::{Gpu, data};

/// The coarsest grey level is the last whose shorter side has this many texels.
const LEVEL_SIDE_MIN: u32 = 12;
/// The texels of flow between two texels of evidence.
const EVIDENCE_STRIDE: u32 = 10;
const ONE_CHANNEL: TextureFormat = TextureFormat::R16Float;
const TWO_CHANNELS: TextureFormat = TextureFormat::Rg16Float;

/// What the optical flow starts from and ends with.
pub struct FlowImages {
    /// The frame in grey, finest level first.
    pub greys: Vec<TextureView>,
    /// How far each texel has moved since the previous frame, in texels, with y down.
    pub motion_vectors: TextureView,
    /// One `Tracking`, which is carried from frame to frame.
    pub tracking: Buffer,
}

impl FlowImages {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let next_size = |size: &[u32; 2]| Some(divided(*size, 2)).filter(|[x, y]| *x.min(y) >= LEVEL_SIDE_MIN);
        let sizes = std::iter::successors(Some(size), next_size);
        Self {
            greys: sizes.map(|size| gpu.target("current_grey", size, ONE_CHANNEL)).collect(),
            motion_vectors: copyable_target(&gpu.device, "motion_vectors", size),
            tracking: gpu.storage::<data::Tracking>("tracking", 1),
        }
    }
}

/// The working textures of the search at one grey level. Steps read one of a pair, and write the other.
pub struct SearchLevel {
    /// The previous frame's grey, its two gradients and its local mean.
    pub previous_grey: TextureView,
    pub patch_flows: [TextureView; 2],
    /// The first holds the level's result.
    pub dense_flows: [TextureView; 2],
    pub constraints: TextureView,
}

/// The working textures of the optical flow. A photo never needs them.
pub struct FlowSearch {
    /// Finest first.
    pub levels: Vec<SearchLevel>,
    /// How much better the flow explains each area than no motion does.
    pub evidence: TextureView,
}

impl FlowSearch {
    pub fn new(gpu: &Gpu, images: &FlowImages) -> Self {
        let level_for = |grey: &TextureView| {
            let size = size_of_view(grey);
            let patch_count = divided(size, FLOW_PATCH_STRIDE);
            SearchLevel {
                previous_grey: gpu.target("previous_grey", size, HALF_FLOATS),
                patch_flows: std::array::from_fn(|_| gpu.target("patch_flow", patch_count, TWO_CHANNELS)),
                dense_flows: std::array::from_fn(|_| gpu.target("dense_flow", size, TWO_CHANNELS)),
                constraints: gpu.target("constraints", size, HALF_FLOATS),
            }
        };
        let evidence_size = divided(size_of_view(&images.motion_vectors), EVIDENCE_STRIDE);
        Self {
            levels: images.greys.iter().map(level_for).collect(),
            evidence: gpu.target("evidence", evidence_size, ONE_CHANNEL),
        }
    }

    /// The flow at the finest level, before noise is suppressed.
    pub fn raw_flow(&self) -> &TextureView {
        &self.levels[0].dense_flows[0]
    }

    /// The level at which the flow is checked against the two frames: the second, which has less noise.
    pub fn checked_level(&self) -> usize {
        1.min(self.levels.len() - 1)
    }
}

/// Footage in Oklab, on its way to the reference image.
pub struct FilteredVideo {
    /// The frame, steadied along its flow. Without abstraction, this is the first level of `result`.
    pub prefiltered: TextureView,
    /// The previous frame's `prefiltered`.
    pub previous_frame: TextureView,
    /// Holds every other round of abstraction, if the style has any.
    pub abstraction_scratch: Option<TextureView>,
    pub result: Pyramid,
}

impl FilteredVideo {
    pub fn new(gpu: &Gpu, size: [u32; 2], has_abstraction: bool) -> Self {
        let result = Pyramid::new(gpu, "filtered_video", size);
        let prefiltered =
            if has_abstraction { copyable_target(&gpu.device, "prefiltered", size) } else { result.levels[0].clone() };
        Self {
            prefiltered,
            previous_frame: copyable_target(&gpu.device, "previous_frame", size),
            abstraction_scratch: has_abstraction.then(|| gpu.target("abstraction_scratch", size, HALF_FLOATS)),
            result,
        }
    }
}
