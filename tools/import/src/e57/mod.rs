//! E57 (ASTM E2807): every scan in the file, in its pose.
//!
//! The `e57` crate reads the XML. Points are decoded here, since its reader cannot start in the middle of a scan,
//! and one scan may be larger than memory.

mod field;
mod packets;

use std::io::BufReader;
use std::path::Path;

use ::e57::{E57Reader, PointCloud, RecordName};
use nalgebra::{Isometry3, Point3, Quaternion, Translation3, UnitQuaternion};
use serde::{Deserialize, Serialize};

use crate::paint::Sample;
use crate::scan::{Format, PIECE_POINTS, Piece, Survey};
use crate::{COPY_AGAIN, Geometry, Notes, Problem, Up, limits, open_plain};
use field::Field;
use packets::Pages;

fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("its E57 data is damaged or cut short ({error})"), COPY_AGAIN)
}

/// What the fields of a scan mean. Each number is a place in `fields`.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Layout {
    fields: Vec<Field>,
    streams: usize,
    position: [usize; 3],
    is_spherical: bool,
    /// With the factor that takes them to 8 or 16 bits.
    color: Option<([usize; 3], f64)>,
    intensity: Option<usize>,
    /// The flags that strike out a position, a colour and an intensity.
    invalid: [Option<usize>; 3],
    world_from_scan: Isometry3<f64>,
}

/// Some points in a row of one scan. A piece starts at the number of a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    layout: Layout,
    /// The first packet with any of them, and for each field the bits there that come before them.
    packet: u64,
    skips: Vec<u64>,
}

impl Layout {
    fn of(scan: &PointCloud) -> Result<Self, Problem> {
        use RecordName::*;
        limits::COLUMNS.check(scan.prototype.len())?;
        let (stream, mut fields) = (|name| scan.prototype.iter().position(|record| record.name == name), Vec::new());
        let all = |[a, b, c]: [RecordName; 3]| Some([stream(a)?, stream(b)?, stream(c)?]);
        let mut take = |stream: usize| {
            fields.push(Field::new(stream, &scan.prototype[stream].data_type));
            fields.len() - 1
        };
        let cartesian = all([CartesianX, CartesianY, CartesianZ]);
        let position = cartesian.or(all([SphericalRange, SphericalAzimuth, SphericalElevation]));
        let position = position.ok_or_else(|| Problem::malformed("a scan in it has no positions"))?.map(&mut take);
        let color = all([ColorRed, ColorGreen, ColorBlue]).map(|channels| {
            let limit = scan.color_limits.as_ref().and_then(|limits| limits.red_max.as_ref());
            // Scans may differ in range. One that claims 16 bits may hold 8, which is judged later.
            let factor = match field::greatest(&scan.prototype[channels[0]].data_type, limit) {
                Some(white @ 0.5..65_000.0) => 255.0 / white,
                _ => 1.0,
            };
            (channels.map(&mut take), factor)
        });
        let state = if cartesian.is_some() { CartesianInvalidState } else { SphericalInvalidState };
        let invalid = [state, IsColorInvalid, IsIntensityInvalid].map(|name| stream(name).map(&mut take));
        let intensity = stream(Intensity).map(take);
        let world_from_scan = scan.transform.as_ref().map_or(Isometry3::identity(), |pose| {
            let (turn, shift) = (&pose.rotation, &pose.translation);
            let turn = UnitQuaternion::try_new(Quaternion::new(turn.w, turn.x, turn.y, turn.z), 1e-9);
            Isometry3::from_parts(Translation3::new(shift.x, shift.y, shift.z), turn.unwrap_or_default())
        });
        let (streams, is_spherical) = (scan.prototype.len(), cartesian.is_none());
        Ok(Self { fields, streams, position, is_spherical, color, intensity, invalid, world_from_scan })
    }

    /// Goes through the heads of a scan's packets, and notes where each run starts.
    fn runs(&self, pages: &mut Pages, scan: &PointCloud) -> Result<Vec<Run>, Problem> {
        let [mut start, end] = pages.section(scan.file_offset)?;
        // With every field a constant, a scan would take no room at all.
        let bits = self.fields.iter().map(|field| field.bits).sum::<u64>().max(1);
        if scan.records.saturating_mul(bits) / 8 > end.saturating_sub(start) {
            return Err(Problem::truncated());
        }
        let (mut runs, mut passed) = (Vec::new(), vec![0; self.fields.len()]);
        let holds =
            |passed: &[u64], points: u64| self.fields.iter().zip(passed).all(|(own, &bits)| bits >= points * own.bits);
        while (runs.len() as u64) < scan.records.div_ceil(PIECE_POINTS) || !holds(&passed, scan.records) {
            if start >= end {
                return Err(Problem::truncated());
            }
            let (packet, before) = (pages.packet(start, self.streams)?, passed.clone());
            for (field, bits) in self.fields.iter().zip(&mut passed) {
                *bits += packet.streams.get(field.stream).map_or(0, |&(_, len)| 8 * len as u64);
            }
            // Streams do not keep in step, so a run starts where the first of them reaches it.
            for first in (runs.len() as u64 * PIECE_POINTS..scan.records).step_by(PIECE_POINTS as usize) {
                if first > 0
                    && !self.fields.iter().zip(&passed).any(|(own, &bits)| bits > first * own.bits && own.bits > 0)
                {
                    break;
                }
                let skips = self.fields.iter().zip(&before).map(|(own, &bits)| (first * own.bits).saturating_sub(bits));
                runs.push(Run { layout: self.clone(), packet: start, skips: skips.collect() });
            }
            start = packet.end;
        }
        Ok(runs)
    }
}

