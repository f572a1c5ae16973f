//! Geometry at its worst, and damage to what it bakes to.

use impasto_bake::BakeError;
use impasto_formats::hash::random;
use impasto_import::{Geometry, Mesh, Notes, Part, Source};
use nalgebra::Vector3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::models::{baked, baked_with, hills, open, scan, spheres, tiled};

#[test]
fn degenerate_clouds_bake_into_sound_assets() {
    let lattice = (0..4096).map(|i| [i % 16, i / 16 % 16, i / 256].map(f64::from)).collect();
    let line = (0..3000).map(|i| [f64::from(i), 0.0, 0.0]).collect();
    let far = (0..3000).map(|i| [random(i, 0).into(), 0.0, random(i, 1).into()]).chain([[1e6, 0.0, 0.0]]).collect();
    for (positions, points) in [
        (vec![[1.0; 3]], 1),
        (vec![[2.0; 3]; 500], 1),
        (vec![[0.0; 3], [1e-6; 3]], 2),
        (lattice, 4096),
        (line, 3000),
        (far, 3001),
    ] {
        let mut asset = open(&baked(scan(positions, Vec::new()), None).unwrap()).unwrap();
        asset.verify().unwrap();
        assert_eq!(asset.manifest().points, points);
        assert!(asset.manifest().staging.outline.iter().all(|point| point[0] < 1e4), "an outlier is framed");
    }
    assert!(matches!(baked(scan(vec![[f64::NAN; 3]], Vec::new()), None), Err(BakeError::Empty)));
    assert!(matches!(baked(scan(vec![[0.0; 3], [1e300; 3]], Vec::new()), None), Err(BakeError::Scale)));
}

#[test]
fn duplicates_and_zeros_for_missed_returns_go_at_utm_coordinates() {
    let place = |i| [500_000.0 + f64::from(random(i, 0)), random(i, 0).into(), 4_900_000.0 + f64::from(random(i, 1))];
    let positions = (0..5000).chain(0..2000).map(place).chain([[0.0; 3]; 9000]).chain([[f64::NAN; 3]]).collect();
    let mut asset = open(&baked(scan(positions, Vec::new()), None).unwrap()).unwrap();
    let (origin, spacing) = (Vector3::from(asset.manifest().origin), f64::from(asset.manifest().spacing));
    assert_eq!(asset.manifest().points, 5001);
    let leaves =
        spheres(&mut asset).into_iter().filter(|sphere| sphere.node.child_page.is_none() && sphere.centre.norm() < 2.0);
    let errors: Vec<f64> = leaves
        .map(|leaf| (leaf.centre + origin, spacing * f64::from(1 << leaf.level)))
        .map(|(at, spacing)| (at.x - 500_000.0 - at.y).abs() / spacing)
        .collect();
    assert!(errors.len() == 5000 && errors.iter().all(|&error| error < 0.201));
}

#[test]
fn a_file_that_is_not_georeferenced_loses_nothing_beside_one_that_is() {
    let place = |i| [f64::from(random(i, 0)), 0.0, f64::from(random(i, 1)) + f64::from(i % 2) * 4_900_000.0];
    let asset = open(&baked(scan((0..6000).map(place).collect(), Vec::new()), None).unwrap()).unwrap();
    assert_eq!(asset.manifest().points, 6000);
}

#[test]
fn a_depth_camera_is_recognised_and_stood_upright() {
    let point = |i| [f64::from(random(i, 0)) - 0.5, f64::from(random(i, 1)) - 0.5, 1.5];
    let asset = open(&baked(scan((0..2000).map(point).collect(), Vec::new()), None).unwrap()).unwrap();
    assert_eq!(asset.manifest().model_from_source[1], [0.0, -1.0, 0.0]);
    let ball = (0..4000).map(|i| {
        (Vector3::from_fn(|axis, _| f64::from(random(i, axis as u32)) - 0.5).normalize() + Vector3::z() * 3.0).into()
    });
    assert_eq!(
        open(&baked(scan(ball.collect(), Vec::new()), None).unwrap()).unwrap().manifest().model_from_source[1],
        [0.0, 1.0, 0.0]
    );
    assert!(asset.manifest().staging.yaw.abs() < 3.0 && asset.manifest().staging.pitch.abs() < 3.0);
}

#[test]
fn every_truncation_and_bit_flip_is_an_error() {
    let bytes = baked(hills(60), None).unwrap();
    let verify = |bytes: &[u8]| open(bytes).and_then(|mut asset| asset.verify());
    verify(&bytes).unwrap();
    for at in 0..bytes.len() {
        assert!(verify(&bytes[..at]).is_err(), "cut at {at}");
        for bit in 0..8 {
            let mut flipped = bytes.clone();
            flipped[at] ^= 1 << bit;
            assert!(verify(&flipped).is_err(), "flipped at {at}");
        }
    }
}

fn mesh(positions: Vec<[f64; 3]>, normals: Vec<[f32; 3]>, triangles: Vec<[u32; 3]>) -> Source {
    let part = Part { positions, normals, triangles, ..Part::default() };
    Source { geometry: Geometry::Mesh(Mesh { parts: vec![part] }), notes: Notes::default() }
}

