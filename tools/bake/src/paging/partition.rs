//! Divides weighted items into compact patches that each fit a page.

use impasto_formats::asset::PAGE_NODES_MAX;

use crate::hierarchy::split::{self, Item};

const PAGE_WEIGHT_MAX: f32 = PAGE_NODES_MAX as f32;
/// Pages aim a little lower, which leaves room for each cut between them to miss by a family.
const PAGE_WEIGHT_TARGET: f32 = 0.94 * PAGE_WEIGHT_MAX;

#[derive(Default)]
struct Patch {
    indices: Vec<u32>,
    weight: f32,
}

/// The `index` of each item of each page.
pub fn partition_into_pages(items: &mut [Item]) -> Vec<Vec<u32>> {
    let mut patches = Vec::new();
    if !items.is_empty() {
        let page_count = (split::total_weight(items) / PAGE_WEIGHT_TARGET).ceil() as usize;
        subdivide(items, page_count, &mut patches);
    }
    patches.into_iter().map(|patch| patch.indices).collect()
}

/// Appends the patches of `items`, which should make about `page_count` pages.
fn subdivide(items: &mut [Item], page_count: usize, patches: &mut Vec<Patch>) {
    let weight = split::total_weight(items);
    if items.len() > 1 && (page_count > 1 || weight > PAGE_WEIGHT_MAX) {
        let page_count = page_count.max(2);
        let first_count = page_count / 2;
        let (first, second) = split::by_exact_share(items, first_count as f32 / page_count as f32);
        subdivide(first, first_count, patches);
        subdivide(second, page_count - first_count, patches);
        return;
    }

    // Cuts between heavy items can leave small patches. Joining those bounds the number of pages.
    let fits_last_patch = |last: &mut Patch| last.weight + weight <= PAGE_WEIGHT_MAX;
    let mut patch = patches.pop_if(fits_last_patch).unwrap_or_default();
    patch.indices.extend(items.iter().map(|item| item.index));
    patch.weight += weight;
    patches.push(patch);
}
