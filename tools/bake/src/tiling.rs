//! Cuts space into tiles that hold about as many points each, from a fair sample of the points.
//!
//! The tiles are the leaves of a k-d tree, so a scan is split further wherever it is denser.

use impasto_segment::spatial::Aabb;
use serde::{Deserialize, Serialize};

use crate::math::{DVec3, median_position, subsample};

/// Tiles aim at this share of their limit, which leaves the cuts room to move.
const FILL_SHARE: f64 = 0.9;
/// A cut may move by this share of a tile to find a gap. A cut among crowded points could be slicing a wall
/// along its length.
const CUT_SLACK_SHARE: f64 = 0.08;
/// However small the limit, a tile may hold this many points of the sample.
const SAMPLES_PER_TILE_MIN: usize = 8;
/// Clusters of at least this many samples get separate tiles when they are this many of their widths apart.
const CLUSTER_SAMPLES_MIN: usize = 16;
const CLUSTER_GAP_WIDTHS: f64 = 256.0;

/// A box of space that one task works on. All coordinates are the source's.
#[derive(Clone, Serialize, Deserialize)]
pub struct Tile {
    /// The tile includes the lower faces of this box, and not the upper. Faces on the outside of the model
    /// are at infinity.
    pub cell: Aabb<f64>,
    /// The median of the tile's points.
    pub origin: DVec3,
    /// The longest side of the box around the tile's points, without their outliers.
    pub width: f64,
    /// About how many points the tile holds.
    pub expected_points: usize,
}

impl Tile {
    /// Whether `position` belongs to this tile. Every position belongs to exactly one tile.
    pub fn owns(&self, position: &DVec3) -> bool {
        *position >= self.cell.min && *position < self.cell.max
    }
}

/// Tiles of at most `points_max` points, where each position in `sample` stands for `points_per_sample` points.
///
/// Every tile owns some of the sample, which is reordered. Tiles come in the tree's order, so that
/// neighbours follow one another.
pub fn cut_into_tiles(sample: &mut [DVec3], points_per_sample: usize, points_max: usize) -> Vec<Tile> {
    let samples_max = (points_max / points_per_sample).max(SAMPLES_PER_TILE_MIN);
    let mut tiler = Tiler { points_per_sample, samples_max, tiles: Vec::new() };
    let all_space = Aabb::from_sphere(DVec3::zeros(), f64::INFINITY);
    tiler.subdivide(sample, all_space);
    tiler.tiles
}

struct Tiler {
    points_per_sample: usize,
    samples_max: usize,
    tiles: Vec<Tile>,
}

impl Tiler {
    /// Adds the tiles of `cell`, which holds `sample`.
    fn subdivide(&mut self, sample: &mut [DVec3], cell: Aabb<f64>) {
        let extent = trimmed_extent(sample);
        let mut longest_first = [0, 1, 2];
        longest_first.sort_by(|&a, &b| extent[b].total_cmp(&extent[a]));

        for axis in longest_first {
            sample.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
            let cut = if sample.len() > self.samples_max {
                find_balanced_cut(sample, axis, self.samples_max)
            } else {
                find_cut_between_clusters(sample, axis)
            };
            let Some(cut) = cut else { continue };

            let last_below = sample[cut - 1][axis];
            let first_above = sample[cut][axis];
            let plane = last_below.midpoint(first_above).max(last_below.next_up());
            let mut lower_cell = cell;
            lower_cell.max[axis] = plane;
            let mut upper_cell = cell;
            upper_cell.min[axis] = plane;

            let (lower_sample, upper_sample) = sample.split_at_mut(cut);
            self.subdivide(lower_sample, lower_cell);
            self.subdivide(upper_sample, upper_cell);
            return;
        }

        self.tiles.push(Tile {
            cell,
            origin: median_position(sample.iter().map(|&position| position.into())),
            width: extent.max(),
            expected_points: sample.len() * self.points_per_sample,
        });
    }
}

/// The sides of the box around the middle nine tenths of `sample`.
fn trimmed_extent(sample: &[DVec3]) -> DVec3 {
    const MEASURED_POSITIONS: usize = 256;
    DVec3::from_fn(|axis, _| {
        let mut coordinates: Vec<f64> = subsample(sample, MEASURED_POSITIONS).map(|position| position[axis]).collect();
        coordinates.sort_unstable_by(f64::total_cmp);
        let trimmed_count = coordinates.len() / 20;
        coordinates[coordinates.len() - 1 - trimmed_count] - coordinates[trimmed_count]
    })
}

