//! Turns raw points into leaves: no duplicates, a normal each, and a size that leaves no holes.
//!
//! Normals are the least axis of the neighbours' covariance (Pauly et al. 2002, "Efficient
//! Simplification of Point-Sampled Surfaces"). They are not oriented, as scans are shaded two-sided.

use std::f32::consts::PI;

use impasto_import::{Scan, Up};
use rayon::prelude::*;

use crate::cloud::{BLANK, Cloud};
use crate::math::{Tensor, V3, percentile, sparse, tangents};
use crate::neighbours::{SWEEP_POINTS, Sweep, Tree};
use crate::space::{Space, check_scale};
use crate::{BakeError, Progress, morton};

/// With the point itself.
const NEIGHBOURS: usize = 16;
/// A point may be this many times larger than its neighbours. Beyond that it is a stray, and
/// would be painted as a lump.
const STRAY_RATIO: f32 = 1.6;
/// Strays also come in flocks, so none may be this many times larger than the largest hundredth.
const LUMP_RATIO: f32 = 2.5;

/// Neighbours this concentrated are about three times as long as they are wide.
const LINE_CONCENTRATION: f32 = 0.82;
const FLAT_CONE: f32 = 0.6;

/// Reads `scans` as one cloud of at most `limit` points. Also returns how many were read.
pub fn gather(
    scans: Vec<Scan>,
    up: Option<Up>,
    limit: Option<usize>,
    progress: &dyn Progress,
) -> Result<(Cloud, Space, u64), BakeError> {
    progress.begin("reading", scans.iter().map(|scan| scan.count).sum());
    let (mut positions, mut colors) = (Vec::new(), Vec::new());
    let (mut space, mut read, mut has_color) = (None, 0, false);
    for batch in scans.into_iter().flatten() {
        let mut batch = batch?;
        read += batch.positions.len() as u64;
        progress.advance(batch.positions.len() as u64);
        batch.retain_solid();
        if batch.positions.is_empty() {
            continue;
        }
        let space = space.get_or_insert_with(|| Space::around_scan(&batch.positions, up));
        positions.par_extend(batch.positions.par_iter().map(|position| space.point(position)));
        has_color |= !batch.colors.is_empty();
        colors.extend(batch.colors);
        colors.resize(positions.len(), BLANK);
    }
    check_scale(&positions)?;

    progress.begin("sorting", 0);
    let mut order = morton::distinct_order(&positions);
    if let Some(limit) = limit.map(|limit| limit.max(1)).filter(|&limit| limit < order.len()) {
        order = (0..limit).map(|kept| order[(kept as u64 * order.len() as u64 / limit as u64) as usize]).collect();
    }
    (positions, colors) = (morton::pick(&positions, &order), morton::pick(&colors, &order));
    let cloud = Cloud { colors, has_color, ..fit_discs(positions, progress) };
    Ok((cloud, space.ok_or(BakeError::Empty)?, read))
}

#[derive(Clone, Copy, Default)]
struct Disc {
    normal: V3,
    cone: f32,
    size: f32,
    radius: f32,
    /// Three of its farther neighbours, whose sizes tell whether it is a stray.
    witnesses: [u32; 3],
    /// Whether its neighbours all lie in a row.
    is_on_a_line: bool,
    /// Whether it has neighbours on every side.
    is_surrounded: bool,
}

fn fit_discs(positions: Vec<V3>, progress: &dyn Progress) -> Cloud {
    progress.begin("normals", positions.len() as u64);
    let tree = Tree::new(&positions);
    let mut discs = vec![Disc::default(); positions.len()];
    discs.par_chunks_mut(SWEEP_POINTS).zip(positions.par_chunks(SWEEP_POINTS)).for_each(|(discs, points)| {
        let mut sweep = Sweep::new(&tree, &positions, NEIGHBOURS);
        discs
            .iter_mut()
            .zip(points)
            .for_each(|(disc, point)| *disc = fit_disc(point, sweep.nearest(point), &positions));
        progress.advance(points.len() as u64);
    });
    widen_across_scan_lines(&mut discs, &positions);
    let size_max = LUMP_RATIO * percentile(sparse(&discs, 100_000).map(|disc| disc.size), 0.99);
    let shrunk = |disc: &Disc| {
        let [a, b, c] = disc.witnesses.map(|other| discs[other as usize].size);
        let allowed = (STRAY_RATIO * a.max(b).min(a.min(b).max(c))).min(size_max);
        // The farther a stray is from the rest, the smaller it gets, until it no longer shows.
        let shrink = (allowed / disc.size).min(1.0);
        let shrink = shrink * (2.0 * shrink).clamp(0.25, 1.0);
        (disc.size * shrink, disc.radius * shrink)
    };
    let (sizes, radii) = discs.par_iter().map(shrunk).unzip();
    let (normals, cones) = discs.par_iter().map(|disc| (disc.normal, disc.cone)).unzip();
    Cloud { positions, normals, sizes, radii, cones, is_scan: true, ..Cloud::default() }
}

/// Where scan lines are far apart, a point's neighbours all lie on its own line, and say nothing of
/// the surface. A thinned cloud reaches the next lines. A real wire finds no flat surface there.
fn widen_across_scan_lines(discs: &mut [Disc], positions: &[V3]) {
    for stride in [4, 16, 64] {
        if discs.iter().filter(|disc| disc.is_on_a_line).count() * 100 < discs.len() {
            return;
        }
        let thinned: Vec<V3> = positions.iter().step_by(stride).copied().collect();
        let tree = Tree::new(&thinned);
        discs.par_iter_mut().zip(positions).filter(|(disc, _)| disc.is_on_a_line).for_each(|(disc, point)| {
            let wider = fit_disc(
                point,
                &tree.nearest(point, NEIGHBOURS).map(|(other, _)| other as u32).collect::<Vec<_>>(),
                &thinned,
            );
            if wider.is_surrounded && !wider.is_on_a_line && wider.cone < FLAT_CONE {
                *disc = Disc { size: wider.size / (stride as f32).sqrt(), witnesses: disc.witnesses, ..wider };
            }
        });
    }
}

