//! The tree of regions, as the GPU walks it: Chi and Lee 2006, §4.1. See `regions.wgsl`.
//!
//! The paper's threshold is on a sum that grows with the number of points, so no value suits two models. Here
//! an abstraction of a is the threshold that leaves about n^(1 − a) of n regions. Only what merges lose is
//! counted, or a large plain region would be the last to merge.

use impasto_formats::asset::Region;

use crate::gpu::Gpu;
use crate::media::upload;

const ACROSS: usize = 2048;
const LEVELS: f32 = 24.0;

/// For each region: the highest merge that it reaches at the next level, that level, its colour and its direction.
fn rows(regions: &[Region], has_color: bool) -> Vec<[u32; 4]> {
    let own = |region: &Region| if has_color { region.dissimilarity.color } else { region.dissimilarity.cone };
    let leaves = regions.len().div_ceil(2);
    let mut within_leaves: Vec<f32> =
        regions.iter().enumerate().map(|(at, region)| if at < leaves { own(region) } else { 0.0 }).collect();
    let (mut losses, mut floors) = (vec![0.0; regions.len()], vec![0.0f32; regions.len()]);
    for (at, region) in regions.iter().enumerate() {
        // The stored sums are rounded, so a merge is held above its children.
        losses[at] = (own(region) - within_leaves[at]).max(floors[at]);
        if let Some(parent) = Some(region.parent as usize).filter(|&parent| parent > at && parent < regions.len()) {
            within_leaves[parent] += within_leaves[at];
            floors[parent] = floors[parent].max(losses[at]);
        }
    }
    let mut merges: Vec<usize> = (leaves..regions.len()).collect();
    merges.sort_by(|&a, &b| losses[a].total_cmp(&losses[b]));
    let mut levels = vec![0; regions.len()];
    for (done, &merge) in merges.iter().enumerate() {
        let left = (merges.len() - done) as f32;
        levels[merge] = (LEVELS * (1.0 - left.ln() / (leaves as f32).ln())).ceil().clamp(1.0, LEVELS) as u32;
    }
    let mut rows = vec![[0; 4]; regions.len()];
    let mut highest: Vec<usize> = (0..regions.len()).collect();
    for (at, region) in regions.iter().enumerate().rev() {
        let parent = (region.parent as usize).clamp(at, regions.len() - 1);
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
    let region = |(parent, color): (u32, f32)| {
        let dissimilarity = impasto_formats::asset::Dissimilarity { color, ..Default::default() };
        Region { parent, color: [0; 3], direction: [0.0; 3], size: 1.0, dissimilarity }
    };
    // Regions 2 and 3 are large and mottled, but alike.
    let tree = [(4, 0.0), (4, 0.0), (5, 9.0), (5, 9.0), (6, 0.5), (6, 18.1), (6, 19.0)].map(region);
    let rows = rows(&tree, true);
    let walk = |level: u32| {
        let up = |&at: &usize| (rows[at][1] <= level && rows[at][0] as usize > at).then_some(rows[at][0] as usize);
        [0, 1, 2, 3].map(|leaf| std::iter::successors(Some(leaf), up).last().unwrap())
    };
    assert_eq!([0, 6, 12, 24].map(walk), [[0, 1, 2, 3], [0, 1, 5, 5], [4, 4, 5, 5], [6; 4]]);
}
