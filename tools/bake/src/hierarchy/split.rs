//! Covariance splitting (Pauly et al. 2002, "Efficient Simplification of Point-Sampled Surfaces"): a set is cut
//! across its axis of greatest spread.
//!
//! We cut by weight rather than at the mean, so that the final pieces come out equal.

use crate::math::{Tensor, Vec3, percentile, subsample};

/// Sets up to this size are sorted, for an exact cut. Larger ones are cut by count.
const SORTED_ITEMS_MAX: usize = 24;
/// Most sets are far smaller still, and get a shorter sort.
const TINY_ITEMS_MAX: usize = 8;
/// Sets over this size are cut where a sample of them says, which takes one pass.
const SELECTED_ITEMS_MAX: usize = 96;
/// This many items tell the axis of a large set well enough.
const SAMPLE_ITEMS: usize = 24;

/// Something to be grouped: a sphere, or the spheres whose children must share a page.
#[derive(Clone, Copy, Default)]
pub struct Item {
    pub position: Vec3,
    pub weight: f32,
    /// The caller's number for the item.
    pub index: u32,
    pub color: [u8; 3],
    /// The item's coordinate along the axis of the current cut.
    pub(super) projection: f32,
}

impl Item {
    pub fn new(position: Vec3, weight: f32, index: u32) -> Self {
        Self { position, weight, index, ..Self::default() }
    }

    /// An integer that sorts as `projection` does.
    fn sort_key(&self) -> i32 {
        // Negative floats sort in the reverse order of their bits, so all their bits but the sign are flipped.
        let bits = self.projection.to_bits() as i32;
        bits ^ ((bits >> 31) & i32::MAX)
    }
}

pub type Halves<'a> = (&'a mut [Item], &'a mut [Item]);

pub fn total_weight(items: &[Item]) -> f32 {
    // Short sums lose nothing to rounding in `f32`, and can run side by side.
    let chunk_weight = |chunk: &[Item]| f64::from(chunk.iter().map(|item| item.weight).sum::<f32>());
    items.chunks(8).map(chunk_weight).sum::<f64>() as f32
}

/// Sets the `projection` of each item, along the major axis of the items' values.
fn project(items: &mut [Item], value_of: impl Fn(&Item) -> Vec3) {
    let origin = value_of(&items[0]);
    let mut sum = Vec3::zeros();
    let mut outer_products = Tensor::default();
    let mut count = 0.0;
    for item in subsample(items, SAMPLE_ITEMS) {
        let offset = value_of(item) - origin;
        sum += offset;
        outer_products = outer_products + Tensor::outer(offset, 1.0);
        count += 1.0;
    }
    let scatter = outer_products + Tensor::outer(sum, -1.0 / count);
    let axis = scatter.major_axis();
    for item in items {
        item.projection = (value_of(item) - origin).dot(&axis);
    }
}

fn sort_by_projection(items: &mut [Item]) {
    if items.len() <= TINY_ITEMS_MAX {
        rank_sort::<TINY_ITEMS_MAX>(items);
    } else if items.len() <= SORTED_ITEMS_MAX {
        rank_sort::<SORTED_ITEMS_MAX>(items);
    } else {
        items.sort_unstable_by_key(Item::sort_key);
    }
}

/// Sorts up to `CAPACITY` items by counting how many lie before each, which has no branch to mispredict.
fn rank_sort<const CAPACITY: usize>(items: &mut [Item]) {
    // The low bits of a key are replaced by its item's slot, so that no two keys are equal.
    const SLOT_MASK: i32 = 31;
    let mut keys = [i32::MAX; CAPACITY];
    for (slot, (key, item)) in keys.iter_mut().zip(&*items).enumerate() {
        *key = (item.sort_key() & !SLOT_MASK) | slot as i32;
    }
    let mut unsorted = [Item::default(); CAPACITY];
    unsorted[..items.len()].copy_from_slice(items);
    for (key, item) in keys.iter().zip(&unsorted[..items.len()]) {
        let rank: u32 = keys.iter().map(|other| u32::from(other < key)).sum();
        items[rank as usize] = *item;
    }
}

/// Cuts two or more items so that the first half has about `share` of their weight.
pub fn by_share(items: &mut [Item], share: f32) -> Halves<'_> {
    if items.len() <= SORTED_ITEMS_MAX {
        return by_exact_share(items, share);
    }
    project(items, |item| item.position);
    if items.len() > SELECTED_ITEMS_MAX {
        let pivot = percentile(subsample(items, SAMPLE_ITEMS).map(|item| item.projection), share);
        let cut = partition(items, pivot);
        // Many equal projections can leave the first half nearly empty.
        if cut > items.len() / 8 {
            return items.split_at_mut(cut);
        }
    }
    let cut = (items.len() as f32 * share) as usize;
    items.select_nth_unstable_by_key(cut, Item::sort_key);
    items.split_at_mut(cut)
}

/// Moves the items that project below `pivot` to the front, without a branch, and returns their count.
fn partition(items: &mut [Item], pivot: f32) -> usize {
    let mut cut = 0;
    for next in 0..items.len() {
        items.swap(cut, next);
        cut += usize::from(items[cut].projection < pivot);
    }
    cut
}

/// Like [`by_share`], but never off by more than one item's weight.
pub fn by_exact_share(items: &mut [Item], share: f32) -> Halves<'_> {
    project(items, |item| item.position);
    sort_by_projection(items);
    let mut remaining_weight = total_weight(items) * share;
    let mut cut = 0;
    for item in items.iter() {
        remaining_weight -= item.weight;
        let mostly_fits = remaining_weight > -item.weight / 2.0;
        if !mostly_fits {
            break;
        }
        cut += 1;
    }
    items.split_at_mut(cut.clamp(1, items.len() - 1))
}

/// Cuts two or more items at the widest gap in a value, such as their position, colour or normal.
pub fn at_widest_gap(items: &mut [Item], value_of: impl Fn(&Item) -> Vec3) -> Halves<'_> {
    project(items, value_of);
    sort_by_projection(items);
    // Gaps near the middle count for more, so that an even row is halved rather than peeled.
    let weighted_gap = |cut: usize| {
        let smaller_half = cut.min(items.len() - cut);
        (items[cut].projection - items[cut - 1].projection) * (smaller_half as f32).sqrt()
    };
    let cut = (1..items.len()).max_by(|&a, &b| weighted_gap(a).total_cmp(&weighted_gap(b))).unwrap_or(1);
    items.split_at_mut(cut)
}
