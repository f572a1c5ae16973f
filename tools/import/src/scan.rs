//! Points in batches, so that a scan need never be in memory whole.

use std::path::{Path, PathBuf};

use crate::{ImportError, Position, Problem, is_finite};

/// Enough for LAZ to decode many chunks in parallel.
pub(crate) const BATCH_POINTS: usize = 1 << 20;

/// One batch of a scan.
#[derive(Debug, Default)]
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
}

fn retain<T>(column: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    column.retain(|_| keep.next() == Some(&true));
}

/// Gives the next batch, which is empty at the end.
type NextBatch = Box<dyn FnMut() -> Result<Points, Problem>>;

/// An iterator over a scan's batches.
pub struct Scan {
    path: PathBuf,
    next_batch: NextBatch,
    /// How many points the header promises.
    pub count: u64,
    /// Whether the file has true colours. Without them, batches may carry intensity as grey.
    pub has_color: bool,
}

impl Scan {
    pub(crate) fn new(
        path: &Path,
        count: u64,
        has_color: bool,
        next_batch: impl FnMut() -> Result<Points, Problem> + 'static,
    ) -> Self {
        Self { path: path.to_owned(), next_batch: Box::new(next_batch), count, has_color }
    }

    /// A scan of points that are already in memory.
    pub fn from_points(mut points: Points) -> Self {
        let (count, has_color) = (points.positions.len() as u64, !points.colors.is_empty());
        Self::new(Path::new(""), count, has_color, move || Ok(std::mem::take(&mut points)))
    }
}

impl Iterator for Scan {
    type Item = Result<Points, ImportError>;

    fn next(&mut self) -> Option<Self::Item> {
        match (self.next_batch)() {
            Ok(points) if points.positions.is_empty() => None,
            batch => Some(batch.map_err(|problem| problem.at(&self.path))),
        }
    }
}
