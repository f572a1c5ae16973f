//! An asset with a known hierarchy: a full quadtree on a tube of radius 1 that runs along Z.

use std::f32::consts::TAU;
use std::io::{self, Cursor};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use impasto_formats::asset::*;
use nalgebra::Vector3;

pub const LEVELS: u32 = 9;
pub const LEAVES: u32 = 1 << (2 * (LEVELS - 1));
/// The leaves are 256 around the tube, and as many along it.
const SPACING: f32 = TAU / 256.0;
/// Pages are far smaller than a bake's, so that there are many.
const PAGE_NODES: u32 = 256;

/// A source of the asset's bytes that can be made to hang.
#[derive(Clone)]
pub struct Tube {
    bytes: Cursor<Arc<[u8]>>,
    pub is_stalled: Arc<AtomicBool>,
}

/// The node with a Morton `number` on a level. It keeps that number in `region`, by which tests know it.
fn node(level: u32, number: u32, two_sided: bool) -> Node {
    let size = SPACING * (1 << level) as f32;
    let coordinate = |axis: u32| {
        let cell: u32 = (0..16).map(|bit| ((number >> (2 * bit + axis)) & 1) << bit).sum();
        (cell as f32 + 0.5) * size
    };
    let (sin, cos) = coordinate(0).sin_cos();
    Node {
        centre: [cos, sin, coordinate(1) - TAU / 2.0].map(f64::from),
        size,
        radius: 0.75 * size,
        normal: [cos, sin, 0.0],
        cone: (size / 2.0).min(3.0),
        two_sided,
        direction: [0.0, 0.0, 1.0],
        region: number,
        child_page: (level > 0).then_some((number % PAGE_NODES * 4 / PAGE_NODES) as u8),
        ..Node::default()
    }
}

/// Adds a page of `nodes` to the stack, above its `children`.
fn push_page(stack: &mut PageStack, manifest: &Manifest, level: u32, nodes: &[Node], children: &[PageRef]) -> PageRef {
    let is_root = level == LEVELS - 1;
    let parent_of = |family: &[Node]| node(level + 1, family[0].region / 4, family[0].two_sided);
    let parents: Vec<Node> = nodes.chunks(4).map(parent_of).collect();
    let families = parents.iter().zip(nodes.chunks(4));
    let families = families.map(|(parent, children)| Family { parent: (!is_root).then_some(parent), children });
    let packed = PackedPage::new(manifest, level as u8, families);

    let centre = nodes.iter().map(|node| Vector3::from(node.centre)).sum::<Vector3<f64>>() / nodes.len() as f64;
    let reach_of = |node: &Node| (Vector3::from(node.centre) - centre).norm() as f32 + 3.0 * node.size;
    let radius = nodes.iter().map(reach_of).fold(0.0, f32::max);
    stack.push(packed, centre.into(), radius, children)
}

impl Tube {
    pub fn new(two_sided: bool) -> Self {
        // The outline is wide, so that only coarse levels cast shadows and are always loaded.
        let staging = Staging { outline: vec![[-4.0, -4.0, -6.0], [4.0, 4.0, 6.0]], ..Staging::default() };
        let mut manifest =
            Manifest { spacing: SPACING, color_step: 1, points: LEAVES.into(), staging, ..Manifest::default() };
        let mut stack = PageStack::above(0);
        let mut pages_below = Vec::new();
        for level in 0..LEVELS {
            let node_count = LEAVES >> (2 * level);
            let nodes: Vec<Node> = (0..node_count).map(|number| node(level, number, two_sided)).collect();
            let children_per_page = pages_below.len() / node_count.div_ceil(PAGE_NODES) as usize;
            let mut pages = Vec::new();
            for (index, nodes) in nodes.chunks(PAGE_NODES as usize).enumerate() {
                let children = &pages_below[index * children_per_page..][..children_per_page];
                pages.push(push_page(&mut stack, &manifest, level, nodes, children));
            }
            pages_below = pages;
            manifest.levels.push(node_count.into());
        }
        let blocks = stack.into_blocks();
        manifest.root = pages_below[0];
        manifest.pages = blocks.len() as u64;

        let regions = vec![Region::default(); 2 * LEAVES as usize];
        let mut bytes = Vec::new();
        write_asset(&mut manifest, &regions, None, &mut bytes, |out| out.write_all(&blocks.concat())).unwrap();
        Self { bytes: Cursor::new(bytes.into()), is_stalled: Arc::default() }
    }

    /// The asset, from a source that never hangs.
    pub fn open(&self) -> Asset {
        Asset::open(self.bytes.clone()).unwrap()
    }
}

impl ByteSource for Tube {
    fn size(&mut self) -> io::Result<u64> {
        self.bytes.size()
    }

    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        while self.is_stalled.load(Ordering::Relaxed) {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        self.bytes.read_at(offset, buffer)
    }
}
