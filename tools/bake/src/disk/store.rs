//! Records in files that can be asked for a part of space.
//!
//! A file is an index, then small compact blocks. Tiles are drawn after the points are stored, so the
//! inputs are read once, and a tile takes from each file only the blocks that it reaches.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use bytemuck::Pod;
use impasto_import::Position;
use serde::{Deserialize, Serialize};

use super::scratch::{Scratch, decode, encode};
use crate::BakeError;
use crate::math::{Box3, Place};
use crate::morton::Curve;
use crate::tiling::Tile;

const BLOCK_RECORDS: usize = 1024;

/// A record with a position in the source's coordinates.
pub trait Located: Pod + Send + Sync {
    fn position(&self) -> Position;
}

#[derive(Serialize, Deserialize)]
struct Block {
    bounds: Box3<f64>,
    /// About how far apart its records are.
    spacing: f64,
    count: u32,
    checksum: u32,
}

fn name(kind: &str, number: usize) -> String {
    format!("{kind}-{number}")
}

/// Writes the `records` that `curve` names as a file of a shelf, and returns the box around them.
pub fn shelve<T: Located>(
    scratch: &Scratch,
    kind: &str,
    number: usize,
    records: &[T],
    curve: &Curve,
) -> Result<Box3<f64>, BakeError> {
    let records = curve.pick(records);
    let block = |cell: std::ops::Range<usize>| {
        let bounds = Box3::around(records[cell.clone()].iter().map(|record| Place::from(record.position())));
        let (extent, count) = (bounds.extent(), cell.len() as u32);
        let middle_side = (extent.sum() - extent.max() - extent.min()).max(extent.max() / 8.0);
        let checksum = crc32fast::hash(bytemuck::cast_slice(&records[cell]));
        Block { bounds, spacing: (extent.max() * middle_side / f64::from(count)).sqrt(), count, checksum }
    };
    let mut blocks: Vec<Block> = curve.cells(BLOCK_RECORDS).into_iter().map(block).collect();
    // A block of a few records says little of its own spacing.
    for number in 1..blocks.len() {
        let next = blocks.get(number + 1).unwrap_or(&blocks[number - 1]).spacing;
        blocks[number].spacing = blocks[number].spacing.max(blocks[number - 1].spacing.min(next));
    }
    let index = encode(&blocks);
    scratch.write(&name(kind, number), |out| {
        [&(index.len() as u32).to_le_bytes(), index.as_slice(), bytemuck::cast_slice(&records)]
            .iter()
            .try_for_each(|bytes| out.write_all(bytes))
    })?;
    Ok(blocks.iter().map(|block| block.bounds).fold(Box3::empty(), Box3::union))
}

/// Removes a file of a shelf, if it is still there.
pub fn unshelve(scratch: &Scratch, kind: &str, number: usize) {
    _ = std::fs::remove_file(scratch.folder().join(name(kind, number)));
}

/// How far past a tile to gather.
///
/// It is counted in the spacing of the records there. A dense neighbour then gives a thin margin and a
/// sparse one a thick margin, and neither gives too many records.
#[derive(Clone, Copy)]
pub struct Margin {
    pub spacings: f64,
    /// Records this near are always taken.
    pub least: f64,
    /// The most to take. The nearest are kept.
    pub records_max: usize,
}

/// A tile's own records, then those of its margin.
pub struct Gathered<T> {
    pub records: Vec<T>,
    pub own: usize,
}

/// The files of one kind, and the box around each.
pub struct Shelf<'a> {
    pub scratch: &'a Scratch,
    pub kind: &'static str,
    pub bounds: &'a [Box3<f64>],
}

impl Shelf<'_> {
    pub fn gather<T: Located>(&self, tile: &Tile, margin: Margin) -> Result<Gathered<T>, BakeError> {
        let (mut own, mut outside, mut buffer) = (Vec::with_capacity(tile.records), Vec::new(), Vec::<T>::new());
        let keep_nearest = |outside: &mut Vec<(f64, T)>| {
            outside.sort_by(|a, b| a.0.total_cmp(&b.0));
            outside.truncate(margin.records_max);
        };
        let visited = self.visit::<T>(tile, margin, |mut file, offset, block, reach| {
            buffer.resize(block.count as usize, T::zeroed());
            file.seek(SeekFrom::Start(offset))?;
            file.read_exact(bytemuck::cast_slice_mut(&mut buffer))?;
            if crc32fast::hash(bytemuck::cast_slice(&buffer)) != block.checksum {
                return Err(io::ErrorKind::InvalidData.into());
            }
            if tile.owns(&block.bounds.min) && tile.owns(&block.bounds.max) {
                own.extend_from_slice(&buffer);
                return Ok(());
            }
            for record in &buffer {
                let place = Place::from(record.position());
                match tile.cell.squared_distance(&place) {
                    _ if tile.owns(&place) => own.push(*record),
                    squared if squared <= reach * reach => outside.push((squared / (reach * reach), *record)),
                    _ => {}
                }
            }
            if outside.len() > 3 * margin.records_max / 2 {
                keep_nearest(&mut outside);
            }
            Ok(())
        });
        self.scratch.check(visited)?;
        if outside.len() > margin.records_max {
            keep_nearest(&mut outside);
        }
        let count = own.len();
        own.extend(outside.into_iter().map(|(_, record)| record));
        Ok(Gathered { records: own, own: count })
    }

    /// Has the system start reading what a later [`Self::gather`] will need, and does not wait. Only Linux is asked.
    pub fn read_ahead<T: Located>(&self, tile: &Tile, margin: Margin) {
        if !cfg!(target_os = "linux") {
            return;
        }
        _ = self.visit::<T>(tile, margin, |_file, _offset, _block, _| {
            #[cfg(target_os = "linux")]
            {
                let len = std::num::NonZero::new(u64::from(_block.count) * size_of::<T>() as u64);
                rustix::fs::fadvise(_file, _offset, len, rustix::fs::Advice::WillNeed)?;
            }
            Ok(())
        });
    }

    /// Calls `each` with every block within reach of `tile`, where it is in its file, and that reach.
    fn visit<T>(
        &self,
        tile: &Tile,
        margin: Margin,
        mut each: impl FnMut(&File, u64, &Block, f64) -> io::Result<()>,
    ) -> io::Result<()> {
        // Strays are so far apart that their margin would take in the whole model.
        let reach_max = tile.width.max(margin.spacings * margin.least);
        let within_reach = tile.cell.widened(reach_max);
        for (number, _) in self.bounds.iter().enumerate().filter(|(_, bounds)| bounds.touches(&within_reach)) {
            let (mut file, mut len) = (self.scratch.open(&name(self.kind, number))?, [0; 4]);
            file.read_exact(&mut len)?;
            let mut index = Vec::new();
            (&file).take(u32::from_le_bytes(len).into()).read_to_end(&mut index)?;
            let mut offset = (len.len() + index.len()) as u64;
            for block in decode::<Vec<Block>>(&index)? {
                let reach = (margin.spacings * block.spacing).clamp(margin.least, reach_max);
                if block.bounds.widened(reach).touches(&tile.cell) {
                    each(&file, offset, &block, reach)?;
                }
                offset += u64::from(block.count) * size_of::<T>() as u64;
            }
        }
        Ok(())
    }
}
