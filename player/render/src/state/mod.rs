//! What a painter keeps from one frame to the next, for each model and for the background.
//!
//! Every buffer and texture is held in a `Cached`, under a key of all that it depends on. So a change of size, style
//! or copies makes again exactly what it affects.

mod backdrop_anchors;
mod background;
mod drawable;
mod footage;
pub mod frame_uniforms;
mod history;
mod model;
mod setup;

pub use background::BackgroundState;
pub use model::ModelState;
pub use setup::FrameSetup;
