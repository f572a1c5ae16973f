//! Sends textures to the GPU.

use wgpu::util::DeviceExt;
use wgpu::{TextureFormat, TextureView, TextureViewDescriptor, TextureViewDimension};

use super::context::Gpu;
use super::data::snorm;
use super::textures::target_descriptor;

const MIP_LEVELS: u32 = 6;

pub type Texel = [f32; 4];

/// The values that a texture's bytes stand for.
#[derive(Clone, Copy)]
pub enum Range {
    /// From 0 to 1.
    Unsigned,
    /// From −1 to 1.
    Signed,
}

impl Range {
    fn format(self) -> TextureFormat {
        match self {
            Self::Unsigned => TextureFormat::Rgba8Unorm,
            Self::Signed => TextureFormat::Rgba8Snorm,
        }
    }

    fn encode(self, value: f32) -> u8 {
        match self {
            Self::Unsigned => (value * 255.0 + 0.5) as u8,
            Self::Signed => snorm(value) as u8,
        }
    }
}

/// The next mip level of `texels`, whose rows are `width` long.
fn halved(texels: &[Texel], width: usize) -> Vec<Texel> {
    let mean_at = |index: usize| {
        let row = index / (width / 2) * 2;
        let column = index % (width / 2) * 2;
        let square = [0, 1, width, width + 1].map(|step| texels[row * width + column + step]);
        std::array::from_fn(|channel| square.iter().map(|texel| texel[channel]).sum::<f32>() / 4.0)
    };
    (0..texels.len() / 4).map(mean_at).collect()
}

/// An array texture, with mip levels for each layer. `size` is the width, the height and the number of `layers`.
pub fn layers(
    gpu: &Gpu,
    label: &str,
    size: [usize; 3],
    range: Range,
    layers: impl Iterator<Item = Vec<Texel>>,
) -> TextureView {
    let mut bytes = Vec::new();
    for mut texels in layers {
        for level in 0..MIP_LEVELS {
            bytes.extend(texels.as_flattened().iter().map(|&value| range.encode(value)));
            texels = halved(&texels, size[0] >> level);
        }
    }
    let as_array = TextureViewDescriptor { dimension: Some(TextureViewDimension::D2Array), ..Default::default() };
    levels(gpu, label, size, MIP_LEVELS, range.format(), &bytes).create_view(&as_array)
}

/// A texture from `bytes`, which hold each layer's mip levels in turn.
pub fn levels(
    gpu: &Gpu,
    label: &str,
    size: [usize; 3],
    mip_level_count: u32,
    format: TextureFormat,
    bytes: &[u8],
) -> wgpu::Texture {
    let descriptor = wgpu::TextureDescriptor {
        mip_level_count,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        ..target_descriptor(label, size.map(|side| side as u32), format)
    };
    gpu.device.create_texture_with_data(&gpu.queue, &descriptor, Default::default(), bytes)
}
