//! How a painterly art map is used, on the whole model and on its parts.

use serde::{Deserialize, Serialize};

/// How a painterly art map is laid on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Brushwork {
    /// The PAM, or a painting to learn it from. Empty for none.
    pub file: String,
    /// A factor on the size of its strokes.
    pub scale: f32,
    /// The strength of its light and dark: α of Yan et al. 2008, eq. 10.
    pub luminance: f32,
    /// The strength of its changes of colour: β.
    pub chroma: f32,
    /// How far a painting with faint strokes, or with few tones, is strengthened.
    pub boost: f32,
    /// How far a coloured model gives up its own colours for the painting's.
    pub palette: f32,
    /// How far each stroke keeps one colour, and so overruns edges.
    pub looseness: f32,
    /// How dark a line is drawn around forms.
    pub outline: f32,
    /// How far strokes travel along their direction in a second.
    pub flow: f32,
    /// How strongly the light pulses.
    pub twinkle: f32,
}

/// A part of the model that is painted in its own way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Part {
    /// The name of an object or a material, or a colour of the region map or of the model.
    pub name: String,
    /// Its own PAM. Empty for the style's.
    pub pam: String,
    /// A factor on the style's scale.
    pub scale: f32,
    /// Degrees by which its strokes turn anticlockwise.
    pub angle: f32,
    /// Added to the style's.
    pub palette: f32,
    /// Added to the style's.
    pub flow: f32,
    /// Added to the style's.
    pub twinkle: f32,
}

impl Default for Part {
    fn default() -> Self {
        Self { name: String::new(), pam: String::new(), scale: 1.0, angle: 0.0, palette: 0.0, flow: 0.0, twinkle: 0.0 }
    }
}
