//! Fits a disc to each point of a scan: a normal, and a size that leaves no holes.
//!
//! A normal is the minor axis of the neighbours' covariance (Pauly et al. 2002, "Efficient Simplification
//! of Point-Sampled Surfaces"). Normals are not oriented, because scans are shaded two-sided.

use std::f32::consts::PI;

use impasto_segment::simd::{F32x16, Vec3x16};
use impasto_segment::spatial::{Packet, PointBvh};
use rayon::prelude::*;

use crate::cloud::Disc;
use crate::math::{Vec3, percentile, subsample};

/// How many points a disc is fitted to, counting the point itself.
const FIT_POINTS: usize = 16;
/// A disc reaches this share of the way across the widest gap to its neighbours.
const GAP_COVER: f32 = 0.8;
/// The least size of a disc whose neighbours give no fit.
const DEGENERATE_SIZE_MIN: f32 = 1e-12;

/// A disc may be this many times larger than its neighbours' discs. A larger one belongs to a stray point,
/// and would be painted as a lump.
const STRAY_RATIO: f32 = 1.6;
/// Strays also come in groups, so no disc may be this many times larger than the 99th percentile of all discs.
const SIZE_LIMIT_RATIO: f32 = 2.5;
/// About how many discs that percentile is taken from.
const SIZE_SAMPLE_DISCS: usize = 100_000;

/// Neighbours whose linearity is over this lie in a row: they are about three times as long as they are wide.
const LINEARITY_THRESHOLD: f32 = 0.82;
/// A disc whose cone is narrower than this, in radians, lies on a surface.
const FLAT_CONE: f32 = 0.6;
/// Points on scan lines are fitted again to one point in so many of the cloud, trying each in turn.
const THINNING_STRIDES: [usize; 3] = [4, 16, 64];
/// Fitting again stops when fewer than one point in this many is still on a line.
const POINTS_PER_LINE_POINT: usize = 200;

#[derive(Clone, Copy, Default)]
struct Fit {
    disc: Disc,
    /// Three of the point's farther neighbours, whose sizes tell whether the point is a stray.
    far_neighbours: [u32; 3],
    /// Whether the point's neighbours all lie in a row.
    is_on_a_line: bool,
    /// Whether the point has neighbours on every side.
    is_surrounded: bool,
}

/// The largest size that a disc may have, in a scan whose discs have these `sizes`.
pub fn size_limit(sizes: impl Iterator<Item = f32>) -> f32 {
    SIZE_LIMIT_RATIO * percentile(sizes, 0.99)
}

/// Fits a disc to each of `positions`, which `bvh` must hold.
/// Without a `size_max`, the positions are taken to be the whole scan, and give their own [`size_limit`].
pub fn fit(positions: &[Vec3], bvh: &PointBvh, size_max: Option<f32>) -> Vec<Disc> {
    let mut fits = fit_to_nearest(bvh, positions, bvh);
    refit_across_scan_lines(&mut fits, positions);
    let size_max = size_max.unwrap_or_else(|| size_limit(subsample(&fits, SIZE_SAMPLE_DISCS).map(|fit| fit.disc.size)));
    fits.par_iter().map(|fit| shrink_if_stray(fit, &fits, size_max)).collect()
}

/// Fits a disc at each of `queries` to the nearest of `positions`, which `bvh` must hold.
fn fit_to_nearest(queries: &PointBvh, positions: &[Vec3], bvh: &PointBvh) -> Vec<Fit> {
    bvh.map_nearest(queries, FIT_POINTS, 1, |packet, fits| fit_packet(packet, positions, fits))
}

fn shrink_if_stray(fit: &Fit, all_fits: &[Fit], size_max: f32) -> Disc {
    let [a, b, c] = fit.far_neighbours.map(|neighbour| all_fits[neighbour as usize].disc.size);
    let median_size = a.max(b).min(a.min(b).max(c));
    let allowed_size = (STRAY_RATIO * median_size).min(size_max);
    let scale_to_allowed = (allowed_size / fit.disc.size).min(1.0);
    // The farther a stray is from the rest, the smaller it gets, until it no longer shows.
    let fade = (2.0 * scale_to_allowed).clamp(0.25, 1.0);
    let scale = scale_to_allowed * fade;
    Disc { size: fit.disc.size * scale, radius: fit.disc.radius * scale, ..fit.disc }
}

