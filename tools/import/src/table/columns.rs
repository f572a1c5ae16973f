//! Which of a table's columns hold the position, the colour and the intensity.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum ColorColumns {
    /// Red, green and blue.
    Channels([usize; 3]),
    /// PCD's `0xRRGGBB`, as a whole number or as the float with those bits.
    Packed(usize),
}

impl ColorColumns {
    /// Three channels side by side.
    pub fn consecutive(red: usize) -> Self {
        Self::Channels([red, red + 1, red + 2])
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Columns {
    pub position: [usize; 3],
    pub color: Option<ColorColumns>,
    pub intensity: Option<usize>,
    /// How many columns every row must have, where that is checked.
    pub fixed_count: Option<usize>,
}
