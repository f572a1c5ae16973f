//! Assembles an asset. Pages arrive fine first, since a parent says where its children are.

use std::io::{self, Write};

use super::manifest::encode_record;
use super::region::{REGIONS_PER_BLOCK, encode_regions};
use super::{FORMAT_VERSION, Level, MAGIC, Manifest, Page, PageRef, Region, Span};

/// A compressed page. Encoding is apart from writing so that it can run in parallel.
pub struct EncodedPage {
    block: Vec<u8>,
    nodes: u64,
    reference: PageRef,
}

/// Collects pages, then writes them coarse first.
pub struct AssetWriter {
    manifest: Manifest,
    blocks_by_level: Vec<Vec<Vec<u8>>>,
}

impl AssetWriter {
    /// Starts an asset. The writer fills in the manifest's levels, root and regions.
    pub fn new(manifest: Manifest) -> Self {
        Self {
            manifest: Manifest { levels: Vec::new(), region_blocks: Vec::new(), ..manifest },
            blocks_by_level: Vec::new(),
        }
    }

    /// Compresses a page of `level`, whose ball has `radius` about the page's origin.
    pub fn encode(&self, page: &Page, level: u8, radius: f32) -> EncodedPage {
        let block = page.encode(self.manifest.spacing_at(level));
        let reference = PageRef { level, offset: 0, len: block.len() as u32, centre: page.origin, radius };
        EncodedPage { block, nodes: page.nodes.len() as u64, reference }
    }

    /// Adds the next coarser level, and says where its pages went. The last level has one page.
    pub fn push_level(&mut self, pages: Vec<EncodedPage>) -> Vec<PageRef> {
        let mut level = Level { nodes: 0, span: Span { offset: 0, len: 0 } };
        let mut references = Vec::with_capacity(pages.len());
        for page in &pages {
            assert_eq!(usize::from(page.reference.level), self.manifest.levels.len());
            references.push(PageRef { offset: level.span.len, ..page.reference });
            level.span.len += page.block.len() as u64;
            level.nodes += page.nodes;
        }
        self.manifest.root = references.first().copied().unwrap_or_default();
        self.manifest.levels.push(level);
        self.blocks_by_level.push(pages.into_iter().map(|page| page.block).collect());
        references
    }

    /// Writes the asset with its region tree, and returns the manifest as written.
    pub fn finish(self, regions: &[Region], out: &mut dyn Write) -> io::Result<Manifest> {
        let Self { mut manifest, blocks_by_level } = self;
        let region_blocks: Vec<Vec<u8>> = regions.chunks(REGIONS_PER_BLOCK).map(encode_regions).collect();
        let mut end = 0;
        let mut place = |len: u64| {
            end += len;
            Span { offset: end - len, len }
        };
        for level in manifest.levels.iter_mut().rev() {
            level.span = place(level.span.len);
        }
        manifest.region_blocks = region_blocks.iter().map(|block| place(block.len() as u64)).collect();
        manifest.regions = regions.len().div_ceil(2) as u32;

        let record = encode_record(&manifest);
        out.write_all(&MAGIC)?;
        out.write_all(
            [FORMAT_VERSION, record.len() as u32, crc32fast::hash(&record)].map(u32::to_le_bytes).as_flattened(),
        )?;
        out.write_all(&record)?;
        for block in blocks_by_level.iter().rev().flatten().chain(&region_blocks) {
            out.write_all(block)?;
        }
        Ok(manifest)
    }
}
