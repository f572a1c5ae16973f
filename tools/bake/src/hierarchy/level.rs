//! One level of the sphere hierarchy.

use std::ops::Range;

use impasto_formats::asset::Node;

/// The spheres of one level: parents first, then the leaves that are of this level's size.
#[derive(Default)]
pub struct Level {
    pub nodes: Vec<Node>,
    /// Indices into the level below, family by family.
    pub(super) child_indices: Vec<u32>,
    /// Where each parent's family ends in `child_indices`.
    pub(super) family_ends: Vec<u32>,
    /// How many leaves each parent has beneath it, up to 255.
    pub(super) leaf_counts: Vec<u8>,
    /// One for each sphere in the hierarchy over all tiles. The list is empty in the hierarchy of a single tile.
    pub tile_links: Vec<TileLink>,
}

/// What paging must know of a sphere in the hierarchy over all tiles.
#[derive(Clone, Copy)]
pub struct TileLink {
    /// The tile that the sphere came from, or `None` for a sphere over several tiles. The spheres of one tile
    /// must share a page, since they have child pages in common.
    pub tile: Option<u32>,
    /// If that tile has already written the sphere's children: which of the tile's top pages holds them.
    pub tile_page: Option<u8>,
    /// The room that the sphere takes in a page: 1, or more so that the page has few enough child pages.
    pub page_weight: f32,
}

impl Level {
    /// How many leaves are beneath a sphere, up to 255. A leaf counts itself.
    pub fn leaf_count(&self, sphere: usize) -> u8 {
        self.leaf_counts.get(sphere).copied().unwrap_or(1)
    }

    /// The indices of a sphere's children on the level below. A leaf has none.
    pub fn children(&self, sphere: usize) -> &[u32] {
        &self.child_indices[self.family_range(sphere)]
    }

    /// Where a sphere's children are in `child_indices`.
    pub(super) fn family_range(&self, sphere: usize) -> Range<usize> {
        let Some(&end) = self.family_ends.get(sphere) else { return 0..0 };
        let start = if sphere == 0 { 0 } else { self.family_ends[sphere - 1] };
        start as usize..end as usize
    }

    /// The room that a sphere takes in a page.
    pub fn page_weight(&self, sphere: usize) -> f32 {
        self.tile_links.get(sphere).map_or(1.0, |link| link.page_weight)
    }
}

/// How many spheres each of `levels` has.
pub fn level_sizes(levels: &[Level]) -> Vec<u64> {
    levels.iter().map(|level| level.nodes.len() as u64).collect()
}
