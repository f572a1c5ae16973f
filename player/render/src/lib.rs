//! Paints Impasto assets, photos and videos on the caller's wgpu device, within WebGPU's default limits.
//!
//! Make a [`Painter`], then call [`Painter::paint`] with a [`Shot`] for each frame. Between frames,
//! [`Painter::place`] moves a model, [`Painter::restyle`] changes how it is painted, and [`Painter::show`] gives a
//! video's next frame. `docs/embedding.md` has examples.

mod actor;
mod animation;
mod backdrop;
mod camera;
mod coats;
mod footage;
mod frame;
mod gpu;
mod gpu_data;
mod history;
mod media;
mod model;
mod painter;
mod palette;
mod passes;
mod placement;
mod pool;
mod readback;
mod regions;
mod scenery;
mod stage;
mod touches;
mod uniforms;
mod zones;

#[cfg(test)]
mod cut_tests;
#[cfg(test)]
mod painter_tests;
#[cfg(test)]
mod tube;

use std::sync::Arc;
use std::time::Duration;

use impasto_formats::asset::AssetError;
use impasto_formats::pam::Pam;
use impasto_formats::style::{Color, Style};

pub use camera::Camera;
pub use media::Image;
pub use model::Model;
#[doc(hidden)]
pub use painter::Timing;
pub use painter::{Hit, MODELS_MAX, ModelId, Pages, Painter, Progress, Stats};
pub use placement::Placement;
pub use readback::read_pixels;
pub use stage::Stage;
pub use touches::Touches;
/// The versions whose types this crate takes.
pub use {impasto_formats as formats, wgpu};

/// A style, with the files that it names. A copy shares those files.
///
/// Make one [`From`] its style, and then give it any files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Look {
    /// The style.
    pub style: Style,
    /// One for each of its `pam_files`.
    pub pams: Vec<Arc<Pam>>,
    /// One for each of its `image_files`.
    pub images: Vec<Arc<Image>>,
}

impl From<Style> for Look {
    fn from(style: Style) -> Self {
        Self { style, pams: Vec::new(), images: Vec::new() }
    }
}

/// Files are the same only if they are shared.
impl PartialEq for Look {
    fn eq(&self, other: &Self) -> bool {
        self.style == other.style && self.has_files_of(other)
    }
}

impl Look {
    fn image(&self, file: &str) -> Option<&Image> {
        self.images.get(self.style.image_files().iter().position(|own| *own == file)?).map(Arc::as_ref)
    }

    fn has_files_of(&self, other: &Self) -> bool {
        self.pams.iter().map(Arc::as_ptr).eq(other.pams.iter().map(Arc::as_ptr))
            && self.images.iter().map(Arc::as_ptr).eq(other.images.iter().map(Arc::as_ptr))
    }
}

/// Why a painter cannot take a model or a look. The caller knows the asset's name, and adds it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StyleMismatch {
    /// The style names a part that the model lacks.
    #[error("it has no part `{name}`; {choices}")]
    NoPart {
        /// What the style called it.
        name: String,
        /// What it could have called it.
        choices: String,
    },
    /// Earlier parts have taken all of this one.
    #[error("all of its part `{0}` is within parts that are named before it; name it first")]
    HiddenPart(String),
    /// The style has parts or layers that need a painterly art map, but none for the model as a whole.
    #[error(
        "the style's parts or layers need a painterly art map for the whole model; give one with a --pam that has no PART="
    )]
    NoPam,
    /// The look does not hold as many PAMs and images as its style names.
    #[error("the style's files are not all loaded; load each of its `pam_files` and `image_files`")]
    Unloaded,
    /// The style was changed into one that no file could hold.
    #[error(transparent)]
    Style(#[from] impasto_formats::style::StyleError),
    /// The painter holds as many models as it can.
    #[error("there are more than {MODELS_MAX} pairs of a model and a look; make some of them instances of one")]
    TooMany,
    /// The model's regions could not be read.
    #[error(transparent)]
    Asset(#[from] AssetError),
}

/// One frame to paint.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shot {
    /// Where it is seen from.
    pub camera: Camera,
    /// The painting, or one of the things that it is made from.
    pub view: View,
    /// What lies behind the model.
    pub background: Background,
    /// The time since the last frame. With it, a frame paints the pages that have arrived, and fades them
    /// in. With `None`, it waits for all that it needs, and is repeatable but for particles.
    pub elapsed: Option<Duration>,
    /// The time since the start, by which a clip plays, and strokes flow, twinkle and fade.
    pub time: Duration,
    /// The share of the target's rows and columns that are painted, and then stretched to fill it. A frame under 1
    /// is quicker and softer, but has the same strokes. Only [`Painter::paint`] heeds it.
    pub resolution: f32,
}

impl Shot {
    /// The finished painting, from `camera`.
    pub fn new(camera: Camera) -> Self {
        Self {
            camera,
            view: View::Painting,
            background: Background::Painted,
            elapsed: None,
            time: Duration::ZERO,
            resolution: 1.0,
        }
    }
}

/// What a frame shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// The painting.
    Painting,
    /// Normals: red to the right, green upwards and blue towards the camera.
    Normals,
    /// Curvature, from blue where flat to red.
    Curvature,
    /// The field that strokes follow.
    Direction,
    /// The J map, from blue inside regions to red where they meet.
    J,
    /// A colour for each region.
    Regions,
    /// A hue for each level of the cut, and a shade for each sphere.
    Levels,
    /// Orange where importance was painted.
    Importance,
}

impl View {
    /// Every view, with its name on the command line. The shaders know each by its place here.
    #[doc(hidden)]
    pub const ALL: &[(&str, Self)] = &[
        ("painting", Self::Painting),
        ("normals", Self::Normals),
        ("curvature", Self::Curvature),
        ("direction", Self::Direction),
        ("j", Self::J),
        ("regions", Self::Regions),
        ("levels", Self::Levels),
        ("importance", Self::Importance),
    ];
}

/// What lies behind the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Background {
    /// The style's backdrop, or the footage that the painter was shown.
    Painted,
    /// One flat colour.
    Flat(Color),
    /// Nothing. The frame's colours are premultiplied by its alpha.
    None,
}
