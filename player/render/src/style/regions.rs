//! The tree of regions, as the GPU walks it: Chi and Lee 2006, §4.1. See `regions.wgsl`.
//!
//! The paper's dissimilarity (eq. 5) grows with the number of points, so no threshold suits two models. Ours
//! sums the squared changes of colour by area (Ward 1963), and an abstraction of a merges all that lose under
//! a⁴ of the whole. With no colour, small regions merge first.

use impasto_formats::asset::Region;
use impasto_formats::color::oklab_from_srgb;
use nalgebra::Vector3;

use crate::gpu::{Gpu, upload};

/// WebGPU's default limit. A full texture holds the regions of about 60 billion points.
const ACROSS: usize = impasto_shaders::constants::REGIONS_PER_ROW as usize;
const LEVELS: f32 = impasto_shaders::constants::ABSTRACTION_LEVELS as f32;

/// For each region: the highest merge that it reaches at the next level, that level, its colour and its direction.
fn rows(regions: &[Region], has_color: bool) -> Vec<[u32; 4]> {
    let parent_of = |at: usize| (regions[at].parent as usize).clamp(at, regions.len() - 1);
    let color = |at: usize| Vector3::from(oklab_from_srgb(regions[at].color));
    let mut losses = vec![0.0; regions.len()];
    for (at, parent) in (0..regions.len()).map(|at| (at, parent_of(at))).filter(|(at, parent)| at < parent) {
        let (area, whole) = (regions[at].size.powi(2), regions[parent].size.powi(2));
        let change = if has_color { (color(at) - color(parent)).norm_squared() } else { (1.0 - area / whole).powi(2) };
        losses[parent] += losses[at] + area * change;
    }
    let whole = losses.last().map_or(0.0, |whole| whole + f32::MIN_POSITIVE);
    let levels: Vec<u32> = losses
        .iter()
        .map(|loss| ((LEVELS * (loss / whole).powf(0.25)).ceil() as u32).clamp(1, LEVELS as u32))
        .collect();
    let mut rows = vec![[0; 4]; regions.len()];
    let mut highest: Vec<usize> = (0..regions.len()).collect();
    for (at, region) in regions.iter().enumerate().rev() {
        let parent = parent_of(at);
        if levels[parent] == levels[at] {
            highest[at] = highest[parent];
        }
        let ([red, green, blue], [x, y, z]) = (region.color, region.direction.map(|part| (part * 127.0) as i8 as u8));
        rows[at] = [
            highest[parent] as u32,
            levels[parent],
            u32::from_le_bytes([red, green, blue, 0]),
            u32::from_le_bytes([x, y, z, 0]),
        ];
    }
    rows
}

pub fn upload(gpu: &Gpu, regions: &[Region], has_color: bool) -> wgpu::TextureView {
    let mut rows = rows(regions, has_color);
    rows.resize(rows.len().next_multiple_of(ACROSS).max(ACROSS), [0; 4]);
    upload::levels(
        gpu,
        "regions",
        [ACROSS, rows.len() / ACROSS, 1],
        1,
        wgpu::TextureFormat::Rgba32Uint,
        bytemuck::cast_slice(&rows),
    )
    .create_view(&Default::default())
}

#[test]
fn the_most_alike_merge_first_and_all_merge_at_last() {
    let region = |(parent, grey, area): (u32, u8, f32)| Region {
        parent,
        color: [grey; 3],
        direction: [0.0; 3],
        size: area.sqrt(),
        dissimilarity: Default::default(),
    };
    // Regions 2 and 3 are large, but alike.
    let tree = [(4, 20, 1.0), (4, 80, 1.0), (5, 200, 9.0), (5, 202, 9.0), (6, 50, 2.0), (6, 201, 18.0), (6, 185, 20.0)]
        .map(region);
    let rows = rows(&tree, true);
    let walk = |level: u32| {
        let up = |&at: &usize| (rows[at][1] <= level && rows[at][0] as usize > at).then_some(rows[at][0] as usize);
        [0, 1, 2, 3].map(|leaf| std::iter::successors(Some(leaf), up).last().unwrap())
    };
    assert_eq!([0, 6, 18, 24].map(walk), [[0, 1, 2, 3], [0, 1, 5, 5], [4, 4, 5, 5], [6; 4]]);
}
