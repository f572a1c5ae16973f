//! LAS, LAZ and COPC, through the `las` crate.

use std::path::Path;

use las::Reader;

use crate::scan::BATCH_POINTS;
use crate::{Geometry, Notes, Points, Problem, Scan, Up};

/// Points of colour under 256 after which a file is taken to be 8-bit.
const EIGHT_BIT_EVIDENCE: usize = 2 * BATCH_POINTS;

/// Where a file's colours come from. Decided once, so that batches agree.
#[derive(Clone, Copy)]
enum Paint {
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

impl From<las::Error> for Problem {
    fn from(error: las::Error) -> Self {
        Self::new(format!("its LAS data is damaged or cut short ({error})"), "copy or export it again")
    }
}

pub(crate) fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    notes.up = Some(Up::Z);
    let mut reader = Reader::from_path(path)?;
    let count = reader.header().number_of_points();
    if count == 0 {
        return Err(Problem::new(
            "its header counts no points",
            "if it has some, repair it with `lasinfo -repair_counters`",
        ));
    }
    let format = reader.header().point_format();
    if !format.is_compressed && count.saturating_mul(format.len().into()) > path.metadata()?.len() {
        return Err(Problem::truncated());
    }
    let paint = choose_paint(Reader::from_path(path)?)?;
    if matches!(paint, Paint::Intensity { .. }) {
        notes.warnings.push("it has no colours, so its intensity is painted as light and dark".into());
    }
    let mut remaining = count;
    Ok(Geometry::Scan(Scan::new(path, count, matches!(paint, Paint::Rgb { .. }), move || {
        let wanted = remaining.min(BATCH_POINTS as u64);
        let batch = reader.read_points(wanted)?;
        if batch.len() as u64 != wanted {
            return Err(Problem::truncated());
        }
        remaining -= wanted;
        let positions = batch.x().zip(batch.y()).zip(batch.z()).map(|((x, y), z)| [x, y, z]).collect();
        let colors = match paint {
            Paint::Rgb { shift } => batch
                .rgb()
                .into_iter()
                .flatten()
                .map(|(r, g, b)| [r, g, b].map(|v| (v >> shift).min(255) as u8))
                .collect(),
            Paint::Intensity { low, high } => {
                let grey =
                    |intensity: u16| 90.0 + 145.0 * ((f32::from(intensity) - low) / (high - low)).clamp(0.0, 1.0);
                batch.intensity().map(|intensity| [grey(intensity) as u8; 3]).collect()
            }
            Paint::None => Vec::new(),
        };
        Ok(Points { positions, colors, faint: Vec::new() })
    })))
}

fn choose_paint(mut reader: Reader) -> Result<Paint, Problem> {
    const PROBE_POINTS: u64 = 200_000;
    let mut intensities = Vec::new();
    let mut dim_points = 0;
    while dim_points < EIGHT_BIT_EVIDENCE {
        let batch = reader.read_points(PROBE_POINTS)?;
        if intensities.len() < BATCH_POINTS {
            intensities.extend(batch.intensity().step_by(16));
        }
        let Some(colors) = batch.rgb().filter(|_| !batch.is_empty()) else { break };
        // Black says nothing, since colour may start later in the file.
        let peaks: Vec<u16> = colors.map(|(r, g, b)| r.max(g).max(b)).filter(|&peak| peak > 0).collect();
        let dim = peaks.iter().filter(|&&peak| peak < 256).count();
        // An 8-bit file may hold a few values that overflowed.
        if dim * 10 < peaks.len() * 9 {
            return Ok(Paint::Rgb { shift: 8 });
        }
        dim_points += dim;
    }
    if dim_points > 0 {
        return Ok(Paint::Rgb { shift: 0 });
    }
    intensities.sort_unstable();
    let percentile = |share: usize| intensities.get(intensities.len() * share / 100).map_or(0.0, |&v| f32::from(v));
    let (low, high) = (percentile(2), percentile(98));
    Ok(if high > low { Paint::Intensity { low, high } } else { Paint::None })
}
