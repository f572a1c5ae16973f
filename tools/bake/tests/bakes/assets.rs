//! What must be true of every asset.

use nalgebra::Vector3;

use crate::helpers::{all_spheres, bake_asset, shrunken_tiles, small_tiles, with_points};
use crate::models::{RED, WHITE, hills, tetrahedron};

#[test]
fn every_level_covers_every_leaf_once() {
    let mut asset = bake_asset(hills(40_000), &small_tiles());
    asset.verify().unwrap();
    let spheres = all_spheres(&mut asset);
    assert_eq!(spheres.iter().filter(|sphere| sphere.is_leaf()).count(), 40_000);
    assert!(spheres.iter().any(|sphere| sphere.is_leaf() && sphere.level >= 2), "sparse points enter higher up");

    let mut leaf_counts = vec![0; spheres.len()];
    for (index, sphere) in spheres.iter().enumerate().rev() {
        leaf_counts[index] += usize::from(sphere.is_leaf());
        if let Some(parent) = sphere.parent {
            leaf_counts[parent] += leaf_counts[index];
        }
    }
    for level in 0..=asset.manifest().root.level {
        let mut covered = 0;
        for (sphere, leaf_count) in spheres.iter().zip(&leaf_counts) {
            let is_in_cut = sphere.level == level || (sphere.level > level && sphere.is_leaf());
            if is_in_cut {
                covered += leaf_count;
            }
        }
        assert_eq!(covered, 40_000, "on level {level}");
    }
}

#[test]
fn levels_double_in_width_and_cones_hold_their_children() {
    let mut asset = bake_asset(tetrahedron(), &with_points(60_000));
    let level_sizes = &asset.manifest().levels;
    for pair in level_sizes[..5].windows(2) {
        let ratio = pair[0] as f64 / pair[1] as f64;
        assert!((3.5..4.5).contains(&ratio), "{level_sizes:?}");
    }

    let spheres = all_spheres(&mut asset);
    for child in &spheres {
        let Some(parent) = child.parent.map(|parent| &spheres[parent]) else { continue };
        if parent.node.two_sided {
            continue;
        }
        let tilt = Vector3::from(child.node.normal).angle(&Vector3::from(parent.node.normal));
        assert!(tilt <= parent.node.cone + 0.08);
        assert!((child.centre - parent.centre).norm() <= 1.3 * f64::from(parent.node.radius));
    }
    let two_sided = spheres.iter().filter(|sphere| sphere.level == 0 && sphere.node.two_sided).count();
    assert!(two_sided < 6000, "a closed mesh has few backs to see, but {two_sided} are two-sided");
}

#[test]
fn no_sphere_smaller_than_a_region_crosses_its_border() {
    let mut asset = bake_asset(hills(40_000), &shrunken_tiles(1));
    let regions = asset.regions().unwrap();
    let manifest = asset.manifest().clone();
    assert_eq!(manifest.regions, 2);
    for sphere in all_spheres(&mut asset) {
        let is_smaller_than_disc = manifest.spacing_at(sphere.level) < 0.3;
        if is_smaller_than_disc {
            let color = sphere.node.color;
            assert!(color == RED || color == WHITE, "{color:?} on level {}", sphere.level);
            assert_eq!(color, regions[sphere.node.region as usize].color);
        }
    }
}
