//! Reads a page, and turns its nodes into the GPU's: each linked to its parent, and with a stroke of its own or its
//! parent's. `shaders/wgsl/shared/nodes.wgsl` gives the layout of a node bit by bit.

use std::f32::consts::PI;
use std::sync::Arc;

use impasto_formats::asset::{AssetError, Node};
use impasto_formats::hash::{derive, random};
use nalgebra::Vector3;

use super::lineage::{birth_spacing, sibling_ranks};
use super::request::{InheritedStroke, PageKey, PageRequest};
use super::touches::{Ball, Touches};
use super::zones::Zones;
use crate::animation::SkinBinder;
use crate::gpu::data::{self, snorm};
use crate::model::Model;
use crate::stage::bounding_ball;

/// The first half of `links`. Bits 0–10: the parent's index in its page. Bits 11–15: how plain the family is.
const PLAINNESS_SHIFT: u32 = 11;
const PLAINNESS_MAX: f32 = 31.0;
/// The second half of `links`. Bits 0–14: the child page plus one, or 0 for a leaf. Bit 15: this flag.
const IS_PRIMARY_CHILD: u16 = 1 << 15;
/// `region_curvature_zone`. Bits 0–23: the region. Bits 24–28: the anchor's curvature. Bits 29–31: the zone.
const REGION_MASK: u32 = 0xff_ffff;
const CURVATURE_SHIFT: u32 = 24;
const CURVATURE_MAX: u8 = 31;
const ZONE_SHIFT: u32 = 29;
/// A node's size and radius are stored as shares of this many spacings of its level.
const EXTENT_SPACINGS: f32 = 8.0;
/// A node's own curvature is stored over this many octaves above that of the model's bounding ball.
const CURVATURE_OCTAVES: f32 = 7.0;

/// A family is plain if no sibling differs from the mean by more than the first of these, and not plain at all from
/// the second: in 8-bit sRGB, and in unit normals.
const PLAIN_COLOR_SPREAD: [f32; 2] = [6.0, 20.0];
const PLAIN_NORMAL_SPREAD: [f32; 2] = [0.12, 0.35];

pub type LoadResult = (PageKey, Result<DecodedPage, AssetError>);

/// What a style and the user change in pages as they load.
#[derive(Clone, Default, PartialEq)]
pub struct Edits {
    pub zones: Zones,
    pub touches: Touches,
}

/// A page as the GPU will hold it.
pub struct DecodedPage {
    /// What the nodes' positions are relative to, in the model's space.
    pub origin: Vector3<f64>,
    /// Around the nodes' centres and anchors.
    pub ball: Ball,
    /// The page's size in the asset.
    pub bytes: u64,
    /// The edits that were applied.
    pub edits: Arc<Edits>,
    pub nodes: Vec<data::Node>,
    /// For each node of an animated model, the bindings of its centre and of its anchor.
    pub skin_bindings: Vec<[data::SkinBinding; 2]>,
    pub children: Vec<Arc<PageRequest>>,
}