#[test]
fn a_huge_triangle_is_sampled_by_its_area_whatever_its_normals_and_its_empty_neighbours() {
    let positions =
        vec![[0.0; 3], [0.0, 0.0, 1e4], [1e4, 0.0, 0.0], [1e-3, 5.0, 0.0], [0.0, 5.0, 1e-3], [0.0, 5.0, 0.0]];
    for normal in [[0.0, 1.0, 0.0], [0.0, -1.0, 0.0], [0.0; 3], [f32::NAN; 3]] {
        let source = mesh(positions.clone(), vec![normal; 6], vec![[0, 0, 1], [0, 1, 2], [3, 4, 5], [2, 2, 2]]);
        let mut asset = open(&baked(source, Some(2000)).unwrap()).unwrap();
        assert!((asset.manifest().spacing / (5e7f32 / 2000.0).sqrt() - 1.0).abs() < 0.05);
        let is_shown = |node: &impasto_formats::asset::Node| node.normal[1].abs() > 0.99 && node.two_sided;
        let leaves: Vec<_> = spheres(&mut asset).into_iter().filter(|sphere| sphere.level == 0).collect();
        assert!(leaves.iter().filter(|leaf| is_shown(&leaf.node)).count() >= 1990, "{normal:?}");
    }
}

#[test]
fn a_model_on_a_map_has_z_up_in_any_format() {
    let up = |source| open(&baked(source, Some(500)).unwrap()).unwrap().manifest().model_from_source[1];
    for (origin, expected) in [([500_000.0, 4_900_000.0], [0.0, 0.0, 1.0]), ([0.0; 2], [0.0, 1.0, 0.0])] {
        let place = |i| [origin[0] + f64::from(random(i, 0)), origin[1] + f64::from(random(i, 1)), 300.0];
        assert_eq!(up(scan((0..500).map(place).collect(), Vec::new())), expected);
        assert_eq!(up(mesh((0..3).map(place).collect(), Vec::new(), vec![[0, 1, 2]])), expected);
    }
}

/// Copies of a point, a line, a plane or a solid, on a lattice or at random, of any size and anywhere.
fn any_cluster() -> impl Strategy<Value = Vec<[f64; 3]>> {
    let far = || prop_oneof![4 => Just(0.0), 2 => -9.0..9.0, 2 => -1e7..1e7, 1 => (-40.0..18.0).prop_map(|own| 10f64.powf(own))];
    let side = || prop_oneof![Just(0.0), Just(1.0), (-14.0..9.0).prop_map(|own| 10f64.powf(own))];
    let count = prop_oneof![1..4u32, 1..40u32, 1..3000u32];
    ([far(), far(), far()], [side(), side(), side()], count, 0..20u32, any::<u32>()).prop_map(
        |(origin, sides, count, steps, seed)| {
            let share = |i: u32, axis: usize| match steps {
                0 => f64::from(random(i ^ seed, axis as u32)),
                1 => f64::from(random(i ^ seed, axis as u32)).powi(12),
                2 if i == 0 => [f64::NAN, f64::INFINITY, -0.0][seed as usize % 3],
                _ => f64::from(i / steps.pow(axis as u32) % steps),
            };
            (0..count).map(|i| [0, 1, 2].map(|axis| origin[axis] + sides[axis] * share(i, axis))).collect()
        },
    )
}

fn assert_sound_or_refused(baked: Result<Vec<u8>, BakeError>, most: usize) {
    let bytes = match baked {
        Err(BakeError::Empty | BakeError::Scale) => return,
        other => other.unwrap(),
    };
    let mut asset = open(&bytes).unwrap();
    asset.verify().unwrap();
    let spheres = spheres(&mut asset);
    let leaves = spheres.iter().filter(|sphere| sphere.node.child_page.is_none()).count();
    assert!((1..=most).contains(&leaves) && leaves as u64 == asset.manifest().points);
    for node in spheres.iter().map(|sphere| sphere.node) {
        let is_unit = (Vector3::from(node.normal).norm() - 1.0).abs() < 1e-3;
        assert!(is_unit && node.size.is_finite() && node.radius.is_finite() && node.size > 0.0, "{node:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 200, ..Default::default() })]

    #[test]
    fn any_points_bake_into_a_sound_hierarchy_or_are_refused(clusters in prop::collection::vec(any_cluster(), 0..4), is_tiled: bool) {
        let positions = clusters.concat();
        let most = positions.len();
        assert_sound_or_refused(baked_with(scan(positions, Vec::new()), &tiled(if is_tiled { 200 } else { 1 })), most);
    }

    #[test]
    fn and_so_do_any_triangles(clusters in prop::collection::vec(any_cluster(), 1..3), seed: u32, count in 1..200u32) {
        let positions = clusters.concat();
        let corner = |triangle: u32, corner| (random(triangle ^ seed, corner) * positions.len() as f32) as u32 % positions.len() as u32;
        let triangles = (0..count).map(|triangle| [0, 1, 2].map(|own| corner(triangle, own))).collect();
        assert_sound_or_refused(baked(mesh(positions, Vec::new(), triangles), Some(400)), 400);
    }
}
