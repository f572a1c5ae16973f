//! Cuts a hierarchy into pages.
//!
//! Pages form a tree of their own: the children of one page's spheres fill a few pages of the level
//! below, each a compact patch, so a close-up loads little beyond what it shows.

use impasto_formats::asset::{Family, Manifest, Node, PAGE_NODES_MAX, PackedPage, PageRef, PageStack};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::hierarchy::Level;
use crate::hierarchy::split::{self, Item};
use crate::math::{Box3, Place, aligned, middle};

/// Leaves room for the cuts between pages to miss by a family each.
const PAGE_FILL: f32 = 0.94 * PAGE_NODES_MAX as f32;

/// A page that has been written, and the box around it and all beneath it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Written {
    pub page: PageRef,
    bounds: Box3<f64>,
}

/// The spheres of one page.
#[derive(Default)]
struct Sheet {
    /// Their numbers on their level.
    numbers: Vec<u32>,
    nodes: Vec<Node>,
}

/// A page that is compressed but has no place yet, and its children.
struct Packed {
    page: PackedPage,
    bounds: Box3<f64>,
    children: Children,
}

/// First those that were packed here, then those that tiles wrote.
#[derive(Default)]
struct Children {
    packed: Vec<Packed>,
    stored: Vec<Written>,
}

/// Writes the pages of one tile, or those over all the tiles.
pub struct Pager<'a> {
    pub manifest: &'a Manifest,
    pub levels: &'a [Level],
    pub origin: Origin<'a>,
    pub stack: PageStack,
    pub count: u64,
}

