//! Sends textures to the GPU.

use super::context::Gpu;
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

fn halved(texels: &[Texel], width: usize) -> Vec<Texel> {
    let mean = |index: usize| {
        let corner = index / (width / 2) * 2 * width + index % (width / 2) * 2;
        std::array::from_fn(|channel| {
            [0, 1, width, width + 1].iter().map(|step| texels[corner + step][channel]).sum::<f32>() / 4.0
        })
    };
    (0..texels.len() / 4).map(mean).collect()
}

/// Each layer gets mip levels of its own. `size` is the width, the height and the number of `layers`.
pub fn layers(
    gpu: &Gpu,
    label: &str,
    size: [usize; 3],
    range: Range,
    layers: impl Iterator<Item = Vec<Texel>>,
) -> wgpu::TextureView {
    let (format, byte): (_, fn(f32) -> u8) = match range {
        Range::Unsigned => (wgpu::TextureFormat::Rgba8Unorm, |value| (value * 255.0 + 0.5) as u8),
        Range::Signed => {
            (wgpu::TextureFormat::Rgba8Snorm, |value| (value * 127.0 + 0.5f32.copysign(value)) as i8 as u8)
        }
    };
    let mut bytes = Vec::new();
    for mut texels in layers {
        for level in 0..MIP_LEVELS {
            bytes.extend(texels.as_flattened().iter().map(|&value| byte(value)));
            texels = halved(&texels, size[0] >> level);
        }
    }
    let array =
        wgpu::TextureViewDescriptor { dimension: Some(wgpu::TextureViewDimension::D2Array), ..Default::default() };
    levels(gpu, label, size, MIP_LEVELS, format, &bytes).create_view(&array)
}

/// A texture from `bytes`, which hold each layer's mip levels in turn.
pub fn levels(
    gpu: &Gpu,
    label: &str,
    size: [usize; 3],
    mip_level_count: u32,
    format: wgpu::TextureFormat,
    bytes: &[u8],
) -> wgpu::Texture {
    let descriptor = wgpu::TextureDescriptor {
        mip_level_count,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        ..target_descriptor(label, size.map(|side| side as u32), format)
    };
    wgpu::util::DeviceExt::create_texture_with_data(&gpu.device, &gpu.queue, &descriptor, Default::default(), bytes)
}
