//! The passes of a frame. Each binds its shaders to buffers and textures, and the coats run them in order.

pub mod bare;
pub mod canvas;
pub mod cut;
pub mod develop;
pub mod edges;
pub mod finish;
pub mod optical_flow;
pub mod pick;
pub mod picture;
pub mod pose;
pub mod shadow;
pub mod slices;
pub mod stretch;
pub mod strokes;
pub mod surface;
pub mod swarm;
pub mod swatches;
pub mod tam;
