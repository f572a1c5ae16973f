//! Covariance splitting (Pauly et al. 2002): cut a set across its axis of greatest spread.
//!
//! The cut falls by weight rather than at the mean, so that the final pieces come out equal.

use crate::math::{Tensor, V3};

/// Sets up to this size are sorted, for an exact cut. Larger ones are cut by count.
const SORTED_MAX: usize = 24;
/// This many points tell the axis of a large set well enough.
const AXIS_SAMPLE: usize = 64;

#[derive(Clone, Copy)]
pub struct Item {
    pub position: V3,
    pub weight: f32,
    pub index: u32,
}

pub fn total_weight(items: &[Item]) -> f32 {
    items.iter().map(|item| f64::from(item.weight)).sum::<f64>() as f32
}

fn axis(items: &[Item]) -> V3 {
    let sample = crate::math::sparse(items, AXIS_SAMPLE).map(|item| item.position - items[0].position);
    let mean = sample.clone().sum::<V3>() / sample.clone().count() as f32;
    sample.map(|offset| Tensor::line(offset - mean, 1.0)).sum::<Tensor>().major_axis()
}

fn sort_along(items: &mut [Item], axis: V3) {
    items.sort_unstable_by(|a, b| a.position.dot(&axis).total_cmp(&b.position.dot(&axis)));
}

/// Cuts two or more items so that the first part has about `share` of their weight.
pub fn by_share(items: &mut [Item], share: f32) -> (&mut [Item], &mut [Item]) {
    if items.len() <= SORTED_MAX {
        return by_exact_share(items, share);
    }
    let (axis, cut) = (axis(items), (items.len() as f32 * share) as usize);
    items.select_nth_unstable_by(cut, |a, b| a.position.dot(&axis).total_cmp(&b.position.dot(&axis)));
    items.split_at_mut(cut)
}

/// Like [`by_share`], but never off by more than one item's weight.
pub fn by_exact_share(items: &mut [Item], share: f32) -> (&mut [Item], &mut [Item]) {
    sort_along(items, axis(items));
    let mut remaining = total_weight(items) * share;
    let fits = |item: &&Item| {
        remaining -= item.weight;
        remaining > -item.weight / 2.0
    };
    let cut = items.iter().take_while(fits).count();
    items.split_at_mut(cut.clamp(1, items.len() - 1))
}

/// Cuts two or more items at their widest gap, which parts pieces that do not touch.
pub fn at_gap(items: &mut [Item]) -> (&mut [Item], &mut [Item]) {
    let axis = axis(items);
    sort_along(items, axis);
    // Weighted towards the middle, so that an even row is halved rather than peeled.
    let gap = |cut: usize| {
        (items[cut].position - items[cut - 1].position).dot(&axis) * (cut.min(items.len() - cut) as f32).sqrt()
    };
    let cut = (1..items.len()).max_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(1);
    items.split_at_mut(cut)
}
