//! A node of the hierarchy, as the baker gives it and the player gets it.

use serde::{Deserialize, Serialize};

/// One sphere of the hierarchy, which stands for a patch of the surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Node {
    /// The centre, in the model's space.
    pub centre: [f64; 3],
    /// The square root of the patch's area.
    pub size: f32,
    /// The radius of a disc that leaves no hole between this node and its neighbours.
    pub radius: f32,
    /// The mean unit normal.
    pub normal: [f32; 3],
    /// The half angle of a cone about `normal` that holds the normals of all descendants, in radians.
    pub cone: f32,
    /// Whether the patch can be seen from behind, so that the node must never be culled by its cone.
    pub two_sided: bool,
    /// The unit tangent that strokes follow. Its sign matters only to strokes that travel along themselves.
    pub direction: [f32; 3],
    /// The mean colour, as sRGB.
    pub color: [u8; 3],
    /// Ambient occlusion, as the fraction of the sky that the patch sees.
    #[doc(alias = "ambient_occlusion")]
    pub openness: f32,
    /// The mean magnitude of the larger principal curvature.
    pub curvature: f32,
    /// The mean of the segmentation's J map, which is high where regions meet.
    pub j: f32,
    /// The index of the node's region in the region tree.
    pub region: u32,
    /// An index into the manifest's parts. An index past their end means a part with no name.
    pub part: u16,
    /// The index, among the page's child pages, of the page that holds this node's children. `None` for a leaf.
    pub child_page: Option<u8>,
}
