//! Packs the spheres of a hierarchy into pages, and writes the pages.
//!
//! Packing goes from the top down, in parallel, because a child is stored relative to its parent. Writing goes
//! from the bottom up, because a page holds the offsets of its child pages.
//!
//! A sphere's *index* is its position on its level, and its *slot* is its position in its page.

use impasto_formats::asset::{Family, Manifest, Node, PackedPage, PageRef, PageStack};
use impasto_segment::spatial::Aabb;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::hierarchy::Level;
use crate::hierarchy::split::Item;
use crate::math::{DVec3, flip_towards, median_position};
use crate::paging::partition::partition_into_pages;

/// A page's spheres are partitioned about the median of one sphere in this many.
const ORIGIN_STRIDE: usize = 64;
/// A page's box holds its spheres at this many times their radii, which covers the player's larger discs.
const BOUNDS_RADIUS_SCALE: f64 = 2.0;
/// The box is wider by this share of the level's spacing, which covers the rounding of the stored centres.
const BOUNDS_MARGIN_SPACINGS: f64 = 0.25;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct WrittenPage {
    pub reference: PageRef,
    /// Around the page's spheres and all beneath them.
    bounds: Aabb<f64>,
}

/// What the levels were built from.
pub enum LevelSource<'a> {
    /// The leaves of one tile, of which one in `survey_stride` was surveyed. Their regions have local numbers.
    Tile { survey_stride: usize, model_region_from_local: &'a [u32] },
    /// The coarse levels of all tiles. Each tile has already written the pages under its coarse levels.
    JoinedTiles { top_pages_of_tile: &'a [Vec<WrittenPage>] },
}

/// Some spheres that will share a page, after all beneath them has been written.
pub struct Subtrees {
    /// The spheres, whose `child_page`s are indices into `child_pages`.
    pub roots: Vec<Node>,
    pub child_pages: Vec<WrittenPage>,
}

/// The spheres of one page, by slot.
struct PageSpheres {
    level: usize,
    indices: Vec<u32>,
    nodes: Vec<Node>,
}

/// A page that is compressed, but has no offset yet.
struct UnwrittenPage {
    packed: PackedPage,
    /// Around the page's spheres alone.
    bounds: Aabb<f64>,
    children: ChildPages,
}

/// The child pages of one page. They are numbered through the first list and then through the second.
struct ChildPages {
    unwritten: Vec<UnwrittenPage>,
    written_by_tiles: Vec<WrittenPage>,
}

/// Writes the pages of one tile, or those over all the tiles.
pub struct PageWriter<'a> {
    manifest: &'a Manifest,
    levels: &'a [Level],
    source: LevelSource<'a>,
    stack: PageStack,
}

impl<'a> PageWriter<'a> {
    /// In the asset, `following_bytes` of other pages will come after the pages that this writer makes.
    pub fn new(manifest: &'a Manifest, levels: &'a [Level], source: LevelSource<'a>, following_bytes: u64) -> Self {
        Self { manifest, levels, source, stack: PageStack::above(following_bytes) }
    }

    /// Writes all that lies under the spheres at `indices` on `level`, but not those spheres themselves.
    pub fn write_subtrees(&mut self, level: usize, indices: Vec<u32>) -> Subtrees {
        let mut roots = self.copy_spheres(level, indices);
        let children = self.pack_children(&mut roots);
        let mut child_pages = self.write_level(children.unwritten);
        child_pages.extend(children.written_by_tiles);
        Subtrees { roots: roots.nodes, child_pages }
    }

    /// Writes every page, and returns the root page.
    pub fn write_all(&mut self) -> PageRef {
        let level = self.levels.len() - 1;
        let Subtrees { roots, child_pages } = self.write_subtrees(level, vec![0]);
        let families = std::iter::once(Family { parent: None, children: &roots });
        let packed = PackedPage::new(self.manifest, level as u8, families);
        self.write_page(packed, self.bounds_of(&roots, level), &child_pages).reference
    }

    /// The bytes of each page, in the order of the asset.
    pub fn finish(self) -> Vec<Vec<u8>> {
        self.stack.into_blocks()
    }