/// Reads and decodes one page. An animated model has a `binder`.
pub fn load_page(
    request: &PageRequest,
    model: &Model,
    edits: &Arc<Edits>,
    binder: Option<&SkinBinder>,
) -> Result<DecodedPage, AssetError> {
    let page = model.read(|asset| asset.page(&request.branch))?;
    let key = request.key();
    let origin = median_centre(&page.nodes);
    let mut decoder = Decoder {
        origin,
        seed: derive(key as u32, (key >> 32) as u32),
        spacing: model.baked().spacing_at(request.branch.page.level),
        leaf_spacing: model.baked().spacing,
        model_radius: bounding_ball(model.baked()).1 as f32,
        zones: &edits.zones,
        binder,
        centres: Vec::new(),
        nodes: Vec::with_capacity(page.nodes.len()),
        skin_bindings: Vec::new(),
        strokes_by_child_page: vec![Vec::new(); page.children.len()],
    };
    for (index, family) in page.families().enumerate() {
        let parent = request.parent_strokes.get(index).map(|parent| {
            let anchor = (parent.anchor.cast() + request.parent_origin - origin).cast();
            InheritedStroke { anchor, ..*parent }
        });
        decoder.add_family(family, parent);
    }
    let Decoder { mut nodes, skin_bindings, strokes_by_child_page, .. } = decoder;

    let offsets = nodes.iter().flat_map(|node| [node.centre, node.anchor]);
    let radius = offsets.map(|offset| Vector3::from(offset).norm_squared()).fold(0.0, f32::max).sqrt();
    let ball = Ball { centre: origin.cast(), radius };
    edits.touches.apply(&mut nodes, ball);

    let mut children = Vec::new();
    for (branch, mut parent_strokes) in page.children.into_iter().zip(strokes_by_child_page) {
        parent_strokes.shrink_to_fit();
        children.push(Arc::new(PageRequest { branch, parent_origin: origin, parent_strokes }));
    }
    let bytes = request.branch.page.len.into();
    Ok(DecodedPage { origin, ball, bytes, edits: Arc::clone(edits), nodes, skin_bindings, children })
}

/// The median, since one far stray in a page must not cost the other nodes their precision.
fn median_centre(nodes: &[Node]) -> Vector3<f64> {
    Vector3::from_fn(|axis, _| {
        let mut coordinates: Vec<f64> = nodes.iter().map(|node| node.centre[axis]).collect();
        *coordinates.select_nth_unstable_by(nodes.len() / 2, f64::total_cmp).1
    })
}

/// How well the surface does with a family's parent alone, from 0 to 1.
fn plainness(family: &[Node]) -> f32 {
    let plainness_of = |value_of: fn(&Node) -> Vector3<f32>, [plain, rough]: [f32; 2]| {
        let mean = family.iter().map(value_of).sum::<Vector3<f32>>() / family.len() as f32;
        let spread = family.iter().map(|node| (value_of(node) - mean).norm_squared()).fold(0.0, f32::max).sqrt();
        ((rough - spread) / (rough - plain)).clamp(0.0, 1.0)
    };
    let by_color = plainness_of(|node| node.color.map(f32::from).into(), PLAIN_COLOR_SPREAD);
    let by_normal = plainness_of(|node| node.normal.into(), PLAIN_NORMAL_SPREAD);
    by_color.min(by_normal)
}

/// Decodes the families of one page in turn.
struct Decoder<'a> {
    origin: Vector3<f64>,
    seed: u32,
    /// The spacing of the page's level, and that of the leaves.
    spacing: f32,
    leaf_spacing: f32,
    model_radius: f32,
    zones: &'a Zones,
    binder: Option<&'a SkinBinder>,
    /// The current family's centres, from `origin`.
    centres: Vec<Vector3<f32>>,
    nodes: Vec<data::Node>,
    skin_bindings: Vec<[data::SkinBinding; 2]>,
    strokes_by_child_page: Vec<Vec<InheritedStroke>>,
}

