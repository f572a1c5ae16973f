//! A model baked in many tiles against the same model baked in one.

use std::collections::HashMap;

use impasto_formats::asset::Node;
use impasto_formats::hash::{noise, random};
use impasto_import::Source;
use nalgebra::Vector3;

use crate::models::{baked_with, open, scan, spheres, tiled};

/// Rolling fields of a few noisy colours, with a roof high over one corner and a cellar far under it.
fn land() -> Source {
    let place = |i: u32| (random(i, 0), random(i, 1));
    let ground =
        (0..200_000).map(place).map(|(x, z)| ([x, 0.06 * noise(1, 7.0 * x, 7.0 * z), z], noise(2, 9.0 * x, 9.0 * z)));
    let height = |i: u32| if i.is_multiple_of(2) { 0.2 } else { -0.15 };
    let roof = (200_000..260_000).map(|i| ([0.35 * place(i).0, height(i), 0.45 * place(i).1], 0.0));
    let palette = [[40, 90, 30], [200, 170, 60], [120, 70, 40], [90, 130, 200]];
    let dress = |(i, (position, field)): (u32, ([f32; 3], f32))| {
        (position.map(f64::from), palette[(field * 4.0) as usize].map(|v: u8| v + (12.0 * random(i, 2)) as u8))
    };
    let (positions, colors) = (0..).zip(ground.chain(roof)).map(dress).unzip();
    scan(positions, colors)
}

/// The spheres of each level, and the leaves by where they are.
fn leaves(shrink: usize) -> (Vec<u64>, HashMap<[u64; 3], Node>) {
    let mut asset = open(&baked_with(land(), &tiled(shrink)).unwrap()).unwrap();
    let leaves = spheres(&mut asset).into_iter().filter(|sphere| sphere.node.child_page.is_none());
    (asset.manifest().levels.clone(), leaves.map(|leaf| (leaf.node.centre.map(f64::to_bits), leaf.node)).collect())
}

#[test]
fn twenty_tiles_give_the_leaves_and_regions_of_one() {
    let ((whole_levels, whole), (tiled_levels, tiled)) = (leaves(1), leaves(20));
    let pairs: Vec<(&Node, &Node)> = whole.iter().filter_map(|(place, leaf)| Some((leaf, tiled.get(place)?))).collect();
    let share = |differ: &dyn Fn(&Node, &Node) -> bool| {
        pairs.iter().filter(|(a, b)| differ(a, b)).count() as f32 / pairs.len() as f32
    };
    let degrees = |a: [f32; 3], b: [f32; 3]| Vector3::from(a).dot(&Vector3::from(b)).abs().min(1.0).acos().to_degrees();

    // Each region of one bake is matched to the region of the other that holds most of it.
    let mut overlaps = HashMap::new();
    pairs.iter().for_each(|(a, b)| *overlaps.entry([a.region, b.region]).or_insert(0) += 1);
    let strayed = |side: usize| {
        let mut largest = HashMap::new();
        overlaps.iter().for_each(|(pair, &count)| {
            _ = largest.entry(pair[side]).and_modify(|most: &mut usize| *most = count.max(*most)).or_insert(count)
        });
        1.0 - largest.values().sum::<usize>() as f32 / pairs.len() as f32
    };
    // About 3% of the leaves are within two spacings of a border.
    let measures = [
        ("missing", 1.0 - pairs.len() as f32 / whole.len() as f32, 0.0005),
        ("size", share(&|a, b| (a.size, a.radius) != (b.size, b.radius)), 0.008),
        ("normal", share(&|a, b| degrees(a.normal, b.normal) > 5.0), 0.0005),
        ("direction", share(&|a, b| degrees(a.direction, b.direction) > 10.0), 0.002),
        ("openness", share(&|a, b| (a.openness - b.openness).abs() > 0.13), 0.005),
        ("split regions", strayed(0), 0.005),
        ("joined regions", strayed(1), 0.005),
    ];
    assert!(measures.iter().all(|(_, found, limit)| found <= limit), "{measures:?}");
    assert!(overlaps.len() > 20 && pairs.iter().any(|(leaf, _)| leaf.openness < 0.8), "the model tests little");
    for (whole, tiled) in whole_levels.iter().zip(&tiled_levels).filter(|(nodes, _)| **nodes > 200) {
        assert!((*tiled as f32 / *whole as f32 - 1.0).abs() < 0.1, "{whole_levels:?} against {tiled_levels:?}");
    }
}
