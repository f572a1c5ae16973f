//! The buffers and textures that passes hand to each other. These types only allocate; the passes fill them.

mod canvas;
mod edges;
mod gbuffer;
mod lod_cut;
mod particles;
mod reference_image;
mod shadows;
pub mod sizes;
mod skin;
mod strokes;
mod video;

pub use canvas::{Canvas, LayerTargets};
pub use edges::Edges;
pub use gbuffer::GBuffer;
pub use lod_cut::{LodCut, SPLATS_MAX};
pub use particles::{ParticleLayout, Particles};
pub use reference_image::ReferenceImage;
pub use shadows::{Casters, ShadowMaps};
pub use skin::{SkinBuffers, SkinMotion};
pub use strokes::{Candidates, StrokeBuffers, UNCOUNTED_THREADS};
pub use video::{FilteredVideo, FlowImages, FlowSearch, SearchLevel};
