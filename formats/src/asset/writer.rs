//! Assembles an asset. Pages are stacked fine first, since a parent says where its children are.

use std::io::{self, Write};

use super::block::encode_record;
use super::code::{Code, Scale};
use super::page::{CHILD_PAGES_MAX, COLUMNS, ChildRef};
use super::predict::Predictor;
use super::region::{REGIONS_PER_BLOCK, encode_regions};
use super::rig::Rig;
use super::{FORMAT_VERSION, MAGIC, Manifest, Node, PAGE_NODES_MAX, PageRef, Region, Span, block};

/// One parent's share of a page.
pub struct Family<'a> {
    /// `None` for the root.
    pub parent: Option<&'a Node>,
    /// From 1 to [`FAMILY_MAX`](super::FAMILY_MAX) spheres.
    pub children: &'a [Node],
}

/// The compressed spheres of a page. Packing is apart from stacking so that it can run in parallel.
pub struct PackedPage {
    level: u8,
    bytes: Vec<u8>,
}

impl PackedPage {
    /// Packs `families`, which hold at most [`PAGE_NODES_MAX`] spheres in all. Only the `spacing` and `color_step` of
    /// `manifest` matter.
    pub fn new<'a>(manifest: &Manifest, level: u8, families: impl Iterator<Item = Family<'a>>) -> Self {
        let (scale, parent_scale) = (Scale::new(manifest, level), Scale::new(manifest, level + 1));
        let mut columns: [Vec<u32>; COLUMNS] = std::array::from_fn(|_| Vec::with_capacity(PAGE_NODES_MAX));
        let [residuals @ .., page_steps, family_sizes] = &mut columns;
        let mut child_page = 0;
        for Family { parent, children } in families {
            let parent = parent.map_or_else(Code::default, |parent| parent_scale.code(parent, true));
            let mut predictor = Predictor::new(&parent, children.len());
            family_sizes.push(children.len() as u32);
            for child in children {
                let is_parent = child.child_page.is_some();
                let row = predictor.residuals(&scale.code(child, is_parent), is_parent);
                residuals.iter_mut().zip(row).for_each(|(column, value)| column.push(value));
                if let Some(page) = child.child_page.map(i32::from) {
                    page_steps.push(block::zigzag(page - std::mem::replace(&mut child_page, page)));
                }
            }
        }
        assert!(residuals[0].len() <= PAGE_NODES_MAX);
        Self { level, bytes: block::pack(&columns) }
    }
}

/// A run of pages, built from its end. Stacks that are made apart can be laid one before another.
pub struct PageStack {
    blocks: Vec<Vec<u8>>,
    height: u64,
}

impl PageStack {
    /// A stack that `below` bytes of other pages will follow.
    pub fn above(below: u64) -> Self {
        Self { blocks: Vec::new(), height: below }
    }

    /// Puts a page before all so far. Its ball has `centre` and `radius`, and it has at most 32 `children`.
    pub fn push(&mut self, page: PackedPage, centre: [f64; 3], radius: f32, children: &[PageRef]) -> PageRef {
        assert!(children.len() <= CHILD_PAGES_MAX);
        let relative = |&PageRef { from_end, len, centre, radius, .. }| ChildRef {
            gap: self.height - from_end,
            len,
            centre,
            radius,
        };
        let block = block::seal(&children.iter().map(relative).collect::<Vec<_>>(), &page.bytes);
        self.height += block.len() as u64;
        let reference = PageRef { level: page.level, from_end: self.height, len: block.len() as u32, centre, radius };
        self.blocks.push(block);
        reference
    }

    /// Its pages, in the order of the file.
    pub fn into_blocks(mut self) -> Vec<Vec<u8>> {
        self.blocks.reverse();
        self.blocks
    }
}

/// Writes an asset, and fills in where its regions and its rig are. `write_pages` starts with `manifest`'s root.
pub fn write_asset<E: From<io::Error>>(
    manifest: &mut Manifest,
    regions: &[Region],
    rig: Option<&Rig>,
    out: &mut dyn Write,
    write_pages: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let region_blocks: Vec<Vec<u8>> = regions.chunks(REGIONS_PER_BLOCK).map(encode_regions).collect();
    let mut end = manifest.root.from_end;
    let rig_blocks = rig.map(Rig::encode).unwrap_or_default();
    let mut place = |block: &Vec<u8>| {
        end += block.len() as u64;
        Span { offset: end - block.len() as u64, len: block.len() as u64 }
    };
    manifest.region_blocks = region_blocks.iter().map(&mut place).collect();
    manifest.rig_blocks = rig_blocks.iter().map(place).collect();
    manifest.clips = rig.iter().flat_map(|rig| &rig.clips).map(|clip| (clip.name.clone(), clip.seconds())).collect();
    manifest.regions = regions.len().div_ceil(2) as u32;

    let record = encode_record(manifest);
    out.write_all(&MAGIC)?;
    out.write_all(
        [FORMAT_VERSION, record.len() as u32, crc32fast::hash(&record)].map(u32::to_le_bytes).as_flattened(),
    )?;
    out.write_all(&record)?;
    write_pages(out)?;
    Ok(region_blocks.iter().chain(&rig_blocks).try_for_each(|block| out.write_all(block))?)
}
