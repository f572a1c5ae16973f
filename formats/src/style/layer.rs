//! A layer of strokes: where they come from, what they put down, which way they run and what colour they take.

use serde::{Deserialize, Serialize};

use super::schema::{HasKind, Kind, keys, words};
use super::{Color, StyleError};

words! {
    /// What a layer's strokes lie on.
    #[doc(alias = "LayerTarget")]
    Support {
        /// The model, or a photo or a video.
        Subject = "subject",
        /// The sky and the ground.
        Backdrop = "backdrop",
        /// A photo or a video, but no model.
        Footage = "footage",
    }
}

words! {
    /// Where a layer's strokes come from.
    #[doc(alias = "StrokeSource")]
    Source {
        /// Points that are fixed to the surface, as dense in the picture at every zoom.
        Seeds = "seeds",
        /// The model's outline, and where one part of it passes before another.
        Contours = "contours",
        /// Those, and its ridges and valleys.
        Edges = "edges",
        /// The borders between regions, at the layer's `abstraction`.
        Borders = "borders",
        /// Particles in the picture, which follow what moves. A photo or a video has these for seeds.
        Screen = "screen",
    }
}

impl Source {
    /// Whether strokes from this source join into continuous lines.
    pub fn is_line(self) -> bool {
        !matches!(self, Self::Seeds | Self::Screen)
    }
}

words! {
    /// What a layer puts down.
    #[doc(alias = "BrushKind")]
    Mark {
        /// A loaded bristle brush.
        Brush = "brush",
        /// A flat, even stroke of body colour.
        Flat = "flat",
        /// A short, thick touch.
        Dab = "dab",
        /// A puddle, dark at its rim.
        Wash = "wash",
        /// A pointed brush that runs dry.
        Ink = "ink",
        /// A tuft.
        Hair = "hair",
        /// A looping hair.
        Curl = "curl",
        /// A clean line with tapered ends.
        Pen = "pen",
        /// A clean ellipse.
        Dot = "dot",
        /// The brush in `image`, running rightwards: dark on light, light on dark, or on transparency.
        Image = "image",
        /// A tonal art map of lines, which cross in the darks.
        Hatching = "hatching",
        /// A tonal art map of dots in rows.
        Halftone = "halftone",
        /// A tonal art map of the wavering strokes that give Chinese rocks their texture.
        Tsun = "tsun",
        /// The tonal art map in `image`: a row of squares that tile, in order of tone, with strokes running down.
        Tam = "tam",
        /// Swatches of the style's PAM.
        Pam = "pam",
    }
}

impl Mark {
    /// Whether the mark is a tonal art map.
    pub fn is_tam(self) -> bool {
        matches!(self, Self::Hatching | Self::Halftone | Self::Tsun | Self::Tam)
    }

    /// Whether the mark comes from the layer's `image`.
    pub(super) fn needs_image(self) -> bool {
        matches!(self, Self::Image | Self::Tam)
    }
}

words! {
    /// Which way a layer's strokes run.
    Direction {
        /// Along the model's own forms, and along edges by `follow_edges`.
        Field = "field",
        /// One way in each region, at the layer's `abstraction`.
        Region = "region",
        /// Along the silhouette, and around the light by `follow_light`.
        Gradient = "gradient",
        /// Out from the surface, as fur grows.
        Normal = "normal",
        /// Level in the picture.
        Level = "level",
    }
}

/// Where a layer's colour comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
#[doc(alias = "ColorSource")]
pub enum Paint {
    /// The lit picture.
    Picture,
    /// The model's own colour under the stroke, unlit.
    Surface,
    /// The mean colour of its region, unlit.
    Region,
    /// One colour.
    Flat(Color),
}

/// The variants that are written as words, in the order of [`PAINT_WORDS`].
const NAMED_PAINTS: [Paint; 3] = [Paint::Picture, Paint::Surface, Paint::Region];
const PAINT_WORDS: &[(&str, &str)] = &[
    ("picture", "The lit picture."),
    ("surface", "The model's own colour under the stroke, unlit."),
    ("region", "The mean colour of its region at the layer's `abstraction`, unlit."),
];

impl HasKind for Paint {
    const KIND: Kind = Kind::WordOrColor(PAINT_WORDS);
}

impl TryFrom<String> for Paint {
    type Error = StyleError;

    fn try_from(text: String) -> Result<Self, StyleError> {
        match PAINT_WORDS.iter().position(|(word, _)| *word == text) {
            Some(index) => Ok(NAMED_PAINTS[index]),
            None => text.parse().map(Self::Flat),
        }
    }
}

impl From<Paint> for String {
    fn from(paint: Paint) -> Self {
        if let Paint::Flat(color) = paint {
            return color.into();
        }
        let index = NAMED_PAINTS.iter().position(|named| *named == paint).expect("every other paint has a word");
        let (word, _meaning) = PAINT_WORDS[index];
        word.into()
    }
}

