//! What every asset must be.

use nalgebra::Vector3;

use crate::models::{Sphere, baked, baked_with, hills, open, spheres, tetrahedron, tiled};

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
