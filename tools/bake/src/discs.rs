//! Fits a disc to each point of a scan: a normal, and a size that leaves no holes.
//!
//! Normals are the least axis of the neighbours' covariance (Pauly et al. 2002, "Efficient
//! Simplification of Point-Sampled Surfaces"). They are not oriented, as scans are shaded two-sided.

use std::f32::consts::PI;

use rayon::prelude::*;

use crate::cloud::Disc;
use crate::lanes::{Lanes, Lanes3, vectorised};
use crate::math::{V3, percentile, sparse};
use crate::neighbours::{Index, Packet};

/// With the point itself.
const NEIGHBOURS: usize = 16;
/// A point may be this many times larger than its neighbours. Beyond that it is a stray, and
/// would be painted as a lump.
const STRAY_RATIO: f32 = 1.6;
/// Strays also come in flocks, so none may be this many times larger than the largest hundredth.
const LUMP_RATIO: f32 = 2.5;

/// Neighbours this concentrated are about three times as long as they are wide.
const LINE_CONCENTRATION: f32 = 0.82;
/// A disc whose cone is narrower than this, in radians, lies on a surface.
const FLAT_CONE: f32 = 0.6;

#[derive(Clone, Copy, Default)]
struct Fit {
    disc: Disc,
    /// Three of its farther neighbours, whose sizes tell whether it is a stray.
    witnesses: [u32; 3],
    /// Whether its neighbours all lie in a row.
    is_on_a_line: bool,
    /// Whether it has neighbours on every side.
    is_surrounded: bool,
}

/// The size beyond which a point among those of `sizes` is a lump.
pub fn size_limit(sizes: impl Iterator<Item = f32>) -> f32 {
    LUMP_RATIO * percentile(sizes, 0.99)
}

/// `index` holds `positions`. Without a `size_max`, they are taken to be the whole scan.
pub fn fit(positions: &[V3], index: &Index, size_max: Option<f32>) -> Vec<Disc> {
    let mut fits = index.map_nearest(index, NEIGHBOURS, 1, |packet, fits| fit_packet(packet, positions, fits));
    widen_across_scan_lines(&mut fits, positions);
    let size_max = size_max.unwrap_or_else(|| size_limit(sparse(&fits, 100_000).map(|fit| fit.disc.size)));
    let shrunk = |&Fit { disc, witnesses, .. }: &Fit| {
        let [a, b, c] = witnesses.map(|other| fits[other as usize].disc.size);
        let allowed = (STRAY_RATIO * a.max(b).min(a.min(b).max(c))).min(size_max);
        // The farther a stray is from the rest, the smaller it gets, until it no longer shows.
        let shrink = (allowed / disc.size).min(1.0);
        let shrink = shrink * (2.0 * shrink).clamp(0.25, 1.0);
        Disc { size: disc.size * shrink, radius: disc.radius * shrink, ..disc }
    };
    fits.par_iter().map(shrunk).collect()
}

/// Where scan lines are far apart, a point's neighbours all lie on its own line, and say nothing of
/// the surface. A thinned cloud reaches the next lines. A real wire finds no flat surface there.
fn widen_across_scan_lines(fits: &mut [Fit], positions: &[V3]) {
    for stride in [4, 16, 64] {
        let on_lines: Vec<usize> = (0..fits.len()).filter(|&point| fits[point].is_on_a_line).collect();
        if on_lines.len() * 200 < fits.len() {
            return;
        }
        let thinned: Vec<V3> = positions.iter().step_by(stride).copied().collect();
        let queries = Index::new(&on_lines.iter().map(|&point| positions[point]).collect::<Vec<_>>());
        let wider = Index::new(&thinned)
            .map_nearest(&queries, NEIGHBOURS, 1, |packet, fits| fit_packet(packet, &thinned, fits));
        for (point, wider) in on_lines.into_iter().zip(wider) {
            if wider.is_surrounded && !wider.is_on_a_line && wider.disc.cone < FLAT_CONE {
                let disc = Disc { size: wider.disc.size / (stride as f32).sqrt(), ..wider.disc };
                fits[point] = Fit { disc, witnesses: fits[point].witnesses, ..wider };
            }
        }
    }
}

/// The rows of a symmetric matrix in each lane.
type Symmetric = [Lanes3; 3];

#[inline(always)]
fn with_unit_trace([a, b, c]: Symmetric) -> Symmetric {
    let scale = Lanes::all(1.0) / (a.0[0] + b.0[1] + c.0[2]);
    [a.scaled(scale), b.scaled(scale), c.scaled(scale)]
}

#[inline(always)]
fn times([a, b, c]: &Symmetric, vector: Lanes3) -> Lanes3 {
    Lanes3([a.dot(vector), b.dot(vector), c.dot(vector)])
}

/// The axis of least weight is the major axis of the adjugate, which repeated squaring finds.
#[inline(always)]
fn minor_axis([a, b, c]: Symmetric) -> Lanes3 {
    // A trace of level spread makes the answer "up" for points on a line.
    let [a, b, c] = [a + Lanes3::all(V3::x() * 2e-5), b + Lanes3::all(V3::y() * 1e-6), c + Lanes3::all(V3::z() * 2e-5)];
    let mut power = with_unit_trace([b.cross(c), c.cross(a), a.cross(b)]);
    for _ in 0..5 {
        power = [times(&power, power[0]), times(&power, power[1]), times(&power, power[2])];
    }
    let [a, b, c] = with_unit_trace(power);
    Lanes3::choose(a.0[0].max(b.0[1]), c.0[2], Lanes3::choose(a.0[0], b.0[1], a, b), c).normalised()
}

