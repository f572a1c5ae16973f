//! Finds where each piece of an E57 scan starts, and reads it.
//!
//! Each field is a stream of bits of its own, of which every packet holds some. The streams do not keep in step, so a
//! point's fields may lie in different packets.

use std::path::Path;

use ::e57::PointCloud;
use serde::{Deserialize, Serialize};

use super::field::{Field, STREAM_PADDING};
use super::packets::PagedFile;
use super::prototype::Prototype;
use crate::error::Problem;
use crate::points::{PIECE_POINTS, RawPoint};

/// Consecutive points of one scan: those of one piece.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    prototype: Prototype,
    /// The offset of the first packet that holds any field of these points.
    first_packet: u64,
    /// For each field, how many of its bits from that packet on belong to earlier points.
    skipped_bits: Vec<u64>,
}

/// Goes through the headers of a scan's packets, and notes where each run starts.
pub fn find_runs(file: &mut PagedFile, scan: &PointCloud, prototype: &Prototype) -> Result<Vec<Run>, Problem> {
    let fields = &prototype.fields;
    let packets = file.packets_of_section(scan.file_offset)?;
    // A point counts as one bit at least. With every field a constant, a scan could otherwise claim any count.
    let bits_per_point = fields.iter().map(|field| field.bits).sum::<u64>().max(1);
    if scan.records.saturating_mul(bits_per_point) / 8 > packets.end.saturating_sub(packets.start) {
        return Err(Problem::truncated());
    }

    let run_count = scan.records.div_ceil(PIECE_POINTS);
    let mut runs = Vec::new();
    let mut bits_seen = vec![0; fields.len()];
    let mut packet_start = packets.start;
    while (runs.len() as u64) < run_count || !all_fields_hold(fields, &bits_seen, scan.records) {
        if packet_start >= packets.end {
            return Err(Problem::truncated());
        }
        let packet = file.packet_at(packet_start, prototype.stream_count)?;
        let bits_before_packet = bits_seen.clone();
        for (field, bits) in fields.iter().zip(&mut bits_seen) {
            if let Some(stream) = packet.streams.get(field.stream) {
                *bits += 8 * (stream.end - stream.start);
            }
        }
        // A run starts in the first packet where any field reaches the run's first point.
        for run in runs.len() as u64..run_count {
            let first_point = run * PIECE_POINTS;
            if run > 0 && !any_field_reaches(fields, &bits_seen, first_point) {
                break;
            }
            let skipped = |(field, &before): (&Field, &u64)| (first_point * field.bits).saturating_sub(before);
            let skipped_bits = fields.iter().zip(&bits_before_packet).map(skipped).collect();
            runs.push(Run { prototype: prototype.clone(), first_packet: packet_start, skipped_bits });
        }
        packet_start = packet.end;
    }
    Ok(runs)
}

fn all_fields_hold(fields: &[Field], bits_seen: &[u64], point_count: u64) -> bool {
    fields.iter().zip(bits_seen).all(|(field, &bits)| bits >= point_count * field.bits)
}

fn any_field_reaches(fields: &[Field], bits_seen: &[u64], point: u64) -> bool {
    fields.iter().zip(bits_seen).any(|(field, &bits)| field.bits > 0 && bits > point * field.bits)
}

impl Run {
    /// Visits the first `count` points.
    pub fn read(&self, path: &Path, count: u64, mut visit: impl FnMut(RawPoint)) -> Result<(), Problem> {
        let streams = self.read_streams(path, count)?;
        let fields = &self.prototype.fields;
        for point in 0..count {
            let value = |field: usize| fields[field].value_at(&streams[field], self.bit_offset(field, point));
            visit(self.prototype.point(value));
        }
        Ok(())
    }

    /// Where a `point` of this run starts in the stream of a `field`.
    #[inline]
    fn bit_offset(&self, field: usize, point: u64) -> u64 {
        self.skipped_bits[field] + point * self.prototype.fields[field].bits
    }

    /// The bytes of each field, as far as `count` points need, and then padding.
    fn read_streams(&self, path: &Path, count: u64) -> Result<Vec<Vec<u8>>, Problem> {
        let fields = &self.prototype.fields;
        let is_short = |field: usize, stream: &[u8]| (8 * stream.len() as u64) < self.bit_offset(field, count);
        let mut file = PagedFile::open(path)?;
        let mut streams = vec![Vec::new(); fields.len()];
        let mut packet_start = self.first_packet;
        while streams.iter().enumerate().any(|(field, stream)| is_short(field, stream)) {
            let packet = file.packet_at(packet_start, self.prototype.stream_count)?;
            for (field, stream) in streams.iter_mut().enumerate() {
                if is_short(field, stream)
                    && let Some(range) = packet.streams.get(fields[field].stream)
                {
                    file.append(range.clone(), stream)?;
                }
            }
            packet_start = packet.end;
        }
        for stream in &mut streams {
            stream.extend([0; STREAM_PADDING]);
        }
        Ok(streams)
    }
}