/// The XML's parser recurses for each level.
fn check_nesting(xml: &[u8]) -> Result<(), Problem> {
    let mut depth = 0u64;
    xml.split(|&byte| byte == b'<').skip(1).try_for_each(|rest| {
        let tag = rest.split(|&byte| byte == b'>').next().unwrap_or_default();
        match tag {
            [b'/', ..] => depth = depth.saturating_sub(1),
            [b'!' | b'?', ..] | [.., b'/'] => {}
            _ => depth += 1,
        }
        limits::NESTING.check(depth)
    })
}

pub fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    notes.up = Some(Up::Z);
    let file = || open_plain(path).map(BufReader::new);
    check_nesting(&E57Reader::raw_xml(file()?).map_err(damaged)?)?;
    let (scans, mut pages) = (E57Reader::new(file()?).map_err(damaged)?.pointclouds(), Pages::open(path)?);
    let (mut runs, mut pieces, mut has_fractions) = (Vec::new(), Vec::new(), false);
    limits::POINTS.check(scans.iter().map(|scan| u128::from(scan.records)).sum::<u128>())?;
    for scan in scans.iter().filter(|scan| scan.records > 0) {
        let layout = Layout::of(scan)?;
        has_fractions |= layout.color.is_some_and(|([red, ..], factor)| factor == 1.0 && layout.fields[red].bits >= 32);
        for (run, piece) in layout.runs(&mut pages, scan)?.into_iter().zip(Piece::cut(scan.records, PIECE_POINTS)) {
            pieces.push(Piece { start: runs.len() as u64, ..piece });
            runs.push(run);
        }
    }
    if runs.is_empty() {
        return Err(Problem::empty());
    }
    Survey { format: Format::E57(runs), pieces, chunks: Vec::new(), has_fractions }.finish(path, notes)
}

impl Run {
    /// The bytes of each field, as far as `count` points need.
    fn gather(&self, path: &Path, count: u64) -> Result<Vec<Vec<u8>>, Problem> {
        let (mut pages, mut start, fields) = (Pages::open(path)?, self.packet, &self.layout.fields);
        let mut streams = vec![Vec::new(); fields.len()];
        let lacks = |at: usize, bytes: &Vec<u8>| (8 * bytes.len() as u64) < self.skips[at] + count * fields[at].bits;
        while streams.iter().enumerate().any(|(at, bytes)| lacks(at, bytes)) {
            let packet = pages.packet(start, self.layout.streams)?;
            for (at, bytes) in streams.iter_mut().enumerate() {
                if let Some(&(offset, len)) = packet.streams.get(fields[at].stream).filter(|_| lacks(at, bytes)) {
                    pages.read(offset, len, bytes)?;
                }
            }
            start = packet.end;
        }
        streams.iter_mut().for_each(|bytes| bytes.extend([0; 16]));
        Ok(streams)
    }

    pub fn read(&self, path: &Path, count: u64, mut visit: impl FnMut(Sample)) -> Result<(), Problem> {
        let (streams, layout) = (self.gather(path, count)?, &self.layout);
        for point in 0..count {
            let value =
                |at: usize| layout.fields[at].value(&streams[at], self.skips[at] + point * layout.fields[at].bits);
            let is_valid = layout.invalid.map(|flag| flag.is_none_or(|at| value(at) == 0.0));
            let own = match layout.position.map(value) {
                _ if !is_valid[0] => [f64::NAN; 3],
                [range, around, up] if layout.is_spherical => {
                    [range * up.cos() * around.cos(), range * up.cos() * around.sin(), range * up.sin()]
                }
                cartesian => cartesian,
            };
            let color = |(channels, factor): ([usize; 3], f64)| channels.map(|at| (value(at) * factor) as f32);
            visit(Sample {
                position: (layout.world_from_scan * Point3::from(own)).into(),
                color: layout.color.filter(|_| is_valid[1]).map(color),
                intensity: layout.intensity.filter(|_| is_valid[2]).map(|at| value(at) as f32),
                is_faint: None,
            });
        }
        Ok(())
    }
}