keys! {
    /// One pass of the brush.
    Layer {
        /// What `--set layers.NAME.KEY` calls it.
        name: String,
        /// What its strokes lie on.
        on: Support,
        /// Where they come from. Contours, edges and borders give continuous lines.
        from: Source,
        /// The distance between strokes. Half as far gives four times as many.
        spacing: f32 = 0.1 to 25,
        /// The share of those places that have a stroke. The strokes keep their size.
        probability: f32 = 0.01 to 1,
        /// Keeps the strokes that the whole model has, which then grow and shrink with a zoom.
        fixed: bool,
        /// How far its regions have merged, as in `subject.abstraction`.
        abstraction: f32,

        /// Strokes appear only where a broader brush would miss the colour by this much. At 0 that is ignored.
        detail: f32,
        /// They appear only where the colour changes by between these in 1.6% of the height. 1 means any amount.
        gradient: [f32; 2],
        /// They appear too where the surface turns by this many degrees in one spacing. At 0 that is ignored.
        curvature: f32 = 0 to 90,
        /// They are densest at the first lightness, and thin to none at the second. Equal ends keep all.
        tone: [f32; 2],
        /// How far they show that tone by their size, rather than their number.
        swell: f32,
        /// They appear only on edges whose strength is between these. A contour has 1.
        edge: [f32; 2],
        /// They appear only where the surface is within this many degrees of edge on. At 0 that is ignored.
        silhouette: f32 = 0 to 90,
        /// They fade in as the specular light rises from the first of these to the second. Equal ends keep all.
        highlight: [f32; 2],
        /// How far they keep to where `subject.importance` is white.
        importance: f32,
        /// How far behind the surface a stroke has sunk when it is gone, in spacings.
        depth_fade: f32 = 0.05 to 100,
        /// Above 0, what moves sheds its strokes, which fade for this many seconds. They must be particles.
        trail: f32 = 0 to 10,

        /// What it puts down.
        mark: Mark,
        /// The picture for the marks `image` and `tam`.
        image: String,
        /// A stroke's length, in spacings.
        length: f32 = 0.1 to 32,
        /// A stroke's width, in spacings.
        width: f32 = 0.02 to 16,
        /// A factor on the size of the strokes in a PAM or a tonal art map. A PAM's finer layers show over broader.
        scale: f32 = 0.1 to 10,
        /// A stroke ends where the colour under it differs from its own by this much.
        tolerance: f32 = 0.005 to 10,
        /// Lets strokes pass the model's outline.
        spill: bool,
        /// How thickly the paint is laid.
        thickness: f32 = 0 to 4,
        /// How well it hides what is under it. At 0 the layer is left out.
        opacity: f32,
        /// How far it touches only the tops of the paper's tooth.
        grain: f32,

        /// Which way its strokes run.
        direction: Direction,
        /// Degrees by which they turn from that, anticlockwise.
        angle: f32 = -360 to 360,
        /// How strongly they turn from the field to follow edges and shading.
        follow_edges: f32 = 0 to 4,
        /// How strongly they turn from the silhouette to circle the light.
        follow_light: f32 = 0 to 4,
        /// A factor on how much they bend with their direction.
        curve: f32 = 0 to 4,

        /// Where its colour comes from.
        color: Paint,
        /// Each stroke's hue turns by some degrees between these.
        hue: [f32; 2] = -180 to 180,
        /// Its saturation takes a factor between these.
        saturation: [f32; 2] = 0 to 4,
        /// Its lightness changes by an amount between these.
        lightness: [f32; 2] = -1 to 1,
        /// How far each stroke of an unlit colour is lit, by its own normal.
        shading: f32,
        /// How much specular light it takes.
        specular: f32 = 0 to 4,
        /// The power that narrows that light.
        shininess: f32 = 1 to 500,

        /// The most that a stroke turns at random, in degrees.
        vary_angle: f32 = 0 to 180,
        /// The most that it lands off its mark.
        vary_place: f32,
        /// The most that its size varies, as a share.
        vary_size: f32,
        /// How far its lightness varies.
        vary_lightness: f32,
        /// How far its colour varies.
        vary_hue: f32,
        /// The size of the features of a smooth noise on the surface, which neighbouring strokes share.
        noise_size: f32 = 0.5 to 100,
        /// How far that noise turns them, in degrees.
        noise_angle: f32 = 0 to 180,
        /// How far it changes their colour.
        noise_color: f32,
        /// How far it changes their width, as a share.
        noise_width: f32,
        /// How far it moves them.
        noise_place: f32 = 0 to 4,
    }
}

impl Layer {
    /// Whether the layer needs edges to be found in the surface buffers.
    pub fn uses_edges(&self) -> bool {
        let filters_by_edges = self.edge != [0.0, 1.0];
        self.on != Support::Backdrop && (self.from.is_line() || filters_by_edges)
    }

    /// Whether the layer needs the model's regions.
    pub fn uses_regions(&self) -> bool {
        self.from == Source::Borders || self.direction == Direction::Region || self.color == Paint::Region
    }
}

impl Default for Layer {
    fn default() -> Self {
        Self {
            name: String::new(),
            on: Support::Subject,
            from: Source::Seeds,
            spacing: 1.0,
            probability: 1.0,
            fixed: false,
            abstraction: 0.0,
            detail: 0.0,
            gradient: [0.0, 1.0],
            curvature: 0.0,
            tone: [0.0; 2],
            swell: 0.0,
            edge: [0.0, 1.0],
            silhouette: 0.0,
            highlight: [0.0; 2],
            importance: 0.0,
            depth_fade: 1.0,
            trail: 0.0,
            mark: Mark::Brush,
            image: String::new(),
            length: 4.0,
            width: 1.5,
            scale: 1.0,
            tolerance: 0.08,
            spill: false,
            thickness: 1.0,
            opacity: 1.0,
            grain: 0.0,
            direction: Direction::Field,
            angle: 0.0,
            follow_edges: 1.0,
            follow_light: 1.0,
            curve: 1.0,
            color: Paint::Picture,
            hue: [0.0; 2],
            saturation: [1.0; 2],
            lightness: [0.0; 2],
            shading: 0.0,
            specular: 0.0,
            shininess: 20.0,
            vary_angle: 8.0,
            vary_place: 0.25,
            vary_size: 0.3,
            vary_lightness: 0.02,
            vary_hue: 0.012,
            noise_size: 10.0,
            noise_angle: 0.0,
            noise_color: 0.0,
            noise_width: 0.0,
            noise_place: 0.0,
        }
    }
}
