//! Cuts a hierarchy into pages.
//!
//! Pages form a tree of their own: the children of one page's spheres fill a few pages of the level
//! below, each a compact patch, so a close-up loads little beyond what it shows.

use impasto_formats::asset::{Family, Manifest, Node, PAGE_NODES_MAX, PackedPage, PageRef, PageStack};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::hierarchy::Level;
use crate::hierarchy::split::{self, Item};
use crate::math::{Box3, Place, middle};

/// Leaves room for the cuts between pages to miss by a family each.
const PAGE_FILL: f32 = 0.94 * PAGE_NODES_MAX as f32;

/// A page that has been written, and the box around it and all beneath it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Written {
    pub page: PageRef,
    bounds: Box3<f64>,
}

#[derive(Default)]
struct Plan {
    /// Spheres of the level above.
    parents: Vec<u32>,
    /// Their children, each with the child page that holds its own.
    entries: Vec<(u32, Option<u8>)>,
    /// The child pages: first so many planned ones, then those that tiles wrote.
    planned: usize,
    stored: Vec<Written>,
}

/// Writes the pages of one tile, or those over all the tiles.
pub struct Pager<'a> {
    pub manifest: &'a Manifest,
    pub levels: &'a [Level],
    /// The pages under each tile's crown, when `levels` has grafts.
    pub stored: &'a [Vec<Written>],
    pub stack: PageStack,
    pub count: u64,
}

