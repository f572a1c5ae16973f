//! LAS, LAZ and COPC, through the `las` and `laz` crates.
//!
//! Chunks are fetched here. The readers' own `seek` lands on the wrong point where chunks differ in size, as they do
//! in every COPC file. The header is taken raw, since the checked one refuses harmless faults, and reads every
//! extended record into memory, waveforms too.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use las::raw::{Header, Vlr};
use laz::laszip::{ChunkTable, ChunkTableEntry};
use laz::{LazItemType, LazVlr};

use crate::paint::Sample;
use crate::scalar::Scalar;
use crate::scan::{Format, PIECE_POINTS, Piece, Survey};
use crate::{COPY_AGAIN, Geometry, IN_DEGREES, MORE_THAN_LISTED, Notes, Problem, Up, limits, open_plain};

/// An uncompressed file is taken in chunks of the size that LAZ usually has.
const PLAIN_CHUNK_POINTS: u64 = 50_000;
/// Far more than LAZ packs of copies of one point.
const POINTS_PER_BYTE_MAX: u64 = 1 << 14;
/// For each point format: the least length of a record, and where its colour is.
const RECORDS: [(usize, Option<usize>); 11] = [
    (20, None),
    (28, None),
    (26, Some(20)),
    (34, Some(28)),
    (57, None),
    (63, Some(28)),
    (30, None),
    (36, Some(30)),
    (38, Some(30)),
    (59, None),
    (67, Some(30)),
];

fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("its LAS data is damaged or cut short ({error})"), COPY_AGAIN)
}

/// A file as a list of chunks. A piece starts at the number of a chunk.
struct Chunks {
    file: BufReader<File>,
    header: Header,
    packing: Option<LazVlr>,
    first_byte: u64,
    entries: Vec<ChunkTableEntry>,
}

/// Without the bits that mark compression.
fn point_format(header: &Header) -> usize {
    usize::from(header.point_data_record_format & 0x3f)
}

fn read_packing(file: &mut BufReader<File>, header: &Header) -> Result<LazVlr, Problem> {
    file.seek(SeekFrom::Start(header.header_size.into()))?;
    let mut records =
        (0..header.number_of_variable_length_records).map_while(|_| Vlr::read_from(&mut *file, false).ok());
    let record =
        records.find(|record| record.record_id == LazVlr::RECORD_ID).ok_or(damaged("it names no compression"))?;
    let packing = LazVlr::from_buffer(record.data).map_err(damaged)?;
    // The crate trusts the items to be those of a point format.
    let extra = usize::from(header.point_data_record_length) - RECORDS[point_format(header)].0;
    let usual = laz::LazItemRecordBuilder::default_for_point_format_id(point_format(header) as u8, extra as u16);
    let shape = |items: &[laz::LazItem]| items.iter().map(|item| (item.item_type(), item.size())).collect::<Vec<_>>();
    if shape(packing.items()) != shape(&usual.map_err(damaged)?) {
        return Err(damaged("its two headers disagree"));
    }
    Ok(packing)
}

/// A chunk of LAS 1.4 has one plain point, a count, and the length of each layer, for which the crate allocates.
fn check_layers(chunk: &[u8], packing: &LazVlr) -> Result<(), Problem> {
    let layers = packing.items().iter().map(|item| match item.item_type() {
        LazItemType::Point14 => 9,
        LazItemType::RGB14 | LazItemType::WavePacket14 => 1,
        LazItemType::RGBNIR14 => 2,
        LazItemType::Byte14(count) => usize::from(count),
        _ => 0,
    });
    let lens = chunk.get(packing.items_size() as usize + 4..).unwrap_or_default().as_chunks().0.iter();
    let len: u64 = lens.take(layers.sum()).map(|&len| u64::from(u32::from_le_bytes(len))).sum();
    if len > chunk.len() as u64 { Err(damaged("a chunk is shorter than its layers")) } else { Ok(()) }
}

