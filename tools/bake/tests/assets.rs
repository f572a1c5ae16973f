//! Whole bakes, checked through the asset that they write.

use std::io::Cursor;

use impasto_bake::{BakeError, Options, bake};
use impasto_formats::asset::{Asset, AssetError, Node, PageRef};
use impasto_formats::hash::random;
use impasto_import::{Geometry, Mesh, Notes, Part, Points, Scan, Source};
use nalgebra::Vector3;

fn scan(positions: Vec<[f64; 3]>, colors: Vec<[u8; 3]>) -> Source {
    Source {
        geometry: Geometry::Scan(Scan::from_points(Points { positions, colors, faint: Vec::new() })),
        notes: Notes::default(),
    }
}

/// Hills with a red disc on them, sampled far more densely at one end.
fn hills(count: u32) -> Source {
    let place = |i| (f64::from(random(i, 0)).powi(3), f64::from(random(i, 1)));
    let positions = (0..count).map(place).map(|(x, z)| [x, 0.05 * (9.0 * x).sin() * (7.0 * z).cos(), z]).collect();
    scan(
        positions,
        (0..count)
            .map(place)
            .map(|(x, z)| if (x - 0.3).hypot(z - 0.5) < 0.2 { [200, 20, 20] } else { [230; 3] })
            .collect(),
    )
}

fn tetrahedron() -> Source {
    let positions = vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let part = Part { positions, triangles: vec![[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]], ..Part::default() };
    Source { geometry: Geometry::Mesh(Mesh { parts: vec![part] }), notes: Notes::default() }
}

fn baked(source: Source, points: Option<usize>) -> Result<Vec<u8>, BakeError> {
    let (mut options, mut bytes) = (Options::default(), Vec::new());
    options.points = points;
    bake(vec![source], &options, &(), &mut bytes).map(|_| bytes)
}

fn open(bytes: &[u8]) -> Result<Asset, AssetError> {
    Asset::open(Cursor::new(bytes.to_vec()))
}

struct Sphere {
    node: Node,
    level: u8,
    centre: Vector3<f64>,
    parent: Option<usize>,
}

fn spheres(asset: &mut Asset) -> Vec<Sphere> {
    let mut spheres = Vec::new();
    let mut pending: Vec<(PageRef, Vec<Option<usize>>, Vec<PageRef>)> =
        vec![(asset.manifest().root, vec![None], Vec::new())];
    while let Some((reference, parents, mut path)) = pending.pop() {
        let page = asset.page(&reference).unwrap();
        path.push(reference);
        let mut below = vec![Vec::new(); page.children.len()];
        for (family, &parent) in page.families().zip(&parents) {
            for node in family {
                let centre = Vector3::from(page.origin) + Vector3::from(node.centre).cast();
                assert!(
                    path.iter().all(|ball| (centre - Vector3::from(ball.centre)).norm() <= ball.radius.into()),
                    "a page's ball is too small"
                );
                node.child_page.inspect(|&child| below[usize::from(child)].push(Some(spheres.len())));
                spheres.push(Sphere { node: *node, level: reference.level, centre, parent });
            }
        }
        pending.extend(page.children.into_iter().zip(below).map(|(child, parents)| (child, parents, path.clone())));
    }
    spheres
}

#[test]
fn one_and_two_threads_give_the_same_bytes() {
    // The scan is large enough to be surveyed on a subset.
    for source in [tetrahedron, || hills(620_000)] {
        let on = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| baked(source(), None).unwrap())
        };
        assert!(on(1) == on(2));
    }
}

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
    let counts: Vec<f64> = asset.manifest().levels.iter().map(|level| level.nodes as f64).collect();
    assert!(counts[..5].windows(2).all(|pair| (3.5..4.5).contains(&(pair[0] / pair[1]))), "{counts:?}");
    let spheres = spheres(&mut asset);
    for (child, parent) in spheres
        .iter()
        .filter_map(|sphere| Some((sphere, &spheres[sphere.parent?])))
        .filter(|(_, parent)| !parent.node.two_sided)
    {
        assert!(Vector3::from(child.node.normal).angle(&Vector3::from(parent.node.normal)) <= parent.node.cone + 0.08);
        assert!((child.centre - parent.centre).norm() <= parent.node.radius.into());
    }
    let two_sided = spheres.iter().filter(|sphere| sphere.level == 0 && sphere.node.two_sided).count();
    assert!(two_sided < 6000, "a closed mesh has few backs to see, but {two_sided} are two-sided");
}

#[test]
fn no_sphere_smaller_than_a_region_crosses_its_border() {
    let mut asset = open(&baked(hills(40_000), None).unwrap()).unwrap();
    let (regions, manifest) = (asset.regions().unwrap(), asset.manifest().clone());
    assert_eq!(manifest.regions, 2);
    for sphere in spheres(&mut asset).iter().filter(|sphere| manifest.spacing_at(sphere.level) < 0.3) {
        assert!(
            [[200, 20, 20], [230; 3]].contains(&sphere.node.color),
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
