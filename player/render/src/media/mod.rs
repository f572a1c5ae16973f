//! Generates the textures that a style paints with: brushes, paper, and painterly and tonal art maps.

mod bristles;
pub mod brushes;
mod mark;
mod noise;
pub mod pam_maps;
pub mod paper;
mod stamps;
pub mod tams;
