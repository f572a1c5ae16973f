//! What every asset must be.

use impasto_bake::BakeError;
use impasto_formats::hash::random;
use nalgebra::Vector3;

use crate::models::{Sphere, baked, baked_with, hills, open, scan, spheres, tetrahedron, tiled};

#[test]
fn every_level_covers_every_leaf_once() {
    let mut asset = open(&baked(hills(40_000), None).unwrap()).unwrap();
    asset.verify().unwrap();
    let spheres = spheres(&mut asset);
    let is_leaf = |sphere: &&Sphere| sphere.node.child_page.is_none();
    assert_eq!(spheres.iter().filter(is_leaf).count(), 40_000);
    assert!(spheres.iter().filter(is_leaf).any(|leaf| leaf.level >= 2), "sparse points enter higher up");

    let mut leaves_under = vec![0; spheres.len()];
    for (index, sphere) in spheres.iter().enumerate().rev() {
        leaves_under[index] += usize::from(is_leaf(&sphere));
        sphere.parent.inspect(|&parent| leaves_under[parent] += leaves_under[index]);
    }
    for level in 0..=asset.manifest().root.level {
        let cut = spheres
            .iter()
            .zip(&leaves_under)
            .filter(|(sphere, _)| sphere.level == level || sphere.level > level && is_leaf(sphere));
        assert_eq!(cut.map(|(_, leaves)| leaves).sum::<usize>(), 40_000);
    }
}

#[test]
fn levels_double_in_width_and_cones_hold_their_children() {
    let mut asset = open(&baked(tetrahedron(), Some(60_000)).unwrap()).unwrap();
    let counts: Vec<f64> = asset.manifest().levels.iter().map(|&nodes| nodes as f64).collect();
    assert!(counts[..5].windows(2).all(|pair| (3.5..4.5).contains(&(pair[0] / pair[1]))), "{counts:?}");
    let spheres = spheres(&mut asset);
    for (child, parent) in spheres
        .iter()
        .filter_map(|sphere| Some((sphere, &spheres[sphere.parent?])))
        .filter(|(_, parent)| !parent.node.two_sided)
    {
        assert!(Vector3::from(child.node.normal).angle(&Vector3::from(parent.node.normal)) <= parent.node.cone + 0.08);
        assert!((child.centre - parent.centre).norm() <= 1.3 * f64::from(parent.node.radius));
    }
    let two_sided = spheres.iter().filter(|sphere| sphere.level == 0 && sphere.node.two_sided).count();
    assert!(two_sided < 6000, "a closed mesh has few backs to see, but {two_sided} are two-sided");
}

#[test]
fn no_sphere_smaller_than_a_region_crosses_its_border() {
    let mut asset = open(&baked_with(hills(40_000), &tiled(1)).unwrap()).unwrap();
    let (regions, manifest) = (asset.regions().unwrap(), asset.manifest().clone());
    assert_eq!(manifest.regions, 2);
    for sphere in spheres(&mut asset).iter().filter(|sphere| manifest.spacing_at(sphere.level) < 0.3) {
        assert!(
            [[201, 21, 21], [231; 3]].contains(&sphere.node.color),
            "{:?} on level {}",
            sphere.node.color,
            sphere.level
        );
        assert_eq!(sphere.node.color, regions[sphere.node.region as usize].color);
    }
}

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
        let mut flipped = bytes.clone();
        flipped[at] ^= 1 << (at % 8);
        assert!(verify(&flipped).is_err(), "flipped at {at}");
    }
}
