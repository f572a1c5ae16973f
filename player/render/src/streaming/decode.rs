//! Joins a page's spheres to their parents, and hands each heir its parent's stroke.

use std::f32::consts::PI;
use std::sync::Arc;

use impasto_formats::asset::{AssetError, Branch, FAMILY_MAX, Node, PAGE_NODES_MAX};
use impasto_formats::hash::{derive, random};
use nalgebra::Vector3;

use super::touches::{Ball, Touches};
use super::zones::Zones;
use crate::animation::Skin;
use crate::gpu::data::{self, snorm};
use crate::model::Model;
use crate::stage::bounding_ball;

/// In the high half of a sphere's links.
const HEIR: u16 = 1 << 15;
/// In the low half, over the parent's place: how plain its family is, up to this.
const PLAIN: f32 = 31.0;
/// Siblings that differ from their mean by the first of each are plain, and by the second not at all:
/// in 8-bit sRGB, and in unit normals.
const PLAIN_COLOR: [f32; 2] = [6.0, 20.0];
const PLAIN_NORMAL: [f32; 2] = [0.12, 0.35];

/// The stroke that a sphere leaves to its heir.
#[derive(Clone, Copy)]
struct InheritedStroke {
    /// The sphere's place in its page.
    index: u16,
    size: f32,
    /// From the origin of that page.
    anchor: Vector3<f32>,
    birth: f32,
    seed: u32,
    normal: [i8; 3],
    axis: [i8; 3],
    /// In thirds of an octave over that of the model's ball.
    curvature: u8,
}

/// A page that is not loaded, with all that its parent page has for it.
pub struct PageRequest {
    pub branch: Branch,
    parent_origin: Vector3<f64>,
    /// Empty for the root.
    bequests: Vec<InheritedStroke>,
}

/// Names a page within its asset: the distance of its bytes from the end of the file.
pub type PageKey = u64;
pub type LoadResult = (PageKey, Result<DecodedPage, AssetError>);

/// What is laid on pages as they load.
#[derive(Clone, Default, PartialEq)]
pub struct Edits {
    pub zones: Zones,
    pub touches: Touches,
}

/// A page as the GPU holds it.
pub struct DecodedPage {
    /// What its positions are relative to, in the model's space.
    pub origin: Vector3<f64>,
    /// Around its centres and anchors.
    pub ball: Ball,
    /// Its size in the asset.
    pub bytes: u64,
    pub edits: Arc<Edits>,
    pub nodes: Vec<data::Node>,
    /// For each sphere of an animated model, the ties of its centre and of its anchor.
    pub skin_bindings: Vec<[data::SkinBinding; 2]>,
    pub children: Vec<Arc<PageRequest>>,
}

/// The spacing at which sibling `rank` of a family of `size` gets its stroke.
///
/// On average the family then has size² / spacing² strokes at every spacing, not just at each level's.
pub fn birth(size: f32, rank: u8, seed: u32) -> f32 {
    size / (f32::from(rank) + random(seed, 0)).sqrt()
}

/// The heir, Chi and Lee's G, is the child nearest its parent's stroke, and has rank 0. Each later
/// sibling is the one farthest from the strokes so far, which keeps them even while a family is partly drawn.
fn ranks(centres: &[Vector3<f32>], anchor: Vector3<f32>) -> [u8; FAMILY_MAX] {
    let (mut ranks, mut gaps) = ([0; FAMILY_MAX], [0.0; FAMILY_MAX]);
    let gaps = &mut gaps[..centres.len()];
    gaps.iter_mut().zip(centres).for_each(|(gap, centre)| *gap = (centre - anchor).norm_squared());
    let mut next = (0..gaps.len()).min_by(|&a, &b| gaps[a].total_cmp(&gaps[b])).unwrap_or(0);
    for rank in 1..centres.len() {
        gaps[next] = -1.0;
        next = (0..gaps.len()).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b])).unwrap_or(0);
        ranks[next] = rank as u8;
        gaps.iter_mut().zip(centres).for_each(|(gap, centre)| *gap = gap.min((centre - centres[next]).norm_squared()));
    }
    ranks
}

/// From 0 to 1: how well the surface does without a family, with its parent alone.
fn plainness(family: &[Node]) -> f32 {
    let within = |value: fn(&Node) -> Vector3<f32>, [plain, rough]: [f32; 2]| {
        let mean = family.iter().map(value).sum::<Vector3<f32>>() / family.len() as f32;
        let spread = family.iter().map(|node| (value(node) - mean).norm_squared()).fold(0.0, f32::max).sqrt();
        ((rough - spread) / (rough - plain)).clamp(0.0, 1.0)
    };
    within(|node| node.color.map(f32::from).into(), PLAIN_COLOR).min(within(|node| node.normal.into(), PLAIN_NORMAL))
}

impl PageRequest {
    pub fn root(model: &Model) -> Self {
        Self { branch: model.root(), parent_origin: Vector3::zeros(), bequests: Vec::new() }
    }

    pub fn key(&self) -> PageKey {
        self.branch.page.from_end
    }

