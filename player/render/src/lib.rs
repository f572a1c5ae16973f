//! Paints an Impasto asset, a photo or a video on the caller's wgpu device, within WebGPU's default limits.
//!
//! Make a [`Painter`], then call [`Painter::paint`] with a [`Shot`] for each frame. For a video, call
//! [`Painter::show`] before each.

mod animation;
mod backdrop;
mod camera;
mod coats;
mod footage;
mod gpu;
mod gpu_data;
mod history;
mod media;
mod model;
mod painter;
mod passes;
mod pool;
mod readback;
mod regions;
mod scene;
mod uniforms;
mod zones;

#[cfg(test)]
mod cut_tests;
#[cfg(test)]
mod tube;

use std::time::Duration;

use impasto_formats::asset::AssetError;
use impasto_formats::pam::Pam;
use impasto_formats::style::{Color, Style};

pub use camera::Camera;
pub use media::Image;
pub use model::Model;
pub use painter::{Painter, Stats};
pub use readback::read_pixels;

/// A style, with the files that it names.
#[derive(Clone, Debug, Default)]
pub struct Look {
    /// The style.
    pub style: Style,
    /// One for each of its `pam_files`.
    pub pams: Vec<Pam>,
    /// One for each of its `image_files`.
    pub images: Vec<Image>,
}

impl Look {
    fn image(&self, file: &str) -> Option<&Image> {
        self.images.get(self.style.image_files().iter().position(|own| *own == file)?)
    }
}

/// Why an asset cannot be painted in a style. The caller knows the asset's name, and adds it.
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
    #[error("the style's parts or layers need a painterly art map for the whole model; give one with --pam")]
    NoPam,
    /// The look does not hold as many PAMs and images as its style names.
    #[error("the style's files are not all loaded; load each of its `pam_files` and `image_files`")]
    Unloaded,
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
}

impl Shot {
    /// The finished painting, from `camera`.
    pub fn new(camera: Camera) -> Self {
        Self { camera, view: View::Painting, background: Background::Painted, elapsed: None, time: Duration::ZERO }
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
}

impl View {
    /// Every view, with its name on the command line.
    pub const ALL: &[(&str, Self)] = &[
        ("painting", Self::Painting),
        ("normals", Self::Normals),
        ("curvature", Self::Curvature),
        ("direction", Self::Direction),
        ("j", Self::J),
        ("regions", Self::Regions),
        ("levels", Self::Levels),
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
