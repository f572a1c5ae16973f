//! Bakes into memory, and reads all of an asset back.

use std::io::Cursor;

use impasto_bake::{BakeError, Options, bake};
use impasto_formats::asset::{Asset, AssetError, Node};
use impasto_import::Source;
use nalgebra::Vector3;

/// Options with tiles `shrink` times smaller than usual.
pub fn shrunken_tiles(shrink: usize) -> Options {
    let mut options = Options::default();
    options.tile_shrink = shrink;
    options
}

/// Options with tiles of 10,000 points, so that all but the smallest models have several.
pub fn small_tiles() -> Options {
    shrunken_tiles(40)
}

/// [`small_tiles`], and so many samples of a mesh.
pub fn with_points(points: usize) -> Options {
    let mut options = small_tiles();
    options.points = Some(points);
    options
}

pub fn bake_bytes(source: Source, options: &Options) -> Result<Vec<u8>, BakeError> {
    let mut bytes = Vec::new();
    bake(vec![source], options, &(), &mut bytes)?;
    Ok(bytes)
}

pub fn open(bytes: &[u8]) -> Result<Asset, AssetError> {
    Asset::open(Cursor::new(bytes.to_vec()))
}

pub fn bake_asset(source: Source, options: &Options) -> Asset {
    open(&bake_bytes(source, options).unwrap()).unwrap()
}

pub struct Sphere {
    pub node: Node,
    pub level: u8,
    pub centre: Vector3<f64>,
    /// An index into the list of [`all_spheres`].
    pub parent: Option<usize>,
}

impl Sphere {
    pub fn is_leaf(&self) -> bool {
        self.node.child_page.is_none()
    }
}

/// Every sphere of `asset`, with parents before their children. This function also checks that each sphere is
/// within the ball of its page, and of every page above that.
pub fn all_spheres(asset: &mut Asset) -> Vec<Sphere> {
    let mut spheres = Vec::new();
    // A page still to be read, the parent of each of its families, and the pages above it.
    let mut pending = vec![(asset.root(), vec![None], Vec::new())];
    while let Some((branch, family_parents, mut ancestors)) = pending.pop() {
        let page = asset.page(&branch).unwrap();
        ancestors.push(branch.page);
        let mut parents_of_child_page = vec![Vec::new(); page.children.len()];
        for (family, &parent) in page.families().zip(&family_parents) {
            for node in family {
                let centre = Vector3::from(node.centre);
                for ball in &ancestors {
                    let distance = (centre - Vector3::from(ball.centre)).norm();
                    assert!(distance <= f64::from(ball.radius), "a page's ball is too small");
                }
                if let Some(child_page) = node.child_page {
                    parents_of_child_page[usize::from(child_page)].push(Some(spheres.len()));
                }
                spheres.push(Sphere { node: *node, level: branch.page.level, centre, parent });
            }
        }
        for (child, parents) in page.children.into_iter().zip(parents_of_child_page) {
            pending.push((child, parents, ancestors.clone()));
        }
    }
    spheres
}

pub fn all_leaves(asset: &mut Asset) -> Vec<Sphere> {
    all_spheres(asset).into_iter().filter(Sphere::is_leaf).collect()
}
