//! Covariance splitting (Pauly et al. 2002): cut a set across its axis of greatest spread.
//!
//! The cut falls by weight rather than at the mean, so that the final pieces come out equal.

use crate::math::{Tensor, V3, percentile, sparse};

/// Sets up to this size are sorted, for an exact cut. Larger ones are cut by count.
const SORTED_MAX: usize = 24;
/// Sets over this size are cut where a sample of them says, which takes one pass.
const SELECTED_MAX: usize = 96;
/// This many points tell the axis of a large set well enough.
const AXIS_SAMPLE: usize = 24;

#[derive(Clone, Copy, Default)]
pub struct Item {
    pub position: V3,
    pub weight: f32,
    pub index: u32,
    pub color: [u8; 3],
    /// Its place along the axis of the current cut.
    pub(super) key: f32,
}

impl Item {
    pub fn new(position: V3, weight: f32, index: u32) -> Self {
        Self { position, weight, index, ..Self::default() }
    }
}

pub type Halves<'a> = (&'a mut [Item], &'a mut [Item]);

pub fn total_weight(items: &[Item]) -> f32 {
    // Short sums lose nothing to rounding, and can run side by side.
    items.chunks(8).map(|items| f64::from(items.iter().map(|item| item.weight).sum::<f32>())).sum::<f64>() as f32
}

/// Sets each key to its item's place along the major axis of their `value`s.
fn project(items: &mut [Item], value: impl Fn(&Item) -> V3) {
    let origin = value(&items[0]);
    let (mut sum, mut squares, mut count) = (V3::zeros(), Tensor::default(), 0.0);
    for offset in sparse(items, AXIS_SAMPLE).map(|item| value(item) - origin) {
        (sum, squares, count) = (sum + offset, squares + Tensor::line(offset, 1.0), count + 1.0);
    }
    let axis = (squares + Tensor::line(sum, -1.0 / count)).major_axis();
    items.iter_mut().for_each(|item| item.key = (value(item) - origin).dot(&axis));
}

/// Sorts a few items by counting how many lie before each, which has no branch to mispredict.
fn sort(items: &mut [Item]) {
    if items.len() > SORTED_MAX {
        return items.sort_unstable_by_key(rank_key);
    }
    if items.len() <= SORTED_MAX / 3 {
        sort_by_counting::<{ SORTED_MAX / 3 }>(items)
    } else {
        sort_by_counting::<SORTED_MAX>(items)
    }
}

fn sort_by_counting<const N: usize>(items: &mut [Item]) {
    let (mut keys, mut unsorted) = ([i32::MAX; N], [Item::default(); N]);
    unsorted[..items.len()].copy_from_slice(items);
    (0..).zip(&mut keys).zip(&*items).for_each(|((place, key), item)| *key = rank_key(item) & !31 | place);
    for (key, item) in keys.iter().zip(&unsorted[..items.len()]) {
        items[keys.iter().map(|other| u32::from(other < key)).sum::<u32>() as usize] = *item;
    }
}

/// An integer that sorts as the key does.
fn rank_key(item: &Item) -> i32 {
    let bits = item.key.to_bits() as i32;
    bits ^ (bits >> 31) & i32::MAX
}

/// Cuts two or more items so that the first part has about `share` of their weight.
pub fn by_share(items: &mut [Item], share: f32) -> Halves<'_> {
    if items.len() <= SORTED_MAX {
        return by_exact_share(items, share);
    }
    project(items, |item| item.position);
    if items.len() > SELECTED_MAX {
        let pivot = percentile(sparse(items, AXIS_SAMPLE).map(|item| item.key), share);
        let mut cut = 0;
        for next in 0..items.len() {
            items.swap(cut, next);
            cut += usize::from(items[cut].key < pivot);
        }
        // Many equal keys can leave a side nearly empty.
        if cut > items.len() / 8 {
            return items.split_at_mut(cut);
        }
    }
    let cut = (items.len() as f32 * share) as usize;
    items.select_nth_unstable_by_key(cut, rank_key);
    items.split_at_mut(cut)
}

/// Like [`by_share`], but never off by more than one item's weight.
pub fn by_exact_share(items: &mut [Item], share: f32) -> Halves<'_> {
    project(items, |item| item.position);
    sort(items);
    let mut remaining = total_weight(items) * share;
    let fits = |item: &&Item| {
        remaining -= item.weight;
        remaining > -item.weight / 2.0
    };
    let cut = items.iter().take_while(fits).count();
    items.split_at_mut(cut.clamp(1, items.len() - 1))
}

/// Cuts two or more items at the widest gap in a `value`, such as position, colour or normal.
pub fn at_gap(items: &mut [Item], value: impl Fn(&Item) -> V3) -> Halves<'_> {
    project(items, value);
    sort(items);
    // Weighted towards the middle, so that an even row is halved rather than peeled.
    let gap = |cut: usize| (items[cut].key - items[cut - 1].key) * (cut.min(items.len() - cut) as f32).sqrt();
    let cut = (1..items.len()).max_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(1);
    items.split_at_mut(cut)
}