/// Cuts `entries` to hold `count` points. The last chunk of a LAZ file claims more than it has.
fn holding(entries: &[ChunkTableEntry], count: u64) -> Result<Vec<ChunkTableEntry>, Problem> {
    let (mut kept, mut entries, mut left) = (Vec::new(), entries.iter(), count);
    while left > 0 {
        let entry = entries.next().ok_or_else(Problem::truncated)?;
        kept.push(ChunkTableEntry { point_count: entry.point_count.min(left), ..*entry });
        left -= entry.point_count.min(left);
    }
    Ok(kept)
}

/// The crate allocates for as many chunks as the table claims, so that is checked first.
fn read_table(file: &mut BufReader<File>, packing: &LazVlr, file_len: u64) -> Result<ChunkTable, Problem> {
    let start = file.stream_position()?;
    let mut word_at = |place: SeekFrom| {
        let mut word = [0; 8];
        file.seek(place).and_then(|_| file.read_exact(&mut word)).map(|()| i64::from_le_bytes(word))
    };
    // A writer that could not go back says at the very end where the table is.
    let offset = Some(word_at(SeekFrom::Start(start))?).filter(|&offset| offset > start as i64);
    let offset = offset.map_or_else(|| word_at(SeekFrom::End(-8)), Ok)? as u64;
    if offset > file_len || word_at(SeekFrom::Start(offset))? as u64 >> 32 > file_len / 4 {
        return Err(damaged("it has no sound table of chunks"));
    }
    file.seek(SeekFrom::Start(start))?;
    ChunkTable::read_from(file, packing).map_err(damaged)
}

impl Chunks {
    fn open(path: &Path) -> Result<Self, Problem> {
        let mut file = BufReader::new(open_plain(path)?);
        let header = Header::read_from(&mut file).map_err(damaged)?;
        let (record_len, file_len) = (u64::from(header.point_data_record_length), file.get_ref().metadata()?.len());
        if RECORDS.get(point_format(&header)).is_none_or(|&(least, _)| record_len < least as u64) {
            return Err(damaged(format!("no point format {} has {record_len} bytes", point_format(&header))));
        }
        // Where the two counts differ, the specification has the older one win.
        let count = match (header.number_of_point_records, header.large_file) {
            (0 | u32::MAX, Some(large)) => large.number_of_point_records,
            (count, _) => count.into(),
        };
        let is_packed = header.point_data_record_format & 0xc0 != 0;
        let packing = is_packed.then(|| read_packing(&mut file, &header)).transpose()?;
        file.seek(SeekFrom::Start(header.offset_to_point_data.into()))?;
        // A survey may have empty tiles, but points that the header forgot must not pass for none.
        let check_none = |len: u64| match count == 0 && len >= record_len {
            true => Err(Problem::new(
                "its header counts no points",
                "if it has some, repair it with `lasinfo -repair_counters`",
            )),
            false => Ok(()),
        };
        let entries = if let Some(packing) = &packing {
            let table = read_table(&mut file, packing, file_len)?;
            check_none(table.as_ref().iter().map(|entry| entry.byte_count).max().unwrap_or(0))?;
            holding(table.as_ref(), count)?
        } else if count.saturating_mul(record_len) <= file_len {
            let end = header.evlr.map_or(file_len, |evlr| evlr.start_of_first_evlr);
            check_none(end.saturating_sub(file.stream_position()?))?;
            let entry = |Piece { count, .. }| ChunkTableEntry { point_count: count, byte_count: count * record_len };
            Piece::cut(count, PLAIN_CHUNK_POINTS).into_iter().map(entry).collect()
        } else {
            return Err(Problem::truncated());
        };
        let first_byte = file.stream_position()?;
        let is_forged = |entry: &ChunkTableEntry| entry.point_count / POINTS_PER_BYTE_MAX > entry.byte_count;
        let end = entries.iter().fold(first_byte, |end, entry| end.saturating_add(entry.byte_count));
        if end > file_len || entries.iter().any(is_forged) {
            return Err(Problem::truncated());
        }
        limits::POINTS.check(count)?;
        entries.iter().try_for_each(|entry| limits::CHUNK_BYTES.check(entry.point_count * record_len))?;
        Ok(Self { file, header, packing, first_byte, entries })
    }

