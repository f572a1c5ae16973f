//! A page: neighbouring spheres of one level, and where their children are.

use std::f32::consts::PI;

use serde::{Deserialize, Serialize};

use super::{Damage, block::Table, quantise::*};

/// The most spheres in a page, and so the size of a slot in the player's pool.
pub const PAGE_NODES_MAX: usize = 2048;
/// The most pages that hold one page's children. Whether each is loaded then fits a word.
pub const CHILD_PAGES_MAX: usize = 32;

const POSITION_STEPS: f32 = 12.0;
const SIZE_STEPS: f32 = 6.0;
const CURVATURE_STEPS: f32 = 2.0;
const CONE_STEP: f32 = PI / 24.0;
const OPENNESS_STEPS: f32 = 24.0;
const J_STEPS: f32 = 8.0;

/// Where a page is, in the file and in space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PageRef {
    /// Its level in the hierarchy.
    pub level: u8,
    /// Its first byte, counted from the start of its level.
    pub offset: u64,
    /// Its stored length.
    pub len: u32,
    /// The centre of a ball around its spheres, their parents' centres and all their descendants.
    pub centre: [f64; 3],
    /// That ball's radius.
    pub radius: f32,
}

/// One sphere of the hierarchy.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Node {
    /// Its centre, from the page's origin.
    pub centre: [f32; 3],
    /// The square root of the area that it stands for.
    pub size: f32,
    /// The radius of a disc that leaves no hole towards its neighbours.
    pub radius: f32,
    /// The mean unit normal.
    pub normal: [f32; 3],
    /// The angle about `normal` that holds all normals beneath, in radians.
    pub cone: f32,
    /// Whether its back can be seen, so that it must never be culled by its cone.
    pub two_sided: bool,
    /// The unit tangent that strokes follow. It is a line: its sign means nothing.
    pub direction: [f32; 3],
    /// The mean colour, as sRGB.
    pub color: [u8; 3],
    /// The share of the sky that it sees.
    pub openness: f32,
    /// The mean magnitude of the larger principal curvature.
    pub curvature: f32,
    /// The mean of the J map: high where regions meet.
    pub j: f32,
    /// Its region in the merge tree.
    pub region: u32,
    /// Its place among its siblings. The heir has 0, and starts each family.
    pub rank: u8,
    /// Which of the page's child pages holds its children, or `None` for a leaf.
    pub child_page: Option<u8>,
}

/// Spheres of one level. Families follow one another in the order of their parents.
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    /// What the spheres' centres are relative to, in the model's space.
    pub origin: [f64; 3],
    /// The spheres.
    pub nodes: Vec<Node>,
    /// The pages of the level below that hold their children.
    pub children: Vec<PageRef>,
}

type PageTable = Table<([f64; 3], Vec<PageRef>), 18>;

impl Page {
    pub(super) fn decode(block: &[u8], level: u8, spacing: f32) -> Result<Self, Damage> {
        let Table { head: (origin, children), rows } = PageTable::decode(block)?;
        if rows.len() > PAGE_NODES_MAX || children.len() > CHILD_PAGES_MAX {
            return Err("it holds too much");
        }
        if children.iter().any(|child| level.checked_sub(1) != Some(child.level)) {
            return Err("a child page is on the wrong level");
        }
        if rows.iter().any(|&[.., child_page]| child_page as usize > children.len()) {
            return Err("a sphere names a child page that is not there");
        }
        let nodes: Vec<Node> = rows.into_iter().map(|row| node_from_row(row, spacing)).collect();
        if nodes[0].rank != 0 {
            return Err("its first family has no heir");
        }
        Ok(Self { origin, nodes, children })
    }

    /// The sibling groups, one for each parent whose children are here.
    pub fn families(&self) -> impl Iterator<Item = &[Node]> {
        self.nodes.chunk_by(|_, next| next.rank != 0)
    }

    #[cfg(feature = "write")]
    pub(super) fn encode(&self, spacing: f32) -> Vec<u8> {
        assert!(self.nodes.len() <= PAGE_NODES_MAX && self.children.len() <= CHILD_PAGES_MAX);
        let rows = self.nodes.iter().map(|node| row_from_node(node, spacing)).collect();
        PageTable { head: (self.origin, self.children.clone()), rows }.encode()
    }
}

