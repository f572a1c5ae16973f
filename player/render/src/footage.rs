//! The latest frame of a photo or a video on the GPU, and where it lies in the picture.

use impasto_formats::color::linear_from_srgb;
use nalgebra::{Vector2, Vector3};
use wgpu::{TextureFormat, TextureUsages, TextureView};

use crate::gpu::{Gpu, target_descriptor};
use crate::{Camera, Image};

/// Larger footage is shrunk. This still has a pixel for each that strokes can see, at a zoom of 4.
const SIDE_MAX: usize = 4096;
/// How far a model takes the colour of the footage behind it.
const AMBIENCE: f32 = 0.14;

pub struct Footage {
    pub source: TextureView,
    /// A factor on the light of a model that stands before it.
    pub ambience: [f32; 3],
    /// Whether it has changed since it was last painted.
    pub is_new: bool,
}

impl Footage {
    /// Takes the texture of `earlier` footage, if that has the same size. Also returns whether it did.
    pub fn upload(gpu: &Gpu, image: &Image, earlier: Option<Self>) -> (Self, bool) {
        let (size @ [width, height], pixels) = image.premultiplied_within(SIDE_MAX);
        let kept = earlier.filter(|earlier| earlier.size() == size).map(|earlier| earlier.source);
        let is_kept = kept.is_some();
        let source = kept.unwrap_or_else(|| {
            let mut descriptor = target_descriptor("footage", [width, height, 1], TextureFormat::Rgba8Unorm);
            descriptor.usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
            gpu.device.create_texture(&descriptor).create_view(&Default::default())
        });
        let (texture, layout) =
            (source.texture(), wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * width), ..Default::default() });
        gpu.queue.write_texture(texture.as_image_copy(), pixels.as_flattened(), layout, texture.size());

        let sparse = pixels.iter().step_by(pixels.len().div_ceil(20_000) | 1);
        let lights =
            sparse.map(|&[red, green, blue, _]| Vector3::from(linear_from_srgb([red, green, blue])).add_scalar(0.05));
        let light: Vector3<f32> = lights.sum();
        let ambience = (light / light.mean()).map(|share| share.powf(AMBIENCE)).into();
        (Self { source, ambience, is_new: true }, is_kept)
    }

    pub fn size(&self) -> [u32; 2] {
        [self.source.texture().width(), self.source.texture().height()]
    }

    /// The scale and the offset from a picture of `size` to the texture. The footage always fills the picture.
    pub fn placing(&self, camera: &Camera, can_pan: bool, size: [u32; 2]) -> [[f32; 2]; 2] {
        let [own, frame] = [self.size(), size].map(|[width, height]| f64::from(width) / f64::from(height));
        let unzoomed = Vector2::new(1.0 / own, -1.0) * (own / frame).min(1.0);
        let scale = unzoomed / camera.zoom.max(1.0);
        let room = Vector2::new(frame, 1.0).zip_map(&scale, |side, scale| (0.5 - 0.5 * side * scale.abs()).max(0.0));
        let pan = Vector3::from(camera.target).xy().component_mul(&unzoomed) * f64::from(can_pan);
        [scale, pan.sup(&-room).inf(&room).add_scalar(0.5)].map(|pair| pair.cast().into())
    }
}