    fn pieces(&self) -> Vec<Piece> {
        let mut pieces: Vec<Piece> = Vec::new();
        for (start, entry) in (0..).zip(&self.entries) {
            match pieces.last_mut().filter(|piece| piece.count + entry.point_count <= PIECE_POINTS) {
                Some(piece) => piece.count += entry.point_count,
                None => pieces.push(Piece { start, count: entry.point_count }),
            }
        }
        pieces
    }

    fn read(&mut self, piece: Piece) -> Result<Vec<u8>, Problem> {
        let (before, rest) = self.entries.split_at_checked(piece.start as usize).ok_or_else(Problem::truncated)?;
        let entries = holding(rest, piece.count)?;
        let len = |entries: &[ChunkTableEntry]| entries.iter().map(|entry| entry.byte_count).sum::<u64>();
        self.file.seek(SeekFrom::Start(self.first_byte + len(before)))?;
        let mut records = vec![0; piece.count as usize * usize::from(self.header.point_data_record_length)];
        let Some(packing) = &self.packing else { return Ok(self.file.read_exact(&mut records).map(|()| records)?) };
        let mut packed = vec![0; len(&entries) as usize];
        self.file.read_exact(&mut packed)?;
        let mut rest = packed.as_slice();
        let mut chunks = entries.iter().filter_map(|entry| rest.split_off(..entry.byte_count as usize));
        chunks.try_for_each(|chunk| check_layers(chunk, packing))?;
        laz::par_decompress(&packed, &mut records, packing, &entries).map_err(damaged).map(|()| records)
    }
}

pub(crate) fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    notes.up = Some(Up::Z);
    let file = Chunks::open(path)?;
    let Header { x_scale_factor, y_scale_factor, z_scale_factor, .. } = file.header;
    if ![x_scale_factor, y_scale_factor, z_scale_factor].iter().all(|scale| scale.is_normal()) {
        return Err(damaged("its header has no scale"));
    }
    if x_scale_factor.max(y_scale_factor) <= 1e-6 && z_scale_factor >= 1e-3 {
        notes.warnings.push(IN_DEGREES.into());
    }
    let records =
        [file.header.evlr.map(|own| own.start_of_first_evlr), file.header.start_of_waveform_data_packet_record];
    let end = records.into_iter().flatten().fold(path.metadata()?.len(), u64::min);
    let listed = file.first_byte + file.entries.iter().map(|entry| entry.byte_count).sum::<u64>();
    notes.warnings.extend((file.packing.is_none() && end > listed + 1024).then(|| MORE_THAN_LISTED.into()));
    let chunks = (0..).zip(&file.entries).map(|(start, entry)| Piece { start, count: entry.point_count }).collect();
    Survey { format: Format::Las, pieces: file.pieces(), chunks, has_fractions: false }.finish(path, notes)
}

pub(crate) fn read_piece(path: &Path, piece: Piece, mut visit: impl FnMut(Sample)) -> Result<(), Problem> {
    let mut file = Chunks::open(path)?;
    let (records, header) = (file.read(piece)?, &file.header);
    let scale = [header.x_scale_factor, header.y_scale_factor, header.z_scale_factor];
    let (offset, color) = ([header.x_offset, header.y_offset, header.z_offset], RECORDS[point_format(header)].1);
    // The flag of a point that is to be taken as deleted. LAS 1.0 has none.
    let withheld = if point_format(header) >= 6 { 0x04 } else { 0x80 * u8::from(header.version.minor > 0) };
    for record in records.chunks_exact(header.point_data_record_length.into()) {
        let word = |at: usize| f32::from(u16::from_le_bytes([record[at], record[at + 1]]));
        visit(Sample {
            position: [0, 1, 2].map(|axis| Scalar::I32.read(&record[4 * axis..]) * scale[axis] + offset[axis]),
            color: color.map(|at| [word(at), word(at + 2), word(at + 4)]),
            intensity: Some(word(12)),
            is_faint: Some(record[15] & withheld != 0),
        });
    }
    Ok(())
}
