//! Each key of a style does what its documentation says.

mod coverage;
mod effects;
mod layers;
mod measure;
mod whole_picture;
