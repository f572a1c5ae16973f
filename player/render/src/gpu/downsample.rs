//! Blurs a texture to half its size, and so builds Gaussian pyramids.

use wgpu::TextureView;

use super::context::Gpu;
use super::encoder::Encoder;
use super::pass::Pass;
use super::textures::{HALF_FLOATS, target_descriptor};

/// Enough levels to blur over a tenth of the picture.
const MIP_LEVELS: u32 = 7;

/// A texture whose first mip level a pass draws, and whose other levels are blurred from that.
pub struct Pyramid {
    pub all: TextureView,
    pub levels: Vec<TextureView>,
}

impl Pyramid {
    pub fn new(gpu: &Gpu, label: &str, [width, height]: [u32; 2]) -> Self {
        let mut descriptor = target_descriptor(label, [width, height, 1], HALF_FLOATS);
        descriptor.mip_level_count = MIP_LEVELS.min(width.min(height).ilog2() + 1);
        descriptor.usage |= wgpu::TextureUsages::COPY_SRC;
        let texture = gpu.device.create_texture(&descriptor);
        let view_of_level = |base_mip_level| {
            texture.create_view(&wgpu::TextureViewDescriptor {
                base_mip_level,
                mip_level_count: Some(1),
                ..Default::default()
            })
        };
        let levels = (0..descriptor.mip_level_count).map(view_of_level).collect();
        Self { all: texture.create_view(&Default::default()), levels }
    }
}

pub fn record(encoder: &mut Encoder, finer: &TextureView, coarser: &TextureView) {
    Pass::without_drawable("downsample").input("finer_level", finer).fill(encoder, "downsample", &[coarser]);
}

/// Fills every level of `pyramid` but the first.
pub fn record_pyramid(encoder: &mut Encoder, pyramid: &Pyramid) {
    for pair in pyramid.levels.windows(2) {
        record(encoder, &pair[0], &pair[1]);
    }
}