impl Pager<'_> {
    /// Writes all that lies under `spheres` of `level`, which will share a page. Returns that page's
    /// children, and which of them each sphere names.
    pub fn write_under(&mut self, level: usize, spheres: &[u32]) -> (Vec<Written>, Vec<Option<u8>>) {
        let mut plans =
            vec![vec![Plan { entries: spheres.iter().map(|&node| (node, None)).collect(), ..Plan::default() }]];
        for number in (0..=level).rev() {
            let below =
                plans[level - number].par_iter_mut().flat_map_iter(|plan| self.plan_children(plan, number)).collect();
            plans.push(below);
        }
        let mut written = Vec::new();
        for number in 0..level {
            let plans = &plans[level - number];
            let packed: Vec<_> = plans.par_iter().map(|plan| self.pack(plan, number)).collect();
            let mut below = std::mem::take(&mut written).into_iter();
            for (plan, (page, bounds)) in plans.iter().zip(packed) {
                let children: Vec<_> = below.by_ref().take(plan.planned).chain(plan.stored.iter().copied()).collect();
                written.push(self.push(page, bounds, &children));
            }
        }
        written.extend(&plans[0][0].stored);
        (written, plans[0][0].entries.iter().map(|(_, child_page)| *child_page).collect())
    }

    /// Writes every page, and returns the root.
    pub fn write_all(&mut self) -> PageRef {
        let level = self.levels.len() - 1;
        let (children, child_pages) = self.write_under(level, &[0]);
        let root = [Node { child_page: child_pages[0], ..self.levels[level].nodes[0] }];
        let page = PackedPage::new(self.manifest, level as u8, [Family { parent: None, children: &root }].into_iter());
        self.push(page, self.bounds(&root, level), &children).page
    }

    fn push(&mut self, page: PackedPage, own: Box3<f64>, children: &[Written]) -> Written {
        let bounds = children.iter().map(|child| child.bounds).fold(own, Box3::union);
        let children: Vec<PageRef> = children.iter().map(|child| child.page).collect();
        let radius = ((bounds.extent().norm() / 2.0) as f32).next_up();
        self.count += 1;
        Written { page: self.stack.push(page, bounds.centre().into(), radius, &children), bounds }
    }

    fn plan_children(&self, plan: &mut Plan, number: usize) -> Vec<Plan> {
        let level = &self.levels[number];
        let tile = |node: u32| level.grafts.get(node as usize).and_then(|graft| graft.tile);
        let load = |child: &u32| self.levels[number - 1].grafts.get(*child as usize).map_or(1.0, |graft| graft.load);
        let origin = middle(plan.entries.iter().map(|&(node, _)| level.nodes[node as usize].centre));
        let mut bundles: Vec<_> =
            plan.entries.chunk_by_mut(|a, b| tile(a.0).is_some() && tile(a.0) == tile(b.0)).collect();
        let item = |(index, bundle): (usize, &&mut [(u32, _)])| {
            let weight = bundle.iter().flat_map(|&(node, _)| level.children(node as usize)).map(load).sum();
            let centre = level.nodes[bundle[bundle.len() / 2].0 as usize].centre;
            Item::new((Place::from(centre) - origin).cast(), weight, index as u32)
        };
        let mut items: Vec<Item> = bundles.iter().enumerate().map(item).filter(|item| item.weight > 0.0).collect();

        let mut pages = Vec::new();
        for mut patch in patches(&mut items) {
            patch.sort_unstable();
            let mut page = Plan::default();
            for bundle in patch {
                for (node, child_page) in
                    bundles[bundle as usize].iter_mut().filter(|(node, _)| !level.children(*node as usize).is_empty())
                {
                    *child_page = Some(pages.len() as u8);
                    page.parents.push(*node);
                    page.entries.extend(level.children(*node as usize).iter().map(|&child| (child, None)));
                }
            }
            pages.push(page);
        }
        plan.planned = pages.len();
        for bundle in bundles {
            let stored_page = |node: u32| level.grafts.get(node as usize).and_then(|graft| graft.stored_page);
            if let Some(tile) =
                tile(bundle[0].0).filter(|_| bundle.iter().any(|&(node, _)| stored_page(node).is_some()))
            {
                let first = (plan.planned + plan.stored.len()) as u8;
                bundle
                    .iter_mut()
                    .for_each(|(node, child_page)| *child_page = stored_page(*node).map(|page| first + page));
                plan.stored.extend(&self.stored[tile as usize]);
            }
        }
        pages
    }

    fn pack(&self, plan: &Plan, number: usize) -> (PackedPage, Box3<f64>) {
        let (level, above) = (&self.levels[number], &self.levels[number + 1]);
        let nodes: Vec<Node> =
            plan.entries.iter().map(|&(node, child_page)| Node { child_page, ..level.nodes[node as usize] }).collect();
        let mut rest = nodes.as_slice();
        let family = |&parent: &u32| {
            let children = rest.split_off(..above.children(parent as usize).len())?;
            Some(Family { parent: Some(&above.nodes[parent as usize]), children })
        };
        (
            PackedPage::new(self.manifest, number as u8, plan.parents.iter().filter_map(family)),
            self.bounds(&nodes, number),
        )
    }

    /// The margins cover the player's larger discs, and the rounding of the centres.
    fn bounds(&self, nodes: &[Node], level: usize) -> Box3<f64> {
        let balls = nodes.iter().map(|node| Box3::ball(node.centre.into(), 2.0 * f64::from(node.radius)));
        balls.fold(Box3::empty(), Box3::union).widened(f64::from(self.manifest.spacing_at(level as u8)) / 8.0)
    }
}

/// The numbers of `items`, in compact patches that each fit a page.
fn patches(items: &mut [Item]) -> Vec<Vec<u32>> {
    fn cut(items: &mut [Item], count: usize, patches: &mut Vec<(Vec<u32>, f32)>) {
        let weight = split::total_weight(items);
        if items.len() > 1 && (count > 1 || weight > PAGE_NODES_MAX as f32) {
            let count = count.max(2);
            let (first, second) = split::by_exact_share(items, (count / 2) as f32 / count as f32);
            cut(first, count / 2, patches);
            return cut(second, count - count / 2, patches);
        }
        // Cuts between heavy items can leave small patches. Joining those bounds the number of pages.
        if patches.last().is_none_or(|(_, last)| last + weight > PAGE_NODES_MAX as f32) {
            patches.push((Vec::new(), 0.0));
        }
        if let Some((numbers, last)) = patches.last_mut() {
            numbers.extend(items.iter().map(|item| item.index));
            *last += weight;
        }
    }
    let mut patches = Vec::new();
    if !items.is_empty() {
        cut(items, (split::total_weight(items) / PAGE_FILL).ceil() as usize, &mut patches);
    }
    patches.into_iter().map(|(numbers, _)| numbers).collect()
}