fn node_from_row(row: [i32; 18], spacing: f32) -> Node {
    let [
        x,
        y,
        z,
        size,
        radius,
        normal_u,
        normal_v,
        cone,
        direction,
        green,
        red,
        blue,
        openness,
        curvature,
        j,
        region,
        rank,
        child_page,
    ] = row;
    let normal = normal_from_code([normal_u, normal_v]);
    Node {
        centre: [x, y, z].map(|v| v as f32 * (spacing / POSITION_STEPS)),
        size: magnitude_from_code(size, SIZE_STEPS) * spacing,
        radius: magnitude_from_code(radius, SIZE_STEPS) * spacing,
        normal,
        cone: ((cone >> 1) as f32 * CONE_STEP).clamp(0.0, PI),
        two_sided: cone & 1 != 0,
        direction: direction_from_code(direction, normal),
        color: [green.wrapping_add(red), green, green.wrapping_add(blue)].map(|v| v as u8),
        openness: openness as f32 / OPENNESS_STEPS,
        curvature: magnitude_from_code(curvature, CURVATURE_STEPS) / spacing,
        j: j as f32 / J_STEPS,
        region: region as u32,
        rank: rank as u8,
        child_page: (child_page as u8).checked_sub(1),
    }
}

#[cfg(feature = "write")]
fn row_from_node(node: &Node, spacing: f32) -> [i32; 18] {
    let [x, y, z] = node.centre.map(|v| round(v * (POSITION_STEPS / spacing)));
    let [red, green, blue] = node.color.map(i32::from);
    let normal = code_from_normal(node.normal);
    let octaves = |ratio: f32| ratio.max(1.0 / 4096.0).log2();
    [
        x,
        y,
        z,
        round(octaves(node.size / spacing) * SIZE_STEPS),
        // Radii and cones round up: one closes holes, and the other decides culling.
        (octaves(node.radius / spacing) * SIZE_STEPS).ceil() as i32,
        normal[0],
        normal[1],
        ((node.cone / CONE_STEP).ceil() as i32) << 1 | i32::from(node.two_sided),
        code_from_direction(node.direction, normal_from_code(normal)),
        green,
        red - green,
        blue - green,
        round(node.openness * OPENNESS_STEPS),
        round(octaves(node.curvature * spacing) * CURVATURE_STEPS),
        round(node.j * J_STEPS),
        node.region as i32,
        node.rank.into(),
        node.child_page.map_or(0, |page| i32::from(page) + 1),
    ]
}

#[cfg(all(test, feature = "write"))]
mod tests {
    use super::*;
    use crate::hash::random;

    fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
        a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
    }

    #[test]
    fn nodes_come_back_within_the_stated_errors() {
        let spacing = 0.25;
        for seed in 0..20_000 {
            let (y, turn) = (2.0 * random(seed, 0) - 1.0, 2.0 * PI * random(seed, 1));
            let ring = (1.0 - y * y).sqrt();
            let node = Node {
                centre: [2, 3, 4].map(|stream| 40.0 * random(seed, stream) - 20.0),
                size: 0.1 + random(seed, 5),
                radius: 0.1 + random(seed, 6),
                normal: [ring * turn.cos(), y, ring * turn.sin()],
                cone: 3.0 * random(seed, 7),
                two_sided: seed % 2 == 0,
                direction: [-turn.sin(), 0.0, turn.cos()],
                color: [8, 9, 10].map(|stream| (256.0 * random(seed, stream)) as u8),
                region: seed,
                rank: seed as u8,
                child_page: (seed % 3 == 0).then_some(31),
                ..Node::default()
            };
            let back = node_from_row(row_from_node(&node, spacing), spacing);
            assert!((0..3).all(|axis| (back.centre[axis] - node.centre[axis]).abs() <= spacing / 23.9));
            assert!(dot(back.normal, node.normal) > 2.6f32.to_radians().cos());
            assert!(dot(back.direction, node.direction).abs() > 3.2f32.to_radians().cos());
            assert!((back.size / node.size - 1.0).abs() < 0.06);
            assert!(back.radius >= node.radius * 0.9999 && back.cone >= node.cone * 0.9999);
            let exact = |n: Node| (n.color, n.region, n.rank, n.child_page, n.two_sided);
            assert_eq!(exact(back), exact(node));
        }
    }
}
