//! The passes from a photo or a video's frame to its reference image.
//!
//! They follow Lu et al. 2010, "Interactive Painterly Stylization of Images, Videos and 3D Animations". Each shader
//! says where it departs from the paper.

pub mod optical_flow;
pub mod track_footage;
pub mod video_abstraction;
pub mod video_direction_field;
pub mod video_edges;
pub mod video_prefilter;
pub mod video_reference_image;
