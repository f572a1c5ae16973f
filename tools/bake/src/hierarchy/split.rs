//! Covariance splitting (Pauly et al. 2002): cut a set across its axis of greatest spread.
//!
//! The cut falls by weight rather than at the mean, so that the final pieces come out equal.

use crate::math::{Tensor, V3};

/// Sets up to this size are sorted, for an exact cut. Larger ones are cut by count.
const SORTED_MAX: usize = 24;
/// This many points tell the axis of a large set well enough.
const AXIS_SAMPLE: usize = 64;

#[derive(Clone, Copy, Default)]
pub struct Item {
    pub position: V3,
    pub weight: f32,
    pub index: u32,
    /// Its place along the axis of the current cut.
    key: f32,
}

impl Item {
    pub fn new(position: V3, weight: f32, index: u32) -> Self {
        Self { position, weight, index, key: 0.0 }
    }
}

pub type Halves<'a> = (&'a mut [Item], &'a mut [Item]);

pub fn total_weight(items: &[Item]) -> f32 {
    items.iter().map(|item| f64::from(item.weight)).sum::<f64>() as f32
}

/// Sets each key to its item's place along the major axis of their `value`s.
fn project(items: &mut [Item], value: impl Fn(&Item) -> V3) {
    let origin = value(&items[0]);
    let (mut sum, mut squares, mut count) = (V3::zeros(), Tensor::default(), 0.0);
    for offset in crate::math::sparse(items, AXIS_SAMPLE).map(|item| value(item) - origin) {
        (sum, squares, count) = (sum + offset, squares + Tensor::line(offset, 1.0), count + 1.0);
    }
    let axis = (squares + Tensor::line(sum, -1.0 / count)).major_axis();
    items.iter_mut().for_each(|item| item.key = (value(item) - origin).dot(&axis));
}

fn by_key(a: &Item, b: &Item) -> std::cmp::Ordering {
    a.key.total_cmp(&b.key)
}

/// Cuts two or more items so that the first part has about `share` of their weight.
pub fn by_share(items: &mut [Item], share: f32) -> Halves<'_> {
    if items.len() <= SORTED_MAX {
        return by_exact_share(items, share);
    }
    project(items, |item| item.position);
    let cut = (items.len() as f32 * share) as usize;
    items.select_nth_unstable_by(cut, by_key);
    items.split_at_mut(cut)
}

/// Like [`by_share`], but never off by more than one item's weight.
pub fn by_exact_share(items: &mut [Item], share: f32) -> Halves<'_> {
    project(items, |item| item.position);
    items.sort_unstable_by(by_key);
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
    items.sort_unstable_by(by_key);
    // Weighted towards the middle, so that an even row is halved rather than peeled.
    let gap = |cut: usize| (items[cut].key - items[cut - 1].key) * (cut.min(items.len() - cut) as f32).sqrt();
    let cut = (1..items.len()).max_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(1);
    items.split_at_mut(cut)
}
