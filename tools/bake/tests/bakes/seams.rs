//! Compares a model that was baked in many tiles with the same model baked in one.

use std::collections::HashMap;

use impasto_formats::asset::Node;
use impasto_formats::hash::{noise, random};
use impasto_import::Source;
use nalgebra::Vector3;

use crate::helpers::{all_leaves, bake_asset, shrunken_tiles};
use crate::models::colored_scan;

/// Rolling fields of a few noisy colours, with a roof high over one corner and a cellar far under it.
fn land() -> Source {
    const GROUND_POINTS: u32 = 200_000;
    const BUILDING_POINTS: u32 = 60_000;
    const FIELD_COLORS: [[u8; 3]; 4] = [[40, 90, 30], [200, 170, 60], [120, 70, 40], [90, 130, 200]];

    let mut positions = Vec::new();
    let mut colors = Vec::new();
    for index in 0..GROUND_POINTS + BUILDING_POINTS {
        let x = random(index, 0);
        let z = random(index, 1);
        let field = if index < GROUND_POINTS {
            positions.push([x, 0.06 * noise(1, 7.0 * x, 7.0 * z), z].map(f64::from));
            (noise(2, 9.0 * x, 9.0 * z) * 4.0) as usize
        } else {
            let height = if index.is_multiple_of(2) { 0.2 } else { -0.15 };
            positions.push([0.35 * x, height, 0.45 * z].map(f64::from));
            0
        };
        let grain = (12.0 * random(index, 2)) as u8;
        colors.push(FIELD_COLORS[field].map(|channel| channel + grain));
    }
    colored_scan(positions, colors)
}

struct BakedLand {
    level_sizes: Vec<u64>,
    /// By the bits of their centres.
    leaves: HashMap<[u64; 3], Node>,
}

fn bake_land(tile_shrink: usize) -> BakedLand {
    let mut asset = bake_asset(land(), &shrunken_tiles(tile_shrink));
    let leaves = all_leaves(&mut asset).into_iter().map(|leaf| (leaf.node.centre.map(f64::to_bits), leaf.node));
    BakedLand { leaves: leaves.collect(), level_sizes: asset.manifest().levels.clone() }
}

/// The angle between two unit vectors whose signs mean nothing.
fn degrees_between(a: [f32; 3], b: [f32; 3]) -> f32 {
    Vector3::from(a).dot(&Vector3::from(b)).abs().min(1.0).acos().to_degrees()
}

/// Matches each region of one bake to the region of the other that holds most of it, and gives the share of the
/// leaves that are outside their region's match.
///
/// `overlaps` counts the leaves of each pair of regions. `bake` says which region of a pair is being matched.
fn unmatched_share(overlaps: &HashMap<[u32; 2], usize>, bake: usize) -> f32 {
    let mut largest_overlap_of_region: HashMap<u32, usize> = HashMap::new();
    for (regions, &count) in overlaps {
        let largest = largest_overlap_of_region.entry(regions[bake]).or_default();
        *largest = count.max(*largest);
    }
    let matched: usize = largest_overlap_of_region.values().sum();
    let total: usize = overlaps.values().sum();
    1.0 - matched as f32 / total as f32
}

#[test]
fn twenty_tiles_give_the_leaves_and_regions_of_one() {
    let whole = bake_land(1);
    let tiled = bake_land(20);
    let pairs: Vec<[&Node; 2]> =
        whole.leaves.iter().filter_map(|(centre, leaf)| Some([leaf, tiled.leaves.get(centre)?])).collect();
    let share_where = |differ: fn(&Node, &Node) -> bool| {
        pairs.iter().filter(|[a, b]| differ(a, b)).count() as f32 / pairs.len() as f32
    };
    let mut overlaps = HashMap::new();
    for [a, b] in &pairs {
        *overlaps.entry([a.region, b.region]).or_insert(0) += 1;
    }
    assert!(overlaps.len() > 20, "the model has too few regions to test");
    assert!(pairs.iter().any(|[leaf, _]| leaf.openness < 0.8), "the model has no occlusion to test");

    // The share of the leaves that differ in each way, and its limit. About 3% of the leaves are within two
    // spacings of a border between tiles.
    let measures = [
        ("missing", 1.0 - pairs.len() as f32 / whole.leaves.len() as f32, 0.0005),
        ("size", share_where(|a, b| a.size != b.size || a.radius != b.radius), 0.008),
        ("normal", share_where(|a, b| degrees_between(a.normal, b.normal) > 5.0), 0.0005),
        ("direction", share_where(|a, b| degrees_between(a.direction, b.direction) > 10.0), 0.002),
        ("ambient occlusion", share_where(|a, b| (a.openness - b.openness).abs() > 0.13), 0.005),
        ("split regions", unmatched_share(&overlaps, 0), 0.005),
        ("joined regions", unmatched_share(&overlaps, 1), 0.005),
    ];
    assert!(measures.iter().all(|(_, share, limit)| share <= limit), "{measures:?}");

    for (&whole_size, &tiled_size) in whole.level_sizes.iter().zip(&tiled.level_sizes) {
        if whole_size > 200 {
            let ratio = tiled_size as f32 / whole_size as f32;
            assert!((ratio - 1.0).abs() < 0.1, "{:?} against {:?}", whole.level_sizes, tiled.level_sizes);
        }
    }
}
