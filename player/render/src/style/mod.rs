//! A look on the GPU: its uniform, its textures and the switches that its shaders are compiled with.

mod gpu_style;
mod layer_uniform;
mod layers;
pub mod regions;
pub mod switches;
mod textures;
pub mod uniform;

pub use gpu_style::{GpuStyle, StyleShape};
pub use layers::has_particles_on_model;
pub use textures::Tam;
