//! What a finished bake tells its caller.

use impasto_formats::asset::Manifest;

/// What a bake made.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// The asset's manifest. Its `points` counts the points that were kept.
    pub manifest: Manifest,
    /// How many points of a scan were read, or how many samples were taken of a mesh.
    pub points_read: u64,
    /// Whether the scan was taken to come from a depth camera, and turned to have −Y up.
    pub is_from_depth_camera: bool,
    /// Whether the mesh was stood on a flat base, and so turned to have Z up.
    pub is_stood_on_base: bool,
}
