//! Synthesises one key map from coarse to fine: Yan et al. 2008, §4.3.
//!
//! A *slot* is a position in the map at which a patch is pasted. Each level fills the same slots in the same order.

use impasto_formats::hash::{derive, random};
use impasto_formats::pam::SIDE;
use rayon::prelude::*;

use crate::analysis::Analysis;
use crate::grid::Grid;
use crate::math::Vec4;
use crate::synthesis::links::{self, Descriptor};
use crate::synthesis::patch::{PATCH_SIZE, Patch, patch_size_at};
use crate::synthesis::patch_set::PatchSet;
use crate::synthesis::quilt::Quilt;

/// The texels by which patches overlap.
const OVERLAP_TEXELS: usize = 16;
/// Slots lie on multiples of this many texels, and so on whole texels of every level.
const SLOT_ALIGNMENT: usize = 4;
/// The random stream of the map's horizontal offset. Each column uses the stream of its number.
const HORIZONTAL_OFFSET_STREAM: u32 = 99;
/// How many linked patches are tried in a slot on the coarsest level, and how many again on each finer level.
const COARSE_LINK_COUNT: usize = 48;
const FINE_LINK_COUNT: usize = 5;
/// The weight of S_css against the mismatch of the overlap.
const COHERENCE_WEIGHT: f32 = 0.8;
/// The cost of using a part of the painting again. It falls to nothing at this distance, which is from one slot
/// to the next.
const REPEAT_COST: f32 = 0.42;
const REPEAT_RADIUS_TEXELS: f32 = 48.0;

/// A key map on each level of the pyramid from the full size down, as differences from its mean.
pub type MapPyramid = Vec<Grid<Vec4>>;

/// Makes a map from `patch_set`. With a `guide`, the map's strokes lie where the guide's strokes do.
pub fn synthesise(analysis: &Analysis, patch_set: &PatchSet, guide: Option<&MapPyramid>) -> MapPyramid {
    let synthesiser = Synthesiser { analysis, patch_set, guide };
    let corners = slot_corners(patch_set.seed);
    let slots: Vec<Slot> =
        corners.into_par_iter().enumerate().map(|(index, corner)| synthesiser.link(index, corner)).collect();

    let mut chosen: Vec<Patch> = Vec::new();
    let mut pyramid = MapPyramid::new();
    for level in (0..=patch_set.coarsest_level).rev() {
        let mut quilt = Quilt::new(SIDE >> level);
        for slot in &slots {
            let patch = synthesiser.choose_patch(slot, level, &quilt, &chosen);
            if level == patch_set.coarsest_level {
                chosen.push(patch);
            } else {
                chosen[slot.index] = patch;
            }
            let texels = if level == 0 { patch.sharp_texels(analysis) } else { patch.texels(analysis, level) };
            quilt.paste(corner_at(slot.corner, level), &texels, OVERLAP_TEXELS >> level);
        }
        pyramid.push(quilt.texels);
    }
    pyramid.reverse();
    pyramid
}

/// The top left of each slot, column by column. Columns are staggered, so that no seam runs across the map.
fn slot_corners(seed: u32) -> Vec<[usize; 2]> {
    let [step_x, step_y] = PATCH_SIZE.map(|side| side - OVERLAP_TEXELS);
    let random_offset = |stream: u32| SLOT_ALIGNMENT * (random(seed, stream) * (SIDE / SLOT_ALIGNMENT) as f32) as usize;
    let left = random_offset(HORIZONTAL_OFFSET_STREAM);
    let mut corners = Vec::new();
    for column in 0..SIDE / step_x {
        let top = random_offset(column as u32);
        for row in 0..SIDE / step_y {
            corners.push([left + column * step_x, top + row * step_y]);
        }
    }
    corners
}

fn corner_at(corner: [usize; 2], level: usize) -> [usize; 2] {
    corner.map(|coordinate| coordinate >> level)
}

struct Slot {
    index: usize,
    /// The top left, in texels of the full size.
    corner: [usize; 2],
    /// The patches that may fill the slot, most like the guide first.
    links: Vec<Patch>,
}

