//! E57 (ASTM E2807): every scan in the file, in its pose.
//!
//! The `e57` crate reads the XML. We decode the points ourselves, since the crate's reader cannot start in the middle
//! of a scan, and one scan may be larger than memory.

mod field;
mod packets;
mod prototype;
mod run;

use std::io::BufReader;
use std::path::Path;

use ::e57::{E57Reader, PointCloud};

use crate::contents::ScanIndex;
use crate::error::Problem;
use crate::files::open_regular_file;
use crate::limits;
use crate::notes::{Notes, Up};
use crate::points::{PIECE_POINTS, Piece};
use packets::{PagedFile, damaged};
use prototype::Prototype;
use run::find_runs;

pub use run::Run;

/// A piece starts at the index of its run.
pub fn read(path: &Path, notes: &mut Notes) -> Result<ScanIndex<Vec<Run>>, Problem> {
    notes.up = Some(Up::Z);
    let scans = read_scan_descriptions(path)?;
    let mut file = PagedFile::open(path)?;
    limits::POINTS.check(scans.iter().map(|scan| u128::from(scan.records)).sum::<u128>())?;

    let mut runs = Vec::new();
    let mut pieces = Vec::new();
    let mut colors_can_be_fractions = false;
    for scan in scans.iter().filter(|scan| scan.records > 0) {
        let prototype = Prototype::of(scan)?;
        colors_can_be_fractions |= prototype.colors_can_be_fractions();
        let runs_of_scan = find_runs(&mut file, scan, &prototype)?;
        for (run, piece) in runs_of_scan.into_iter().zip(Piece::split(scan.records, PIECE_POINTS)) {
            pieces.push(Piece { start: runs.len() as u64, count: piece.count });
            runs.push(run);
        }
    }
    if runs.is_empty() {
        return Err(Problem::empty());
    }
    Ok(ScanIndex { reader: runs, pieces, chunks: Vec::new(), colors_can_be_fractions })
}

fn read_scan_descriptions(path: &Path) -> Result<Vec<PointCloud>, Problem> {
    let xml = E57Reader::raw_xml(BufReader::new(open_regular_file(path)?)).map_err(damaged)?;
    check_nesting(&xml)?;
    let reader = E57Reader::new(BufReader::new(open_regular_file(path)?)).map_err(damaged)?;
    Ok(reader.pointclouds())
}

/// The XML parser recurses for each level, so deep nesting would overflow the stack.
fn check_nesting(xml: &[u8]) -> Result<(), Problem> {
    let mut depth = 0u64;
    for from_tag in xml.split(|&byte| byte == b'<').skip(1) {
        let tag = from_tag.split(|&byte| byte == b'>').next().unwrap_or_default();
        match tag {
            [b'/', ..] => depth = depth.saturating_sub(1),
            // A comment, a declaration or an empty element.
            [b'!' | b'?', ..] | [.., b'/'] => {}
            _ => depth += 1,
        }
        limits::NESTING.check(depth)?;
    }
    Ok(())
}
