//! Points in pieces that can be read apart: in any order, on any thread, or by another machine.

use std::ffi::OsString;
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

use crate::paint::{self, Depth, Paint, Sample};
use crate::text::Place;
use crate::{Geometry, ImportError, Notes, Position, Problem, e57, gltf, is_finite, las, limits, obj, pcd, ply, table};

/// Ten of LAZ's usual chunks. Reading a piece takes well under 100 MB.
pub(crate) const PIECE_POINTS: u64 = 500_000;
/// Colours are judged from at most this many places in a file, and this many points in all.
const PROBES: usize = 16;
const PROBE_POINTS: u64 = 100_000;

/// The points of one piece of a scan.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Points {
    /// Where the points are.
    pub positions: Vec<Position>,
    /// Their sRGB colours, or none.
    pub colors: Vec<[u8; 3]>,
    /// Which are too faint to be surface, as many Gaussian splats are. Empty when none is.
    pub faint: Vec<bool>,
}

impl Points {
    /// Removes the points that are faint or have no finite position.
    pub fn retain_solid(&mut self) {
        if self.faint.is_empty() && self.positions.iter().all(is_finite) {
            return;
        }
        let faint = std::mem::take(&mut self.faint);
        let solid = |(index, position)| is_finite(position) && faint.get(index) != Some(&true);
        let keep: Vec<bool> = self.positions.iter().enumerate().map(solid).collect();
        retain(&mut self.positions, &keep);
        retain(&mut self.colors, &keep);
    }

    fn samples(&self, Piece { start, count }: Piece) -> impl Iterator<Item = Sample> {
        (start as usize..(start + count) as usize).map(|index| Sample {
            position: self.positions[index],
            color: self.colors.get(index).map(|color| color.map(f32::from)),
            intensity: None,
            is_faint: self.faint.get(index).copied(),
        })
    }
}

fn retain<T>(column: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    column.retain(|_| keep.next() == Some(&true));
}

/// A run of points. Each format has its own unit for where it starts.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Piece {
    pub start: u64,
    pub count: u64,
}

impl Piece {
    /// `count` points in pieces of at most `size`, each starting at the number of its first point.
    pub fn cut(count: u64, size: u64) -> Vec<Self> {
        (0..count).step_by(size as usize).map(|start| Self { start, count: size.min(count - start) }).collect()
    }

    /// Which piece of the usual size this is.
    pub fn number(self) -> usize {
        (self.start / PIECE_POINTS) as usize
    }
}

/// What was found when a file was opened, so that a piece can be read at once.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Format {
    Las,
    Ply(ply::Cloud),
    /// Where each piece starts.
    Obj(Vec<Place>),
    Table(table::Table),
    Pcd(pcd::Records),
    E57(Vec<e57::Run>),
    Gltf,
    Memory(Points),
}

impl Format {
    /// Visits the points of a piece, or its first few.
    fn read(&self, path: &Path, piece: Piece, visit: impl FnMut(Sample)) -> Result<(), Problem> {
        match self {
            Self::Las => las::read_piece(path, piece, visit),
            Self::Ply(cloud) => cloud.read_piece(path, piece, visit),
            Self::Obj(places) => obj::read_piece(path, places[piece.number()], piece.count, visit),
            Self::Table(table) => table.read_piece(path, piece, visit),
            Self::Pcd(records) => records.read_piece(path, piece, visit),
            Self::E57(runs) => runs[piece.start as usize].read(path, piece.count, visit),
            Self::Gltf => gltf::read_piece(path, piece, visit),
            Self::Memory(points) => {
                points.samples(piece).for_each(visit);
                Ok(())
            }
        }
    }
}

/// A scan whose colours are yet to be judged.
pub(crate) struct Survey {
    pub format: Format,
    pub pieces: Vec<Piece>,
    /// Other places at which reading can start, if there are more of those than pieces.
    pub chunks: Vec<Piece>,
    /// Whether its colours may run to 1.
    pub has_fractions: bool,
}

impl Survey {
    /// `count` points in pieces of the usual size.
    pub fn of(format: Format, count: u64, has_fractions: bool) -> Result<Self, Problem> {
        limits::POINTS.check(count)?;
        Ok(Self { format, pieces: Piece::cut(count, PIECE_POINTS), chunks: Vec::new(), has_fractions })
    }