struct CostedPatch {
    patch: Patch,
    cost: f32,
}

struct Synthesiser<'a> {
    analysis: &'a Analysis,
    patch_set: &'a PatchSet,
    guide: Option<&'a MapPyramid>,
}

impl Synthesiser<'_> {
    /// Links a slot to the patches that are most like the guide there, or to random patches if there is no guide.
    fn link(&self, index: usize, corner: [usize; 2]) -> Slot {
        let PatchSet { patches, descriptors, coarsest_level, .. } = self.patch_set;
        let random_patch = |link: usize| derive(index as u32, link as u32) as usize % patches.len();
        let linked = match self.describe_guide(corner, *coarsest_level) {
            Some(target) => links::nearest(&target, descriptors, COARSE_LINK_COUNT),
            None => (0..COARSE_LINK_COUNT).map(random_patch).collect(),
        };
        Slot { index, corner, links: linked.into_iter().map(|patch| patches[patch]).collect() }
    }

    /// What the guide has in the slot at `corner`.
    fn describe_guide(&self, corner: [usize; 2], level: usize) -> Option<Descriptor> {
        let texels = self.guide?[level].crop_wrapped(corner_at(corner, level), patch_size_at(level));
        Some(Descriptor::new(&texels, self.patch_set.hue_axis))
    }

    /// The best patch for `slot` on `level`. `chosen` has the latest choice for each slot that has had one.
    fn choose_patch(&self, slot: &Slot, level: usize, quilt: &Quilt, chosen: &[Patch]) -> Patch {
        let target = self.describe_guide(slot.corner, level);
        let covered = quilt.crop(corner_at(slot.corner, level), patch_size_at(level));
        let with_cost = |&patch: &Patch| {
            let texels = patch.texels(self.analysis, level);
            // The incoherence is 0 for a perfect match with the guide, and 1 for chance.
            let incoherence = match &target {
                Some(target) => 1.0 + 0.5 * target.distance(&Descriptor::new(&texels, self.patch_set.hue_axis)),
                None => 0.0,
            };
            let repetition = repetition(&patch, slot.index, chosen);
            let cost = covered.mismatch(&texels) + COHERENCE_WEIGHT * incoherence + REPEAT_COST * repetition;
            CostedPatch { patch, cost }
        };
        let cheapest = |patches: &[Patch]| {
            let costed: Vec<CostedPatch> = patches.par_iter().map(with_cost).collect();
            costed.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("every slot has links")
        };

        let levels_below_coarsest = self.patch_set.coarsest_level - level;
        if levels_below_coarsest == 0 {
            return cheapest(&slot.links).patch;
        }
        // Eq. 6: the best link on this level competes with the coarser level's choice, which may move a little.
        // The finer the level, the more that choice is favoured.
        let texel = (1 << level) as f32;
        let shifts = [[0.0, 0.0], [texel, 0.0], [-texel, 0.0], [0.0, 2.0 * texel], [0.0, -2.0 * texel]];
        let inherited = cheapest(&shifts.map(|[right, down]| chosen[slot.index].shifted(right, down)));
        let linked = cheapest(&slot.links[..FINE_LINK_COUNT.min(slot.links.len())]);
        let inherited_weight = 1.0 / (levels_below_coarsest + 1) as f32;
        if (1.0 - inherited_weight) * linked.cost < inherited_weight * inherited.cost {
            linked.patch
        } else {
            inherited.patch
        }
    }
}

/// How much `patch` repeats the patches that were chosen for slots other than `slot`. One exact repeat gives 1.
fn repetition(patch: &Patch, slot: usize, chosen: &[Patch]) -> f32 {
    let mut sum_of_squares = 0.0;
    for (other_slot, other) in chosen.iter().enumerate() {
        if other_slot != slot {
            let nearness = (1.0 - (other.centre - patch.centre).norm() / REPEAT_RADIUS_TEXELS).max(0.0);
            sum_of_squares += nearness.powi(2);
        }
    }
    f32::sqrt(sum_of_squares)
}
