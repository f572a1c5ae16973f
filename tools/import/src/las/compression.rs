//! LAZ, through the `laz` crate. The crate trusts the sizes in a file and allocates for them, so they are checked here.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use las::raw::{Header, Vlr};
use laz::laszip::{ChunkTable, ChunkTableEntry};
use laz::{LazItem, LazItemRecordBuilder, LazItemType, LazVlr};

use super::header::{PointFormat, damaged};
use crate::error::Problem;

/// The fewest bytes of the file that a chunk is taken to need.
const CHUNK_BYTES_MIN: u64 = 4;

/// Reads the variable-length record (VLR) that says how the points are compressed.
pub fn read_laz_vlr(file: &mut BufReader<File>, header: &Header, format: PointFormat) -> Result<LazVlr, Problem> {
    file.seek(SeekFrom::Start(header.header_size.into()))?;
    let mut vlrs = (0..header.number_of_variable_length_records).map_while(|_| Vlr::read_from(&mut *file, false).ok());
    let vlr = vlrs.find(|vlr| vlr.record_id == LazVlr::RECORD_ID).ok_or_else(|| damaged("it names no compression"))?;
    let laz_vlr = LazVlr::from_buffer(vlr.data).map_err(damaged)?;

    // The crate trusts the compressed items to be those of the point format.
    let extra_bytes = usize::from(header.point_data_record_length) - format.record_len_min;
    let expected = LazItemRecordBuilder::default_for_point_format_id(format.id, extra_bytes as u16).map_err(damaged)?;
    let type_and_size = |item: &LazItem| (item.item_type(), item.size());
    if !laz_vlr.items().iter().map(type_and_size).eq(expected.iter().map(type_and_size)) {
        return Err(damaged("its two headers disagree"));
    }
    Ok(laz_vlr)
}

/// Reads the table of chunks. `file` must be at the start of the point data, and is left at the first chunk.
pub fn read_chunk_table(file: &mut BufReader<File>, laz_vlr: &LazVlr, file_len: u64) -> Result<ChunkTable, Problem> {
    let data_start = file.stream_position()?;
    let mut table_offset = read_i64_at(file, SeekFrom::Start(data_start))?;
    if table_offset <= data_start as i64 {
        // A writer that could not go back puts the table's offset at the very end of the file.
        table_offset = read_i64_at(file, SeekFrom::End(-8))?;
    }

    let unsound = || damaged("it has no sound table of chunks");
    let table_offset = table_offset as u64;
    if table_offset > file_len {
        return Err(unsound());
    }
    // The table starts with its version and its count of chunks, in 32 bits each.
    let chunk_count = read_i64_at(file, SeekFrom::Start(table_offset))? as u64 >> 32;
    if chunk_count > file_len / CHUNK_BYTES_MIN {
        return Err(unsound());
    }
    file.seek(SeekFrom::Start(data_start))?;
    ChunkTable::read_from(file, laz_vlr).map_err(damaged)
}

fn read_i64_at(file: &mut BufReader<File>, position: SeekFrom) -> io::Result<i64> {
    let mut bytes = [0; 8];
    file.seek(position)?;
    file.read_exact(&mut bytes)?;
    Ok(i64::from_le_bytes(bytes))
}

/// Decompresses consecutive `chunks` into `records`, in parallel.
pub fn decompress(
    compressed: &[u8],
    chunks: &[ChunkTableEntry],
    laz_vlr: &LazVlr,
    records: &mut [u8],
) -> Result<(), Problem> {
    let mut rest = compressed;
    for chunk in chunks {
        if let Some(bytes) = rest.split_off(..chunk.byte_count as usize) {
            check_layer_lengths(bytes, laz_vlr)?;
        }
    }
    laz::par_decompress(compressed, records, laz_vlr, chunks).map_err(damaged)
}

/// A chunk of LAS 1.4 starts with one uncompressed point, a 32-bit count, and the 32-bit length of each of its layers.
fn check_layer_lengths(chunk: &[u8], laz_vlr: &LazVlr) -> Result<(), Problem> {
    let layers_of = |item: &LazItem| match item.item_type() {
        LazItemType::Point14 => 9,
        LazItemType::RGB14 | LazItemType::WavePacket14 => 1,
        LazItemType::RGBNIR14 => 2,
        LazItemType::Byte14(count) => usize::from(count),
        _ => 0,
    };
    let layer_count = laz_vlr.items().iter().map(layers_of).sum();
    let after_count = chunk.get(laz_vlr.items_size() as usize + 4..).unwrap_or_default();
    let layer_lens = after_count.as_chunks().0.iter().take(layer_count).map(|&len| u64::from(u32::from_le_bytes(len)));
    if layer_lens.sum::<u64>() > chunk.len() as u64 {
        return Err(damaged("a chunk is shorter than its layers"));
    }
    Ok(())
}
