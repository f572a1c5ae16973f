//! Points in pieces that can be read independently: in any order, on any thread, or by another machine.

mod color_source;
mod reader;

use std::ffi::OsString;
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

use crate::color::ColorRange;
use crate::contents::ScanIndex;
use crate::error::{ImportError, Problem};
use crate::notes::Notes;
use crate::points::{PIECE_POINTS, Piece, Points};
use color_source::ColorSource;

pub use reader::PieceReader;

/// What tells that a file has changed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct FileStamp {
    len: u64,
    /// Since the Unix epoch.
    modified: Option<Duration>,
}

impl FileStamp {
    fn of(path: &Path) -> std::io::Result<Self> {
        let metadata = path.metadata()?;
        let modified = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        Ok(Self { len: metadata.len(), modified })
    }
}

/// An opened scan. It holds no points and no open file, and can be sent to another process.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[doc(alias = "PointCloud")]
pub struct Scan {
    /// The path as the user gave it, for messages. It is not serialised, so that a scan is the same however it is named.
    #[serde(skip)]
    name: Option<OsString>,
    /// The absolute path.
    path: OsString,
    /// `None` for points in memory.
    stamp: Option<FileStamp>,
    reader: PieceReader,
    pieces: Vec<Piece>,
    color_source: ColorSource,
    /// Whether the file has true colours. Without them, pieces may carry intensity as grey.
    pub has_color: bool,
}

impl Scan {
    fn new(name: &Path, reader: PieceReader, pieces: Vec<Piece>, color_source: ColorSource) -> Self {
        Self {
            name: Some(name.into()),
            path: std::path::absolute(name).unwrap_or_else(|_| name.into()).into(),
            stamp: FileStamp::of(name).ok(),
            reader,
            pieces,
            color_source,
            has_color: matches!(color_source, ColorSource::Color(_)),
        }
    }

    pub(crate) fn from_index(path: &Path, index: ScanIndex<PieceReader>, notes: &mut Notes) -> Result<Self, Problem> {
        let color_source = ColorSource::detect(path, &index, notes)?;
        Ok(Self::new(path, index.reader, index.pieces, color_source))
    }

    /// A scan of points that are already in memory.
    pub fn from_points(points: Points) -> Self {
        let pieces = Piece::split(points.positions.len() as u64, PIECE_POINTS);
        let color_source =
            if points.colors.is_empty() { ColorSource::None } else { ColorSource::Color(ColorRange::Bits8) };
        Self::new(Path::new(""), PieceReader::Memory(points), pieces, color_source)
    }

    /// How many points each piece has.
    pub fn piece_sizes(&self) -> impl Iterator<Item = u64> + Clone {
        self.pieces.iter().map(|piece| piece.count)
    }

    /// Whether the pieces carry colours: either true ones, or intensity as grey.
    pub fn is_painted(&self) -> bool {
        !matches!(self.color_source, ColorSource::None)
    }

    /// Reads one piece. This panics if `number` is past the pieces of [`Self::piece_sizes`].
    pub fn read(&self, number: usize) -> Result<Points, ImportError> {
        let name = self.name.as_ref().unwrap_or(&self.path);
        self.read_piece(self.pieces[number]).map_err(|problem| problem.with_path(name.as_ref()))
    }

    /// Reads every piece in turn.
    pub fn read_all(&self) -> impl Iterator<Item = Result<Points, ImportError>> {
        (0..self.pieces.len()).map(|number| self.read(number))
    }

    fn read_piece(&self, piece: Piece) -> Result<Points, Problem> {
        self.check_unchanged()?;
        let mut points = Points::default();
        points.positions.reserve(piece.count.min(PIECE_POINTS) as usize);
        self.reader.read(Path::new(&self.path), piece, |point| {
            points.positions.push(point.position);
            if let Some(color) = self.color_source.color_of(&point) {
                points.colors.push(color);
            }
            if let Some(is_faint) = point.is_faint {
                points.faint.push(is_faint);
            }
        })?;
        if !points.faint.contains(&true) {
            points.faint = Vec::new();
        }
        self.check_unchanged()?;
        Ok(points)
    }

    fn check_unchanged(&self) -> Result<(), Problem> {
        if let Some(stamp) = self.stamp
            && FileStamp::of(Path::new(&self.path))? != stamp
        {
            return Err(Problem::new("it has changed since it was opened", "run this again"));
        }
        Ok(())
    }

    /// Gives the files of one survey one scale of intensity, so that no seam shows between them. That scale is the mean
    /// of theirs, weighted by their numbers of points.
    pub fn share_intensity(scans: &mut [Self]) {
        let uses_intensity = |scan: &Self| matches!(scan.color_source, ColorSource::Intensity { .. });
        let point_count = |scan: &Self| scan.piece_sizes().sum::<u64>() as f32;
        let total_count: f32 = scans.iter().filter(|scan| uses_intensity(scan)).map(point_count).sum();
        let mut mean_low = 0.0;
        let mut mean_high = 0.0;
        for scan in scans.iter() {
            if let ColorSource::Intensity { low, high } = scan.color_source {
                let weight = point_count(scan) / total_count;
                mean_low += low * weight;
                mean_high += high * weight;
            }
        }
        for scan in scans.iter_mut().filter(|scan| uses_intensity(scan)) {
            scan.color_source = ColorSource::Intensity { low: mean_low, high: mean_high };
        }
    }
}