impl Decoder<'_> {
    /// `parent` is the stroke of the family's parent, with its anchor from this page's origin. The root has none.
    fn add_family(&mut self, family: &[Node], parent: Option<InheritedStroke>) {
        self.centres.clear();
        self.centres.extend(family.iter().map(|node| (Vector3::from(node.centre) - self.origin).cast::<f32>()));
        let ranks = sibling_ranks(&self.centres, parent.map_or(self.centres[0], |parent| parent.anchor));
        let plainness = (plainness(family) * PLAINNESS_MAX) as u16;

        for (sibling, node) in family.iter().enumerate() {
            let centre = self.centres[sibling];
            let is_primary_child = ranks[sibling] == 0;
            let node_index = self.nodes.len() as u16;
            let stroke = match parent {
                Some(parent) if is_primary_child => InheritedStroke { node_index, node_size: node.size, ..parent },
                _ => self.new_stroke(node, centre, ranks[sibling], parent),
            };
            if let Some(child_page) = node.child_page {
                self.strokes_by_child_page[usize::from(child_page)].push(stroke);
            }
            if let Some(binder) = self.binder {
                self.skin_bindings.push(self.bind(binder, node, centre, &stroke));
            }
            // The root stands in for its own parent.
            let parent_index = parent.map_or(node_index, |parent| parent.node_index);
            let child_page = node.child_page.map_or(0, |page| u16::from(page) + 1);
            let primary_flag = if is_primary_child { IS_PRIMARY_CHILD } else { 0 };
            let links = [parent_index | (plainness << PLAINNESS_SHIFT), child_page | primary_flag];
            self.nodes.push(self.pack(node, centre, &stroke, links));
        }
    }

    /// The stroke of the next node, which does not inherit one.
    fn new_stroke(
        &self,
        node: &Node,
        centre: Vector3<f32>,
        rank: u8,
        parent: Option<InheritedStroke>,
    ) -> InheritedStroke {
        let node_index = self.nodes.len() as u16;
        let seed = derive(self.seed, node_index.into());
        // A stroke cannot be born before the cut has gone below its parent, or it would appear half grown. The jitter
        // keeps the strokes that are held back from all appearing at once.
        let birth_max = 2.0 * self.spacing * (0.98 - 0.06 * random(seed, 1));
        InheritedStroke {
            node_index,
            node_size: node.size,
            anchor: centre,
            birth_spacing: parent
                .map_or(node.size, |parent| birth_spacing(parent.node_size, rank, seed).min(birth_max)),
            seed,
            normal: node.normal.map(snorm),
            axis: node.direction.map(snorm),
            curvature: ((3.0 * self.curvature_octaves(node)) as u8).min(CURVATURE_MAX),
        }
    }

    fn curvature_octaves(&self, node: &Node) -> f32 {
        (node.curvature * self.model_radius).log2()
    }

    fn bind(
        &self,
        binder: &SkinBinder,
        node: &Node,
        centre: Vector3<f32>,
        stroke: &InheritedStroke,
    ) -> [data::SkinBinding; 2] {
        let origin = self.origin.cast();
        let of_centre = binder.bind(centre + origin, node.normal.into(), Some(node.part), self.spacing);
        // This depends on nothing but the stroke, so that every node which inherits the stroke finds the same binding.
        let anchor_normal = stroke.normal.map(|byte| f32::from(byte) / 127.0);
        let of_anchor = binder.bind(stroke.anchor + origin, anchor_normal.into(), None, self.leaf_spacing);
        [of_centre, of_anchor]
    }

    fn pack(&self, node: &Node, centre: Vector3<f32>, stroke: &InheritedStroke, links: [u16; 2]) -> data::Node {
        let extended = |[x, y, z]: [i8; 3], w: i8| [x, y, z, w];
        let extent = |length: f32| (length / (EXTENT_SPACINGS * self.spacing) * f32::from(u16::MAX)) as u16;
        let curvature = self.curvature_octaves(node).max(0.0) / CURVATURE_OCTAVES;
        let [red, green, blue] = node.color;
        data::Node {
            centre: centre.into(),
            extents: [extent(node.size), extent(node.radius)],
            anchor: stroke.anchor.into(),
            birth: stroke.birth_spacing,
            seed: stroke.seed,
            anchor_normal_j: extended(stroke.normal, snorm(node.j)),
            anchor_axis_curvature: extended(stroke.axis, snorm(curvature)),
            links,
            normal_cone: extended(node.normal.map(snorm), snorm(node.cone / PI)),
            direction_flags: extended(node.direction.map(snorm), node.two_sided.into()),
            color_ambient_occlusion: [red, green, blue, (node.openness * 255.0) as u8],
            region_curvature_zone: (node.region & REGION_MASK)
                | (u32::from(stroke.curvature) << CURVATURE_SHIFT)
                | (self.zones.zone_of(node) << ZONE_SHIFT),
        }
    }
}
