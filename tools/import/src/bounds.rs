//! Positions, and the box around them.

/// A position in the file's own coordinates, which may be as large as UTM's.
pub type Position = [f64; 3];

/// The box around some positions. Positions that are not finite are left out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "Aabb")]
pub struct Bounds {
    /// The lowest corner.
    pub min: Position,
    /// The highest corner.
    pub max: Position,
}

impl Bounds {
    /// The box around nothing.
    pub const EMPTY: Self = Self { min: [f64::INFINITY; 3], max: [f64::NEG_INFINITY; 3] };

    /// This box, grown to hold `positions`.
    pub fn including<'a>(mut self, positions: impl IntoIterator<Item = &'a Position>) -> Self {
        for position in positions.into_iter().filter(|position| is_finite(position)) {
            self.min = std::array::from_fn(|axis| self.min[axis].min(position[axis]));
            self.max = std::array::from_fn(|axis| self.max[axis].max(position[axis]));
        }
        self
    }
}

pub fn is_finite(position: &Position) -> bool {
    position.iter().all(|coordinate| coordinate.is_finite())
}
