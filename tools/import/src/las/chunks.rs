//! A LAS or LAZ file as a list of chunks, at any of which reading can start.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use las::raw::Header;
use laz::LazVlr;
use laz::laszip::ChunkTableEntry;

use super::compression::{decompress, read_chunk_table, read_laz_vlr};
use super::header::{PointFormat, damaged, is_compressed, point_count};
use crate::error::Problem;
use crate::files::open_regular_file;
use crate::limits;
use crate::points::{PIECE_POINTS, Piece};

/// An uncompressed file is taken in chunks of the size that LAZ usually has.
const UNCOMPRESSED_CHUNK_POINTS: u64 = 50_000;
/// Far more points than LAZ packs into a byte, even if they are all the same. A chunk that claims more is forged.
const POINTS_PER_BYTE_MAX: u64 = 1 << 14;
/// More bytes than this after the last listed point are unlisted points, not padding.
const PADDING_BYTES_MAX: u64 = 1024;

pub struct ChunkedFile {
    file: BufReader<File>,
    file_len: u64,
    pub header: Header,
    pub format: PointFormat,
    /// `None` if the file is not compressed.
    laz_vlr: Option<LazVlr>,
    /// The offset of the first chunk.
    first_byte: u64,
    chunks: Vec<ChunkTableEntry>,
}

impl ChunkedFile {
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let mut file = BufReader::new(open_regular_file(path)?);
        let header = Header::read_from(&mut file).map_err(damaged)?;
        let file_len = file.get_ref().metadata()?.len();
        let format = PointFormat::of(&header)?;
        let laz_vlr = if is_compressed(&header) { Some(read_laz_vlr(&mut file, &header, format)?) } else { None };

        file.seek(SeekFrom::Start(header.offset_to_point_data.into()))?;
        let chunks = match &laz_vlr {
            Some(laz_vlr) => compressed_chunks(read_chunk_table(&mut file, laz_vlr, file_len)?.as_ref(), &header)?,
            None => uncompressed_chunks(&header, file_len)?,
        };
        let first_byte = file.stream_position()?;
        let opened = Self { file, file_len, header, format, laz_vlr, first_byte, chunks };
        opened.check_chunks()?;
        Ok(opened)
    }

    fn check_chunks(&self) -> Result<(), Problem> {
        let is_forged = |chunk: &ChunkTableEntry| chunk.point_count / POINTS_PER_BYTE_MAX > chunk.byte_count;
        if self.end_of_chunks() > self.file_len || self.chunks.iter().any(is_forged) {
            return Err(Problem::truncated());
        }
        limits::POINTS.check(point_count(&self.header))?;
        for chunk in &self.chunks {
            limits::CHUNK_BYTES.check(chunk.point_count * u64::from(self.header.point_data_record_length))?;
        }
        Ok(())
    }

    fn end_of_chunks(&self) -> u64 {
        self.first_byte.saturating_add(byte_count(&self.chunks))
    }

    /// Whether an uncompressed file has more points than its header counts.
    pub fn has_unlisted_points(&self) -> bool {
        let extended_records = self.header.evlr.map(|evlr| evlr.start_of_first_evlr);
        let waveforms = self.header.start_of_waveform_data_packet_record;
        let end_of_points = [extended_records, waveforms].into_iter().flatten().fold(self.file_len, u64::min);
        self.laz_vlr.is_none() && end_of_points > self.end_of_chunks() + PADDING_BYTES_MAX
    }

    /// Each chunk as a piece of its own.
    pub fn single_chunks(&self) -> impl Iterator<Item = Piece> {
        (0..).zip(&self.chunks).map(|(start, chunk)| Piece { start, count: chunk.point_count })
    }

    /// The chunks, joined into pieces of up to the usual size.
    pub fn pieces(&self) -> Vec<Piece> {
        let mut pieces: Vec<Piece> = Vec::new();
        for chunk in self.single_chunks() {
            match pieces.last_mut() {
                Some(piece) if piece.count + chunk.count <= PIECE_POINTS => piece.count += chunk.count,
                _ => pieces.push(chunk),
            }
        }
        pieces
    }

    /// The uncompressed point records of a piece.
    pub fn read_records(&mut self, piece: Piece) -> Result<Vec<u8>, Problem> {
        let (earlier, rest) = self.chunks.split_at_checked(piece.start as usize).ok_or_else(Problem::truncated)?;
        let chunks = take_points(rest, piece.count)?;
        self.file.seek(SeekFrom::Start(self.first_byte + byte_count(earlier)))?;
        let mut records = vec![0; piece.count as usize * usize::from(self.header.point_data_record_length)];
        if let Some(laz_vlr) = &self.laz_vlr {
            let mut compressed = vec![0; byte_count(&chunks) as usize];
            self.file.read_exact(&mut compressed)?;
            decompress(&compressed, &chunks, laz_vlr, &mut records)?;
        } else {
            self.file.read_exact(&mut records)?;
        }
        Ok(records)
    }
}

fn compressed_chunks(table: &[ChunkTableEntry], header: &Header) -> Result<Vec<ChunkTableEntry>, Problem> {
    let longest_chunk = table.iter().map(|chunk| chunk.byte_count).max().unwrap_or(0);
    check_count_is_stated(header, longest_chunk)?;
    // The table's last chunk claims more points than it has.
    take_points(table, point_count(header))
}

fn uncompressed_chunks(header: &Header, file_len: u64) -> Result<Vec<ChunkTableEntry>, Problem> {
    let record_len = u64::from(header.point_data_record_length);
    if point_count(header).saturating_mul(record_len) > file_len {
        return Err(Problem::truncated());
    }
    let end_of_points = header.evlr.map_or(file_len, |evlr| evlr.start_of_first_evlr);
    check_count_is_stated(header, end_of_points.saturating_sub(header.offset_to_point_data.into()))?;
    let chunk = |Piece { count, .. }| ChunkTableEntry { point_count: count, byte_count: count * record_len };
    Ok(Piece::split(point_count(header), UNCOMPRESSED_CHUNK_POINTS).into_iter().map(chunk).collect())
}

/// A survey may have empty tiles, but a file whose header forgot to count its `point_bytes` must not pass for one.
fn check_count_is_stated(header: &Header, point_bytes: u64) -> Result<(), Problem> {
    if point_count(header) == 0 && point_bytes >= u64::from(header.point_data_record_length) {
        let remedy = "if it has some, repair it with `lasinfo -repair_counters`";
        return Err(Problem::new("its header counts no points", remedy));
    }
    Ok(())
}

/// The first of `chunks`, with the last one's count lowered so that they hold exactly `count` points.
fn take_points(chunks: &[ChunkTableEntry], count: u64) -> Result<Vec<ChunkTableEntry>, Problem> {
    let mut chunks = chunks.iter();
    let mut taken = Vec::new();
    let mut points_left = count;
    while points_left > 0 {
        let chunk = chunks.next().ok_or_else(Problem::truncated)?;
        let point_count = chunk.point_count.min(points_left);
        taken.push(ChunkTableEntry { point_count, ..*chunk });
        points_left -= point_count;
    }
    Ok(taken)
}

fn byte_count(chunks: &[ChunkTableEntry]) -> u64 {
    chunks.iter().map(|chunk| chunk.byte_count).fold(0, u64::saturating_add)
}