/// Where scan lines are far apart, a point's neighbours all lie on its line, and say nothing of the surface.
/// In a thinned cloud they reach the next lines. A real wire finds no flat surface there, and keeps its fit.
fn refit_across_scan_lines(fits: &mut [Fit], positions: &[Vec3]) {
    for stride in THINNING_STRIDES {
        let line_points: Vec<usize> = (0..fits.len()).filter(|&point| fits[point].is_on_a_line).collect();
        if line_points.len() * POINTS_PER_LINE_POINT < fits.len() {
            return;
        }
        let line_positions: Vec<Vec3> = line_points.iter().map(|&point| positions[point]).collect();
        let thinned: Vec<Vec3> = positions.iter().step_by(stride).copied().collect();
        let refits = fit_to_nearest(&PointBvh::new(&line_positions), &thinned, &PointBvh::new(&thinned));
        for (point, refit) in line_points.into_iter().zip(refits) {
            if refit.is_surrounded && !refit.is_on_a_line && refit.disc.cone < FLAT_CONE {
                // Each thinned point stands for `stride` times the area.
                let disc = Disc { size: refit.disc.size / (stride as f32).sqrt(), ..refit.disc };
                fits[point] = Fit { disc, far_neighbours: fits[point].far_neighbours, ..refit };
            }
        }
    }
}

/// A symmetric 3×3 matrix in each lane, by its rows.
#[derive(Clone, Copy, Default)]
struct Mat3x16 {
    x: Vec3x16,
    y: Vec3x16,
    z: Vec3x16,
}

impl Mat3x16 {
    /// The covariance of `offsets`, scaled so that its eigenvalues add up to 1.
    #[inline(always)]
    fn unit_covariance(offsets: &[Vec3x16]) -> Self {
        let mut sum = Vec3x16::default();
        for &offset in offsets {
            sum = sum + offset;
        }
        let mean = sum.scaled(F32x16::broadcast(1.0 / offsets.len() as f32));
        let mut covariance = Self::default();
        for &offset in offsets {
            let centred = offset - mean;
            covariance.x = covariance.x + centred.scaled(centred.x);
            covariance.y = covariance.y + centred.scaled(centred.y);
            covariance.z = covariance.z + centred.scaled(centred.z);
        }
        covariance.with_unit_trace()
    }

    #[inline(always)]
    fn with_unit_trace(self) -> Self {
        let scale = F32x16::broadcast(1.0) / (self.x.x + self.y.y + self.z.z);
        Self { x: self.x.scaled(scale), y: self.y.scaled(scale), z: self.z.scaled(scale) }
    }

    #[inline(always)]
    fn times(&self, vector: Vec3x16) -> Vec3x16 {
        Vec3x16 { x: self.x.dot(vector), y: self.y.dot(vector), z: self.z.dot(vector) }
    }

    /// The sum of the squared eigenvalues. With a unit trace, that is 1 for points on a line and ½ on a disc.
    #[inline(always)]
    fn linearity(&self) -> F32x16 {
        self.x.dot(self.x) + self.y.dot(self.y) + self.z.dot(self.z)
    }

