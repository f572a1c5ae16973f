//! Writes an asset.
//!
//! A parent page says where its children are, and comes before them in the file. So pages are made fine first, and the
//! file is built from its end.

use std::io::{self, Write};

use super::page::{CHILD_PAGES_MAX, PAGE_COLUMNS};
use super::page_ref::ChildRef;
use super::predict::FamilyPredictor;
use super::quantise::{QuantisedNode, Quantiser};
use super::region::{REGIONS_PER_BLOCK, encode_regions};
use super::rig::Rig;
use super::{FORMAT_VERSION, MAGIC, Manifest, Node, PAGE_NODES_MAX, PageRef, Region, Span};
use crate::block::{self, record, zigzag};

/// A parent and its children, which always share a page.
pub struct Family<'a> {
    /// The parent, or `None` if the only child is the root.
    pub parent: Option<&'a Node>,
    /// From 1 to [`FAMILY_MAX`](super::FAMILY_MAX) nodes.
    pub children: &'a [Node],
}

/// The compressed nodes of a page. Pages can be packed in parallel, and then pushed on a [`PageStack`] in order.
pub struct PackedPage {
    level: u8,
    compressed_columns: Vec<u8>,
}

impl PackedPage {
    /// Packs `families`, which hold at most [`PAGE_NODES_MAX`] nodes in all. Only the `spacing` and `color_step` of
    /// `manifest` matter.
    pub fn new<'a>(manifest: &Manifest, level: u8, families: impl Iterator<Item = Family<'a>>) -> Self {
        let quantiser = Quantiser::new(manifest, level);
        let parent_quantiser = Quantiser::new(manifest, level + 1);
        let mut columns: [Vec<u32>; PAGE_COLUMNS] = std::array::from_fn(|_| Vec::with_capacity(PAGE_NODES_MAX));
        let [residuals @ .., child_page_deltas, family_sizes] = &mut columns;
        let mut previous_child_page = 0;
        for family in families {
            let parent = match family.parent {
                Some(parent) => parent_quantiser.quantise(parent, true),
                None => QuantisedNode::default(),
            };
            let mut predictor = FamilyPredictor::new(&parent, family.children.len());
            family_sizes.push(family.children.len() as u32);
            for child in family.children {
                let has_children = child.child_page.is_some();
                let row = predictor.encode_child(&quantiser.quantise(child, has_children), has_children);
                for (column, value) in residuals.iter_mut().zip(row) {
                    column.push(value);
                }
                if let Some(child_page) = child.child_page.map(i32::from) {
                    child_page_deltas.push(zigzag::encode(child_page - previous_child_page));
                    previous_child_page = child_page;
                }
            }
        }
        assert!(residuals[0].len() <= PAGE_NODES_MAX);
        Self { level, compressed_columns: block::compress_columns(&columns) }
    }
}

/// A run of pages in the file, built from its end. Stacks can be made separately, and written one before another.
pub struct PageStack {
    /// The pages, from the last in the file to the first.
    blocks: Vec<Vec<u8>>,
    /// The number of bytes from the start of the page that was pushed last to the end of all pages in the file.
    from_end: u64,
}

impl PageStack {
    /// An empty stack, which `below` bytes of other pages will follow in the file.
    pub fn above(below: u64) -> Self {
        Self { blocks: Vec::new(), from_end: below }
    }

    /// Puts a page before all those pushed so far. `centre` and `radius` are those of its bounding sphere, and it has
    /// at most 32 `children`.
    pub fn push(&mut self, page: PackedPage, centre: [f64; 3], radius: f32, children: &[PageRef]) -> PageRef {
        assert!(children.len() <= CHILD_PAGES_MAX);
        let relative = |child: &PageRef| ChildRef {
            gap: self.from_end - child.from_end,
            len: child.len,
            centre: child.centre,
            radius: child.radius,
        };
        let child_refs: Vec<ChildRef> = children.iter().map(relative).collect();
        let block = block::assemble(&child_refs, &page.compressed_columns);
        self.from_end += block.len() as u64;
        let page_ref = PageRef { level: page.level, from_end: self.from_end, len: block.len() as u32, centre, radius };
        self.blocks.push(block);
        page_ref
    }

    /// The bytes of each page, in the order of the file.
    pub fn into_blocks(mut self) -> Vec<Vec<u8>> {
        self.blocks.reverse();
        self.blocks
    }
}

/// Writes an asset, after filling in what `manifest` says of the regions and the rig. `write_pages` must write all the
/// pages, starting with the manifest's root.
pub fn write_asset<E: From<io::Error>>(
    manifest: &mut Manifest,
    regions: &[Region],
    rig: Option<&Rig>,
    out: &mut dyn Write,
    write_pages: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let region_blocks: Vec<Vec<u8>> = regions.chunks(REGIONS_PER_BLOCK).map(encode_regions).collect();
    let rig_blocks = rig.map(Rig::encode).unwrap_or_default();
    let clips = rig.iter().flat_map(|rig| &rig.clips);

    let mut next_offset = manifest.root.from_end;
    manifest.region_blocks = allocate_spans(&region_blocks, &mut next_offset);
    manifest.rig_blocks = allocate_spans(&rig_blocks, &mut next_offset);
    manifest.clips = clips.map(|clip| (clip.name.clone(), clip.seconds())).collect();
    manifest.regions = regions.len().div_ceil(2) as u32;

    write_header_and_manifest(manifest, out)?;
    write_pages(out)?;
    for block in region_blocks.iter().chain(&rig_blocks) {
        out.write_all(block)?;
    }
    Ok(())
}

/// Lays `blocks` end to end from `next_offset`, and moves that offset past them.
fn allocate_spans(blocks: &[Vec<u8>], next_offset: &mut u64) -> Vec<Span> {
    let mut spans = Vec::with_capacity(blocks.len());
    for block in blocks {
        let len = block.len() as u64;
        spans.push(Span { offset: *next_offset, len });
        *next_offset += len;
    }
    spans
}

fn write_header_and_manifest(manifest: &Manifest, out: &mut dyn Write) -> io::Result<()> {
    let record = record::encode(manifest);
    let header_words = [FORMAT_VERSION, record.len() as u32, crc32fast::hash(&record)];
    out.write_all(&MAGIC)?;
    out.write_all(header_words.map(u32::to_le_bytes).as_flattened())?;
    out.write_all(&record)
}
