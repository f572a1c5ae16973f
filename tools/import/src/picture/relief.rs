//! A picture as a textured surface: flat, or shaped by a depth map.

use std::sync::Arc;

use image::imageops::{FilterType, resize, sample_bilinear, thumbnail};
use image::{DynamicImage, RgbaImage};

use super::Layout;
use crate::texture::Wrap;
use crate::{Material, Part, Texture};

/// The surface goes on past each edge by this share of its height, mirrored, so that strokes fill the frame.
const MARGIN: f64 = 0.03;
/// Samples would alias a texture that is much finer than they are.
const TEXELS_MAX: f64 = 2e6;
/// The quads along the longer side of a relief.
const RELIEF_STEPS: f64 = 360.0;

pub fn part(picture: RgbaImage, depth: Option<(DynamicImage, f64)>, layout: &Layout) -> Part {
    let longest = if depth.is_some() { RELIEF_STEPS } else { 1.0 };
    let [columns, rows] =
        [layout.aspect.min(1.0), layout.aspect.recip().min(1.0)].map(|side| (side * longest).ceil() as u32);
    let depths = depth.map(|(map, depth)| {
        // The filter also smooths the terraces of an 8-bit map.
        let nearness = resize(&map.to_luma32f(), columns, rows, FilterType::Gaussian);
        let (far, near) = nearness.iter().fold((1.0, 0.0), |(low, high): (f32, f32), &v| (low.min(v), high.max(v)));
        move |[x, y]: [f64; 2]| {
            let found = sample_bilinear(&nearness, x.clamp(0.0, 1.0) as f32, y.clamp(0.0, 1.0) as f32);
            depth * f64::from((near - found.map_or(near, |pixel| pixel[0])) / (near - far).max(1e-3))
        }
    });
    let scale = (TEXELS_MAX / layout.pixels as f64).sqrt();
    let [width, height] = [picture.width(), picture.height()].map(|side| (f64::from(side) * scale).ceil() as u32);
    let picture = Arc::new(if scale < 1.0 { thumbnail(&picture, width, height) } else { picture });
    let texture = Some(Arc::new(Texture { picture, wrap: [Wrap::Mirror; 2] }));
    let mut part = Part { material: Material { texture, alpha_cutoff: 0.5, ..Material::default() }, ..Part::default() };

    let margin = MARGIN * layout.aspect.min(1.0);
    let share = |step: u32, steps: u32, margin: f64| f64::from(step) / f64::from(steps) * (1.0 + 2.0 * margin) - margin;
    for (row, column) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column))) {
        let place = [share(column, columns, margin / layout.aspect), share(row, rows, margin)];
        part.positions.push(layout.position_of(place, depths.as_ref().map_or(0.0, |depth| depth(place))));
        part.uvs.push(place.map(|share| share as f32));
        if row < rows && column < columns {
            let (here, below) = (row * (columns + 1) + column, (row + 1) * (columns + 1) + column);
            part.triangles.extend([[here, below, below + 1], [here, below + 1, here + 1]]);
        }
    }
    part
}
