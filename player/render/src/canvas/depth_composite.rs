//! Combines the finished layers of several looks, nearest on top in each pixel.

use wgpu::TextureView;

use super::destination::target_encoding;
use crate::gpu::{Encoder, Pass};
use crate::resources::LayerTargets;

pub fn record(encoder: &mut Encoder, layers: &LayerTargets, target: &TextureView) {
    Pass::without_drawable("depth_composite")
        .switch("TARGET_ENCODING", target_encoding(target))
        .input("layer_colors", &layers.colors.all)
        .input("layer_distances", &layers.distances.all)
        .fill(encoder, "depth_composite", &[target]);
}
