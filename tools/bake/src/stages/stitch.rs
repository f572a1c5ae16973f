//! Step 4: joins the regions of the survey tiles into those of the whole model, and builds their merge tree.

use crate::error::BakeError;
use crate::job::{Step, require_serial_memory};
use crate::regions::{self, StitchedRegions, TileRegions};
use crate::stages::context::Context;
use crate::stages::records::{
    MERGE_TREE_FILE, ModelRegion, STITCH_FILE, StitchOutput, SurveyOutput, fragment_regions_file,
};

/// This step takes this many times the size of the `survey` outputs in memory.
const MEMORY_PER_INPUT_BYTE: u64 = 5;

pub fn run(context: &Context, memory: u64) -> Result<(), BakeError> {
    let Context { spec, scratch, .. } = context;
    require_serial_memory(memory, MEMORY_PER_INPUT_BYTE * context.output_bytes(Step::Survey)?)?;
    let surveys: Vec<SurveyOutput> = context.load_outputs(Step::Survey)?;
    let survey_bounds = surveys.iter().map(|survey| survey.bounds).collect();
    let tiles: Vec<TileRegions> = surveys.into_iter().map(|survey| survey.regions).collect();
    let fragment_counts: Vec<usize> = tiles.iter().map(TileRegions::fragment_count).collect();

    let StitchedRegions { region_from_fragment, graph, summaries } = regions::stitch(tiles, &spec.segmentation);

    let model_region = |&index: &u32| ModelRegion { index, mean_feature: graph.regions[index as usize].mean_feature };
    let mut first_fragment = 0;
    for (tile, fragment_count) in fragment_counts.into_iter().enumerate() {
        let indices = &region_from_fragment[first_fragment..][..fragment_count];
        let tile_regions: Vec<ModelRegion> = indices.iter().map(model_region).collect();
        scratch.save(&fragment_regions_file(tile), &tile_regions)?;
        first_fragment += fragment_count;
    }
    scratch.save(MERGE_TREE_FILE, &regions::build_merge_tree(summaries, graph))?;
    scratch.save(STITCH_FILE, &StitchOutput { survey_bounds })
}