/// What the levels were built from.
pub enum Origin<'a> {
    /// The leaves of a tile, of which one in `survey_stride` was surveyed. They number their regions
    /// within the tile, and `regions` gives the model's numbers.
    Leaves { survey_stride: usize, regions: &'a [u32] },
    /// The crowns of all tiles, with the pages under each.
    Crowns(&'a [Vec<Written>]),
}

impl Pager<'_> {
    /// Writes all that lies under some spheres of `level`, which will share a page. Returns that page's
    /// children, and the spheres, which name them.
    pub fn write_under(&mut self, level: usize, numbers: Vec<u32>) -> (Vec<Written>, Vec<Node>) {
        let mut sheet = self.sheet(level, numbers);
        let Children { packed, stored } = self.pack_children(level, &mut sheet);
        ([self.write_level(packed), stored].concat(), sheet.nodes)
    }

    /// Writes every page, and returns the root.
    pub fn write_all(&mut self) -> PageRef {
        let level = self.levels.len() - 1;
        let (children, root) = self.write_under(level, vec![0]);
        let page = PackedPage::new(self.manifest, level as u8, [Family { parent: None, children: &root }].into_iter());
        self.push(page, self.bounds(&root, level), &children).page
    }

    /// Writes pages of one level, after all the finer ones beneath them.
    fn write_level(&mut self, mut pages: Vec<Packed>) -> Vec<Written> {
        let counts: Vec<usize> = pages.iter().map(|page| page.children.packed.len()).collect();
        let below: Vec<Packed> = pages.iter_mut().flat_map(|page| std::mem::take(&mut page.children.packed)).collect();
        let mut below = if below.is_empty() { Vec::new() } else { self.write_level(below) }.into_iter();
        let write = |(Packed { page, bounds, children }, count): (Packed, usize)| {
            self.push(page, bounds, &below.by_ref().take(count).chain(children.stored).collect::<Vec<_>>())
        };
        pages.into_iter().zip(counts).map(write).collect()
    }

    fn push(&mut self, page: PackedPage, own: Box3<f64>, children: &[Written]) -> Written {
        let bounds = children.iter().map(|child| child.bounds).fold(own, Box3::union);
        let children: Vec<PageRef> = children.iter().map(|child| child.page).collect();
        let radius = ((bounds.extent().norm() / 2.0) as f32).next_up();
        self.count += 1;
        Written { page: self.stack.push(page, bounds.centre().into(), radius, &children), bounds }
    }

    fn sheet(&self, level: usize, numbers: Vec<u32>) -> Sheet {
        let mut nodes: Vec<Node> = numbers.iter().map(|&number| self.levels[level].nodes[number as usize]).collect();
        if let Origin::Leaves { regions, .. } = self.origin {
            nodes.iter_mut().for_each(|node| node.region = regions[node.region as usize]);
        }
        Sheet { numbers, nodes }
    }

    /// Packs all that lies under `sheet`, and tells its spheres where their children went.
    fn pack_children(&self, level: usize, sheet: &mut Sheet) -> Children {
        let (spheres, Sheet { numbers, nodes }) = (&self.levels[level], &mut *sheet);
        let graft = |place: usize| spheres.grafts.get(numbers[place] as usize);
        let (tile, family) = (
            |place| graft(place).and_then(|graft| graft.tile),
            |place: usize| spheres.children(numbers[place] as usize),
        );
        let places: Vec<usize> =
            (0..numbers.len()).filter(|&place| !family(place).is_empty() || graft(place).is_some()).collect();
        let bundles: Vec<&[usize]> = places.chunk_by(|&a, &b| tile(a).is_some() && tile(a) == tile(b)).collect();

        let load = |child: &u32| self.levels[level - 1].grafts.get(*child as usize).map_or(1.0, |graft| graft.load);
        let origin = middle(nodes.iter().step_by(64).map(|node| node.centre));
        let item = |(index, bundle): (usize, &&[usize])| {
            let centre = Place::from(nodes[bundle[bundle.len() / 2]].centre);
            Item::new(
                (centre - origin).cast(),
                bundle.iter().flat_map(|&place| family(place)).map(load).sum(),
                index as u32,
            )
        };
        let mut items: Vec<Item> = bundles.iter().enumerate().map(item).filter(|item| item.weight > 0.0).collect();
        let parents_of = |mut patch: Vec<u32>| {
            patch.sort_unstable();
            patch
                .iter()
                .flat_map(|&bundle| bundles[bundle as usize])
                .copied()
                .filter(|&place| !family(place).is_empty())
                .collect()
        };
        let pages: Vec<Vec<usize>> = patches(&mut items).into_iter().map(parents_of).collect();

        let (mut child_pages, mut stored) = (vec![None; nodes.len()], Vec::new());
        (0..).zip(&pages).for_each(|(page, parents)| parents.iter().for_each(|&place| child_pages[place] = Some(page)));
        let stored_page = |place: usize| graft(place).and_then(|graft| graft.stored_page);
        for bundle in bundles.iter().filter(|bundle| bundle.iter().any(|&place| stored_page(place).is_some())) {
            if let (Origin::Crowns(under), Some(tile)) = (&self.origin, tile(bundle[0])) {
                let first = (pages.len() + stored.len()) as u8;
                bundle.iter().for_each(|&place| child_pages[place] = stored_page(place).map(|page| first + page));
                stored.extend(&under[tile as usize]);
            }
        }
        nodes.iter_mut().zip(child_pages).for_each(|(node, child_page)| node.child_page = child_page);
        Children { packed: pages.par_iter().map(|parents| self.pack(level - 1, sheet, parents)).collect(), stored }
    }

    /// Packs the children of the spheres at `parents` in `above`.
    fn pack(&self, level: usize, above: &Sheet, parents: &[usize]) -> Packed {
        let family = |place: usize| self.levels[level + 1].children(above.numbers[place] as usize);
        let mut sheet = self.sheet(level, parents.iter().flat_map(|&place| family(place)).copied().collect());
        if let Origin::Leaves { survey_stride, .. } = self.origin {
            let mut children = sheet.nodes.iter_mut();
            for &place in parents {
                let leaves = usize::from(self.levels[level + 1].leaves_under(above.numbers[place] as usize));
                let settle = |child| settle(child, &above.nodes[place], self.manifest, 2 * leaves <= 3 * survey_stride);
                children.by_ref().take(family(place).len()).for_each(settle);
            }
        }
        let (children, mut rest) = (self.pack_children(level, &mut sheet), sheet.nodes.as_slice());
        let family = |&place: &usize| {
            Some(Family { parent: Some(&above.nodes[place]), children: rest.split_off(..family(place).len())? })
        };
        let page = PackedPage::new(self.manifest, level as u8, parents.iter().filter_map(family));
        Packed { page, bounds: self.bounds(&sheet.nodes, level), children }
    }

    /// The margins cover the player's larger discs, and the rounding of the centres.
    fn bounds(&self, nodes: &[Node], level: usize) -> Box3<f64> {
        let balls = nodes.iter().map(|node| Box3::ball(node.centre.into(), 2.0 * f64::from(node.radius)));
        balls.fold(Box3::empty(), Box3::union).widened(f64::from(self.manifest.spacing_at(level as u8)) / 4.0)
    }
}

/// Takes out of a child what costs bytes and shows in no picture. It gets its parent's signs where signs
/// mean nothing, and its surveyed fields too under a parent of about one surveyed point.
fn settle(child: &mut Node, parent: &Node, manifest: &Manifest, inherits: bool) {
    if manifest.picture.is_none() {
        child.direction = aligned(child.direction.into(), &parent.direction.into()).into();
    }
    if manifest.is_scan {
        child.normal = aligned(child.normal.into(), &parent.normal.into()).into();
    }
    if inherits {
        (child.direction, child.openness) = (parent.direction, parent.openness);
        (child.curvature, child.j) = (parent.curvature, parent.j);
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
