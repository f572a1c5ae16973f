//! An asset with a known hierarchy, for tests: a full quadtree on a tube of radius 1 that runs along Z.

use std::f32::consts::TAU;
use std::io::{self, Cursor};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use impasto_formats::asset::*;
use nalgebra::Vector3;

pub const LEVELS: u32 = 9;
pub const LEAVES: u32 = 1 << (2 * (LEVELS - 1));
const SPACING: f32 = TAU / 256.0;
const PAGE_NODES: u32 = 256;

/// A source of the asset's bytes that can be made to hang.
#[derive(Clone)]
pub struct Tube {
    bytes: Cursor<Arc<[u8]>>,
    pub is_stalled: Arc<AtomicBool>,
}

/// A sphere keeps its Morton number in `region`.
fn node(level: u32, number: u32, two_sided: bool) -> Node {
    let size = SPACING * (1 << level) as f32;
    let along =
        |axis: u32| ((0..16).map(|bit| (number >> (2 * bit + axis) & 1) << bit).sum::<u32>() as f32 + 0.5) * size;
    let (sin, cos) = along(0).sin_cos();
    Node {
        centre: [cos, sin, along(1) - TAU / 2.0].map(f64::from),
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

impl Tube {
    pub fn new(two_sided: bool) -> Self {
        // The outline is wide, so that only coarse levels cast shadows and are always loaded.
        let staging = Staging { outline: vec![[-4.0, -4.0, -6.0], [4.0, 4.0, 6.0]], ..Staging::default() };
        let mut manifest =
            Manifest { spacing: SPACING, color_step: 1, points: LEAVES.into(), staging, ..Manifest::default() };
        let (mut stack, mut below) = (PageStack::above(0), Vec::new());
        for level in 0..LEVELS {
            let count = LEAVES >> (2 * level);
            let fan = below.len() / count.div_ceil(PAGE_NODES) as usize;
            let page = |first: u32| {
                let nodes: Vec<Node> =
                    (first..count.min(first + PAGE_NODES)).map(|n| node(level, n, two_sided)).collect();
                let parents: Vec<Node> =
                    nodes.chunks(4).map(|family| node(level + 1, family[0].region / 4, two_sided)).collect();
                let families = parents.iter().zip(nodes.chunks(4));
                let families =
                    families.map(|(parent, children)| Family { parent: Some(parent).filter(|_| count > 1), children });
                let centre =
                    nodes.iter().map(|node| Vector3::from(node.centre)).sum::<Vector3<f64>>() / nodes.len() as f64;
                let reach = |node: &Node| (Vector3::from(node.centre) - centre).norm() as f32 + 3.0 * node.size;
                let children = &below[(first / PAGE_NODES) as usize * fan..][..fan];
                let packed = PackedPage::new(&manifest, level as u8, families);
                stack.push(packed, centre.into(), nodes.iter().map(reach).fold(0.0, f32::max), children)
            };
            below = (0..count).step_by(PAGE_NODES as usize).map(page).collect();
            manifest.levels.push(count.into());
        }
        let (pages, mut bytes) = (stack.into_blocks(), Vec::new());
        (manifest.root, manifest.pages) = (below[0], pages.len() as u64);
        let regions = vec![Region::default(); 2 * LEAVES as usize];
        write_asset(&mut manifest, &regions, None, &mut bytes, |out| out.write_all(&pages.concat())).unwrap();
        Self { bytes: Cursor::new(bytes.into()), is_stalled: Arc::default() }
    }

    /// The asset, from a source that never hangs.
    pub fn apart(&self) -> Asset {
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
