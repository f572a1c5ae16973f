//! Step 1: stores one piece of the input, without its duplicates and in compact blocks.

use impasto_import::{Mesh, Scan, Up};
use impasto_segment::Progress;
use impasto_segment::spatial::MortonOrder;

use crate::cloud::DEFAULT_COLOR;
use crate::error::BakeError;
use crate::job::Step;
use crate::resample;
use crate::space::ModelSpace;
use crate::stages::context::Context;
use crate::stages::records::{POINTS, SURVEYED_POINTS, SplitOutput};
use crate::stages::stored_point::StoredPoint;
use crate::stages::tile_cloud::DiscSizing;

/// One piece of one of the scans.
struct ScanPiece<'a> {
    scan: &'a Scan,
    index_in_scan: usize,
    point_count: u64,
    /// How many points the pieces before this one have, in all the scans.
    points_before: u64,
}

/// Tasks number the pieces of all the scans in turn.
fn find_piece(scans: &[Scan], task: usize) -> Option<ScanPiece<'_>> {
    let mut pieces_before = 0;
    let mut points_before = 0;
    for scan in scans {
        for (index_in_scan, point_count) in scan.piece_sizes().enumerate() {
            if pieces_before == task {
                return Some(ScanPiece { scan, index_in_scan, point_count, points_before });
            }
            pieces_before += 1;
            points_before += point_count;
        }
    }
    None
}

/// Reads and stores one piece of a scan.
pub fn run(context: &Context, task: usize) -> Result<(), BakeError> {
    let spec = &context.spec;
    let piece = find_piece(&spec.scans, task).ok_or_else(|| BakeError::Foreign(context.scratch.folder().into()))?;
    let mut read = piece.scan.read(piece.index_in_scan)?;
    read.retain_solid();
    let colors = read.colors.into_iter().chain(std::iter::repeat(DEFAULT_COLOR));
    let colored_positions = read.positions.into_iter().zip(colors);
    let points: Vec<_> = colored_positions.map(|(position, color)| StoredPoint::from_scan(position, color)).collect();

    // Rounding the running total, rather than each piece's share, makes the quotas add up exactly.
    let kept_among_first =
        |count: u64| (u128::from(count) * u128::from(spec.points_kept) / u128::from(spec.points_read)) as usize;
    let quota = kept_among_first(piece.points_before + piece.point_count) - kept_among_first(piece.points_before);
    store_piece(context, task, &points, quota, DiscSizing::Scan { size_max: None })
}

/// Does all the tasks of a mesh at once, because a mesh is resampled whole.
pub fn run_on_mesh(context: &Context, mesh: &Mesh, progress: &dyn Progress) -> Result<(), BakeError> {
    let spec = &context.spec;
    let space = ModelSpace::around_mesh(mesh, spec.up.unwrap_or(Up::Y));
    let samples = resample::resample(mesh, &space, spec.points_kept as usize, progress)?;
    let point_of = |sample: usize| {
        let position = space.to_source(&samples.positions[sample]);
        let part = match &spec.layout {
            Some(layout) => layout.region_at(&position).into(),
            None => spec.parts.asset_part_from_mesh_part[samples.mesh_parts[sample] as usize],
        };
        StoredPoint::from_mesh(position, samples.colors[sample], samples.normals[sample], part)
    };
    for task in 0..spec.piece_count() {
        let start = task * spec.tile_points_max;
        let end = samples.positions.len().min(start + spec.tile_points_max);
        let points: Vec<StoredPoint> = (start..end).map(point_of).collect();
        store_piece(context, task, &points, usize::MAX, DiscSizing::Mesh { size: samples.size })?;
    }
    Ok(())
}

/// Stores at most `quota` of `points`, chosen evenly.
fn store_piece(
    context: &Context,
    task: usize,
    points: &[StoredPoint],
    quota: usize,
    disc_sizing: DiscSizing,
) -> Result<(), BakeError> {
    let Context { spec, scratch, .. } = context;
    let mut kept = MortonOrder::from_fn(points.len(), |index| points[index].position.into()).deduplicated();
    let distinct_count = kept.point_count();
    if quota < distinct_count {
        // As in Bresenham's line, a rank is kept each time `rank * quota` passes a multiple of the count.
        kept = kept.filter(|rank| rank * quota % distinct_count < quota);
    }
    let every_nth = |stride: usize| kept.filter(|rank| rank % stride == 0);

    let bounds = POINTS.write_file(scratch, task, points, &kept)?;
    SURVEYED_POINTS.write_file(scratch, task, points, &every_nth(spec.survey_stride()))?;
    let sample = every_nth(spec.sample_stride()).gather(points);
    scratch.save(&Step::Split.output_file(task), &SplitOutput { bounds, sample, disc_sizing })
}
