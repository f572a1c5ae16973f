//! Points in pieces that can be read apart: in any order, on any thread, or by another machine.

use std::ffi::OsString;
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

use crate::{ImportError, Position, Problem, gltf, is_finite, las, obj, ply};

/// Ten of LAZ's usual chunks. Reading a piece takes well under 100 MB.
pub(crate) const PIECE_POINTS: u64 = 500_000;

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

    fn slice(&self, piece: Piece) -> Self {
        fn part<T: Clone>(column: &[T], Piece { start, count }: Piece) -> Vec<T> {
            column.iter().skip(start as usize).take(count as usize).cloned().collect()
        }
        let Self { positions, colors, faint } = self;
        Self { positions: part(positions, piece), colors: part(colors, piece), faint: part(faint, piece) }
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
}

/// What was decided for a whole file when it was opened, so that its pieces agree.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Format {
    Las(las::Paint),
    Ply(Option<ply::ColorColumns>),
    Obj(obj::Cloud),
    Gltf,
    Memory(Points),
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
    /// Whether the file has true colours. Without them, pieces may carry intensity as grey.
    pub has_color: bool,
}

impl Scan {
    pub(crate) fn new(name: &Path, format: Format, pieces: Vec<Piece>, has_color: bool) -> Self {
        let path = std::path::absolute(name).unwrap_or_else(|_| name.into()).into();
        Self { name: Some(name.into()), path, stamp: stamp(name).ok(), format, pieces, has_color }
    }

    /// A scan of points that are already in memory.
    pub fn from_points(points: Points) -> Self {
        let (pieces, has_color) = (Piece::cut(points.positions.len() as u64, PIECE_POINTS), !points.colors.is_empty());
        Self::new(Path::new(""), Format::Memory(points), pieces, has_color)
    }

    /// How many points each piece has.
    pub fn piece_sizes(&self) -> impl Iterator<Item = u64> + Clone {
        self.pieces.iter().map(|piece| piece.count)
    }

    /// Whether its pieces carry colours, true or not.
    pub fn is_painted(&self) -> bool {
        self.has_color || matches!(self.format, Format::Las(las::Paint::Intensity { .. }))
    }

    /// Reads one piece.
    pub fn read(&self, number: usize) -> Result<Points, ImportError> {
        let (path, piece) = (Path::new(&self.path), self.pieces[number]);
        let is_unchanged = || match self.stamp {
            Some(then) if stamp(path)? != then => {
                Err(Problem::new("it has changed since it was opened", "run this again"))
            }
            _ => Ok(()),
        };
        let read = |()| match &self.format {
            Format::Las(paint) => las::read_piece(path, piece, *paint),
            Format::Ply(color) => ply::read_piece(path, piece, *color),
            Format::Obj(cloud) => cloud.read_piece(path, number, piece),
            Format::Gltf => gltf::read_piece(path, piece, self.has_color),
            Format::Memory(points) => Ok(points.slice(piece)),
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
        let paints = scans.iter_mut().filter_map(|scan| match &mut scan.format {
            Format::Las(paint) => Some((paint, scan.pieces.iter().map(|piece| piece.count).sum())),
            _ => None,
        });
        las::share_intensity(paints.collect());
    }
}
