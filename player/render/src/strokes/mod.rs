//! The passes that select strokes, put them in order, and fit each to the reference image.

pub mod cull_nodes;
pub mod edge_tensor;
pub mod fit_budget;
pub mod fit_strokes;
pub mod generate_candidates;
pub mod select_backdrop_strokes;
pub mod select_strokes;
mod selection;
pub mod sort_strokes;
pub mod strokes_from_edges;
pub mod strokes_from_particles;
pub mod update_particles;
