//! Models to bake, and a way to read all of an asset back.

use std::io::Cursor;

use impasto_bake::{BakeError, Options, bake};
use impasto_formats::asset::{Asset, AssetError, Node};
use impasto_formats::hash::random;
use impasto_import::{Geometry, Mesh, Notes, Part, Points, Scan, Source};
use nalgebra::Vector3;

pub fn scan(positions: Vec<[f64; 3]>, colors: Vec<[u8; 3]>) -> Source {
    Source {
        geometry: Geometry::Scan(Scan::from_points(Points { positions, colors, faint: Vec::new() })),
        notes: Notes::default(),
    }
}

/// Hills with a red disc on them, sampled far more densely at one end.
pub fn hills(count: u32) -> Source {
    let place = |i| (f64::from(random(i, 0)).powi(3), f64::from(random(i, 1)));
    let positions = (0..count).map(place).map(|(x, z)| [x, 0.05 * (9.0 * x).sin() * (7.0 * z).cos(), z]).collect();
    scan(
        positions,
        (0..count)
            .map(place)
            .map(|(x, z)| if (x - 0.3).hypot(z - 0.5) < 0.2 { [201, 21, 21] } else { [231; 3] })
            .collect(),
    )
}

pub fn tetrahedron() -> Source {
    let positions = vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let part = Part { positions, triangles: vec![[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]], ..Part::default() };
    Source { geometry: Geometry::Mesh(Mesh { parts: vec![part] }), notes: Notes::default() }
}

/// Options with tiles `shrink` times smaller than usual.
pub fn tiled(shrink: usize) -> Options {
    let mut options = Options::default();
    options.tile_shrink = shrink;
    options
}

pub fn baked_with(source: Source, options: &Options) -> Result<Vec<u8>, BakeError> {
    let mut bytes = Vec::new();
    bake(vec![source], options, &(), &mut bytes).map(|_| bytes)
}

/// In tiles of 10,000 points, so that all but the smallest models have several.
pub fn baked(source: Source, points: Option<usize>) -> Result<Vec<u8>, BakeError> {
    let mut options = tiled(40);
    options.points = points;
    baked_with(source, &options)
}

pub fn open(bytes: &[u8]) -> Result<Asset, AssetError> {
    Asset::open(Cursor::new(bytes.to_vec()))
}

pub struct Sphere {
    pub node: Node,
    pub level: u8,
    pub centre: Vector3<f64>,
    pub parent: Option<usize>,
}

/// Parents come before their children.
pub fn spheres(asset: &mut Asset) -> Vec<Sphere> {
    let (mut spheres, mut pending) = (Vec::new(), vec![(asset.root(), vec![None], Vec::new())]);
    while let Some((branch, parents, mut path)) = pending.pop() {
        let page = asset.page(&branch).unwrap();
        path.push(branch.page);
        let mut below = vec![Vec::new(); page.children.len()];
        for (family, &parent) in page.families().zip(&parents) {
            for node in family {
                let centre = Vector3::from(node.centre);
                assert!(
                    path.iter().all(|ball| (centre - Vector3::from(ball.centre)).norm() <= ball.radius.into()),
                    "a page's ball is too small"
                );
                node.child_page.inspect(|&child| below[usize::from(child)].push(Some(spheres.len())));
                spheres.push(Sphere { node: *node, level: branch.page.level, centre, parent });
            }
        }
        pending.extend(page.children.into_iter().zip(below).map(|(child, parents)| (child, parents, path.clone())));
    }
    spheres
}
