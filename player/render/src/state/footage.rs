//! The latest frame of a photo or a video on the GPU, and where it lies in the picture.

use impasto_formats::color::linear_from_srgb;
use nalgebra::{Vector2, Vector3};
use wgpu::{TextureFormat, TextureUsages, TextureView};

use crate::camera::Camera;
use crate::gpu::textures::{size_of_view, target_descriptor};
use crate::gpu::{Gpu, data};
use crate::image::Image;

/// Larger footage is shrunk. This still has a pixel for each that strokes can see, at a zoom of 4.
const SIDE_MAX: usize = 4096;
/// How far a model takes the colour of the footage behind it, as an exponent.
const TINT_STRENGTH: f32 = 0.14;
/// About this many pixels are averaged for that colour.
const TINT_SAMPLES: usize = 20_000;
/// Linear light that is added to every pixel first, so that dark footage gives no strong tint.
const TINT_FLOOR: f32 = 0.05;

pub struct Footage {
    /// In premultiplied sRGB.
    pub texture: TextureView,
    /// A factor on the light of a model that stands before the footage.
    pub tint: [f32; 3],
    /// Whether the footage has changed since it was last painted.
    pub is_new: bool,
}

impl Footage {
    /// Reuses the texture of `earlier` footage of the same size.
    pub fn upload(gpu: &Gpu, image: &Image, earlier: Option<Self>) -> Self {
        let (size, pixels) = image.premultiplied_within(SIDE_MAX);
        let view = match earlier {
            Some(earlier) if earlier.size() == size => earlier.texture,
            _ => create_texture(gpu, size),
        };
        let texture = view.texture();
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * size[0]), ..Default::default() };
        gpu.queue.write_texture(texture.as_image_copy(), pixels.as_flattened(), layout, texture.size());
        Self { texture: view, tint: tint_of(&pixels), is_new: true }
    }

    pub fn size(&self) -> [u32; 2] {
        size_of_view(&self.texture)
    }

    /// Where the footage lies in a picture of `picture_size`. It always fills the picture, however the camera pans.
    pub fn uniform(&self, camera: &Camera, can_pan: bool, picture_size: [u32; 2], emphasis: f32) -> data::Footage {
        let aspect_of = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
        let footage_aspect = aspect_of(self.size());
        let picture_aspect = aspect_of(picture_size);
        // Texture coordinates count downwards. A picture that is wider than the footage crops its top and bottom.
        let unzoomed_scale = Vector2::new(1.0 / footage_aspect, -1.0) * (footage_aspect / picture_aspect).min(1.0);
        let scale = unzoomed_scale / camera.zoom.max(1.0);

        let unseen_margin = |side: f64, scale: f64| (0.5 - 0.5 * side * scale.abs()).max(0.0);
        let pan_max = Vector2::new(picture_aspect, 1.0).zip_map(&scale, unseen_margin);
        let pan = Vector3::from(camera.target).xy().component_mul(&unzoomed_scale) * f64::from(can_pan);
        let offset = pan.sup(&-pan_max).inf(&pan_max).add_scalar(0.5);
        data::Footage { uv_scale: scale.cast().into(), uv_offset: offset.cast().into(), emphasis, ..Default::default() }
    }
}

fn create_texture(gpu: &Gpu, [width, height]: [u32; 2]) -> TextureView {
    let mut descriptor = target_descriptor("video_frame", [width, height, 1], TextureFormat::Rgba8Unorm);
    descriptor.usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
    gpu.device.create_texture(&descriptor).create_view(&Default::default())
}

fn tint_of(pixels: &[[u8; 4]]) -> [f32; 3] {
    // An odd step is less likely to keep to a few columns.
    let step = pixels.len().div_ceil(TINT_SAMPLES) | 1;
    let mut sum = Vector3::zeros();
    for &[red, green, blue, _] in pixels.iter().step_by(step) {
        sum += Vector3::from(linear_from_srgb([red, green, blue])).add_scalar(TINT_FLOOR);
    }
    (sum / sum.mean()).map(|ratio: f32| ratio.powf(TINT_STRENGTH)).into()
}
