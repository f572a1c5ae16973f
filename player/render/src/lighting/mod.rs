//! The passes that draw shadows, and that light models and the backdrop into their reference images.

pub mod backdrop_reference_image;
pub mod ground_shadow;
pub mod model_reference_image;
pub mod shadow_casters;
pub mod shadow_maps;
