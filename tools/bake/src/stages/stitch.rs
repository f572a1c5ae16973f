//! Joins the tiles' regions into those of the whole model, and builds their merge tree.

use serde::{Deserialize, Serialize};

use super::Context;
use super::survey::Surveyed;
use crate::job::{Step, require};
use crate::math::Box3;
use crate::segment::{self, Feature, Stitched};
use crate::{BakeError, MEMORY_MIN};

pub const RECORD: &str = "atlas";
pub const TREE: &str = "region-tree";

/// The box around the findings of each surveyed tile.
#[derive(Serialize, Deserialize)]
pub struct Atlas {
    pub bounds: Vec<Box3<f64>>,
}

/// The region of each part of one surveyed tile, with that region's mean feature.
pub type Legend = Vec<(u32, Feature)>;

pub fn legend_name(tile: usize) -> String {
    format!("legend-{tile}")
}

pub fn run(context: &Context, memory: u64) -> Result<(), BakeError> {
    let scratch = &context.scratch;
    require(memory, MEMORY_MIN / 2 + 5 * context.size_of_results(Step::Survey)?)?;
    let (bounds, patches): (Vec<_>, Vec<_>) =
        context.results(Step::Survey)?.into_iter().map(|Surveyed { bounds, patch }| (bounds, patch)).unzip();
    let counts: Vec<usize> = patches.iter().map(|patch| patch.parts()).collect();
    let Stitched { region_from_part, graph, summaries } = segment::stitch(patches, &context.order.segmentation);
    let mut entries = region_from_part.into_iter().map(|region| (region, graph.groups[region as usize].feature));
    for (tile, count) in counts.into_iter().enumerate() {
        scratch.save(&legend_name(tile), &entries.by_ref().take(count).collect::<Legend>())?;
    }
    scratch.save(TREE, &segment::merge_tree(summaries, graph))?;
    scratch.save(RECORD, &Atlas { bounds })
}
