//! Joins a page's spheres to their parents, and hands each heir its parent's stroke.

use std::f32::consts::PI;

use impasto_formats::asset::{AssetError, Node, Page, PageRef};
use impasto_formats::hash::{derive, random};
use nalgebra::Vector3;

use crate::gpu_data;

/// The stroke that a sphere leaves to its heir.
#[derive(Clone, Copy)]
pub struct Bequest {
    /// The sphere's place in its page.
    index: u16,
    size: f32,
    /// In the model's space.
    anchor: Vector3<f64>,
    birth: f32,
    seed: u32,
    normal: [f32; 3],
    axis: [f32; 3],
}

/// The spacing at which sibling `rank` of a family of `size` gets its stroke.
///
/// On average the family then has size² / spacing² strokes at every spacing, not just at each level's.
pub fn birth(size: f32, rank: u8, seed: u32) -> f32 {
    size / (f32::from(rank) + random(seed, 0)).sqrt()
}

/// A page as the GPU holds it, and what its spheres leave to each of its child pages.
pub struct Linked {
    pub nodes: Vec<gpu_data::Node>,
    pub bequests: Vec<Vec<Bequest>>,
}

/// `parents` is `None` for the root. `model_radius` scales the curvature that is shown.
pub fn link(
    page: &Page,
    reference: &PageRef,
    parents: Option<&[Bequest]>,
    spacing: f32,
    model_radius: f32,
) -> Result<Linked, AssetError> {
    if page.families().count() != parents.map_or(1, <[_]>::len) {
        return Err(reference.damaged("its families do not match their parents"));
    }
    let origin = Vector3::from(page.origin);
    let page_seed = derive(reference.offset as u32, reference.level.into());
    let mut linked =
        Linked { nodes: Vec::with_capacity(page.nodes.len()), bequests: vec![Vec::new(); page.children.len()] };
    for (number, family) in page.families().enumerate() {
        let parent = parents.map(|parents| parents[number]);
        for node in family {
            let index = linked.nodes.len() as u16;
            let seed = derive(page_seed, index.into());
            // A stroke cannot be born before its parent opens, or it would appear half grown.
            let opening = 2.0 * spacing * (0.98 - 0.06 * random(seed, 1));
            let stroke = match parent {
                Some(parent) if node.rank == 0 => Bequest { index, size: node.size, ..parent },
                _ => Bequest {
                    index,
                    size: node.size,
                    anchor: origin + Vector3::from(node.centre).cast(),
                    birth: parent.map_or(node.size, |parent| birth(parent.size, node.rank, seed).min(opening)),
                    seed,
                    normal: node.normal,
                    axis: node.direction,
                },
            };
            if let Some(child_page) = node.child_page {
                linked.bequests[usize::from(child_page)].push(stroke);
            }
            let links =
                [parent.map_or(index, |parent| parent.index), node.child_page.map_or(0, |page| u16::from(page) + 1)];
            linked.nodes.push(gpu_data::Node {
                links,
                anchor: (stroke.anchor - origin).cast().into(),
                ..pack(node, &stroke, spacing, model_radius)
            });
        }
    }
    Ok(linked)
}

fn pack(node: &Node, stroke: &Bequest, spacing: f32, model_radius: f32) -> gpu_data::Node {
    let snorm = |[x, y, z]: [f32; 3], w: f32| [x, y, z, w].map(|value| (value * 127.0).round() as i8);
    let [red, green, blue] = node.color;
    gpu_data::Node {
        centre: node.centre,
        extents: [node.size, node.radius].map(|length| (length / (8.0 * spacing) * 65_535.0) as u16),
        birth: stroke.birth,
        seed: stroke.seed,
        anchor_normal_j: snorm(stroke.normal, node.j),
        // From the curvature of the model's own ball to 128 times that.
        anchor_axis_curvature: snorm(stroke.axis, (node.curvature * model_radius).log2().max(0.0) / 7.0),
        normal_cone: snorm(node.normal, node.cone / PI),
        direction_two_sided: snorm(node.direction, if node.two_sided { 1.0 } else { 0.0 }),
        color_openness: [red, green, blue, (node.openness * 255.0) as u8],
        region: node.region,
        ..Default::default()
    }
}
