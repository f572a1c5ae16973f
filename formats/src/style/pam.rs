//! How a painterly art map is used, on the whole model and on its parts.

use super::schema::keys;

keys! {
    /// How a painterly art map is laid on.
    #[doc(alias = "PamSettings")]
    Brushwork {
        /// The PAM, or a painting to learn it from. `--pam` sets it.
        file: String,
        /// A factor on the size of its strokes.
        scale: f32 = 0.1 to 10,
        /// The strength of their light and dark.
        luminance: f32 = 0 to 4,
        /// The strength of their changes of colour.
        chroma: f32 = 0 to 4,
        /// How far faint strokes and a short range of tones are strengthened, and a print is kept to ink and paper.
        boost: f32,
        /// How far a coloured model gives up its colours for the painting's. Its greys give way sooner.
        palette: f32,
        /// How far each stroke keeps one colour, and so overruns edges.
        looseness: f32,
        /// How dark a line is drawn around forms.
        outline: f32,
        /// How far strokes travel along themselves in a second.
        flow: f32 = -100 to 100,
        /// How strongly the light pulses.
        twinkle: f32,
    }
}

keys! {
    /// A part of the model that is painted in its own way.
    Part {
        /// An object, a material or a colour.
        name: String,
        /// Its own PAM.
        pam: String,
        /// A factor on the style's.
        scale: f32 = 0.1 to 10,
        /// Degrees by which its strokes turn anticlockwise.
        angle: f32 = -360 to 360,
        /// Added to the style's.
        palette: f32,
        /// Added to the style's.
        flow: f32 = -100 to 100,
        /// Added to the style's.
        twinkle: f32,
    }
}

impl Default for Part {
    fn default() -> Self {
        Self { name: String::new(), pam: String::new(), scale: 1.0, angle: 0.0, palette: 0.0, flow: 0.0, twinkle: 0.0 }
    }
}
