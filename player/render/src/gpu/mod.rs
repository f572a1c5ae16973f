//! What every pass is built on: the device, binding by name, and a few general passes.

mod bindings;
mod cached;
mod context;
pub mod data;
pub mod downsample;
pub mod draw_slices;
mod encoder;
mod pass;
mod pipelines;
pub mod prefix_sum;
pub mod readback;
mod software;
mod stopwatch;
pub mod textures;
mod uniform;
pub mod upload;

pub use bindings::DrawableBindings;
pub use cached::Cached;
pub use context::{Gpu, STROKES_MAX, quad_indices};
pub use encoder::{Attachments, Encoder};
pub use pass::{Draw, Pass, workgroups_for};
pub use pipelines::{ADD, DepthTest, OVER, RenderState};
#[cfg(test)]
pub use software::STROKES_PER_SLICE;
