//! Joins the hierarchies of the tiles into one.
//!
//! A tile writes the pages of its fine levels itself. Its coarse levels would make tiny pages, so the tile
//! hands those levels on, and the coarse levels of many tiles share pages.

use impasto_formats::asset::{FAMILY_MAX, Node};
use serde::{Deserialize, Serialize};

use crate::hierarchy::build::build;
use crate::hierarchy::level::{Level, TileLink};

/// A level is coarse if neither it nor a level above it has more spheres than this.
const COARSE_LEVEL_SPHERES_MAX: usize = 512;
/// A page that a tile wrote takes as much of its parent page's room as the spheres whose children could fill it.
const TILE_PAGE_WEIGHT: f32 = 128.0;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct CoarseSphere {
    pub node: Node,
    /// 0 on the lowest coarse level, where `node.child_page` names one of the tile's top pages instead.
    family_size: u8,
}

/// The coarse levels of one tile.
#[derive(Serialize, Deserialize)]
pub struct CoarseLevels {
    /// Which level of the hierarchy `levels[0]` is.
    pub first_level: usize,
    /// Finest first. Each level is in the order of its spheres' parents, so families need no indices.
    pub levels: Vec<Vec<CoarseSphere>>,
}

impl CoarseLevels {
    /// Copies the coarse levels of a tile's hierarchy, and gives their spheres the model's region numbers.
    /// Also returns the index that each sphere of the lowest coarse level has in `levels`.
    pub fn extract(levels: &[Level], model_region_from_local: &[u32]) -> (Self, Vec<u32>) {
        let last_fine_level = levels.iter().rposition(|level| level.nodes.len() > COARSE_LEVEL_SPHERES_MAX);
        let first_level = last_fine_level.map_or(0, |last| last + 1);

        let mut coarse_levels = Vec::new();
        let mut indices = vec![0];
        for (height, level) in levels[first_level..].iter().enumerate().rev() {
            let is_lowest = height == 0;
            let copy_sphere = |&index: &u32| {
                let mut node = level.nodes[index as usize];
                node.region = model_region_from_local[node.region as usize];
                let family_size = if is_lowest { 0 } else { level.children(index as usize).len() as u8 };
                CoarseSphere { node, family_size }
            };
            coarse_levels.push(indices.iter().map(copy_sphere).collect());
            if !is_lowest {
                indices = indices.iter().flat_map(|&index| level.children(index as usize)).copied().collect();
            }
        }
        coarse_levels.reverse();
        (Self { first_level, levels: coarse_levels }, indices)
    }

    /// The index of the root's level in `levels`.
    fn root_height(&self) -> usize {
        self.levels.len() - 1
    }

    fn root_level(&self) -> usize {
        self.first_level + self.root_height()
    }
}

/// One hierarchy over the roots of `tiles`, with each tile's coarse levels under its root.
///
/// Each level holds the new parents, then the tiles' roots, and then the tiles' other spheres.
pub fn join_tiles(tiles: Vec<CoarseLevels>, finest_spacing: f32, has_signed_normals: bool) -> Vec<Level> {
    let level_count = tiles.iter().map(|tile| tile.root_level() + 1).max().unwrap_or(0);
    let mut roots_by_level = vec![Vec::new(); level_count];
    for tile in &tiles {
        roots_by_level[tile.root_level()].push(tile.levels[tile.root_height()][0].node);
    }
    let mut levels = build(roots_by_level, None, finest_spacing, has_signed_normals);
    let starts_of_tile = plan_starts(&levels, &tiles);

    // The roots went in as leaves. They are taken off, and added again with their families. They keep their
    // indices, because they are added in the same order and before any other sphere of a tile.
    for level in &mut levels {
        let parent_count = level.family_ends.len();
        level.nodes.truncate(parent_count);
        level.tile_links = vec![TileLink { tile: None, tile_page: None, page_weight: 1.0 }; parent_count];
    }
    let mut append = |tile_index: usize, height: usize| {
        let tile = &tiles[tile_index];
        let first_child = if height == 0 { 0 } else { starts_of_tile[tile_index][height - 1] };
        append_spheres(&mut levels[tile.first_level + height], &tile.levels[height], tile_index as u32, first_child);
    };
    for (tile_index, tile) in tiles.iter().enumerate() {
        append(tile_index, tile.root_height());
    }
    for (tile_index, tile) in tiles.iter().enumerate() {
        for height in 0..tile.root_height() {
            append(tile_index, height);
        }
    }

    propagate_page_weights(&mut levels);
    levels
}

/// For each tile, the index at which each of its levels under the root will start, when added to `levels`.
fn plan_starts(levels: &[Level], tiles: &[CoarseLevels]) -> Vec<Vec<u32>> {
    let mut level_sizes: Vec<u32> = levels.iter().map(|level| level.nodes.len() as u32).collect();
    let mut starts_of_tile = Vec::new();
    for tile in tiles {
        let mut starts = Vec::new();
        for (height, spheres) in tile.levels[..tile.root_height()].iter().enumerate() {
            let level_size = &mut level_sizes[tile.first_level + height];
            starts.push(*level_size);
            *level_size += spheres.len() as u32;
        }
        starts_of_tile.push(starts);
    }
    starts_of_tile
}

/// Adds one coarse level of a tile. The spheres' children start at `first_child` on the level below.
fn append_spheres(level: &mut Level, spheres: &[CoarseSphere], tile: u32, first_child: u32) {
    let last_page = spheres.iter().filter_map(|sphere| sphere.node.child_page).max();
    let page_count = last_page.map_or(0, |last| last + 1);
    let page_weight = (TILE_PAGE_WEIGHT * f32::from(page_count) / spheres.len() as f32).max(1.0);

    let mut next_child = first_child;
    for sphere in spheres {
        let family_end = next_child + u32::from(sphere.family_size);
        level.nodes.push(sphere.node);
        level.tile_links.push(TileLink { tile: Some(tile), tile_page: sphere.node.child_page, page_weight });
        level.child_indices.extend(next_child..family_end);
        level.family_ends.push(level.child_indices.len() as u32);
        next_child = family_end;
    }
}

/// Heavy children fill more pages, so their parent must be heavier too, or its page would have too many children.
fn propagate_page_weights(levels: &mut [Level]) {
    for level_index in 1..levels.len() {
        let (lower_levels, upper_levels) = levels.split_at_mut(level_index);
        let below = &lower_levels[level_index - 1];
        let level = &mut upper_levels[0];
        for sphere in 0..level.nodes.len() {
            let family_weight: f32 =
                level.children(sphere).iter().map(|&child| below.page_weight(child as usize)).sum();
            let link = &mut level.tile_links[sphere];
            link.page_weight = link.page_weight.max(family_weight / FAMILY_MAX as f32);
        }
    }
}
