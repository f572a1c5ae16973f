//! The textures that a style paints with: brushes, paper, and painterly and tonal art maps.

mod bristles;
pub mod brushes;
pub mod maps;
mod noise;
pub mod paper;
mod stamps;
pub mod tams;
