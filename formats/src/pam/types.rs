//! A PAM in memory.

use serde::{Deserialize, Serialize};

/// The texels along each side of a map. Maps tile, and their strokes run down the columns.
pub const SIDE: usize = 384;
/// The most tones in a PAM, and the most in its sky.
pub const TONES_MAX: usize = 24;

/// Strokes are drawn this much broader than in their painting, since a model is simpler than the painting's subject.
const STROKE_ENLARGEMENT: f32 = 1.35;
/// The narrowest stroke that stays visible, in heights of the picture.
const STROKE_WIDTH_MIN: f32 = 0.0026;
/// The broadest stroke that is still finer than a model's features, in heights of the picture.
const STROKE_WIDTH_MAX: f32 = 0.0135;

/// The brushwork of one painting.
#[derive(Clone, Debug, PartialEq)]
pub struct Pam {
    /// The width and the body of the painting's strokes.
    pub hand: Hand,
    /// From 2 to [`TONES_MAX`] maps, darkest first.
    pub tones: Vec<Tone>,
    /// The tones of what lies behind the painting's subject, darkest first. A print has none.
    #[doc(alias = "background_tones")]
    pub sky: Vec<Tone>,
    /// For each texel, the stroke-shaped cell that it lies in. All tones share these cells.
    pub dabs: Vec<Dab>,
}

/// The measurements of a painting's strokes as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[doc(alias = "PamParams", alias = "StrokeMetrics")]
pub struct Hand {
    /// A stroke's width, in texels.
    pub stroke_texels: f32,
    /// A stroke's width, as a fraction of the square root of the painting's area.
    pub stroke_share: f32,
    /// How thick the medium is: from 0 for ink, which lies flat, to 1 for paint.
    pub body: f32,
}

impl Hand {
    /// The size at which to draw a texel, in heights of the picture.
    ///
    /// Strokes come out a little broader than in their painting, but stay visible, and finer than a model's features.
    #[doc(alias = "texel_size")]
    pub fn texel(&self) -> f32 {
        let stroke_width = (STROKE_ENLARGEMENT * self.stroke_share).clamp(STROKE_WIDTH_MIN, STROKE_WIDTH_MAX);
        stroke_width / self.stroke_texels
    }
}

/// The brushwork at one lightness.
#[derive(Clone, Debug, PartialEq)]
pub struct Tone {
    /// The mean of the texels, in YUV.
    pub mean: [f32; 3],
    /// Whether this is a key map, synthesised from the painting. Any other tone lies between two key maps.
    pub is_key: bool,
    /// sRGB, row by row.
    pub texels: Vec<[u8; 3]>,
}

/// How a texel lies in its dab, which is a cell of the map in the shape of one stroke.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dab {
    /// The offset from this texel to the dab's middle, in texels: right, then down.
    pub to_middle: [i8; 2],
    /// The dab's stacking order. A dab lies over those of lower rank.
    pub rank: u8,
    /// The height of the paint at this texel.
    pub height: u8,
}