    /// Writes pages of one level, after all the finer pages beneath them.
    fn write_level(&mut self, mut pages: Vec<UnwrittenPage>) -> Vec<WrittenPage> {
        if pages.is_empty() {
            return Vec::new();
        }
        let mut child_counts = Vec::new();
        let mut finer_pages = Vec::new();
        for page in &mut pages {
            child_counts.push(page.children.unwritten.len());
            finer_pages.extend(std::mem::take(&mut page.children.unwritten));
        }
        let mut finer_written = self.write_level(finer_pages).into_iter();

        let mut written = Vec::new();
        for (page, child_count) in pages.into_iter().zip(child_counts) {
            let mut children: Vec<WrittenPage> = finer_written.by_ref().take(child_count).collect();
            children.extend(page.children.written_by_tiles);
            written.push(self.write_page(page.packed, page.bounds, &children));
        }
        written
    }

    fn write_page(&mut self, packed: PackedPage, sphere_bounds: Aabb<f64>, children: &[WrittenPage]) -> WrittenPage {
        let bounds = children.iter().map(|child| child.bounds).fold(sphere_bounds, Aabb::union);
        // Rounding to `f32` must not make the ball too small.
        let radius = ((bounds.extent().norm() / 2.0) as f32).next_up();
        let child_references: Vec<PageRef> = children.iter().map(|child| child.reference).collect();
        let reference = self.stack.push(packed, bounds.centre().into(), radius, &child_references);
        WrittenPage { reference, bounds }
    }

    /// The spheres at `indices` on `level`, with the model's region numbers.
    fn copy_spheres(&self, level: usize, indices: Vec<u32>) -> PageSpheres {
        let mut nodes: Vec<Node> = indices.iter().map(|&index| self.levels[level].nodes[index as usize]).collect();
        if let LevelSource::Tile { model_region_from_local, .. } = self.source {
            for node in &mut nodes {
                node.region = model_region_from_local[node.region as usize];
            }
        }
        PageSpheres { level, indices, nodes }
    }

    /// The indices of the children of the sphere in `slot`.
    fn family(&self, page: &PageSpheres, slot: usize) -> &[u32] {
        self.levels[page.level].children(page.indices[slot] as usize)
    }

    /// The tile that the sphere in `slot` came from, in the hierarchy over all tiles.
    fn tile_of(&self, page: &PageSpheres, slot: usize) -> Option<u32> {
        self.levels[page.level].tile_links.get(page.indices[slot] as usize)?.tile
    }

    /// Which of its tile's top pages holds the children of the sphere in `slot`, if the tile wrote them.
    fn tile_page_of(&self, page: &PageSpheres, slot: usize) -> Option<u8> {
        self.levels[page.level].tile_links.get(page.indices[slot] as usize)?.tile_page
    }

    /// Packs all that lies under `page`, and sets the `child_page` of each of its spheres.
    fn pack_children(&self, page: &mut PageSpheres) -> ChildPages {
        let is_over_tiles = matches!(self.source, LevelSource::JoinedTiles { .. });
        let may_have_children = |&slot: &usize| is_over_tiles || !self.family(page, slot).is_empty();
        let slots: Vec<usize> = (0..page.nodes.len()).filter(may_have_children).collect();
        // The children of a group must share a page. A group is the spheres of one tile, or else a single sphere.
        let are_of_one_tile =
            |&a: &usize, &b: &usize| self.tile_of(page, a).is_some() && self.tile_of(page, a) == self.tile_of(page, b);
        let groups: Vec<&[usize]> = slots.chunk_by(are_of_one_tile).collect();
        let parents_of_child_page = self.assign_child_pages(page, &groups);

        for node in &mut page.nodes {
            node.child_page = None;
        }
        for (child_page, parent_slots) in parents_of_child_page.iter().enumerate() {
            for &slot in parent_slots {
                page.nodes[slot].child_page = Some(child_page as u8);
            }
        }
        let written_by_tiles = self.link_tile_pages(page, &groups, parents_of_child_page.len());

        let unwritten = parents_of_child_page.par_iter().map(|parent_slots| self.pack(page, parent_slots)).collect();
        ChildPages { unwritten, written_by_tiles }
    }

    /// For each new child page of `page`, the slots of the spheres whose children it will hold.
    fn assign_child_pages(&self, page: &PageSpheres, groups: &[&[usize]]) -> Vec<Vec<usize>> {
        let origin = median_position(page.nodes.iter().step_by(ORIGIN_STRIDE).map(|node| node.centre));
        let mut items = Vec::new();
        for (group_index, group) in groups.iter().enumerate() {
            let children = group.iter().flat_map(|&slot| self.family(page, slot));
            let weight: f32 = children.map(|&child| self.levels[page.level - 1].page_weight(child as usize)).sum();
            if weight > 0.0 {
                let centre = DVec3::from(page.nodes[group[group.len() / 2]].centre);
                items.push(Item::new((centre - origin).cast(), weight, group_index as u32));
            }
        }

        let parent_slots = |mut group_indices: Vec<u32>| {
            // A page lists its families in the order of their parents.
            group_indices.sort_unstable();
            let slots = group_indices.iter().flat_map(|&group| groups[group as usize]).copied();
            slots.filter(|&slot| !self.family(page, slot).is_empty()).collect()
        };
        partition_into_pages(&mut items).into_iter().map(parent_slots).collect()
    }

