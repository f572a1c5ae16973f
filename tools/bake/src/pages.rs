//! Cuts the hierarchy into pages, and names each family's heir.
//!
//! Pages form a tree of their own: the children of one page's spheres fill a few pages of the level
//! below, each a compact patch, so a close-up loads little beyond what it shows.

use impasto_formats::asset::{AssetWriter, Node, PAGE_NODES_MAX, Page, PageRef};
use rayon::prelude::*;

use crate::Progress;
use crate::hierarchy::Level;
use crate::hierarchy::split::{self, Item};
use crate::math::{Box3, V3};

/// Leaves room for the cuts between pages to miss by a family each.
const PAGE_FILL: f32 = 0.94 * PAGE_NODES_MAX as f32;

#[derive(Clone, Copy)]
struct Entry {
    node: u32,
    rank: u8,
    child_page: Option<u8>,
    /// Where its stroke lies: at its own centre, or for an heir where its parent's did.
    anchor: V3,
}

struct Plan {
    entries: Vec<Entry>,
    child_pages: usize,
}

pub fn write(levels: &[Level], writer: &mut AssetWriter, progress: &dyn Progress) {
    let (mut references, mut bounds) = (Vec::<PageRef>::new(), Vec::<Box3>::new());
    for (number, (level, plans)) in levels.iter().zip(plan(levels).into_iter().rev()).enumerate() {
        let starts: Vec<usize> =
            plans.iter().scan(0, |next, plan| Some(std::mem::replace(next, *next + plan.child_pages))).collect();
        let encode = |(plan, start): (&Plan, &usize)| {
            let children = *start..start + plan.child_pages;
            let (page, bounds) = fill(plan, level, &references[children.clone()], &bounds[children]);
            progress.advance(page.nodes.len() as u64);
            (writer.encode(&page, number as u8, bounds.extent().norm() / 2.0), bounds)
        };
        let encoded;
        (encoded, bounds) = plans.par_iter().zip(&starts).map(encode).unzip();
        references = writer.push_level(encoded);
    }
}

/// The pages of each level, coarsest level first, with each page's children in a row.
fn plan(levels: &[Level]) -> Vec<Vec<Plan>> {
    let anchor = levels[levels.len() - 1].nodes[0].centre.into();
    let mut plans =
        vec![vec![Plan { entries: vec![Entry { node: 0, rank: 0, child_page: None, anchor }], child_pages: 0 }]];
    for (above, pair) in levels.windows(2).rev().enumerate() {
        let below =
            plans[above].par_iter_mut().flat_map_iter(|plan| plan_children(plan, &pair[1], &pair[0].nodes)).collect();
        plans.push(below);
    }
    plans
}

fn plan_children(plan: &mut Plan, level: &Level, below: &[Node]) -> Vec<Plan> {
    let parent = |(index, entry): (usize, &Entry)| {
        Item::new(
            level.nodes[entry.node as usize].centre,
            level.children(entry.node as usize).len() as f32,
            index as u32,
        )
    };
    let mut parents: Vec<Item> = plan.entries.iter().enumerate().map(parent).filter(|item| item.weight > 0.0).collect();
    let count = (split::total_weight(&parents) / PAGE_FILL).ceil() as usize;
    let mut pages = Vec::with_capacity(count);
    for (page, patch) in patches(&mut parents, count).into_iter().enumerate() {
        patch.sort_unstable_by_key(|parent| parent.index);
        let mut entries = Vec::with_capacity(PAGE_NODES_MAX);
        for parent in patch {
            let parent = &mut plan.entries[parent.index as usize];
            parent.child_page = Some(page as u8);
            push_family(&mut entries, level.children(parent.node as usize), below, parent.anchor);
        }
        pages.push(Plan { entries, child_pages: 0 });
    }
    plan.child_pages = count;
    pages
}

fn patches(parents: &mut [Item], count: usize) -> Vec<&mut [Item]> {
    if count <= 1 {
        return std::iter::once(parents).take(count).collect();
    }
    let (first, second) = split::by_exact_share(parents, (count / 2) as f32 / count as f32);
    patches(first, count / 2).into_iter().chain(patches(second, count - count / 2)).collect()
}

/// The heir, the paper's G, is the child nearest its parent's stroke. Each later sibling is the one
/// farthest from the strokes so far, which keeps strokes even while a family is partly drawn.
fn push_family(entries: &mut Vec<Entry>, children: &[u32], below: &[Node], anchor: V3) {
    let start = entries.len();
    entries.extend(children.iter().map(|&node| Entry {
        node,
        rank: 0,
        child_page: None,
        anchor: below[node as usize].centre.into(),
    }));
    let family = &mut entries[start..];
    for rank in 0..family.len() {
        let merit = |entry: &Entry| match rank {
            0 => -(entry.anchor - anchor).norm_squared(),
            _ => family[..rank]
                .iter()
                .map(|placed| (entry.anchor - placed.anchor).norm_squared())
                .fold(f32::MAX, f32::min),
        };
        let merits = (rank..family.len()).map(|index| (merit(&family[index]), index));
        family.swap(rank, merits.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(rank, |best| best.1));
        family[rank].rank = rank as u8;
        family[0].anchor = anchor;
    }
}

/// The page that `plan` describes, and the box around it and all beneath it.
fn fill(plan: &Plan, level: &Level, children: &[PageRef], child_bounds: &[Box3]) -> (Page, Box3) {
    let node =
        |entry: &Entry| Node { rank: entry.rank, child_page: entry.child_page, ..level.nodes[entry.node as usize] };
    let mut nodes: Vec<Node> = plan.entries.iter().map(node).collect();
    // Twice the radius covers the player's larger discs, and the rounding of the centres.
    let balls = nodes.iter().map(|node| Box3::ball(node.centre.into(), 2.0 * node.radius));
    let bounds = balls.chain(child_bounds.iter().copied()).fold(Box3::EMPTY, Box3::union);
    let origin = bounds.centre();
    nodes.iter_mut().for_each(|node| node.centre = (V3::from(node.centre) - origin).into());
    (Page { origin: origin.cast().into(), nodes, children: children.to_vec() }, bounds)
}
