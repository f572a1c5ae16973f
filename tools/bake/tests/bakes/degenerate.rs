//! Geometry at its worst, and damage to the asset that it bakes to.

use std::iter::repeat_n;

use impasto_bake::BakeError;
use impasto_formats::asset::{Asset, Node};
use impasto_formats::hash::random;
use nalgebra::Vector3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::helpers::{all_leaves, all_spheres, bake_asset, bake_bytes, open, shrunken_tiles, small_tiles, with_points};
use crate::models::{hills, mesh, random_f64, scan};

/// An easting and a northing in UTM.
const EASTING: f64 = 500_000.0;
const NORTHING: f64 = 4_900_000.0;

/// The source's direction that became the model's Y.
fn up_axis(asset: &Asset) -> [f64; 3] {
    asset.manifest().model_from_source[1]
}

#[test]
fn degenerate_clouds_bake_into_sound_assets() {
    let assert_sound = |positions: Vec<[f64; 3]>, distinct_count: u64| {
        let mut asset = bake_asset(scan(positions), &small_tiles());
        asset.verify().unwrap();
        assert_eq!(asset.manifest().points, distinct_count);
        assert!(asset.manifest().staging.outline.iter().all(|point| point[0] < 1e4), "an outlier is framed");
    };
    assert_sound(vec![[1.0; 3]], 1);
    assert_sound(vec![[2.0; 3]; 500], 1);
    assert_sound(vec![[0.0; 3], [1e-6; 3]], 2);

    let lattice = (0..4096).map(|index| [index % 16, index / 16 % 16, index / 256].map(f64::from));
    assert_sound(lattice.collect(), 4096);
    let line = (0..3000).map(|index| [f64::from(index), 0.0, 0.0]);
    assert_sound(line.collect(), 3000);
    let square = (0..3000).map(|index| [random_f64(index, 0), 0.0, random_f64(index, 1)]);
    let outlier = [1e6, 0.0, 0.0];
    assert_sound(square.chain([outlier]).collect(), 3001);
}

#[test]
fn a_cloud_with_no_point_or_of_a_vast_size_is_refused() {
    assert!(matches!(bake_bytes(scan([[f64::NAN; 3]]), &small_tiles()), Err(BakeError::Empty)));
    assert!(matches!(bake_bytes(scan([[0.0; 3], [1e300; 3]]), &small_tiles()), Err(BakeError::Scale)));
}

#[test]
fn duplicates_and_zeros_for_missed_returns_are_dropped_at_utm_coordinates() {
    let on_slope = |index| [EASTING + random_f64(index, 0), random_f64(index, 0), NORTHING + random_f64(index, 1)];
    let slope = (0..5000).map(on_slope);
    let duplicates = (0..2000).map(on_slope);
    let missed_returns = repeat_n([0.0; 3], 9000).chain([[f64::NAN; 3]]);
    let mut asset = bake_asset(scan(slope.chain(duplicates).chain(missed_returns)), &small_tiles());
    // One of the zeros is left.
    assert_eq!(asset.manifest().points, 5001);

    let origin = Vector3::from(asset.manifest().origin);
    let finest_spacing = f64::from(asset.manifest().spacing);
    let mut slope_leaves = all_leaves(&mut asset);
    slope_leaves.retain(|leaf| leaf.centre.norm() < 2.0);
    assert_eq!(slope_leaves.len(), 5000);
    for leaf in slope_leaves {
        let position = leaf.centre + origin;
        let height_error = (position.x - EASTING - position.y).abs();
        let spacing = finest_spacing * f64::from(1 << leaf.level);
        assert!(height_error / spacing < 0.201, "{position}");
    }
}

#[test]
fn a_file_that_is_not_georeferenced_loses_nothing_beside_one_that_is() {
    let position = |index: u32| {
        let northing = if index.is_multiple_of(2) { 0.0 } else { NORTHING };
        [random_f64(index, 0), 0.0, random_f64(index, 1) + northing]
    };
    let asset = bake_asset(scan((0..6000).map(position)), &small_tiles());
    assert_eq!(asset.manifest().points, 6000);
}

