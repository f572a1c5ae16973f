//! Enlarges the nodes that an animation makes much larger than their default pose has them.
//!
//! A node that starts small would get too few samples for the size that a clip gives it, so it is baked at that size.

use gltf::Document;
use gltf::animation::{Interpolation, Property};
use gltf::json::validation::Checked;

use super::accessor::AccessorReader;

/// A node is enlarged if a clip makes it more than this many times as large along any axis.
const GROWTH_MAX: f32 = 2.0;

pub struct EnlargedNode {
    pub index: usize,
    /// The scale that the file gives the node.
    pub original_scale: [f32; 3],
}

pub fn enlarge_growing_nodes(document: Document, reader: &AccessorReader) -> (Document, Vec<EnlargedNode>) {
    let largest_scales = largest_animated_scales(&document, reader);
    let mut root = document.into_json();
    let mut enlarged = Vec::new();
    for (index, (node, largest)) in root.nodes.iter_mut().zip(largest_scales).enumerate() {
        let scale = node.scale.unwrap_or([1.0; 3]);
        if (0..3).any(|axis| largest[axis] > GROWTH_MAX * scale[axis].abs() && largest[axis].is_finite()) {
            node.scale = Some(std::array::from_fn(|axis| largest[axis].max(scale[axis].abs()).copysign(scale[axis])));
            enlarged.push(EnlargedNode { index, original_scale: scale });
        }
    }
    (Document::from_json_without_validation(root), enlarged)
}

/// For each node, the greatest magnitude of scale that any key gives it along each axis.
fn largest_animated_scales(document: &Document, reader: &AccessorReader) -> Vec<[f32; 3]> {
    let mut largest_scales = vec![[0.0f32; 3]; document.nodes().len()];
    for (animation, json_animation) in document.animations().zip(&document.as_json().animations) {
        for (channel, json_channel) in animation.channels().zip(&json_animation.channels) {
            if json_channel.target.path != Checked::Valid(Property::Scale) {
                continue;
            }
            let Some(largest) = largest_scales.get_mut(json_channel.target.node.value()) else { continue };
            let sampler = channel.sampler();
            // Keys that cannot be read are reported when the rig is read.
            let outputs = reader.read_f32::<3>(Some(sampler.output())).unwrap_or_default();
            // Each key of a cubic spline is an in-tangent, a value and an out-tangent.
            let (first, step) = if sampler.interpolation() == Interpolation::CubicSpline { (1, 3) } else { (0, 1) };
            for scale in outputs.into_iter().skip(first).step_by(step) {
                *largest = std::array::from_fn(|axis| largest[axis].max(scale[axis].abs()));
            }
        }
    }
    largest_scales
}
