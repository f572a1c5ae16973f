//! Reads an asset a page at a time, from anything that gives byte ranges.

use std::io::{self, Read, Seek, SeekFrom};

use super::block::{BLOCK_LEN_MAX, RECORD_LEN_MAX, decode_record, is_intact};
use super::manifest::HEADER_LEN;
use super::region::{REGIONS_PER_BLOCK, decode_regions};
use super::rig::{RIG_LEN_MAX, Rig};
use super::{AssetError, Branch, Damage, FORMAT_VERSION, MAGIC, Manifest, Page, PageRef, Region, Span};

/// Where an asset's bytes come from. Files and cursors over memory already are one.
pub trait ByteSource: Send {
    /// How many bytes there are.
    fn size(&mut self) -> io::Result<u64>;
    /// Fills `buffer` with the bytes from `offset` on.
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;
}

impl<T: Read + Seek + Send> ByteSource for T {
    fn size(&mut self) -> io::Result<u64> {
        self.seek(SeekFrom::End(0))
    }

    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.seek(SeekFrom::Start(offset))?;
        self.read_exact(buffer)
    }
}

/// An open asset. Opening reads the manifest alone.
pub struct Asset {
    source: Box<dyn ByteSource>,
    manifest: Manifest,
    body_offset: u64,
    bytes_read: u64,
}

fn damaged(part: impl Into<String>, cause: Damage) -> AssetError {
    AssetError::Damaged { part: part.into(), cause }
}

impl Asset {
    /// Reads and checks the manifest.
    pub fn open(mut source: impl ByteSource + 'static) -> Result<Self, AssetError> {
        let len = source.size()?;
        let require = |needed: u64| if needed > len { Err(AssetError::Truncated { needed, len }) } else { Ok(()) };
        let mut header = [0; HEADER_LEN];
        source.read_at(0, &mut header[..len.min(HEADER_LEN as u64) as usize])?;
        if header[..MAGIC.len()] != MAGIC {
            return Err(AssetError::NotAnAsset);
        }
        require(HEADER_LEN as u64)?;
        let [version, manifest_len, checksum] =
            bytemuck::pod_read_unaligned::<[u32; 3]>(&header[MAGIC.len()..]).map(u32::from_le);
        if version != FORMAT_VERSION {
            return Err(AssetError::Version(version));
        }
        let in_manifest = |cause| damaged("the manifest", cause);
        if manifest_len as usize > RECORD_LEN_MAX {
            return Err(in_manifest("it is too large"));
        }
        let body_offset = HEADER_LEN as u64 + u64::from(manifest_len);
        require(body_offset)?;
        let mut bytes = vec![0; manifest_len as usize];
        source.read_at(HEADER_LEN as u64, &mut bytes)?;
        if !is_intact(&bytes, checksum) {
            return Err(in_manifest("its checksum is wrong"));
        }
        let (manifest, _): (Manifest, _) = decode_record(&bytes).map_err(in_manifest)?;
        manifest.check().map_err(in_manifest)?;
        require(body_offset.saturating_add(manifest.body_len()))?;
        Ok(Self { source: Box::new(source), manifest, body_offset, bytes_read: body_offset })
    }

    /// The asset's head.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// How many bytes have been fetched so far.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// The way to the first page.
    pub fn root(&self) -> Branch {
        Branch::root(self.manifest.root)
    }

    /// Fetches and decodes the root, or a child that another page names.
    pub fn page(&mut self, branch: &Branch) -> Result<Page, AssetError> {
        let page = branch.page;
        let block = self.block(Span { offset: self.offset_of(&page), len: page.len.into() })?;
        Page::decode(&block, branch, &self.manifest).map_err(|cause| self.damaged_page(&page, cause))
    }

    fn offset_of(&self, page: &PageRef) -> u64 {
        self.manifest.root.from_end.saturating_sub(page.from_end)
    }

    fn damaged_page(&self, page: &PageRef, cause: Damage) -> AssetError {
        damaged(format!("the page at byte {}, on level {}", self.body_offset + self.offset_of(page), page.level), cause)
    }

    /// Fetches the whole region tree.
    pub fn regions(&mut self) -> Result<Vec<Region>, AssetError> {
        let mut regions = Vec::new();
        for (index, span) in self.manifest.region_blocks.clone().into_iter().enumerate() {
            let in_block = |cause| damaged(format!("region block {index}"), cause);
            if regions.len() != index * REGIONS_PER_BLOCK {
                return Err(in_block("the block before it is not full"));
            }
            regions.extend(decode_regions(&self.block(span)?).map_err(in_block)?);
        }
        let root = regions.len().saturating_sub(1);
        let climbs =
            |(index, region): (usize, &Region)| ((index + 1).min(root)..=root).contains(&(region.parent as usize));
        if regions.len() + 1 != 2 * self.manifest.regions as usize || !regions.iter().enumerate().all(climbs) {
            return Err(damaged("the region tree", "it is not one tree"));
        }
        Ok(regions)
    }

    /// Fetches what moves the model. It has as many clips as the manifest lists.
    pub fn rig(&mut self) -> Result<Rig, AssetError> {
        let spans = self.manifest.rig_blocks.clone();
        if spans.iter().fold(0, |sum: u64, span| sum.saturating_add(span.len)) > RIG_LEN_MAX as u64 {
            return Err(damaged("the rig", "it is too large"));
        }
        let blocks = spans.into_iter().map(|span| self.block(span)).collect::<Result<Vec<_>, _>>()?;
        let rig = Rig::decode(&blocks).map_err(|cause| damaged("the rig", cause))?;
        if rig.clips.len() == self.manifest.clips.len() { Ok(rig) } else { Err(damaged("the rig", "it lacks a clip")) }
    }

    /// Reads every page and region, checks that they agree, and returns the number of pages.
    pub fn verify(&mut self) -> Result<u64, AssetError> {
        self.regions()?;
        if !self.manifest.clips.is_empty() {
            self.rig()?;
        }
        let (mut pages, mut nodes) = (0, 0);
        let mut pending = vec![self.root()];
        while let Some(branch) = pending.pop().filter(|_| nodes <= self.manifest.nodes()) {
            let page = self.page(&branch)?;
            (pages, nodes) = (pages + 1, nodes + page.nodes.len() as u64);
            pending.extend(page.children);
        }
        if (pages, nodes) != (self.manifest.pages, self.manifest.nodes()) {
            return Err(damaged("the manifest", "it counts other spheres than the pages hold"));
        }
        Ok(pages)
    }

    /// An overlong span is cut short, and then fails its checksum.
    fn block(&mut self, span: Span) -> io::Result<Vec<u8>> {
        let mut block = vec![0; span.len.min(BLOCK_LEN_MAX as u64) as usize];
        self.source.read_at(self.body_offset + span.offset, &mut block)?;
        self.bytes_read += block.len() as u64;
        Ok(block)
    }
}
