//! The textures that paint is drawn into. They have the size of one tile of the picture, and all drawables share them.

use std::sync::OnceLock;

use wgpu::{TextureFormat, TextureView};

use crate::gpu::Gpu;
use crate::gpu::textures::{DEPTH, HALF_FLOATS, TargetArray};

/// The private textures serve only some styles or some frames, and are made on first use.
pub struct Canvas {
    pub size: [u32; 2],
    /// The unlit paint, in premultiplied sRGB.
    pub color: TextureView,
    /// The thickness of the paint.
    pub height: TextureView,
    backdrop_mask: OnceLock<TextureView>,
    pam_sums: OnceLock<[TextureView; 2]>,
    tam_sums: OnceLock<[TextureView; 2]>,
    low_resolution: OnceLock<TextureView>,
}

impl Canvas {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        Self {
            size,
            color: gpu.target("canvas_color", size, TextureFormat::Rgba8Unorm),
            height: gpu.target("canvas_height", size, TextureFormat::R16Float),
            backdrop_mask: OnceLock::new(),
            pam_sums: OnceLock::new(),
            tam_sums: OnceLock::new(),
            low_resolution: OnceLock::new(),
        }
    }

    /// The colour attachments of every pass that paints.
    pub fn targets(&self) -> [&TextureView; 2] {
        [&self.color, &self.height]
    }

    /// A depth buffer that keeps the backdrop's strokes out of the pixels that a model will cover anyway.
    pub fn backdrop_mask(&self, gpu: &Gpu) -> &TextureView {
        self.backdrop_mask.get_or_init(|| gpu.target("backdrop_mask", self.size, DEPTH))
    }

    pub fn pam_sums(&self, gpu: &Gpu) -> &[TextureView; 2] {
        let create = |label| gpu.target(label, self.size, HALF_FLOATS);
        self.pam_sums.get_or_init(|| ["detail_sums", "shift_sums"].map(create))
    }

    pub fn tam_sums(&self, gpu: &Gpu) -> &[TextureView; 2] {
        let create = |label| gpu.target(label, self.size, TextureFormat::Rg16Float);
        self.tam_sums.get_or_init(|| ["strongest_weights", "threshold_sums"].map(create))
    }

    /// Where a frame at a lower resolution is finished, before it is upscaled into a target of `format`.
    ///
    /// Such a frame takes only the top left corner, so the resolution can change every frame with nothing allocated.
    pub fn low_resolution(&self, gpu: &Gpu, format: TextureFormat) -> &TextureView {
        let is_filterable = format.sample_type(None, None) == Some(wgpu::TextureSampleType::Float { filterable: true });
        let format = if is_filterable { format } else { HALF_FLOATS };
        self.low_resolution.get_or_init(|| gpu.target("low_resolution", self.size, format))
    }
}

/// One finished layer for each model and for the background, when they cannot share a canvas.
pub struct LayerTargets {
    pub colors: TargetArray,
    /// How far the paint of each pixel is from the camera.
    pub distances: TargetArray,
}

impl LayerTargets {
    pub fn new(gpu: &Gpu, size: [u32; 2], count: u32) -> Self {
        Self {
            colors: TargetArray::new(&gpu.device, "layer_colors", size, count, TextureFormat::Rgba8Unorm),
            distances: TargetArray::new(&gpu.device, "layer_distances", size, count, TextureFormat::R32Float),
        }
    }
}
