//! The tree of regions, as the GPU climbs it: Chi and Lee 2006, §4.1. See `shared/regions.wgsl`.
//!
//! The paper's dissimilarity (eq. 5) grows with the number of points, so no threshold suits two models. Our cost of a
//! merge is the sum of the squared changes of colour, weighted by area (Ward 1963). An abstraction of a makes every
//! merge that costs under a⁴ of merging all. On a model without colours, small regions merge first.

use impasto_formats::asset::Region;
use impasto_formats::color::oklab_from_srgb;
use impasto_shaders::constants::{ABSTRACTION_LEVELS, REGIONS_PER_ROW};
use nalgebra::Vector3;

use crate::gpu::{Gpu, upload};

/// One region, as a texel of an `Rgba32Uint` texture.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
struct RegionTexel {
    /// The highest ancestor that the region has become at `merge_level`.
    ancestor: u32,
    /// The level of abstraction at which the region merges into its parent.
    merge_level: u32,
    /// The last byte of each of these is unused.
    color: [u8; 4],
    direction: [i8; 4],
}

/// Parents come after their children, and the root is its own. A damaged asset is held to that, so that climbing ends.
fn parent_of(regions: &[Region], index: usize) -> usize {
    (regions[index].parent as usize).clamp(index, regions.len() - 1)
}

/// For each region, the level of abstraction at which it is made from its children.
fn forming_levels(regions: &[Region], has_color: bool) -> Vec<u32> {
    let color_of = |index: usize| Vector3::from(oklab_from_srgb(regions[index].color));
    let mut costs = vec![0.0; regions.len()];
    for index in 0..regions.len() {
        let parent = parent_of(regions, index);
        if parent == index {
            continue;
        }
        let area = regions[index].size.powi(2);
        let squared_change = if has_color {
            (color_of(index) - color_of(parent)).norm_squared()
        } else {
            (1.0 - area / regions[parent].size.powi(2)).powi(2)
        };
        costs[parent] += costs[index] + area * squared_change;
    }
    let total_cost = costs.last().map_or(0.0, |cost| cost + f32::MIN_POSITIVE);
    let level_of = |cost: &f32| {
        let abstraction = (cost / total_cost).powf(0.25);
        ((ABSTRACTION_LEVELS as f32 * abstraction).ceil() as u32).clamp(1, ABSTRACTION_LEVELS)
    };
    costs.iter().map(level_of).collect()
}

fn texels(regions: &[Region], has_color: bool) -> Vec<RegionTexel> {
    let levels = forming_levels(regions, has_color);
    let mut texels = vec![RegionTexel::default(); regions.len()];
    // For each region, its highest ancestor that forms at the same level. So a climb takes one step for each level.
    let mut highest_at_level: Vec<usize> = (0..regions.len()).collect();
    for (index, region) in regions.iter().enumerate().rev() {
        let parent = parent_of(regions, index);
        if levels[parent] == levels[index] {
            highest_at_level[index] = highest_at_level[parent];
        }
        let [red, green, blue] = region.color;
        let [x, y, z] = region.direction.map(|component| (component * 127.0) as i8);
        texels[index] = RegionTexel {
            ancestor: highest_at_level[parent] as u32,
            merge_level: levels[parent],
            color: [red, green, blue, 0],
            direction: [x, y, z, 0],
        };
    }
    texels
}

/// A full texture would hold the regions of about 60 billion points.
pub fn upload(gpu: &Gpu, regions: &[Region], has_color: bool) -> wgpu::TextureView {
    let width = REGIONS_PER_ROW as usize;
    let mut texels = texels(regions, has_color);
    let height = texels.len().div_ceil(width).max(1);
    texels.resize(width * height, RegionTexel::default());
    let format = wgpu::TextureFormat::Rgba32Uint;
    let texture = upload::levels(gpu, "regions", [width, height, 1], 1, format, bytemuck::cast_slice(&texels));
    texture.create_view(&Default::default())
}

#[test]
fn the_most_alike_merge_first_and_all_merge_at_last() {
    let region = |parent: u32, grey: u8, area: f32| Region {
        parent,
        color: [grey; 3],
        direction: [0.0; 3],
        size: area.sqrt(),
        dissimilarity: Default::default(),
    };
    // Regions 0 and 1 are small but unlike. Regions 2 and 3 are large but alike.
    let leaves = [region(4, 20, 1.0), region(4, 80, 1.0), region(5, 200, 9.0), region(5, 202, 9.0)];
    let merges = [region(6, 50, 2.0), region(6, 201, 18.0), region(6, 185, 20.0)];
    let texels = texels(&[&leaves[..], &merges].concat(), true);

    let climb = |mut index: usize, level: u32| {
        while texels[index].merge_level <= level && texels[index].ancestor as usize > index {
            index = texels[index].ancestor as usize;
        }
        index
    };
    let leaves_at = |level: u32| [0, 1, 2, 3].map(|leaf| climb(leaf, level));
    assert_eq!(leaves_at(0), [0, 1, 2, 3]);
    assert_eq!(leaves_at(6), [0, 1, 5, 5]);
    assert_eq!(leaves_at(18), [4, 4, 5, 5]);
    assert_eq!(leaves_at(ABSTRACTION_LEVELS), [6; 4]);
}