#[test]
fn a_depth_camera_is_recognised_and_stood_upright() {
    let on_wall = |index| [random_f64(index, 0) - 0.5, random_f64(index, 1) - 0.5, 1.5];
    let wall = bake_asset(scan((0..2000).map(on_wall)), &small_tiles());
    assert_eq!(up_axis(&wall), [0.0, -1.0, 0.0]);
    assert!(wall.manifest().staging.yaw.abs() < 3.0);
    assert!(wall.manifest().staging.pitch.abs() < 3.0);

    // A ball lies in the same pyramid, but no camera could have seen its back.
    let on_ball = |index| {
        let direction = Vector3::from_fn(|axis, _| random_f64(index, axis as u32) - 0.5).normalize();
        (direction + Vector3::z() * 3.0).into()
    };
    let ball = bake_asset(scan((0..4000).map(on_ball)), &small_tiles());
    assert_eq!(up_axis(&ball), [0.0, 1.0, 0.0]);
}

#[test]
fn every_truncation_and_bit_flip_is_an_error() {
    let bytes = bake_bytes(hills(60), &small_tiles()).unwrap();
    let verify = |bytes: &[u8]| open(bytes).and_then(|mut asset| asset.verify());
    verify(&bytes).unwrap();
    for offset in 0..bytes.len() {
        assert!(verify(&bytes[..offset]).is_err(), "cut at {offset}");
        for bit in 0..8 {
            let mut flipped = bytes.clone();
            flipped[offset] ^= 1 << bit;
            assert!(verify(&flipped).is_err(), "flipped at {offset}");
        }
    }
}

#[test]
fn a_huge_triangle_is_sampled_by_its_area_whatever_its_normals_and_its_empty_neighbours() {
    const HUGE_AREA: f32 = 5e7;
    let huge = [[0.0; 3], [0.0, 0.0, 1e4], [1e4, 0.0, 0.0]];
    let tiny = [[1e-3, 5.0, 0.0], [0.0, 5.0, 1e-3], [0.0, 5.0, 0.0]];
    let triangles = vec![[0, 0, 1], [0, 1, 2], [3, 4, 5], [2, 2, 2]];
    for normal in [[0.0, 1.0, 0.0], [0.0, -1.0, 0.0], [0.0; 3], [f32::NAN; 3]] {
        let source = mesh([huge, tiny].concat(), vec![normal; 6], triangles.clone());
        let mut asset = bake_asset(source, &with_points(2000));
        let expected_spacing = (HUGE_AREA / 2000.0).sqrt();
        assert!((asset.manifest().spacing / expected_spacing - 1.0).abs() < 0.05);

        let is_flat_and_shown = |node: &Node| node.normal[1].abs() > 0.99 && node.two_sided;
        let spheres = all_spheres(&mut asset);
        let shown = spheres.iter().filter(|sphere| sphere.level == 0 && is_flat_and_shown(&sphere.node));
        assert!(shown.count() >= 1990, "{normal:?}");
    }
}

#[test]
fn a_model_on_a_map_has_z_up_in_any_format() {
    let assert_up_axis = |[x, y]: [f64; 2], expected: [f64; 3]| {
        let position = |index| [x + random_f64(index, 0), y + random_f64(index, 1), 300.0];
        let as_scan = scan((0..500).map(position));
        let as_mesh = mesh((0..3).map(position).collect(), Vec::new(), vec![[0, 1, 2]]);
        for source in [as_scan, as_mesh] {
            assert_eq!(up_axis(&bake_asset(source, &with_points(500))), expected);
        }
    };
    assert_up_axis([EASTING, NORTHING], [0.0, 0.0, 1.0]);
    assert_up_axis([0.0; 2], [0.0, 1.0, 0.0]);
}

