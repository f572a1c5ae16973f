//! Stretches a frame that was painted at a lower resolution over the whole target.

use wgpu::TextureView;

use crate::gpu::{Encoder, Pass};

pub fn record(encoder: &mut Encoder, low_resolution: &TextureView, target: &TextureView) {
    // The tile's earlier passes were kept to the corner that the small picture takes.
    encoder.scissor = None;
    Pass::without_drawable("upscale").input("low_resolution", low_resolution).fill(encoder, "upscale", &[target]);
}
