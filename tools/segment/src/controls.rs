//! The user's controls over the segmentation.

use serde::{Deserialize, Serialize};

/// The three controls of the segmentation (Chi and Lee 2006, §5.2).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Segmentation {
    /// Colours closer than this in Oklab fall in one class.
    pub quantise: f32,
    /// How many neighbours make up the window of the J map.
    pub j_neighbours: usize,
    /// Neighbouring regions closer than this in Oklab become one.
    pub merge: f32,
}

impl Default for Segmentation {
    fn default() -> Self {
        Self { quantise: 0.07, j_neighbours: 20, merge: 0.05 }
    }
}
