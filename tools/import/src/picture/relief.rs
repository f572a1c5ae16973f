//! A picture as a textured surface: flat, or shaped by a depth map.

use std::sync::Arc;

use image::imageops::{FilterType, resize, sample_bilinear, thumbnail};
use image::{DynamicImage, ImageBuffer, Luma, RgbaImage};

use crate::grid::{Uv, grid_size};
use crate::layout::Layout;
use crate::mesh::{Material, Part};
use crate::texture::{Texture, Wrap};

/// The surface goes on past each edge by this fraction of its shorter side, mirrored, so that strokes fill the frame.
const MARGIN: f64 = 0.03;
/// A larger picture is shrunk, since the bake's samples would alias a texture that is much finer than they are.
const TEXELS_MAX: f64 = 2e6;
/// The quads along the longer side of a relief. A flat picture is one quad.
const RELIEF_QUADS: u32 = 360;
/// A depth map with less contrast than this is not stretched to the full depth, which would only raise its noise.
const CONTRAST_MIN: f32 = 1e-3;
/// Pixels less opaque than this are holes.
const ALPHA_CUTOFF: f32 = 0.5;

/// A depth map, with one pixel for each quad of the relief.
pub struct DepthMap {
    nearness: ImageBuffer<Luma<f32>, Vec<f32>>,
    /// The least and the greatest value of `nearness`.
    farthest: f32,
    nearest: f32,
    /// How far the farthest point lies behind the nearest, in heights of the picture.
    full_depth: f64,
}

impl DepthMap {
    pub fn new(map: &DynamicImage, full_depth: f64, layout: &Layout) -> Self {
        let [columns, rows] = grid_size(layout.aspect, RELIEF_QUADS);
        // The filter also smooths the terraces of an 8-bit map.
        let nearness = resize(&map.to_luma32f(), columns, rows, FilterType::Gaussian);
        let farthest = nearness.iter().copied().fold(1.0, f32::min);
        let nearest = nearness.iter().copied().fold(0.0, f32::max);
        Self { nearness, farthest, nearest, full_depth }
    }

    fn depth_at(&self, uv: Uv) -> f64 {
        let [u, v] = uv.map(|fraction| fraction.clamp(0.0, 1.0) as f32);
        let nearness = sample_bilinear(&self.nearness, u, v).map_or(self.nearest, |pixel| pixel[0]);
        let contrast = (self.nearest - self.farthest).max(CONTRAST_MIN);
        self.full_depth * f64::from((self.nearest - nearness) / contrast)
    }
}

/// A grid of quads with the picture on it.
pub fn build_surface(picture: RgbaImage, depth_map: Option<&DepthMap>, layout: &Layout) -> Part {
    let [columns, rows] = grid_size(layout.aspect, if depth_map.is_some() { RELIEF_QUADS } else { 1 });
    let v_margin = MARGIN * layout.aspect.min(1.0);
    let u_margin = v_margin / layout.aspect;
    let coordinate =
        |index: u32, count: u32, margin: f64| f64::from(index) / f64::from(count) * (1.0 + 2.0 * margin) - margin;

    let mut part = Part { material: material(picture, layout), ..Part::default() };
    for row in 0..=rows {
        for column in 0..=columns {
            let uv = [coordinate(column, columns, u_margin), coordinate(row, rows, v_margin)];
            let depth = depth_map.map_or(0.0, |map| map.depth_at(uv));
            part.positions.push(layout.position_from_uv(uv, depth));
            part.uvs.push(uv.map(|fraction| fraction as f32));
            if row < rows && column < columns {
                let vertex = row * (columns + 1) + column;
                let below = vertex + columns + 1;
                part.triangles.extend([[vertex, below, below + 1], [vertex, below + 1, vertex + 1]]);
            }
        }
    }
    part
}

fn material(mut picture: RgbaImage, layout: &Layout) -> Material {
    let scale = (TEXELS_MAX / layout.pixels as f64).sqrt();
    if scale < 1.0 {
        let [width, height] = [picture.width(), picture.height()].map(|side| (f64::from(side) * scale).ceil() as u32);
        picture = thumbnail(&picture, width, height);
    }
    let texture = Texture { picture: Arc::new(picture), wrap: [Wrap::Mirror; 2] };
    Material { texture: Some(Arc::new(texture)), alpha_cutoff: ALPHA_CUTOFF, ..Material::default() }
}
