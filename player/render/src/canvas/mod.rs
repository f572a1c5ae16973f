//! The passes that draw paint on the canvas, light it, and bring it into the caller's target.

pub mod bare_strokes;
pub mod depth_composite;
mod destination;
pub mod draw_strokes;
pub mod inspect_gbuffer;
pub mod light_relief;
mod painting;
pub mod pam_swatches;
pub mod tam_swatches;
mod tile;
pub mod upscale;
pub mod wash;

pub use destination::Destination;
pub use tile::{Tile, relief_radius_px};