    fn choose_paint(&self, path: &Path, notes: &mut Notes) -> Result<Paint, Problem> {
        let places = if self.chunks.is_empty() { &self.pieces } else { &self.chunks };
        let (probes, mut colors, mut intensities) = (places.len().min(PROBES), Vec::new(), Vec::new());
        for probe in 0..probes {
            let place = places[probe * (places.len() - 1) / (probes - 1).max(1)];
            let count = place.count.min(PROBE_POINTS / probes as u64);
            self.format.read(path, Piece { count, ..place }, |sample| {
                colors.extend(sample.color);
                intensities.extend(sample.intensity);
            })?;
        }
        // Only a part of the file may have colour. If the probes find only black, all of it is looked through.
        let (has_field, mut rest) = (!colors.is_empty(), self.pieces.iter());
        loop {
            if let Some(depth) = Depth::of(colors.drain(..), self.has_fractions) {
                return Ok(Paint::Color(depth));
            }
            let Some(&piece) = rest.next().filter(|_| has_field) else { break };
            self.format.read(path, piece, |sample| colors.extend(sample.color))?;
        }
        let paint = Paint::of_intensities(intensities);
        notes.warnings.extend(match (paint, has_field) {
            (Paint::Intensity { .. }, _) => {
                Some("it has no colours, so its intensity is painted as light and dark".into())
            }
            (_, true) => {
                Some("its colours are all zero, so it is painted in the style's own, by its height and form".into())
            }
            _ => None,
        });
        Ok(paint)
    }

    pub fn finish(self, path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
        let paint = self.choose_paint(path, notes)?;
        Ok(Geometry::Scan(Scan::new(path, self.format, self.pieces, paint)))
    }
}

/// A file's length, and when it was last changed.
type Stamp = (u64, Option<Duration>);

fn stamp(path: &Path) -> std::io::Result<Stamp> {
    path.metadata().map(|file| (file.len(), file.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok())))
}

/// An opened scan. It holds no points and no open file, and can be sent to another process.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scan {
    /// As the user named it, for messages. It is no part of what the scan is.
    #[serde(skip)]
    name: Option<OsString>,
    path: OsString,
    stamp: Option<Stamp>,
    format: Format,
    pieces: Vec<Piece>,
    paint: Paint,
    /// Whether the file has true colours. Without them, pieces may carry intensity as grey.
    pub has_color: bool,
}

impl Scan {
    fn new(name: &Path, format: Format, pieces: Vec<Piece>, paint: Paint) -> Self {
        let path = std::path::absolute(name).unwrap_or_else(|_| name.into()).into();
        let has_color = matches!(paint, Paint::Color(_));
        Self { name: Some(name.into()), path, stamp: stamp(name).ok(), format, pieces, paint, has_color }
    }

    /// A scan of points that are already in memory.
    pub fn from_points(points: Points) -> Self {
        let pieces = Piece::cut(points.positions.len() as u64, PIECE_POINTS);
        let paint = if points.colors.is_empty() { Paint::None } else { Paint::Color(Depth::Byte) };
        Self::new(Path::new(""), Format::Memory(points), pieces, paint)
    }

    /// How many points each piece has.
    pub fn piece_sizes(&self) -> impl Iterator<Item = u64> + Clone {
        self.pieces.iter().map(|piece| piece.count)
    }

    /// Whether its pieces carry colours, true or not.
    pub fn is_painted(&self) -> bool {
        !matches!(self.paint, Paint::None)
    }

    /// Reads one piece. It panics if `number` is past those of [`Self::piece_sizes`].
    pub fn read(&self, number: usize) -> Result<Points, ImportError> {
        let (path, piece) = (Path::new(&self.path), self.pieces[number]);
        let is_unchanged = || match self.stamp {
            Some(then) if stamp(path)? != then => {
                Err(Problem::new("it has changed since it was opened", "run this again"))
            }
            _ => Ok(()),
        };
        let read = |()| {
            let mut points = Points::default();
            points.positions.reserve(piece.count.min(PIECE_POINTS) as usize);
            self.format.read(path, piece, |sample| {
                points.positions.push(sample.position);
                self.paint.srgb(&sample).into_iter().for_each(|color| points.colors.push(color));
                sample.is_faint.into_iter().for_each(|is_faint| points.faint.push(is_faint));
            })?;
            if !points.faint.contains(&true) {
                points.faint = Vec::new();
            }
            Ok(points)
        };
        let points = is_unchanged().and_then(read).and_then(|points| is_unchanged().map(|()| points));
        points.map_err(|problem| problem.at(self.name.as_ref().unwrap_or(&self.path).as_ref()))
    }

    /// Reads every piece in turn.
    pub fn read_all(&self) -> impl Iterator<Item = Result<Points, ImportError>> {
        (0..self.pieces.len()).map(|number| self.read(number))
    }

    /// Gives the files of one survey one scale of intensity, so that no seam shows between them.
    pub fn share_intensity(scans: &mut [Self]) {
        let paints = scans.iter_mut().map(|scan| (&mut scan.paint, scan.pieces.iter().map(|piece| piece.count).sum()));
        paint::share_intensity(paints.collect());
    }
}
