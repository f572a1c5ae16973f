//! Step 6: builds the top of the hierarchy over the tiles' coarse levels, and lays all the pages out as one asset.

use std::io::Write;

use impasto_formats::asset::{Region, write_asset};
use rayon::prelude::*;

use crate::error::BakeError;
use crate::hierarchy;
use crate::job::{Step, require_serial_memory};
use crate::paging::{LevelSource, PageWriter};
use crate::report::Report;
use crate::stages::context::Context;
use crate::stages::records::{MERGE_TREE_FILE, POINTS, PagesOutput, TOP_FILE, TopOutput, tile_pages_file};

/// This step takes this many times the size of the `pages` outputs in memory.
const MEMORY_PER_INPUT_BYTE: u64 = 4;

pub fn run(context: &Context, memory: u64) -> Result<(), BakeError> {
    let (result, ()) = rayon::join(|| build_top(context, memory), || remove_points(context));
    result
}

/// No task is left to need the stored points, and removing them frees more room than the asset will take.
fn remove_points(context: &Context) {
    let pieces = 0..context.spec.piece_count();
    pieces.into_par_iter().for_each(|piece| POINTS.remove_file(&context.scratch, piece));
}

fn build_top(context: &Context, memory: u64) -> Result<(), BakeError> {
    require_serial_memory(memory, MEMORY_PER_INPUT_BYTE * context.output_bytes(Step::Pages)?)?;
    let mut manifest = context.plan()?.manifest.clone();
    let tiles: Vec<PagesOutput> = context.load_outputs(Step::Pages)?;
    let tile_checksums = tiles.iter().map(|tile| tile.checksum).collect();
    let all_tile_bytes: u64 = tiles.iter().map(|tile| tile.byte_count).sum();

    let mut coarse_levels = Vec::new();
    let mut top_pages_of_tile = Vec::new();
    let mut bytes_after_tile = all_tile_bytes;
    for mut tile in tiles {
        // A page's offset counts back from the end of its tile's pages, and must count from the end of all pages.
        bytes_after_tile -= tile.byte_count;
        for page in &mut tile.top_pages {
            page.reference.from_end += bytes_after_tile;
        }
        manifest.points += tile.leaf_count;
        manifest.pages += tile.page_count;
        add_level_sizes(&mut manifest.levels, &tile.fine_level_sizes);
        coarse_levels.push(tile.coarse_levels);
        top_pages_of_tile.push(tile.top_pages);
    }

    let has_signed_normals = !manifest.is_scan;
    let levels = hierarchy::join_tiles(coarse_levels, manifest.spacing, has_signed_normals);
    let source = LevelSource::JoinedTiles { top_pages_of_tile: &top_pages_of_tile };
    let mut writer = PageWriter::new(&manifest, &levels, source, all_tile_bytes);
    let root = writer.write_all();
    let coarse_pages = writer.finish();

    manifest.root = root;
    manifest.pages += coarse_pages.len() as u64;
    add_level_sizes(&mut manifest.levels, &hierarchy::level_sizes(&levels));
    context.scratch.save(TOP_FILE, &TopOutput { manifest, coarse_pages, tile_checksums })
}

fn add_level_sizes(totals: &mut Vec<u64>, sizes: &[u64]) {
    if totals.len() < sizes.len() {
        totals.resize(sizes.len(), 0);
    }
    for (total, size) in totals.iter_mut().zip(sizes) {
        *total += size;
    }
}

/// Writes the asset from the files that the steps left.
pub fn write(context: &Context, out: &mut dyn Write) -> Result<Report, BakeError> {
    let Context { spec, scratch, .. } = context;
    let TopOutput { mut manifest, coarse_pages, tile_checksums } = scratch.load(TOP_FILE)?;
    let merge_tree: Vec<Region> = scratch.load(MERGE_TREE_FILE)?;
    let write_pages = |out: &mut dyn Write| -> Result<(), BakeError> {
        for page in &coarse_pages {
            out.write_all(page)?;
        }
        for (tile, &checksum) in tile_checksums.iter().enumerate() {
            out.write_all(&scratch.read_verified(&tile_pages_file(tile), checksum)?)?;
        }
        Ok(())
    };
    write_asset(&mut manifest, &merge_tree, spec.rig.as_ref(), out, write_pages)?;
    Ok(Report {
        manifest,
        points_read: spec.points_read,
        is_from_depth_camera: context.plan()?.space.sensor_position.is_some(),
        is_stood_on_base: spec.is_stood_on_base,
    })
}