    /// The eigenvector of the least eigenvalue. That is the major axis of the adjugate matrix, which
    /// repeated squaring finds.
    #[inline(always)]
    fn minor_axis(self) -> Vec3x16 {
        const SQUARINGS: usize = 5;
        // A little more spread along X and Z than along Y makes the answer "up" for points on a line.
        const HORIZONTAL_BIAS: f32 = 2e-5;
        const VERTICAL_BIAS: f32 = 1e-6;
        let x = self.x + Vec3x16::broadcast(Vec3::x() * HORIZONTAL_BIAS);
        let y = self.y + Vec3x16::broadcast(Vec3::y() * VERTICAL_BIAS);
        let z = self.z + Vec3x16::broadcast(Vec3::z() * HORIZONTAL_BIAS);

        let adjugate = Self { x: y.cross(z), y: z.cross(x), z: x.cross(y) };
        let mut power = adjugate.with_unit_trace();
        for _ in 0..SQUARINGS {
            power = Self { x: power.times(power.x), y: power.times(power.y), z: power.times(power.z) };
        }

        // Every row now lies along the axis. The row with the largest diagonal element is the longest.
        let Self { x, y, z } = power.with_unit_trace();
        let longer_of_x_and_y = Vec3x16::select_greater(x.x, y.y, x, y);
        Vec3x16::select_greater(x.x.max(y.y), z.z, longer_of_x_and_y, z).normalised()
    }
}

/// The squared distance to the nearest of `offsets` in each quadrant of the tangent plane, or 0 where a
/// quadrant is empty, as it is on a border. `offsets` must be nearest first.
#[inline(always)]
fn squared_gaps_by_quadrant(offsets: &[Vec3x16], normal: Vec3x16) -> [F32x16; 4] {
    // The tangents come from Y, unless the normal is within about 26° of Y.
    const POLE_COS_SQUARED: f32 = 0.81;
    let pole = Vec3x16::select_greater(
        normal.y * normal.y,
        F32x16::broadcast(POLE_COS_SQUARED),
        Vec3x16::broadcast(Vec3::z()),
        Vec3x16::broadcast(Vec3::y()),
    );
    let u = pole.cross(normal).normalised();
    let v = normal.cross(u);

    let zero = F32x16::broadcast(0.0);
    let [mut left, mut up, mut down, mut right] = [zero; 4];
    // The nearest neighbour comes last, and so overwrites the others in its quadrant.
    for offset in offsets.iter().rev() {
        let x = offset.dot(u);
        let y = offset.dot(v);
        let minus_y = zero - y;
        let squared = x * x + y * y;
        // The diagonals x = y and x = −y divide the quadrants.
        left = F32x16::select_greater(x, y, left, F32x16::select_greater(x, minus_y, left, squared));
        up = F32x16::select_greater(x, y, up, F32x16::select_greater(x, minus_y, squared, up));
        down = F32x16::select_greater(x, y, F32x16::select_greater(x, minus_y, down, squared), down);
        right = F32x16::select_greater(x, y, F32x16::select_greater(x, minus_y, squared, right), right);
    }
    [left, up, down, right]
}

