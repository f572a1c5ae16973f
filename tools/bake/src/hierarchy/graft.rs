//! Joins the hierarchies of the tiles into one.
//!
//! A tile writes the pages of its fine levels itself. Its coarse levels would make tiny pages, so it
//! hands them over as its crown, and the crowns of many tiles share pages.

use impasto_formats::asset::{FAMILY_MAX, Node};
use serde::{Deserialize, Serialize};

use super::Level;

/// The most spheres on a level of a crown.
const CROWN_NODES_MAX: usize = 512;
/// A page that a tile wrote takes as much of its parent page's room as the spheres that could fill it.
const STORED_PAGE_LOAD: f32 = 128.0;

/// The coarse levels of a tile, each in the order in which a walk down the families meets it.
#[derive(Serialize, Deserialize)]
pub struct Crown {
    pub first_level: usize,
    /// Each sphere with the size of its family. Those of the first level name the tile's pages instead.
    pub levels: Vec<Vec<(Node, u8)>>,
}

/// What paging must know of a sphere over the tiles.
#[derive(Clone, Copy)]
pub struct Graft {
    /// The spheres of one tile must share a page, since they have child pages in common.
    pub tile: Option<u32>,
    /// Which page of that tile holds its children.
    pub stored_page: Option<u8>,
    /// The room that it takes in a page: 1, or more so that the page has few enough child pages.
    pub load: f32,
}

impl Crown {
    /// Also gives the numbers of its first level's spheres. `regions` has the model's number for each of the tile's.
    pub fn of(levels: &[Level], regions: &[u32]) -> (Self, Vec<u32>) {
        let first_level = levels.iter().rposition(|level| level.nodes.len() > CROWN_NODES_MAX).map_or(0, |l| l + 1);
        let (mut crown, mut order) = (Vec::new(), vec![0]);
        for (number, level) in levels.iter().enumerate().skip(first_level).rev() {
            let children = |node: &u32| if number == first_level { &[][..] } else { level.children(*node as usize) };
            let sphere = |node: Node| Node { region: regions[node.region as usize], ..node };
            crown.insert(
                0,
                order.iter().map(|node| (sphere(level.nodes[*node as usize]), children(node).len() as u8)).collect(),
            );
            if number > first_level {
                order = order.iter().flat_map(children).copied().collect();
            }
        }
        (Self { first_level, levels: crown }, order)
    }

    fn root_level(&self) -> usize {
        self.first_level + self.levels.len() - 1
    }
}

/// One hierarchy over the roots of `crowns`, with each crown under its root.
pub fn join(crowns: Vec<Crown>, finest: f32, is_oriented: bool) -> Vec<Level> {
    let mut roots = vec![Vec::new(); crowns.iter().map(Crown::root_level).max().map_or(0, |level| level + 1)];
    crowns.iter().for_each(|crown| roots[crown.root_level()].push(crown.levels[crown.levels.len() - 1][0].0));
    let mut levels = super::build(roots, None, finest, is_oriented);
    // On each level the roots follow the new parents, in the order of their tiles. Taking them off and
    // adding them again, before any other sphere of a crown, leaves them their numbers.
    let mut next_spheres: Vec<u32> = levels.iter().map(|level| level.nodes.len() as u32).collect();
    for level in &mut levels {
        level.nodes.truncate(level.family_ends.len());
        level.grafts = vec![Graft { tile: None, stored_page: None, load: 1.0 }; level.nodes.len()];
    }
    let mut reserve = |(level, spheres): (usize, &Vec<_>)| {
        next_spheres[level] += spheres.len() as u32;
        next_spheres[level] - spheres.len() as u32
    };
    let under_root =
        |crown: &Crown| (crown.first_level..crown.root_level()).zip(&crown.levels).map(&mut reserve).collect();
    let firsts: Vec<Vec<u32>> = crowns.iter().map(under_root).collect();
    for are_roots in [true, false] {
        for (tile, (crown, firsts)) in (0..).zip(crowns.iter().zip(&firsts)) {
            for height in (0..crown.levels.len()).filter(|&height| (height == firsts.len()) == are_roots) {
                let first_child = height.checked_sub(1).map_or(0, |below| firsts[below]);
                append(&mut levels[crown.first_level + height], &crown.levels[height], tile, first_child);
            }
        }
    }
    for above in 1..levels.len() {
        let [.., below, level] = &mut levels[..=above] else { continue };
        for node in 0..level.nodes.len() {
            let family: f32 = level.children(node).iter().map(|&child| below.grafts[child as usize].load).sum();
            level.grafts[node].load = level.grafts[node].load.max(family / FAMILY_MAX as f32);
        }
    }
    levels
}

/// Adds one level of a crown, whose children are numbered from `next_child` on.
fn append(level: &mut Level, spheres: &[(Node, u8)], tile: u32, mut next_child: u32) {
    let pages = spheres.iter().filter_map(|(node, _)| node.child_page).max().map_or(0, |page| page + 1);
    let load = (STORED_PAGE_LOAD * f32::from(pages) / spheres.len() as f32).max(1.0);
    for &(node, family_size) in spheres {
        level.nodes.push(node);
        level.grafts.push(Graft { tile: Some(tile), stored_page: node.child_page, load });
        level.members.extend(next_child..next_child + u32::from(family_size));
        level.family_ends.push(level.members.len() as u32);
        next_child += u32::from(family_size);
    }
}
