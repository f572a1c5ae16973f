//! The tables of a style that apply to all of its layers: canvas, relief, light, subject, wash and backdrop.

use super::Color;
use super::schema::{keys, words};

keys! {
    /// The cloth or paper under the paint.
    Canvas {
        /// Its colour, where it is left bare.
        color: Color,
        /// How strongly the weave of cloth shows through thin paint.
        weave: f32 = 0 to 4,
        /// How strongly the tooth of paper does.
        tooth: f32 = 0 to 4,
        /// The distance between threads, or between grains. Threads under two pixels apart are not drawn.
        thread: f32 = 0.1 to 25,
    }
}

keys! {
    /// The light on the paint itself.
    Relief {
        /// How far the paint stands out.
        depth: f32 = 0 to 4,
        /// How wet it looks.
        gloss: f32 = 0 to 4,
    }
}

keys! {
    /// The light on the model. Unless it is fixed, it turns with the camera, so every side is lit as well as the first.
    Light {
        /// Degrees to the right of the camera.
        azimuth: f32 = -360 to 360,
        /// Keeps it still while the camera moves. Its azimuth is then from +Z towards +X.
        fixed: bool,
        /// Degrees above the horizon.
        elevation: f32 = 0 to 90,
        /// The main light.
        key: Color,
        /// The sky's light, and so the colour of shadows.
        fill: Color,
        /// Light that comes back from the ground.
        bounce: Color,
        /// How much of the main light a cast shadow removes.
        shadows: f32,
        /// How much a surface darkens where a nearer one passes in front.
        contours: f32,
        /// How much of this light a coloured scan takes, on top of its own.
        relight_scans: f32,
        /// How far light and shade are made flat bands.
        flatness: f32,
        /// The number of steps between those bands.
        steps: f32 = 1 to 8,
    }
}

keys! {
    /// The model's colours.
    Subject {
        /// The colour of a model that has none.
        color: Color,
        /// A factor on the strength of its colours. Scans get a quarter more.
        chroma: f32 = 0 to 4,
        /// How far a model's colours are lightened towards white, as a drawing wants.
        lift: f32,
        /// How much its light and colours wander, as a wash does in drying.
        mottle: f32 = 0 to 4,
        /// Above 0, each region has one colour. Towards 1, the regions that differ least merge, until one is left.
        abstraction: f32,
        /// A grey picture that is stretched over the frame. Where it is white, nothing is abstracted.
        importance: String,
    }
}

keys! {
    /// The first coat, under all layers: the lit model and its backdrop, with no strokes.
    Wash {
        /// How well it covers the canvas on the model.
        subject: f32,
        /// How well it covers the canvas behind the model.
        backdrop: f32,
        /// At 1 it is soft and leaves the outline to the strokes, and at 0 it is crisp.
        blur: f32,
        /// How much darker it dries at its edges.
        edges: f32 = 0 to 4,
        /// How much its pigment settles in the paper's tooth, and its edges wander with it.
        grain: f32 = 0 to 4,
        /// How far the lightest places are left bare.
        reserve: f32,
    }
}

words! {
    /// Which palette a backdrop has.
    #[doc(alias = "PaletteChoice")]
    Choice {
        /// The one that suits the model.
        Auto = "auto",
        /// Always `deep`.
        Deep = "deep",
        /// Always `pale`.
        Pale = "pale",
        /// Always `night`.
        Night = "night",
    }
}

keys! {
    /// What is painted behind and under the model.
    Backdrop {
        /// Gives a model that can stand a ground, with its shadow.
        ground: bool,
        /// How much the colours wander.
        mottle: f32 = 0 to 4,
        /// How much the ground darkens away from the model, and takes the colour of scanned land.
        vignette: f32,
        /// How far it reaches, in radii of the model, with bare canvas beyond. At 0 it fills the picture.
        extent: f32 = 0 to 10,
        /// Which palette it has.
        palette: Choice,
        /// The palette behind a light model.
        deep: Palette,
        /// The palette behind a dark model.
        pale: Palette,
        /// The palette behind a mesh that floats.
        night: Palette,
    }
}

keys! {
    /// The colours of a backdrop.
    Palette {
        /// Far from the model.
        sky: Color,
        /// Behind its shaded side.
        glow: Color,
        /// Under it, in full light.
        ground: Color,
    }
}
