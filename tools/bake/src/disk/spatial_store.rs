//! Records in files that can be asked for a part of space.
//!
//! Tiles are cut after the points are stored, so the inputs are read only once. A tile then takes from each
//! file only the blocks that it reaches.
//!
//! A file holds the length of its index as a little-endian `u32`, the index as an encoded list of [`Block`]s,
//! and then the raw records of each block in turn.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::marker::PhantomData;

use bytemuck::Pod;
use impasto_import::Position;
use impasto_segment::spatial::{Aabb, MortonOrder};
use serde::{Deserialize, Serialize};

use crate::disk::encoding::{decode, encode, verify_checksum};
use crate::disk::scratch::Scratch;
use crate::error::BakeError;
use crate::math::DVec3;
use crate::tiling::Tile;

const BLOCK_RECORDS_MAX: usize = 1024;
/// A block counts as at most this many times longer than wide, so that records in a row still have a spacing.
const BLOCK_ASPECT_MAX: f64 = 8.0;

/// A record that has a position in the source's coordinates.
pub trait Positioned: Pod + Send + Sync {
    fn position(&self) -> Position;
}

/// The index entry of a run of records that lie close together.
#[derive(Serialize, Deserialize)]
struct Block {
    bounds: Aabb<f64>,
    /// About how far apart the records are.
    spacing: f64,
    record_count: u32,
    checksum: u32,
}

impl Block {
    fn new<T: Positioned>(records: &[T]) -> Self {
        let bounds = Aabb::from_points(records.iter().map(|record| DVec3::from(record.position())));
        let record_count = records.len() as u32;
        // The records are taken to share a rectangle of the box's two longest sides.
        let extent = bounds.extent();
        let middle_side = extent.sum() - extent.max() - extent.min();
        let area = extent.max() * middle_side.max(extent.max() / BLOCK_ASPECT_MAX);
        let spacing = (area / f64::from(record_count)).sqrt();
        Self { bounds, spacing, record_count, checksum: crc32fast::hash(bytemuck::cast_slice(records)) }
    }

    fn byte_count<T>(&self) -> u64 {
        u64::from(self.record_count) * size_of::<T>() as u64
    }
}

/// A block of a few records says little about their spacing. So each block but the first takes at least the
/// lesser spacing of the blocks on either side of it.
fn raise_low_spacings(blocks: &mut [Block]) {
    for index in 1..blocks.len() {
        let before = blocks[index - 1].spacing;
        let after = blocks.get(index + 1).map_or(before, |block| block.spacing);
        blocks[index].spacing = blocks[index].spacing.max(before.min(after));
    }
}

/// A numbered series of files in the scratch folder, which all hold records of type `T`.
pub struct SpatialStore<T> {
    name: &'static str,
    record_type: PhantomData<T>,
}

impl<T: Positioned> SpatialStore<T> {
    pub const fn new(name: &'static str) -> Self {
        Self { name, record_type: PhantomData }
    }

    fn file_name(&self, file_index: usize) -> String {
        format!("{}-{file_index}", self.name)
    }

    /// Writes those of `records` that `order` lists, and returns the box around them.
    pub fn write_file(
        &self,
        scratch: &Scratch,
        file_index: usize,
        records: &[T],
        order: &MortonOrder,
    ) -> Result<Aabb<f64>, BakeError> {
        let sorted = order.gather(records);
        let cells = order.cells(BLOCK_RECORDS_MAX);
        let mut blocks: Vec<Block> = cells.into_iter().map(|ranks| Block::new(&sorted[ranks])).collect();
        raise_low_spacings(&mut blocks);

        let index = encode(&blocks);
        scratch.write(&self.file_name(file_index), |out| {
            out.write_all(&(index.len() as u32).to_le_bytes())?;
            out.write_all(&index)?;
            out.write_all(bytemuck::cast_slice(&sorted))
        })?;
        Ok(blocks.iter().map(|block| block.bounds).fold(Aabb::empty(), Aabb::union))
    }

    /// Sorts and writes all of `records`, and returns the box around them.
    pub fn sort_and_write_file(
        &self,
        scratch: &Scratch,
        file_index: usize,
        records: &[T],
    ) -> Result<Aabb<f64>, BakeError> {
        let order = MortonOrder::from_fn(records.len(), |index| records[index].position().into());
        self.write_file(scratch, file_index, records, &order)
    }

    /// Removes a file, if it is still there.
    pub fn remove_file(&self, scratch: &Scratch, file_index: usize) {
        scratch.remove_file(&self.file_name(file_index));
    }

    /// `file_bounds` has a box around the records of each file.
    pub fn reader<'a>(self, scratch: &'a Scratch, file_bounds: &'a [Aabb<f64>]) -> StoreReader<'a, T> {
        StoreReader { store: self, scratch, file_bounds }
    }
}

/// How far past a tile to gather records.
///
/// A margin is counted in the spacing of the records there. A dense neighbour then gives a thin margin and a
/// sparse one a thick margin, and neither gives too many records.
#[derive(Clone, Copy)]
pub struct Margin {
    pub spacings: f64,
    /// The margin is at least this wide, in the source's units.
    pub width_min: f64,
    /// The most records to take from the margin. The nearest are kept.
    pub records_max: usize,
}

/// The records in and around a tile.
pub struct Gathered<T> {
    /// Those that the tile owns, and then those of its margin.
    pub records: Vec<T>,
    pub owned_count: usize,
}