/// A power of ten whose exponent is in `exponents`.
fn any_magnitude(exponents: std::ops::Range<f64>) -> impl Strategy<Value = f64> {
    exponents.prop_map(|exponent| 10f64.powf(exponent))
}

/// Copies of a point, a line, a plane or a solid, on a lattice or at random, of any size and anywhere.
fn any_cluster() -> impl Strategy<Value = Vec<[f64; 3]>> {
    let coordinate = || prop_oneof![4 => Just(0.0), 2 => -9.0..9.0, 2 => -1e7..1e7, 1 => any_magnitude(-40.0..18.0)];
    let side = || prop_oneof![Just(0.0), Just(1.0), any_magnitude(-14.0..9.0)];
    let origin = [coordinate(), coordinate(), coordinate()];
    let sides = [side(), side(), side()];
    let count = prop_oneof![1..4u32, 1..40u32, 1..3000u32];
    (origin, sides, count, 0..20u32, any::<u32>()).prop_map(|(origin, sides, count, pattern, seed)| {
        let position =
            |index| [0, 1, 2].map(|axis| origin[axis] + sides[axis] * in_pattern(pattern, seed, index, axis));
        (0..count).map(position).collect()
    })
}

/// One coordinate of a point. Pattern 0 is even, and pattern 1 is crowded into a corner. The others are lattices
/// with so many points a side, and pattern 2 starts with a point that is NaN, infinite or −0.
fn in_pattern(pattern: u32, seed: u32, index: u32, axis: usize) -> f64 {
    match pattern {
        0 => random_f64(index ^ seed, axis as u32),
        1 => random_f64(index ^ seed, axis as u32).powi(12),
        2 if index == 0 => [f64::NAN, f64::INFINITY, -0.0][seed as usize % 3],
        side => f64::from(index / side.pow(axis as u32) % side),
    }
}

fn assert_sound_or_refused(result: Result<Vec<u8>, BakeError>, leaves_max: usize) {
    if matches!(result, Err(BakeError::Empty | BakeError::Scale)) {
        return;
    }
    let mut asset = open(&result.unwrap()).unwrap();
    asset.verify().unwrap();
    let spheres = all_spheres(&mut asset);
    let leaf_count = spheres.iter().filter(|sphere| sphere.is_leaf()).count();
    assert!((1..=leaves_max).contains(&leaf_count));
    assert_eq!(leaf_count as u64, asset.manifest().points);
    for node in spheres.iter().map(|sphere| sphere.node) {
        assert!((Vector3::from(node.normal).norm() - 1.0).abs() < 1e-3, "{node:?}");
        assert!(node.size.is_finite() && node.size > 0.0, "{node:?}");
        assert!(node.radius.is_finite(), "{node:?}");
    }
}

fn repeatable_config() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Default::default()
    }
}

proptest! {
    #![proptest_config(repeatable_config())]

    #[test]
    fn any_points_bake_into_a_sound_hierarchy_or_are_refused(
        clusters in prop::collection::vec(any_cluster(), 0..4),
        is_tiled: bool,
    ) {
        let positions = clusters.concat();
        let point_count = positions.len();
        let options = shrunken_tiles(if is_tiled { 200 } else { 1 });
        assert_sound_or_refused(bake_bytes(scan(positions), &options), point_count);
    }

    #[test]
    fn any_triangles_bake_into_a_sound_hierarchy_or_are_refused(
        clusters in prop::collection::vec(any_cluster(), 1..3),
        seed: u32,
        triangle_count in 1..200u32,
    ) {
        let positions = clusters.concat();
        let vertex_count = positions.len() as u32;
        let random_vertex = |triangle: u32, corner| (random(triangle ^ seed, corner) * vertex_count as f32) as u32;
        let random_triangle = |triangle| [0, 1, 2].map(|corner| random_vertex(triangle, corner) % vertex_count);
        let source = mesh(positions, Vec::new(), (0..triangle_count).map(random_triangle).collect());
        assert_sound_or_refused(bake_bytes(source, &with_points(400)), 400);
    }
}