    /// Points the spheres whose children a tile wrote at that tile's top pages, and returns those pages.
    /// They are numbered from `first_number` on.
    fn link_tile_pages(&self, page: &mut PageSpheres, groups: &[&[usize]], first_number: usize) -> Vec<WrittenPage> {
        let mut tile_pages = Vec::new();
        let LevelSource::JoinedTiles { top_pages_of_tile } = self.source else { return tile_pages };
        for &group in groups {
            let Some(tile) = self.tile_of(page, group[0]) else { continue };
            if group.iter().all(|&slot| self.tile_page_of(page, slot).is_none()) {
                continue;
            }
            let first_of_tile = (first_number + tile_pages.len()) as u8;
            for &slot in group {
                page.nodes[slot].child_page = self.tile_page_of(page, slot).map(|tile_page| first_of_tile + tile_page);
            }
            tile_pages.extend(&top_pages_of_tile[tile as usize]);
        }
        tile_pages
    }

    /// Packs the children of the spheres in `parent_slots` as one page, and all that lies under them.
    fn pack(&self, parent_page: &PageSpheres, parent_slots: &[usize]) -> UnwrittenPage {
        let level = parent_page.level - 1;
        let mut indices = Vec::new();
        let mut family_slots = Vec::with_capacity(parent_slots.len());
        for &parent_slot in parent_slots {
            let start = indices.len();
            indices.extend_from_slice(self.family(parent_page, parent_slot));
            family_slots.push(start..indices.len());
        }
        let mut page = self.copy_spheres(level, indices);

        if let LevelSource::Tile { survey_stride, .. } = self.source {
            for (&parent_slot, slots) in parent_slots.iter().zip(&family_slots) {
                let leaf_count = self.levels[parent_page.level].leaf_count(parent_page.indices[parent_slot] as usize);
                // Up to one and a half strides of leaves hold about one surveyed point.
                let shares_one_measurement = 2 * usize::from(leaf_count) <= 3 * survey_stride;
                for child in &mut page.nodes[slots.clone()] {
                    self.conform_to_parent(child, &parent_page.nodes[parent_slot], shares_one_measurement);
                }
            }
        }

        let children = self.pack_children(&mut page);
        let families = parent_slots.iter().zip(&family_slots).map(|(&parent_slot, slots)| Family {
            parent: Some(&parent_page.nodes[parent_slot]),
            children: &page.nodes[slots.clone()],
        });
        let packed = PackedPage::new(self.manifest, level as u8, families);
        UnwrittenPage { packed, bounds: self.bounds_of(&page.nodes, level), children }
    }

    /// Removes the differences between a child and its parent that would cost bytes and show in no picture.
    ///
    /// The child takes the parent's signs where signs mean nothing. If the family `shares_one_measurement`,
    /// the child takes the parent's surveyed values too.
    fn conform_to_parent(&self, child: &mut Node, parent: &Node, shares_one_measurement: bool) {
        // Only a picture's strokes have a way that they flow.
        if self.manifest.picture.is_none() {
            child.direction = flip_towards(child.direction.into(), &parent.direction.into()).into();
        }
        if self.manifest.is_scan {
            child.normal = flip_towards(child.normal.into(), &parent.normal.into()).into();
        }
        if shares_one_measurement {
            child.direction = parent.direction;
            child.openness = parent.openness;
            child.curvature = parent.curvature;
            child.j = parent.j;
        }
    }

    fn bounds_of(&self, nodes: &[Node], level: usize) -> Aabb<f64> {
        let box_of = |node: &Node| Aabb::from_sphere(node.centre.into(), BOUNDS_RADIUS_SCALE * f64::from(node.radius));
        let margin = BOUNDS_MARGIN_SPACINGS * f64::from(self.manifest.spacing_at(level as u8));
        nodes.iter().map(box_of).fold(Aabb::empty(), Aabb::union).expanded(margin)
    }
}