/// The distance along `axis` between the two positions that a cut at index `cut` separates.
fn gap_at(sorted: &[DVec3], axis: usize, cut: usize) -> f64 {
    sorted[cut][axis] - sorted[cut - 1][axis]
}

/// Of `cuts`, the one in the widest gap.
fn widest_gap(sorted: &[DVec3], axis: usize, cuts: std::ops::Range<usize>) -> Option<usize> {
    cuts.max_by(|&a, &b| gap_at(sorted, axis, a).total_cmp(&gap_at(sorted, axis, b)))
}

/// Where to cut a sample that is sorted along `axis`, so that both sides divide into well-filled tiles.
/// There is no cut if all positions are equal on that axis.
fn find_balanced_cut(sorted: &[DVec3], axis: usize, samples_max: usize) -> Option<usize> {
    let tile_count = (sorted.len() as f64 / (FILL_SHARE * samples_max as f64)).round().max(2.0) as usize;
    let ideal_cut = sorted.len() * (tile_count / 2) / tile_count;
    let slack = (CUT_SLACK_SHARE * samples_max as f64) as usize;
    let first_cut = ideal_cut - slack.min(ideal_cut - 1);
    let end_cut = (ideal_cut + slack + 1).min(sorted.len());

    let separates = |cut: &usize| gap_at(sorted, axis, *cut) > 0.0;
    if let Some(cut) = widest_gap(sorted, axis, first_cut..end_cut).filter(separates) {
        return Some(cut);
    }
    (1..sorted.len()).filter(separates).min_by_key(|cut| cut.abs_diff(ideal_cut))
}

/// Where to cut a sample that is sorted along `axis`, if it has two clusters so far apart that one `f32` space
/// could not serve both.
fn find_cut_between_clusters(sorted: &[DVec3], axis: usize) -> Option<usize> {
    let cut = widest_gap(sorted, axis, CLUSTER_SAMPLES_MIN..sorted.len().saturating_sub(CLUSTER_SAMPLES_MIN))?;
    let lower_width = trimmed_extent(&sorted[..cut]).max();
    let upper_width = trimmed_extent(&sorted[cut..]).max();
    (gap_at(sorted, axis, cut) > CLUSTER_GAP_WIDTHS * lower_width.min(upper_width)).then_some(cut)
}

#[cfg(test)]
mod tests {
    use impasto_formats::hash::random;

    use super::*;

    const POINTS_MAX: usize = 1000;

    fn random_f64(index: u32, stream: u32) -> f64 {
        f64::from(random(index, stream))
    }

    fn assert_tiled_evenly(points: &[DVec3], tiles: &[Tile]) {
        for point in points {
            assert_eq!(tiles.iter().filter(|tile| tile.owns(point)).count(), 1);
        }
        let counts: Vec<_> = tiles.iter().map(|tile| points.iter().filter(|point| tile.owns(point)).count()).collect();
        assert!(counts.iter().all(|&count| count <= POINTS_MAX), "{counts:?}");
        assert!(tiles.len() <= points.len() / 600, "{counts:?}");
    }

    #[test]
    fn a_spot_a_million_times_denser_is_split_further() {
        let position = |index: u32| {
            let side = if index.is_multiple_of(2) { 1.0 } else { 1e-3 };
            DVec3::new(random_f64(index, 0), 0.0, random_f64(index, 1)) * side
        };
        let mut points: Vec<DVec3> = (0..30_000).map(position).collect();
        let tiles = cut_into_tiles(&mut points, 1, POINTS_MAX);
        assert_tiled_evenly(&points, &tiles);
    }

    #[test]
    fn no_cut_runs_through_a_wall() {
        // Two floors, with a rough wall between them where the median falls.
        const WALL_THICKNESS: f64 = 1e-4;
        let position = |index: u32| {
            let u = random_f64(index, 0);
            let v = random_f64(index, 1);
            if index.is_multiple_of(30) {
                DVec3::new(WALL_THICKNESS * random_f64(index, 2), u, v)
            } else {
                DVec3::new(4.0 * u - 2.0, 0.0, v)
            }
        };
        let mut points: Vec<DVec3> = (0..1900).map(position).collect();
        let tiles = cut_into_tiles(&mut points, 1, POINTS_MAX);
        assert_tiled_evenly(&points, &tiles);
        assert!(tiles.iter().all(|tile| !(0.0..WALL_THICKNESS).contains(&tile.cell.max.x)));
    }
}
