//! How many pages the GPU holds, and how models share that room.

use impasto_formats::asset::PAGE_NODES_MAX;

/// A slot holds one page. This many hold a million nodes in 64 MiB, and are divided among the models' pools. One model
/// in full view needs about half of them.
pub const SLOTS_MAX: usize = 512;
/// Each model gets this many slots if it can use them, even where many models then have more than [`SLOTS_MAX`].
const SLOTS_MIN: usize = 32;
/// The most pages that a frame draws of one model, with each counted once for every copy.
const DRAWN_PAGES_MAX: usize = 4096;

/// What one model's pool can hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capacity {
    pub slots: usize,
    pub copies: usize,
}

impl Capacity {
    /// The most pages that a frame draws, with each counted once for every copy.
    pub fn drawn_pages(&self) -> usize {
        (self.slots * self.copies).min(DRAWN_PAGES_MAX)
    }

    /// The most nodes that a frame visits.
    pub fn drawn_nodes(&self) -> usize {
        self.drawn_pages() * PAGE_NODES_MAX
    }
}

/// The slots for models with these numbers of pages. Small models get all that they need, and the rest equal shares.
pub fn share_slots(page_counts: &[u64]) -> Vec<usize> {
    let slots_with_limit = |limit: usize| page_counts.iter().map(move |&pages| pages.min(limit as u64) as usize);
    let fits = |limit: &usize| slots_with_limit(*limit).sum::<usize>() <= SLOTS_MAX;
    let limit = (SLOTS_MIN..=SLOTS_MAX).rfind(fits).unwrap_or(SLOTS_MIN);
    slots_with_limit(limit).map(|slots| slots.max(1)).collect()
}

#[test]
fn small_models_leave_their_slots_to_large_ones() {
    assert_eq!(share_slots(&[9000]), [SLOTS_MAX]);
    assert_eq!(share_slots(&[512, 40, 512]), [236, 40, 236]);
    assert_eq!(share_slots(&[512; 32]), [SLOTS_MIN; 32]);
}