impasto_segment::vectorised! {
    /// Fits a disc at each query of `packet`, whose neighbours are indices into `positions`.
    fn fit_packet(packet: &Packet, positions: &[Vec3], fits: &mut [Fit]) {
        let count = packet.neighbours.len();
        let mut offsets = [Vec3x16::default(); FIT_POINTS];
        for (offset, indices) in offsets.iter_mut().zip(packet.neighbours) {
            *offset = Vec3x16::gather(|lane| positions[indices[lane] as usize]) - packet.positions;
        }
        let offsets = &offsets[..count];

        let covariance = Mat3x16::unit_covariance(offsets);
        let normals = covariance.minor_axis();
        let linearity = covariance.linearity();
        // Roughness is 0 on a plane and 1 in a ball of points, where a third of the variance lies off the plane.
        let variance_off_plane = normals.dot(covariance.times(normals));
        let roughness = (F32x16::broadcast(3.0) * variance_off_plane).max(F32x16::broadcast(0.0)).sqrt();

        // The disc must reach most of the way to the nearest neighbour on every side. Scan lines make one
        // side far wider than the mean spacing. The first offset is that of the point itself.
        let squared_gaps = squared_gaps_by_quadrant(&offsets[1..], normals);
        let [left, up, down, right] = squared_gaps;
        let widest_gap = left.max(up).max(down.max(right)).sqrt();

        // The points share the area of the circle through the farthest of them.
        let farthest = offsets[count - 1];
        let sizes = (farthest.dot(farthest) * F32x16::broadcast(PI / count as f32)).sqrt();

        for (lane, fit) in fits.iter_mut().enumerate() {
            let size = sizes.lane(lane);
            let normal = normals.lane(lane);
            let far_neighbours = [count / 2, count * 3 / 4, count - 1].map(|rank| packet.neighbours[rank][lane]);
            *fit = if size.is_normal() && normal.sum().is_finite() {
                let cone = roughness.lane(lane).min(1.0) * PI / 2.0;
                let radius = (GAP_COVER * widest_gap.lane(lane)).max(size);
                Fit {
                    disc: Disc { normal, cone, size, radius },
                    far_neighbours,
                    is_on_a_line: linearity.lane(lane) > LINEARITY_THRESHOLD,
                    is_surrounded: squared_gaps.iter().all(|gap| gap.lane(lane) != 0.0),
                }
            } else {
                let size = if count == 1 { 1.0 } else { size.max(DEGENERATE_SIZE_MIN) };
                let disc = Disc { normal: Vec3::y(), cone: PI / 2.0, size, radius: size };
                Fit { disc, far_neighbours, is_on_a_line: false, is_surrounded: false }
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use impasto_formats::hash::random;
    use impasto_segment::spatial::MortonOrder;

    use super::*;

    struct FittedPoint {
        position: Vec3,
        disc: Disc,
    }

    fn fit_points(positions: impl Iterator<Item = Vec3>) -> Vec<FittedPoint> {
        let positions: Vec<Vec3> = positions.collect();
        let positions = MortonOrder::new(&positions).gather(&positions);
        let discs = fit(&positions, &PointBvh::new(&positions), None);
        positions.into_iter().zip(discs).map(|(position, disc)| FittedPoint { position, disc }).collect()
    }

    /// Random points on the slope y = x, over the unit square.
    fn slope() -> impl Iterator<Item = Vec3> {
        (0..5000).map(|index| Vec3::new(random(index, 0), random(index, 0), random(index, 1)))
    }

    #[test]
    fn discs_lie_in_the_surface_and_add_up_to_its_area() {
        let points = fit_points(slope());
        let normal = Vec3::new(1.0, -1.0, 0.0).normalize();
        assert!(points.iter().all(|point| point.disc.normal.dot(&normal).abs() > 0.999));
        let area: f32 = points.iter().map(|point| point.disc.size * point.disc.size).sum();
        assert!((area / 2f32.sqrt() - 1.0).abs() < 0.1, "{area}");
    }

    #[test]
    fn discs_leave_no_holes_among_random_points() {
        let points = fit_points(slope());
        for index in 0..3000 {
            let on_slope = Vec3::new(random(index, 7), random(index, 7), random(index, 8));
            let probe = (on_slope * 0.9).add_scalar(0.05);
            let is_covered = points.iter().any(|point| (point.position - probe).norm() < point.disc.radius * 1.25);
            assert!(is_covered, "there is a hole at {probe}");
        }
    }

    #[test]
    fn discs_bridge_scan_lines_that_are_far_apart() {
        // The 40 lines are 1 apart, and the points along each line are 1/40 apart.
        let on_line = |index: u32| Vec3::new((index % 1000) as f32 / 40.0 - 12.5, (index / 1000) as f32 - 20.0, 0.0);
        let mut inner = fit_points((0..40_000).map(on_line));
        inner.retain(|point| point.position.amax() < 10.0);
        let bridging = inner.iter().filter(|point| point.disc.radius > 0.5 && point.disc.normal.z.abs() > 0.999);
        assert!(bridging.count() * 10 > inner.len() * 9);
    }

    #[test]
    fn a_stray_point_stays_small() {
        let stray = Vec3::y() * 50.0;
        assert!(fit_points(slope().chain([stray])).iter().all(|point| point.disc.radius < 0.1));
    }
}