vectorised! {
    fn fit_packet(packet: &Packet, positions: &[V3], fits: &mut [Fit]) {
        let (count, zero) = (packet.nearest.len(), Lanes::all(0.0));
        let (mut offsets, mut sum) = ([Lanes3::default(); NEIGHBOURS], Lanes3::default());
        for (offset, numbers) in offsets.iter_mut().zip(packet.nearest) {
            *offset = Lanes3::gather(|lane| positions[numbers[lane] as usize]) - packet.points;
            sum = sum + *offset;
        }
        let (offsets, mean) = (&offsets[..count], sum.scaled(Lanes::all(1.0 / count as f32)));
        let mut covariance = Symmetric::default();
        for offset in offsets {
            let ([a, b, c], offset) = (covariance, *offset - mean);
            covariance = [a + offset.scaled(offset.0[0]), b + offset.scaled(offset.0[1]), c + offset.scaled(offset.0[2])];
        }
        let covariance = with_unit_trace(covariance);
        let normal = minor_axis(covariance);
        // A third of the variance lies off the plane when the neighbours form a ball.
        let roughness = (Lanes::all(3.0) * normal.dot(times(&covariance, normal))).max(zero).sqrt();
        let [a, b, c] = covariance;
        let concentration = a.dot(a) + b.dot(b) + c.dot(c);

        // The disc must reach most of the way to the nearest neighbour on every side. Scan lines make
        // one side far wider than the mean spacing; a side with no neighbour is a border.
        let pole = Lanes3::choose(normal.0[1] * normal.0[1], Lanes::all(0.81), Lanes3::all(V3::z()), Lanes3::all(V3::y()));
        let u = pole.cross(normal).normalised();
        let (v, mut sides) = (normal.cross(u), [zero; 4]);
        for offset in offsets[1..].iter().rev() {
            let (x, y) = (offset.dot(u), offset.dot(v));
            let (squared, [left, up, down, right]) = (x * x + y * y, sides);
            sides = [
                x.if_over(y, left, x.if_over(zero - y, left, squared)),
                x.if_over(y, up, x.if_over(zero - y, squared, up)),
                x.if_over(y, x.if_over(zero - y, down, squared), down),
                x.if_over(y, x.if_over(zero - y, squared, right), right),
            ];
        }
        let widest_gap = sides[0].max(sides[1]).max(sides[2].max(sides[3])).sqrt();
        let size = (offsets[count - 1].dot(offsets[count - 1]) * Lanes::all(PI / count as f32)).sqrt();

        for (lane, fit) in fits.iter_mut().enumerate() {
            let (size, normal) = (size.0[lane], normal.lane(lane));
            let witnesses = [count / 2, count * 3 / 4, count - 1].map(|rank| packet.nearest[rank][lane]);
            *fit = if size.is_normal() && normal.sum().is_finite() {
                let (cone, radius) = (roughness.0[lane].min(1.0) * PI / 2.0, (0.8 * widest_gap.0[lane]).max(size));
                Fit {
                    disc: Disc { normal, cone, size, radius },
                    witnesses,
                    is_on_a_line: concentration.0[lane] > LINE_CONCENTRATION,
                    is_surrounded: sides.iter().all(|side| side.0[lane] != 0.0),
                }
            } else {
                let size = if count == 1 { 1.0 } else { size.max(1e-12) };
                Fit { disc: Disc { normal: V3::y(), cone: PI / 2.0, size, radius: size }, witnesses, ..Fit::default() }
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use impasto_formats::hash::random;

    use super::*;
    use crate::morton::Curve;

    fn fitted(positions: impl Iterator<Item = V3>) -> Vec<(V3, Disc)> {
        let positions: Vec<V3> = positions.collect();
        let positions = Curve::through(&positions).pick(&positions);
        positions.iter().copied().zip(fit(&positions, &Index::new(&positions), None)).collect()
    }

    /// Random points on the slope y = x.
    fn slope() -> impl Iterator<Item = V3> {
        (0..5000).map(|i| V3::new(random(i, 0), random(i, 0), random(i, 1)))
    }

    #[test]
    fn discs_lie_in_the_surface_and_add_up_to_its_area() {
        let (discs, normal) = (fitted(slope()), V3::new(1.0, -1.0, 0.0).normalize());
        assert!(discs.iter().all(|(_, disc)| disc.normal.dot(&normal).abs() > 0.999));
        let area: f32 = discs.iter().map(|(_, disc)| disc.size * disc.size).sum();
        assert!((area / 2f32.sqrt() - 1.0).abs() < 0.1, "{area}");
    }

    #[test]
    fn discs_leave_no_holes_among_random_points() {
        let discs = fitted(slope());
        let covered = |probe: V3| discs.iter().any(|(place, disc)| (place - probe).norm() < disc.radius * 1.25);
        let probe = |i| (V3::new(random(i, 7), random(i, 7), random(i, 8)) * 0.9).add_scalar(0.05);
        assert_eq!((0..3000).filter(|&i| !covered(probe(i))).count(), 0);
    }

    #[test]
    fn discs_bridge_scan_lines_that_are_far_apart() {
        let discs =
            fitted((0..40_000).map(|i| V3::new((i % 1000) as f32 / 40.0 - 12.5, (i / 1000) as f32 - 20.0, 0.0)));
        let inner = discs.iter().filter(|(place, _)| place.amax() < 10.0);
        let bridging = inner.clone().filter(|(_, disc)| disc.radius > 0.5 && disc.normal.z.abs() > 0.999).count();
        assert!(bridging * 10 > inner.count() * 9);
    }

    #[test]
    fn a_stray_point_stays_small() {
        assert!(fitted(slope().chain([V3::y() * 50.0])).iter().all(|(_, disc)| disc.radius < 0.1));
    }
}
