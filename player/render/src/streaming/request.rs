//! A page that is not loaded yet, with all that it needs from its parent page.

use impasto_formats::asset::Branch;
use nalgebra::Vector3;

/// Names a page within its asset: the distance of its bytes from the end of the file.
pub type PageKey = u64;

/// The stroke of a node, which the node's primary child inherits.
#[derive(Clone, Copy)]
pub struct InheritedStroke {
    /// The node's index in its page, and its size.
    pub node_index: u16,
    pub node_size: f32,
    /// Where the stroke lies, from the origin of the node's page.
    pub anchor: Vector3<f32>,
    pub birth_spacing: f32,
    pub seed: u32,
    pub normal: [i8; 3],
    pub axis: [i8; 3],
    /// The curvature at the anchor, in thirds of an octave above that of the model's bounding ball.
    pub curvature: u8,
}

pub struct PageRequest {
    pub branch: Branch,
    pub parent_origin: Vector3<f64>,
    /// The stroke of each family's parent, in the order of the page's families. It is empty for the root.
    pub parent_strokes: Vec<InheritedStroke>,
}

impl PageRequest {
    pub fn root(branch: Branch) -> Self {
        Self { branch, parent_origin: Vector3::zeros(), parent_strokes: Vec::new() }
    }

    pub fn key(&self) -> PageKey {
        self.branch.page.from_end
    }
}
