//! LAS, LAZ and COPC, through the `las` and `laz` crates.
//!
//! Chunks are fetched here. The readers' own `seek` lands on the wrong point where chunks differ in
//! size, as they do in every COPC file.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use las::{Header, PointData, PointDataBuilder};
use laz::laszip::{ChunkTable, ChunkTableEntry};
use serde::{Deserialize, Serialize};

use crate::scan::{Format, PIECE_POINTS, Piece};
use crate::{Geometry, Notes, Points, Problem, Scan, Up};

/// An uncompressed file is taken in chunks of the size that LAZ usually has.
const PLAIN_CHUNK_POINTS: u64 = 50_000;
/// Colours are judged from this many places in a file, and this many points in all.
const PROBES: usize = 16;
const PROBE_POINTS: u64 = 100_000;

/// Where a file's colours come from.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Paint {
    /// The specification asks for 16 bits, but many writers put 8 in the same field.
    Rgb {
        shift: u32,
    },
    /// Intensity, stretched between two of its percentiles.
    Intensity {
        low: f32,
        high: f32,
    },
    None,
}

fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("its LAS data is damaged or cut short ({error})"), "copy or export it again")
}

/// A file as a list of chunks. A piece starts at the number of a chunk.
struct Chunks {
    file: BufReader<File>,
    header: Header,
    first_byte: u64,
    entries: Vec<ChunkTableEntry>,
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
fn read_table(file: &mut BufReader<File>, header: &Header, file_len: u64) -> Result<ChunkTable, Problem> {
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
    ChunkTable::read_from(file, &header.laz_vlr().map_err(damaged)?).map_err(damaged)
}

impl Chunks {
    fn open(path: &Path) -> Result<Self, Problem> {
        let mut file = BufReader::new(File::open(path)?);
        let header = Header::new(&mut file).map_err(damaged)?;
        let (count, record_len) = (header.number_of_points(), u64::from(header.point_format().len()));
        let file_len = file.get_ref().metadata()?.len();
        // A survey may have empty tiles, but points that the header forgot must not pass for none.
        let check_none = |len: u64| match count == 0 && len >= record_len {
            true => Err(Problem::new(
                "its header counts no points",
                "if it has some, repair it with `lasinfo -repair_counters`",
            )),
            false => Ok(()),
        };
        let entries = if header.point_format().is_compressed {
            let table = read_table(&mut file, &header, file_len)?;
            check_none(table.as_ref().iter().map(|entry| entry.byte_count).max().unwrap_or(0))?;
            holding(table.as_ref(), count)?
        } else if count.saturating_mul(record_len) <= file_len {
            check_none(file_len.saturating_sub(file.stream_position()?))?;
            let entry = |Piece { count, .. }| ChunkTableEntry { point_count: count, byte_count: count * record_len };
            Piece::cut(count, PLAIN_CHUNK_POINTS).into_iter().map(entry).collect()
        } else {
            return Err(Problem::truncated());
        };
        let first_byte = file.stream_position()?;
        if entries.iter().fold(first_byte, |end, entry| end.saturating_add(entry.byte_count)) > file_len {
            return Err(Problem::truncated());
        }
        Ok(Self { file, header, first_byte, entries })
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

    fn read(&mut self, piece: Piece) -> Result<PointData, Problem> {
        let (before, rest) = self.entries.split_at_checked(piece.start as usize).ok_or_else(Problem::truncated)?;
        let entries = holding(rest, piece.count)?;
        let len = |entries: &[ChunkTableEntry]| entries.iter().map(|entry| entry.byte_count).sum::<u64>();
        self.file.seek(SeekFrom::Start(self.first_byte + len(before)))?;
        let mut records = vec![0; piece.count as usize * usize::from(self.header.point_format().len())];
        if self.header.point_format().is_compressed {
            let (mut packed, vlr) = (vec![0; len(&entries) as usize], self.header.laz_vlr().map_err(damaged)?);
            if vlr.items_size() != u64::from(self.header.point_format().len()) {
                return Err(damaged("its two headers disagree"));
            }
            self.file.read_exact(&mut packed)?;
            laz::par_decompress(&packed, &mut records, &vlr, &entries).map_err(damaged)?;
        } else {
            self.file.read_exact(&mut records)?;
        }
        PointDataBuilder::new().for_header(&self.header).build_from_bytes(records).map_err(damaged)
    }
}

pub(crate) fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    notes.up = Some(Up::Z);
    let mut chunks = Chunks::open(path)?;
    let paint = choose_paint(&mut chunks)?;
    if matches!(paint, Paint::Intensity { .. }) {
        notes.warnings.push("it has no colours, so its intensity is painted as light and dark".into());
    }
    Ok(Geometry::Scan(Scan::new(path, Format::Las(paint), chunks.pieces(), matches!(paint, Paint::Rgb { .. }))))
}

pub(crate) fn read_piece(path: &Path, piece: Piece, paint: Paint) -> Result<Points, Problem> {
    let data = Chunks::open(path)?.read(piece)?;
    // Every point format starts with x, y and z. This takes them in one pass.
    let scales = data.transforms();
    let position = |record: &[u8]| {
        let integer = |axis: usize| i32::from_le_bytes(record.as_chunks().0[axis]);
        [scales.x.direct(integer(0)), scales.y.direct(integer(1)), scales.z.direct(integer(2))]
    };
    let positions = data.raw_bytes().chunks_exact(data.record_len()).map(position).collect();
    let colors = match (paint, data.rgb()) {
        (Paint::Rgb { shift }, Some(rgb)) => {
            rgb.map(|(r, g, b)| [r, g, b].map(|v| (v >> shift).min(255) as u8)).collect()
        }
        (Paint::Intensity { low, high }, _) => {
            let grey = |intensity: u16| 90.0 + 145.0 * ((f32::from(intensity) - low) / (high - low)).clamp(0.0, 1.0);
            data.intensity().map(|intensity| [grey(intensity) as u8; 3]).collect()
        }
        _ => Vec::new(),
    };
    Ok(Points { positions, colors, faint: Vec::new() })
}

fn choose_paint(chunks: &mut Chunks) -> Result<Paint, Problem> {
    let (last, probes) = (chunks.entries.len().saturating_sub(1), chunks.entries.len().min(PROBES));
    let probe = |probe: usize| {
        let chunk = probe * last / (probes - 1).max(1);
        Piece { start: chunk as u64, count: chunks.entries[chunk].point_count.min(PROBE_POINTS / probes as u64) }
    };
    // Black says nothing, since only a part of the file may have colour. If it is all that the probes
    // find, the whole file is looked through.
    let rest = if chunks.header.point_format().has_color { chunks.pieces() } else { Vec::new() };
    let (mut intensities, mut has_dim_color) = (Vec::new(), false);
    for (number, piece) in (0..probes).map(probe).chain(rest).collect::<Vec<_>>().into_iter().enumerate() {
        if number >= probes && has_dim_color {
            break;
        }
        let data = chunks.read(piece)?;
        intensities.extend(data.intensity().take_while(|_| number < probes));
        let peaks = data.rgb().into_iter().flatten().map(|(r, g, b)| r.max(g).max(b));
        let peaks: Vec<u16> = peaks.filter(|&peak| peak > 0).collect();
        // An 8-bit file may hold a few values that overflowed.
        if peaks.iter().filter(|&&peak| peak < 256).count() * 10 < peaks.len() * 9 {
            return Ok(Paint::Rgb { shift: 8 });
        }
        has_dim_color |= !peaks.is_empty();
    }
    if has_dim_color {
        return Ok(Paint::Rgb { shift: 0 });
    }
    intensities.sort_unstable();
    let percentile = |share: usize| intensities.get(intensities.len() * share / 100).map_or(0.0, |&v| f32::from(v));
    let (low, high) = (percentile(2), percentile(98));
    Ok(if high > low { Paint::Intensity { low, high } } else { Paint::None })
}

/// Replaces each range of intensity by their mean, weighted by the number of points beside it.
pub(crate) fn share_intensity(mut paints: Vec<(&mut Paint, u64)>) {
    paints.retain(|(paint, _)| matches!(paint, Paint::Intensity { .. }));
    let total = paints.iter().map(|(_, points)| *points as f32).sum::<f32>();
    let [mut low, mut high] = [0.0; 2];
    for (paint, points) in &paints {
        if let Paint::Intensity { low: own_low, high: own_high } = paint {
            (low, high) = (low + own_low * (*points as f32 / total), high + own_high * (*points as f32 / total));
        }
    }
    paints.into_iter().for_each(|(paint, _)| *paint = Paint::Intensity { low, high });
}
