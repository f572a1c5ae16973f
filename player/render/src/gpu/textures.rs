//! Creates the textures that passes draw into.

use wgpu::{Device, TextureFormat, TextureUsages, TextureView, TextureViewDescriptor, TextureViewDimension};

pub const HALF_FLOATS: TextureFormat = TextureFormat::Rgba16Float;
pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;

/// Describes a texture that one pass draws into and a later one reads.
pub fn target_descriptor(
    label: &str,
    [width, height, layers]: [u32; 3],
    format: TextureFormat,
) -> wgpu::TextureDescriptor<'_> {
    wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    }
}

/// A texture that one pass draws into and a later one reads.
pub fn target(device: &Device, label: &str, [width, height]: [u32; 2], format: TextureFormat) -> TextureView {
    device.create_texture(&target_descriptor(label, [width, height, 1], format)).create_view(&Default::default())
}

/// A target of half floats that can also be copied to and from.
pub fn copyable_target(device: &Device, label: &str, [width, height]: [u32; 2]) -> TextureView {
    let mut descriptor = target_descriptor(label, [width, height, 1], HALF_FLOATS);
    descriptor.usage |= TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
    device.create_texture(&descriptor).create_view(&Default::default())
}

/// An array texture, whose layers are drawn into one by one and read together.
pub struct TargetArray {
    pub all: TextureView,
    pub layers: Vec<TextureView>,
}

impl TargetArray {
    pub fn new(device: &Device, label: &str, [width, height]: [u32; 2], count: u32, format: TextureFormat) -> Self {
        let texture = device.create_texture(&target_descriptor(label, [width, height, count], format));
        let all = TextureViewDescriptor { dimension: Some(TextureViewDimension::D2Array), ..Default::default() };
        let view_of_layer = |layer| {
            texture.create_view(&TextureViewDescriptor {
                dimension: Some(TextureViewDimension::D2),
                base_array_layer: layer,
                array_layer_count: Some(1),
                ..Default::default()
            })
        };
        Self { all: texture.create_view(&all), layers: (0..count).map(view_of_layer).collect() }
    }
}

pub fn size_of_view(view: &TextureView) -> [u32; 2] {
    [view.texture().width(), view.texture().height()]
}

/// A size divided by `divisor`, and rounded up.
pub fn divided(size: [u32; 2], divisor: u32) -> [u32; 2] {
    size.map(|side| side.div_ceil(divisor))
}

/// Textures of one zero texel. They stand in for inputs that a shader declares but that this frame does not have.
pub struct Blanks {
    pub color: TextureView,
    pub color_array: TextureView,
    pub integer: TextureView,
    pub depth: TextureView,
    pub depth_array: TextureView,
}

impl Blanks {
    pub fn new(device: &Device) -> Self {
        Self {
            color: target(device, "blank", [1; 2], HALF_FLOATS),
            color_array: TargetArray::new(device, "blank", [1; 2], 1, HALF_FLOATS).all,
            integer: target(device, "blank", [1; 2], TextureFormat::Rgba32Uint),
            depth: target(device, "blank", [1; 2], DEPTH),
            depth_array: TargetArray::new(device, "blank", [1; 2], 1, DEPTH).all,
        }
    }
}