    pub fn load(&self, model: &Model, edits: &Arc<Edits>, skin: Option<&Skin>) -> Result<DecodedPage, AssetError> {
        let (page, reference) = (model.read(|asset| asset.page(&self.branch))?, self.branch.page);
        let (spacing, model_radius) = (model.baked().spacing_at(reference.level), bounding_ball(model.baked()).1);
        // The median, since one far stray in the page must not cost the rest their precision.
        let origin = Vector3::from_fn(|axis, _| {
            let mut values: Vec<f64> = page.nodes.iter().map(|node| node.centre[axis]).collect();
            *values.select_nth_unstable_by(page.nodes.len() / 2, f64::total_cmp).1
        });
        let page_seed = derive(reference.from_end as u32, (reference.from_end >> 32) as u32);
        let (mut nodes, mut bequests) = (Vec::with_capacity(page.nodes.len()), vec![Vec::new(); page.children.len()]);
        let (mut centres, mut ties, finest) = (Vec::new(), Vec::new(), model.baked().spacing);
        for (number, family) in page.families().enumerate() {
            let moved = |parent: &InheritedStroke| InheritedStroke {
                anchor: (parent.anchor.cast() + self.parent_origin - origin).cast(),
                ..*parent
            };
            let parent = self.bequests.get(number).map(moved);
            centres.clear();
            centres.extend(family.iter().map(|node| (Vector3::from(node.centre) - origin).cast::<f32>()));
            let ranks = ranks(&centres, parent.map_or(centres[0], |parent| parent.anchor));
            let plain = (plainness(family) * PLAIN) as u16 * PAGE_NODES_MAX as u16;
            for ((node, &centre), rank) in family.iter().zip(&centres).zip(ranks) {
                let index = nodes.len() as u16;
                let seed = derive(page_seed, index.into());
                // A stroke cannot be born before its parent opens, or it would appear half grown.
                let opening = 2.0 * spacing * (0.98 - 0.06 * random(seed, 1));
                let stroke = match parent {
                    Some(parent) if rank == 0 => InheritedStroke { index, size: node.size, ..parent },
                    _ => InheritedStroke {
                        index,
                        size: node.size,
                        anchor: centre,
                        birth: parent.map_or(node.size, |parent| birth(parent.size, rank, seed).min(opening)),
                        seed,
                        normal: node.normal.map(snorm),
                        axis: node.direction.map(snorm),
                        curvature: ((3.0 * (node.curvature * model_radius as f32).log2()) as u8).min(31),
                    },
                };
                if let Some(child_page) = node.child_page {
                    bequests[usize::from(child_page)].push(stroke);
                }
                if let Some(skin) = skin {
                    // An anchor's tie depends on nothing but the anchor, so that every heir finds the same one.
                    let (anchor, normal) = (stroke.anchor + origin.cast(), stroke.normal.map(|v| f32::from(v) / 127.0));
                    ties.push([
                        skin.tie(centre + origin.cast(), node.normal.into(), Some(node.part), spacing),
                        skin.tie(anchor, normal.into(), None, finest),
                    ]);
                }
                let below = node.child_page.map_or(0, |page| u16::from(page) + 1) | if rank == 0 { HEIR } else { 0 };
                let links = [parent.map_or(index, |parent| parent.index) | plain, below];
                nodes.push(data::Node {
                    links,
                    centre: centre.into(),
                    region_curvature_zone: node.region & 0xff_ffff
                        | u32::from(stroke.curvature) << 24
                        | edits.zones.of(node) << 29,
                    ..pack(node, &stroke, spacing, model_radius as f32)
                });
            }
        }
        let offsets = nodes.iter().flat_map(|node| [node.centre, node.anchor]);
        let ball =
            (origin.cast(), offsets.map(|offset| Vector3::from(offset).norm_squared()).fold(0.0, f32::max).sqrt());
        edits.touches.lay(&mut nodes, origin.cast(), ball);
        let estate = |(branch, mut bequests): (Branch, Vec<InheritedStroke>)| {
            bequests.shrink_to_fit();
            Arc::new(Self { branch, parent_origin: origin, bequests })
        };
        Ok(DecodedPage {
            origin,
            ball,
            bytes: reference.len.into(),
            edits: Arc::clone(edits),
            nodes,
            skin_bindings: ties,
            children: page.children.into_iter().zip(bequests).map(estate).collect(),
        })
    }
}

fn pack(node: &Node, stroke: &InheritedStroke, spacing: f32, model_radius: f32) -> data::Node {
    let with = |[x, y, z]: [i8; 3], w: f32| [x, y, z, snorm(w)];
    let [red, green, blue] = node.color;
    data::Node {
        extents: [node.size, node.radius].map(|length| (length / (8.0 * spacing) * 65_535.0) as u16),
        anchor: stroke.anchor.into(),
        birth: stroke.birth,
        seed: stroke.seed,
        anchor_normal_j: with(stroke.normal, node.j),
        // From the curvature of the model's own ball to 128 times that.
        anchor_axis_curvature: with(stroke.axis, (node.curvature * model_radius).log2().max(0.0) / 7.0),
        normal_cone: with(node.normal.map(snorm), node.cone / PI),
        direction_flags: with(node.direction.map(snorm), f32::from(node.two_sided) / 127.0),
        color_ambient_occlusion: [red, green, blue, (node.openness * 255.0) as u8],
        ..Default::default()
    }
}

#[test]
fn the_heir_is_nearest_the_stroke_and_siblings_spread_out() {
    let centres = [3.0, 0.9, 5.0, 0.0].map(|x| Vector3::x() * x);
    assert_eq!(ranks(&centres, Vector3::x())[..4], [2, 0, 1, 3]);
}
