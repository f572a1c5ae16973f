//! Paints Impasto assets, photos and videos on the caller's wgpu device, within WebGPU's default limits.
//!
//! Make a [`Painter`], then call [`Painter::paint`] with a [`Shot`] for each frame. Between frames,
//! [`Painter::place`] moves a model, [`Painter::restyle`] changes how it is painted, and [`Painter::show`] gives a
//! video's next frame. `docs/embedding.md` has examples.
//!
//! To read the renderer itself, start at `frame.rs`, which lists every pass in order. `docs/architecture.md` has a
//! diagram, a table of the passes and a glossary.

// The public types.
mod camera;
mod error;
mod image;
mod look;
mod model;
mod painter;
mod placement;
mod shot;
mod stage;

// The order of the passes, and what they are given.
mod drawable_kind;
mod frame;
mod frame_inputs;

// The passes, in the same folders and under the same names as their shaders.
mod canvas;
mod lighting;
mod strokes;
mod surface;
mod video;

// What the passes are built on.
mod animation;
mod frustum;
mod gpu;
mod media;
mod resources;
mod state;
mod streaming;
mod style;

#[cfg(test)]
mod tests;

pub use camera::Camera;
pub use error::{MODELS_MAX, StyleMismatch};
pub use gpu::readback::read_pixels;
pub use image::Image;
pub use look::Look;
pub use model::Model;
#[doc(hidden)]
pub use painter::Timing;
pub use painter::{Hit, ModelId, Pages, Painter, Progress, Stats};
pub use placement::Placement;
pub use shot::{Background, Shot, View};
pub use stage::Stage;
pub use streaming::Touches;
/// The versions whose types this crate takes.
pub use {impasto_formats as formats, wgpu};
