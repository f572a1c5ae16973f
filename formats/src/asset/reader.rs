//! Reads an asset a page at a time.

use std::io;

use super::header::HEADER_LEN;
use super::region::{REGIONS_PER_BLOCK, decode_regions, is_one_tree};
use super::rig::{RIG_LEN_MAX, Rig};
use super::{AssetError, Branch, ByteSource, FORMAT_VERSION, MAGIC, Manifest, Page, PageRef, Region, Span};
use crate::block::bytes::matches_checksum;
use crate::block::record::{self, RECORD_LEN_MAX};
use crate::block::{BLOCK_LEN_MAX, DamageCause};

/// An open asset. Opening it reads only the manifest.
pub struct Asset {
    source: Box<dyn ByteSource>,
    manifest: Manifest,
    /// The offset in the file of the first byte after the manifest.
    body_offset: u64,
    bytes_read: u64,
}

/// What the header says of the manifest that follows it.
struct ManifestHeader {
    len: u32,
    checksum: u32,
}

fn damaged(part: impl Into<String>, cause: DamageCause) -> AssetError {
    AssetError::Damaged { part: part.into(), cause }
}

fn require_len(needed: u64, file_len: u64) -> Result<(), AssetError> {
    if needed > file_len { Err(AssetError::Truncated { needed, len: file_len }) } else { Ok(()) }
}

fn read_header(source: &mut dyn ByteSource, file_len: u64) -> Result<ManifestHeader, AssetError> {
    // The magic is checked before the length, so that a short file of another kind is not called a truncated asset.
    let mut header = [0; HEADER_LEN];
    let available = file_len.min(HEADER_LEN as u64) as usize;
    source.read_at(0, &mut header[..available])?;
    let words = header.strip_prefix(&MAGIC).ok_or(AssetError::NotAnAsset)?;
    require_len(HEADER_LEN as u64, file_len)?;
    let [version, len, checksum] = bytemuck::pod_read_unaligned::<[u32; 3]>(words).map(u32::from_le);
    if version != FORMAT_VERSION {
        return Err(AssetError::Version(version));
    }
    Ok(ManifestHeader { len, checksum })
}

fn decode_manifest(bytes: &[u8], checksum: u32) -> Result<Manifest, DamageCause> {
    if !matches_checksum(bytes, checksum) {
        return Err("its checksum is wrong");
    }
    // A later release may add fields at the end, so the bytes after the record are ignored.
    let (manifest, _) = record::decode::<Manifest>(bytes)?;
    manifest.check()?;
    Ok(manifest)
}

impl Asset {
    /// Reads and checks the manifest.
    pub fn open(mut source: impl ByteSource + 'static) -> Result<Self, AssetError> {
        let file_len = source.size()?;
        let header = read_header(&mut source, file_len)?;
        if header.len as usize > RECORD_LEN_MAX {
            return Err(damaged("the manifest", "it is too large"));
        }
        let body_offset = HEADER_LEN as u64 + u64::from(header.len);
        require_len(body_offset, file_len)?;

        let mut bytes = vec![0; header.len as usize];
        source.read_at(HEADER_LEN as u64, &mut bytes)?;
        let manifest = decode_manifest(&bytes, header.checksum).map_err(|cause| damaged("the manifest", cause))?;
        require_len(body_offset.saturating_add(manifest.body_len()), file_len)?;
        Ok(Self { source: Box::new(source), manifest, body_offset, bytes_read: body_offset })
    }

    /// The manifest, which was read on opening.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The number of bytes that have been fetched so far.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// The branch to the root page, where every walk of the hierarchy starts.
    pub fn root(&self) -> Branch {
        Branch::root(self.manifest.root)
    }

    /// Fetches and decodes the root page, or a child page that another page names.
    pub fn page(&mut self, branch: &Branch) -> Result<Page, AssetError> {
        let span = self.span_of(&branch.page);
        let block = self.read_block(span)?;
        Page::decode(&block, branch, &self.manifest).map_err(|cause| {
            let file_offset = self.body_offset + span.offset;
            damaged(format!("the page at byte {file_offset}, on level {}", branch.page.level), cause)
        })
    }

    /// Fetches the whole region tree.
    pub fn regions(&mut self) -> Result<Vec<Region>, AssetError> {
        let mut regions = Vec::new();
        for (index, span) in self.manifest.region_blocks.clone().into_iter().enumerate() {
            let damaged_block = |cause| damaged(format!("region block {index}"), cause);
            if regions.len() != index * REGIONS_PER_BLOCK {
                return Err(damaged_block("the block before it is not full"));
            }
            let block = self.read_block(span)?;
            regions.extend(decode_regions(&block).map_err(damaged_block)?);
        }
        if !is_one_tree(&regions, self.manifest.regions) {
            return Err(damaged("the region tree", "it is not one tree"));
        }
        Ok(regions)
    }

    /// Fetches the rig of an animated model. The rig has as many clips as the manifest lists.
    pub fn rig(&mut self) -> Result<Rig, AssetError> {
        let damaged_rig = |cause| damaged("the rig", cause);
        let spans = self.manifest.rig_blocks.clone();
        let stored_len = spans.iter().map(|span| span.len).fold(0, u64::saturating_add);
        if stored_len > RIG_LEN_MAX as u64 {
            return Err(damaged_rig("it is too large"));
        }
        let mut blocks = Vec::new();
        for span in spans {
            blocks.push(self.read_block(span)?);
        }
        let rig = Rig::decode(&blocks).map_err(damaged_rig)?;
        if rig.clips.len() != self.manifest.clips.len() {
            return Err(damaged_rig("it lacks a clip"));
        }
        Ok(rig)
    }

    /// Reads the whole asset, checks that its parts agree, and returns the number of pages.
    pub fn verify(&mut self) -> Result<u64, AssetError> {
        self.regions()?;
        if !self.manifest.clips.is_empty() {
            self.rig()?;
        }
        let expected_nodes = self.manifest.nodes();
        let mut page_count = 0;
        let mut node_count = 0;
        let mut pending = vec![self.root()];
        // Forged pages could share their children, and so make the walk exponential. The count of nodes bounds it.
        while node_count <= expected_nodes
            && let Some(branch) = pending.pop()
        {
            let page = self.page(&branch)?;
            page_count += 1;
            node_count += page.nodes.len() as u64;
            pending.extend(page.children);
        }
        if page_count != self.manifest.pages || node_count != expected_nodes {
            return Err(damaged("the manifest", "it counts other spheres than the pages hold"));
        }
        Ok(page_count)
    }

    fn span_of(&self, page: &PageRef) -> Span {
        // The root page is the first in the body.
        let offset = self.manifest.root.from_end.saturating_sub(page.from_end);
        Span { offset, len: page.len.into() }
    }

    /// A span that is longer than any block is cut short, and then fails its checksum.
    fn read_block(&mut self, span: Span) -> io::Result<Vec<u8>> {
        let mut block = vec![0; span.len.min(BLOCK_LEN_MAX as u64) as usize];
        self.source.read_at(self.body_offset + span.offset, &mut block)?;
        self.bytes_read += block.len() as u64;
        Ok(block)
    }
}
