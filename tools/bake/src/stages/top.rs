//! Builds the coarse levels over the tiles' crowns, and lays all the pages out as one asset.

use std::io::{self, Write};

use impasto_formats::asset::{Manifest, PageStack, Region, write_asset};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::leaves::{Baked, pages_name};
use super::split::POINTS;
use super::{Context, stitch};
use crate::disk::unshelve;
use crate::hierarchy::graft;
use crate::job::{Step, require};
use crate::pages::{Origin, Pager};
use crate::{BakeError, MEMORY_MIN, Report};

pub const RECORD: &str = "top";

#[derive(Serialize, Deserialize)]
struct Top {
    manifest: Manifest,
    blocks: Vec<Vec<u8>>,
    /// Of each tile's pages, which follow in the order of the tiles.
    checksums: Vec<u32>,
}

pub fn run(context: &Context, memory: u64) -> Result<(), BakeError> {
    // No task is left to need the points, and their room is more than the asset will take.
    let free_room =
        || (0..context.order.pieces()).into_par_iter().for_each(|piece| unshelve(&context.scratch, POINTS, piece));
    rayon::join(|| join(context, memory), free_room).0
}

fn join(context: &Context, memory: u64) -> Result<(), BakeError> {
    require(memory, MEMORY_MIN / 2 + 4 * context.size_of_results(Step::Pages)?)?;
    let (mut manifest, tiles) = (context.plan()?.manifest.clone(), context.results::<Baked>(Step::Pages)?);
    let tiles_len: u64 = tiles.iter().map(|tile| tile.len).sum();
    let (mut crowns, mut stored, mut checksums, mut below) = (Vec::new(), Vec::new(), Vec::new(), tiles_len);
    for mut tile in tiles {
        below -= tile.len;
        tile.children.iter_mut().for_each(|child| child.page.from_end += below);
        (manifest.points, manifest.pages) = (manifest.points + tile.leaves, manifest.pages + tile.pages);
        add_counts(&mut manifest.levels, tile.nodes);
        crowns.push(tile.crown);
        stored.push(tile.children);
        checksums.push(tile.checksum);
    }
    let levels = graft::join(crowns, manifest.spacing, !manifest.is_scan);
    let mut pager = Pager {
        manifest: &manifest,
        levels: &levels,
        origin: Origin::Crowns(&stored),
        stack: PageStack::above(tiles_len),
        count: 0,
    };
    let (root, pages, blocks) = (pager.write_all(), pager.count, pager.stack.into_blocks());
    (manifest.root, manifest.pages) = (root, manifest.pages + pages);
    add_counts(&mut manifest.levels, levels.iter().map(|level| level.nodes.len() as u64).collect());
    context.scratch.save(RECORD, &Top { manifest, blocks, checksums })
}

fn add_counts(sums: &mut Vec<u64>, counts: Vec<u64>) {
    sums.resize(sums.len().max(counts.len()), 0);
    sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
}

pub fn write(context: &Context, out: &mut dyn Write) -> Result<Report, BakeError> {
    let scratch = &context.scratch;
    let (Top { mut manifest, blocks, checksums }, regions) =
        (scratch.load(RECORD)?, scratch.load::<Vec<Region>>(stitch::TREE)?);
    let pages = |out: &mut dyn Write| {
        blocks.iter().try_for_each(|block| out.write_all(block))?;
        for (task, checksum) in checksums.into_iter().enumerate() {
            let bytes = std::fs::read(scratch.folder().join(pages_name(task)));
            let sound = |bytes: Vec<u8>| {
                (crc32fast::hash(&bytes) == checksum).then_some(bytes).ok_or(io::ErrorKind::InvalidData.into())
            };
            out.write_all(&scratch.check(bytes.and_then(sound))?)?;
        }
        Ok::<_, BakeError>(())
    };
    write_asset(&mut manifest, &regions, context.order.rig.as_ref(), out, pages)?;
    Ok(Report {
        manifest,
        points_read: context.order.points_read,
        is_from_depth_camera: context.plan()?.space.sensor.is_some(),
        is_stood_on_base: context.order.is_stood_on_base,
    })
}
