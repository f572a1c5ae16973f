//! Step 5: builds the spheres of one tile, and writes the pages of its fine levels.

use crate::error::BakeError;
use crate::hierarchy::{self, CoarseLevels};
use crate::job::Step;
use crate::paging::{LevelSource, PageWriter};
use crate::stages::context::Context;
use crate::stages::leaves::{self, Leaves, POINT_MARGIN};
use crate::stages::records::{POINTS, PagesOutput, tile_pages_file};

/// Has the system start to read the points of a task that will run soon.
pub fn read_ahead(context: &Context, task: usize) {
    if let Ok(plan) = context.plan() {
        POINTS.reader(&context.scratch, &plan.piece_bounds).read_ahead(&plan.tiles[task], POINT_MARGIN);
    }
}

pub fn run(context: &Context, task: usize) -> Result<(), BakeError> {
    let Context { spec, scratch, .. } = context;
    let plan = context.plan()?;
    let Leaves { by_level, region_graph, model_region_from_local } = leaves::build(context, plan, &plan.tiles[task])?;
    let leaf_count = by_level.iter().map(|leaves| leaves.len() as u64).sum();
    let has_signed_normals = !spec.is_scan();
    let levels = hierarchy::build(by_level, Some(region_graph), plan.manifest.spacing, has_signed_normals);

    let (mut coarse_levels, lowest_indices) = CoarseLevels::extract(&levels, &model_region_from_local);
    let source =
        LevelSource::Tile { survey_stride: spec.survey_stride(), model_region_from_local: &model_region_from_local };
    let mut writer = PageWriter::new(&plan.manifest, &levels, source, 0);
    let subtrees = writer.write_subtrees(coarse_levels.first_level, lowest_indices);
    // The lowest coarse spheres must say which pages their children went to.
    for (sphere, linked_node) in coarse_levels.levels[0].iter_mut().zip(subtrees.roots) {
        sphere.node = linked_node;
    }

    let pages = writer.finish();
    let page_count = pages.len() as u64;
    let bytes = pages.concat();
    drop(pages);
    scratch.write(&tile_pages_file(task), |out| out.write_all(&bytes))?;

    let fine_levels = &levels[..coarse_levels.first_level];
    let output = PagesOutput {
        coarse_levels,
        top_pages: subtrees.child_pages,
        leaf_count,
        fine_level_sizes: hierarchy::level_sizes(fine_levels),
        page_count,
        byte_count: bytes.len() as u64,
        checksum: crc32fast::hash(&bytes),
    };
    scratch.save(&Step::Pages.output_file(task), &output)
}