fn fit_disc(point: &V3, numbers: &[u32], positions: &[V3]) -> Disc {
    let (mut offsets, count) = ([V3::zeros(); NEIGHBOURS], numbers.len());
    offsets.iter_mut().zip(numbers).for_each(|(offset, &other)| *offset = positions[other as usize] - point);
    let offsets = &offsets[..count];
    let reach = offsets[count - 1].norm();
    if !reach.is_normal() {
        let size = if count == 1 { 1.0 } else { 1e-12 };
        return Disc {
            normal: V3::y(),
            cone: PI / 2.0,
            size,
            radius: size,
            witnesses: [numbers[0]; 3],
            ..Disc::default()
        };
    }
    let mean = offsets.iter().sum::<V3>() / count as f32;
    let covariance: Tensor = offsets.iter().map(|offset| Tensor::line(offset - mean, 1.0)).sum();
    let normal = covariance.minor_axis();
    // A third of the variance lies off the plane when the neighbours form a ball.
    let roughness = (3.0 * covariance.along(&normal) / covariance.trace()).clamp(0.0, 1.0).sqrt();

    // The disc must reach most of the way to the nearest neighbour on every side. Scan lines make
    // one side far wider than the mean spacing; a side with no neighbour is a border.
    let [u, v] = tangents(&normal);
    let mut nearest_by_side = [0.0; 4];
    for offset in offsets[1..].iter().rev() {
        let (x, y) = (offset.dot(&u), offset.dot(&v));
        nearest_by_side[usize::from(x > y) * 2 + usize::from(x > -y)] = x * x + y * y;
    }
    let widest_gap = nearest_by_side.into_iter().fold(0.0, f32::max).sqrt();
    let size = reach * (PI / count as f32).sqrt();
    let witnesses = [count / 2, count * 3 / 4, count - 1].map(|rank| numbers[rank]);
    Disc {
        normal,
        cone: roughness * PI / 2.0,
        size,
        radius: (0.8 * widest_gap).max(size),
        witnesses,
        is_on_a_line: covariance.concentration() > LINE_CONCENTRATION,
        is_surrounded: !nearest_by_side.contains(&0.0),
    }
}

#[cfg(test)]
mod tests {
    use impasto_formats::hash::random;
    use impasto_import::Points;

    use super::*;

    fn gathered(positions: Vec<[f64; 3]>) -> Cloud {
        gather(vec![Scan::from_points(Points { positions, ..Points::default() })], Some(Up::Y), None, &()).unwrap().0
    }

    /// Random points on the slope y = x, far from the origin.
    fn slope(count: u32) -> Vec<[f64; 3]> {
        let place = |x: f64, z: f64| [500_000.0 + x, x, 4_900_000.0 + z];
        (0..count).map(|i| place(random(i, 0).into(), random(i, 1).into())).collect()
    }

    #[test]
    fn duplicates_go_and_normals_fit_at_utm_coordinates() {
        let cloud = gathered([slope(5000), slope(2000), vec![[f64::NAN; 3]]].concat());
        assert_eq!(cloud.len(), 5000);
        let normal = V3::new(1.0, -1.0, 0.0).normalize();
        assert!(cloud.normals.iter().all(|n| n.dot(&normal).abs() > 0.999));
        let area: f32 = cloud.sizes.iter().map(|size| size * size).sum();
        assert!((area / 2f32.sqrt() - 1.0).abs() < 0.1, "{area}");
    }

    #[test]
    fn discs_leave_no_holes_among_random_points() {
        let cloud = gathered(slope(5000));
        let covered = |probe: V3| cloud.positions.iter().zip(&cloud.radii).any(|(p, &r)| (p - probe).norm() < r * 1.25);
        let centre = crate::math::Box3::around(&cloud.positions).centre();
        let probe =
            |i| centre + V3::new(1.0, 1.0, 0.0) * 0.9 * (random(i, 7) - 0.5) + V3::z() * 0.9 * (random(i, 8) - 0.5);
        assert_eq!((0..3000).filter(|&i| !covered(probe(i))).count(), 0);
    }

    #[test]
    fn discs_bridge_scan_lines_that_are_far_apart() {
        let cloud = gathered((0..40_000).map(|i| [f64::from(i % 1000) / 40.0, f64::from(i / 1000), 0.0]).collect());
        let inner = (0..cloud.len()).filter(|&i| cloud.positions[i].amax() < 10.0);
        let bridging = inner.clone().filter(|&i| cloud.radii[i] > 0.5 && cloud.normals[i].z.abs() > 0.999).count();
        assert!(bridging * 10 > inner.count() * 9);
    }

    #[test]
    fn zeros_for_missed_returns_cost_no_precision() {
        assert_eq!(gathered([slope(2000), vec![[0.0; 3]; 5000]].concat()).len(), 2001);
    }

    #[test]
    fn a_stray_point_stays_small() {
        let cloud = gathered([slope(5000), vec![[500_000.0, 50.0, 4_900_000.0]]].concat());
        assert!(cloud.radii.iter().all(|&radius| radius < 0.1));
    }
}