struct MarginRecord<T> {
    /// The squared distance from the tile, over the squared width of the margin there.
    relative_distance: f64,
    record: T,
}

fn keep_nearest<T>(records: &mut Vec<MarginRecord<T>>, count: usize) {
    records.sort_by(|a, b| a.relative_distance.total_cmp(&b.relative_distance));
    records.truncate(count);
}

/// A block that reaches into a tile or its margin.
struct NearbyBlock<'a> {
    file: &'a File,
    /// Where the block's records start in the file.
    offset: u64,
    block: Block,
    /// The width of the margin for this block's records.
    margin_width: f64,
}

impl NearbyBlock<'_> {
    fn read_into<T: Pod>(&self, records: &mut Vec<T>) -> io::Result<()> {
        records.resize(self.block.record_count as usize, T::zeroed());
        let bytes = bytemuck::cast_slice_mut(records);
        let mut file = self.file;
        file.seek(SeekFrom::Start(self.offset))?;
        file.read_exact(bytes)?;
        verify_checksum(bytes, self.block.checksum)
    }
}

pub struct StoreReader<'a, T> {
    store: SpatialStore<T>,
    scratch: &'a Scratch,
    file_bounds: &'a [Aabb<f64>],
}

impl<T: Positioned> StoreReader<'_, T> {
    /// Reads the records of `tile` and of its margin.
    pub fn gather(&self, tile: &Tile, margin: Margin) -> Result<Gathered<T>, BakeError> {
        let mut records = Vec::with_capacity(tile.expected_points);
        let mut margin_records = Vec::new();
        let mut block_records: Vec<T> = Vec::new();
        // The margin is trimmed along the way too, which bounds its memory.
        let trim_threshold = 3 * margin.records_max / 2;

        let visited = self.visit_nearby_blocks(tile, margin, |nearby| {
            nearby.read_into(&mut block_records)?;
            let bounds = &nearby.block.bounds;
            if tile.owns(&bounds.min) && tile.owns(&bounds.max) {
                records.extend_from_slice(&block_records);
                return Ok(());
            }
            let squared_width = nearby.margin_width * nearby.margin_width;
            for &record in &block_records {
                let position = DVec3::from(record.position());
                if tile.owns(&position) {
                    records.push(record);
                    continue;
                }
                let squared_distance = tile.cell.squared_distance(&position);
                if squared_distance <= squared_width {
                    margin_records.push(MarginRecord { relative_distance: squared_distance / squared_width, record });
                }
            }
            if margin_records.len() > trim_threshold {
                keep_nearest(&mut margin_records, margin.records_max);
            }
            Ok(())
        });
        self.scratch.check(visited)?;

        if margin_records.len() > margin.records_max {
            keep_nearest(&mut margin_records, margin.records_max);
        }
        let owned_count = records.len();
        records.extend(margin_records.into_iter().map(|in_margin| in_margin.record));
        Ok(Gathered { records, owned_count })
    }

    /// Has the system start to read what a later [`Self::gather`] will need, and does not wait.
    #[cfg(target_os = "linux")]
    pub fn read_ahead(&self, tile: &Tile, margin: Margin) {
        // A failure only loses the hint. The later `gather` reports it.
        _ = self.visit_nearby_blocks(tile, margin, |nearby| {
            let byte_count = std::num::NonZero::new(nearby.block.byte_count::<T>());
            rustix::fs::fadvise(nearby.file, nearby.offset, byte_count, rustix::fs::Advice::WillNeed)?;
            Ok(())
        });
    }

    /// Only Linux is asked to read ahead.
    #[cfg(not(target_os = "linux"))]
    pub fn read_ahead(&self, _tile: &Tile, _margin: Margin) {}

    fn visit_nearby_blocks(
        &self,
        tile: &Tile,
        margin: Margin,
        mut visit: impl FnMut(NearbyBlock) -> io::Result<()>,
    ) -> io::Result<()> {
        // Stray points are so far apart that, without a limit, their margin would take in the whole model.
        let width_max = tile.width.max(margin.spacings * margin.width_min);
        let search_box = tile.cell.expanded(width_max);
        for (file_index, file_bounds) in self.file_bounds.iter().enumerate() {
            if !file_bounds.intersects(&search_box) {
                continue;
            }
            let file = self.scratch.open(&self.store.file_name(file_index))?;
            let index = read_index(&file)?;
            let mut offset = index.records_offset;
            for block in index.blocks {
                let byte_count = block.byte_count::<T>();
                let margin_width = (margin.spacings * block.spacing).clamp(margin.width_min, width_max);
                if block.bounds.expanded(margin_width).intersects(&tile.cell) {
                    visit(NearbyBlock { file: &file, offset, block, margin_width })?;
                }
                offset += byte_count;
            }
        }
        Ok(())
    }
}

struct FileIndex {
    blocks: Vec<Block>,
    /// Where the first block's records start in the file.
    records_offset: u64,
}

fn read_index(mut file: &File) -> io::Result<FileIndex> {
    let mut length_bytes = [0; 4];
    file.read_exact(&mut length_bytes)?;
    let mut index_bytes = Vec::new();
    file.take(u32::from_le_bytes(length_bytes).into()).read_to_end(&mut index_bytes)?;
    Ok(FileIndex { blocks: decode(&index_bytes)?, records_offset: (length_bytes.len() + index_bytes.len()) as u64 })
}
