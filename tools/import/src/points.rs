//! The points of a scan, and the pieces in which they are read.

use serde::{Deserialize, Serialize};

use crate::bounds::{Position, is_finite};

/// The usual size of a piece: ten of LAZ's usual chunks. Reading that many points takes well under 100 MB.
pub const PIECE_POINTS: u64 = 500_000;

/// A point as its file has it, before the range of its colour is known.
#[derive(Clone, Copy, Default)]
pub struct RawPoint {
    pub position: Position,
    pub color: Option<[f32; 3]>,
    pub intensity: Option<f32>,
    /// Whether the point is haze rather than surface, or is marked as deleted.
    pub is_faint: Option<bool>,
}

/// Consecutive points of a file, which can be read without the others.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Piece {
    /// The index of the first point, except in LAS, where it is that of a chunk, and in E57, where it is that of a run.
    pub start: u64,
    pub count: u64,
}

impl Piece {
    /// Splits `count` points into pieces of at most `size`.
    pub fn split(count: u64, size: u64) -> Vec<Self> {
        (0..count).step_by(size as usize).map(|start| Self { start, count: size.min(count - start) }).collect()
    }

    /// The index of this piece, in a file that is split into pieces of [`PIECE_POINTS`].
    pub fn index(self) -> usize {
        (self.start / PIECE_POINTS) as usize
    }
}

/// The points of one piece of a scan.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Points {
    /// Where the points are.
    pub positions: Vec<Position>,
    /// The sRGB colour of each point. Empty if the scan has neither colour nor intensity.
    pub colors: Vec<[u8; 3]>,
    /// Whether each point is too faint to be surface, as many Gaussian splats are. Empty when none is.
    pub faint: Vec<bool>,
}

impl Points {
    /// Removes the points that are faint or have no finite position.
    pub fn retain_solid(&mut self) {
        if self.faint.is_empty() && self.positions.iter().all(is_finite) {
            return;
        }
        let faint = std::mem::take(&mut self.faint);
        let is_solid = |(index, position)| is_finite(position) && faint.get(index) != Some(&true);
        let keep: Vec<bool> = self.positions.iter().enumerate().map(is_solid).collect();
        retain_where(&mut self.positions, &keep);
        retain_where(&mut self.colors, &keep);
    }

    pub(crate) fn read_piece(&self, piece: Piece, mut visit: impl FnMut(RawPoint)) {
        for index in piece.start as usize..(piece.start + piece.count) as usize {
            visit(RawPoint {
                position: self.positions[index],
                color: self.colors.get(index).map(|color| color.map(f32::from)),
                intensity: None,
                is_faint: self.faint.get(index).copied(),
            });
        }
    }
}

fn retain_where<T>(column: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    column.retain(|_| keep.next() == Some(&true));
}
