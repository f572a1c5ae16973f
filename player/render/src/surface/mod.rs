//! The passes from a model's resident nodes to its G-buffer, and those that read only the surface.

pub mod lod_cut;
pub mod pick;
pub mod pose;
pub mod region_signatures;
pub mod skin_motion;
pub mod splat_gbuffer;
pub mod surface_edges;
