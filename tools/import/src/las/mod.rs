//! LAS, LAZ and COPC, through the `las` and `laz` crates.
//!
//! We fetch the chunks ourselves, since the crates' own `seek` lands on the wrong point where chunks differ in size, as
//! they do in every COPC file. We take the raw header, since the checked one refuses harmless faults, and reads every
//! extended record into memory, waveforms too.

mod chunks;
mod compression;
mod header;

use std::path::Path;

use crate::contents::ScanIndex;
use crate::error::Problem;
use crate::notes::{IN_DEGREES, MORE_THAN_LISTED, Notes, Up};
use crate::points::{Piece, RawPoint};
use crate::scalar::Scalar;
use chunks::ChunkedFile;
use header::damaged;

/// Offsets that are the same in every point format. A record starts with x, y and z, as 32-bit integers.
const INTENSITY_OFFSET: usize = 12;
const FLAGS_OFFSET: usize = 15;
/// A file whose steps are this fine in x and y, and this coarse in z, has degrees beside heights in metres.
const DEGREE_SCALE_MAX: f64 = 1e-6;
const METRE_SCALE_MIN: f64 = 1e-3;

/// The index has no reader, since each piece reads the header again. A piece starts at the index of a chunk.
pub fn read(path: &Path, notes: &mut Notes) -> Result<ScanIndex<()>, Problem> {
    notes.up = Some(Up::Z);
    let file = ChunkedFile::open(path)?;
    let [x_scale, y_scale, z_scale] = scale(&file);
    if !(x_scale.is_normal() && y_scale.is_normal() && z_scale.is_normal()) {
        return Err(damaged("its header has no scale"));
    }
    if x_scale.max(y_scale) <= DEGREE_SCALE_MAX && z_scale >= METRE_SCALE_MIN {
        notes.warn(IN_DEGREES);
    }
    if file.has_unlisted_points() {
        notes.warn(MORE_THAN_LISTED);
    }
    let chunks = file.single_chunks().collect();
    Ok(ScanIndex { reader: (), pieces: file.pieces(), chunks, colors_can_be_fractions: false })
}

pub fn read_piece(path: &Path, piece: Piece, mut visit: impl FnMut(RawPoint)) -> Result<(), Problem> {
    let mut file = ChunkedFile::open(path)?;
    let records = file.read_records(piece)?;
    let scale = scale(&file);
    let origin = [file.header.x_offset, file.header.y_offset, file.header.z_offset];
    let color_offset = file.format.color_offset;
    let withheld_flag = withheld_flag(&file);
    for record in records.chunks_exact(file.header.point_data_record_length.into()) {
        let u16_at = |offset: usize| f32::from(u16::from_le_bytes([record[offset], record[offset + 1]]));
        visit(RawPoint {
            position: [0, 1, 2].map(|axis| Scalar::I32.read(&record[4 * axis..]) * scale[axis] + origin[axis]),
            color: color_offset.map(|offset| [u16_at(offset), u16_at(offset + 2), u16_at(offset + 4)]),
            intensity: Some(u16_at(INTENSITY_OFFSET)),
            is_faint: Some(record[FLAGS_OFFSET] & withheld_flag != 0),
        });
    }
    Ok(())
}

fn scale(file: &ChunkedFile) -> [f64; 3] {
    [file.header.x_scale_factor, file.header.y_scale_factor, file.header.z_scale_factor]
}

/// The bit that marks a point as deleted. LAS 1.0 has none, and the point formats of LAS 1.4 moved it.
fn withheld_flag(file: &ChunkedFile) -> u8 {
    if file.format.id >= 6 {
        0x04
    } else if file.header.version.minor > 0 {
        0x80
    } else {
        0
    }
}
