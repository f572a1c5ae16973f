//! Cuts space into tiles that hold about as many points each, from a fair sample of the points.
//!
//! It is a k-d tree, so wherever a scan is denser it is split further.

use serde::{Deserialize, Serialize};

use crate::math::{Box3, Place, middle};

/// Tiles aim at this share of their limit, which leaves the cuts room to move.
const FILL: f64 = 0.9;
/// A cut may move by this share of a tile to find a gap. In a crowd it could be slicing a wall in two.
const SLACK: f64 = 0.08;
/// Clusters of this many samples get tiles of their own when they are this many of their widths apart.
const CLUSTER_MIN: usize = 16;
const GULF: f64 = 256.0;

#[derive(Clone, Serialize, Deserialize)]
pub struct Tile {
    /// It includes its lower faces alone. Those on the outside of the model are at infinity.
    pub cell: Box3<f64>,
    /// The middle and the longest side of its points, without their outliers.
    pub origin: Place,
    pub width: f64,
    /// About how many records it owns.
    pub records: usize,
}

impl Tile {
    pub fn owns(&self, place: &Place) -> bool {
        *place >= self.cell.min && *place < self.cell.max
    }
}

/// Tiles of at most `most` records, where each of `sample` stands for `weight` of them. Each tile
/// owns some of the sample, and they come in the tree's order, so that neighbours follow one another.
pub fn cut(sample: &mut [Place], weight: usize, most: usize) -> Vec<Tile> {
    let (everywhere, mut tiles) = (Box3::ball(Place::zeros(), f64::INFINITY), Vec::new());
    divide(sample, everywhere, weight, (most / weight).max(8), &mut tiles);
    tiles
}

fn divide(sample: &mut [Place], cell: Box3<f64>, weight: usize, most: usize, tiles: &mut Vec<Tile>) {
    let spread = spread(sample);
    let mut axes = [0, 1, 2];
    axes.sort_by(|&a, &b| spread[b].total_cmp(&spread[a]));
    for axis in axes {
        if let Some(count) = if sample.len() > most { find_cut(sample, axis, most) } else { find_gulf(sample, axis) } {
            let (lower, upper) = sample.split_at_mut(count);
            let (below, above) = (lower[count - 1][axis], upper[0][axis]);
            let (mut first, mut second) = (cell, cell);
            first.max[axis] = below.midpoint(above).max(below.next_up());
            second.min[axis] = first.max[axis];
            divide(lower, first, weight, most, tiles);
            return divide(upper, second, weight, most, tiles);
        }
    }
    let origin = middle(sample.iter().map(|&place| place.into()));
    tiles.push(Tile { cell, origin, width: spread.max(), records: sample.len() * weight });
}

/// The sides of the box around the middle nine tenths of `sample`.
fn spread(sample: &[Place]) -> Place {
    Place::from_fn(|axis, _| {
        let mut values: Vec<f64> = crate::math::sparse(sample, 256).map(|place| place[axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        values[values.len() - 1 - values.len() / 20] - values[values.len() / 20]
    })
}

/// Like [`find_cut`], between clusters so far apart that one `f32` space could not serve both.
fn find_gulf(sample: &mut [Place], axis: usize) -> Option<usize> {
    sample.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
    let gap = |count: usize| sample[count][axis] - sample[count - 1][axis];
    let count = (CLUSTER_MIN..sample.len().saturating_sub(CLUSTER_MIN)).max_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
    (gap(count) > GULF * spread(&sample[..count]).max().min(spread(&sample[count..]).max())).then_some(count)
}

/// Sorts `sample` along `axis`, and says how many to put below the cut.
fn find_cut(sample: &mut [Place], axis: usize, most: usize) -> Option<usize> {
    sample.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
    let tiles = (sample.len() as f64 / (FILL * most as f64)).round().max(2.0) as usize;
    let (aim, slack) = (sample.len() * (tiles / 2) / tiles, (SLACK * most as f64) as usize);
    let gap = |count: usize| sample[count][axis] - sample[count - 1][axis];
    let near =
        (aim - slack.min(aim - 1)..(aim + slack + 1).min(sample.len())).max_by(|&a, &b| gap(a).total_cmp(&gap(b)));
    let anywhere = || (1..sample.len()).filter(|&count| gap(count) > 0.0).min_by_key(|count| count.abs_diff(aim));
    near.filter(|&count| gap(count) > 0.0).or_else(anywhere)
}

#[cfg(test)]
mod tests {
    use impasto_formats::hash::random;

    use super::*;

    fn assert_even(points: &[Place], tiles: &[Tile]) {
        assert!(points.iter().all(|point| tiles.iter().filter(|tile| tile.owns(point)).count() == 1));
        let counts: Vec<_> = tiles.iter().map(|tile| points.iter().filter(|point| tile.owns(point)).count()).collect();
        assert!(counts.iter().all(|&count| count <= 1000) && counts.len() <= points.len() / 600, "{counts:?}");
    }

    #[test]
    fn a_spot_a_million_times_denser_is_split_further() {
        let place = |i| Place::new(random(i, 0).into(), 0.0, random(i, 1).into()) * if i % 2 == 0 { 1.0 } else { 1e-3 };
        let mut points: Vec<Place> = (0..30_000).map(place).collect();
        let tiles = cut(&mut points, 1, 1000);
        assert_even(&points, &tiles);
    }

    #[test]
    fn no_cut_runs_through_a_wall() {
        // Two floors, with a rough wall between them where the median falls.
        let place = |i| match (f64::from(random(i, 0)), f64::from(random(i, 1))) {
            (u, v) if i % 30 == 0 => Place::new(1e-4 * f64::from(random(i, 2)), u, v),
            (u, v) => Place::new(4.0 * u - 2.0, 0.0, v),
        };
        let mut points: Vec<Place> = (0..1900).map(place).collect();
        let tiles = cut(&mut points, 1, 1000);
        assert_even(&points, &tiles);
        assert!(tiles.iter().all(|tile| !(0.0..1e-4).contains(&tile.cell.max.x)));
    }
}
