//! The points on which neighbourhood work is done, and the way back from them to every leaf.
//!
//! Curvature, visibility, directions and regions vary over many leaves. On a large cloud they are
//! measured on a regular subset, with one neighbour graph that all of them share.

use impasto_formats::asset::Node;
use impasto_formats::color::oklab_from_srgb;
use rayon::prelude::*;

use crate::cloud::Cloud;
use crate::curvature::Curvature;
use crate::math::{V3, aligned, percentile, sparse};
use crate::neighbours::Graph;
use crate::segment::Regions;
use crate::visibility::Sides;

/// A cloud is thinned only while this many points remain.
const POINTS_MIN: usize = 300_000;
/// And never by more than this, so that close-ups of a large scan keep their regions.
const STRIDE_MAX: usize = 16;
const DEGREE_MIN: usize = 16;

/// Every `stride`th leaf.
pub struct Survey {
    stride: usize,
    pub positions: Vec<V3>,
    pub normals: Vec<V3>,
    /// Oklab.
    pub colors: Vec<V3>,
    pub areas: Vec<f32>,
    pub radii: Vec<f32>,
    pub graph: Graph,
    /// The typical distance between its points.
    pub spacing: f32,
    pub has_color: bool,
    pub is_scan: bool,
}

/// What was measured at each point of a survey.
pub struct Findings<'a> {
    pub sides: Vec<Sides>,
    pub curvatures: Vec<Curvature>,
    pub directions: Vec<V3>,
    pub regions: &'a Regions,
}

impl Survey {
    pub fn new(cloud: &Cloud, degree: usize) -> Self {
        let stride = (cloud.len() / POINTS_MIN).clamp(1, STRIDE_MAX);
        let positions: Vec<V3> = cloud.positions.iter().step_by(stride).copied().collect();
        let areas: Vec<f32> = cloud.sizes.chunks(stride).map(|run| run.iter().map(|size| size * size).sum()).collect();
        // A subset is less even than the whole, so its discs grow more than its spacing does.
        let growth = if stride == 1 { 1.0 } else { 1.3 * (stride as f32).sqrt() };
        Self {
            stride,
            normals: cloud.normals.iter().step_by(stride).copied().collect(),
            colors: cloud.colors.par_iter().step_by(stride).map(|&color| oklab_from_srgb(color).into()).collect(),
            radii: cloud.radii.iter().step_by(stride).map(|radius| radius * growth).collect(),
            graph: Graph::new(&positions, degree.max(DEGREE_MIN)),
            spacing: percentile(sparse(&areas, 50_000).copied(), 0.5).sqrt(),
            positions,
            areas,
            has_color: cloud.has_color,
            is_scan: cloud.is_scan,
        }
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// Turns each normal to the side that sees more sky, or upwards where both see as much.
    pub fn face_the_open(&mut self, sides: &[Sides]) {
        for (normal, sides) in self.normals.iter_mut().zip(sides) {
            if sides.back > sides.front + 0.15 * normal.y {
                *normal = -*normal;
            }
        }
    }

    /// The leaves of the hierarchy, each with the findings of the nearest surveyed point.
    pub fn leaves(&self, cloud: Cloud, findings: &Findings) -> Vec<Node> {
        let openness = self.graph.blur(&findings.sides.iter().map(Sides::openness).collect::<Vec<_>>());
        let leaf = |leaf: usize| {
            let point = self.nearest_to(leaf, &cloud.positions[leaf]);
            let normal = cloud.normals[leaf];
            // A leaf between surveyed points may lie on a face that none of them does.
            let two_sided =
                self.is_scan || findings.sides[point].back_is_seen() || normal.dot(&self.normals[point]) < 0.0;
            Node {
                centre: cloud.positions[leaf].into(),
                size: cloud.sizes[leaf],
                radius: cloud.radii[leaf],
                normal: if self.is_scan { aligned(normal, &self.normals[point]) } else { normal }.into(),
                cone: cloud.cones[leaf],
                two_sided,
                direction: findings.directions[point].into(),
                color: cloud.colors[leaf],
                openness: openness[point],
                curvature: findings.curvatures[point].major.abs(),
                j: findings.regions.j[point],
                region: self.region_near(point, cloud.colors[leaf], findings.regions),
                rank: 0,
                child_page: None,
            }
        };
        (0..cloud.len()).into_par_iter().map(leaf).collect()
    }

    /// A leaf lies between two surveyed points in Morton order; the nearest is one or beside one.
    fn nearest_to(&self, leaf: usize, position: &V3) -> usize {
        let before = leaf / self.stride;
        if leaf.is_multiple_of(self.stride) {
            return before;
        }
        let distance = |point: usize| (self.positions[point] - position).norm_squared();
        let nearer =
            |best: (usize, f32), point: usize| Some((point, distance(point))).filter(|c| c.1 < best.1).unwrap_or(best);
        let start = nearer((before, distance(before)), (before + 1).min(self.len() - 1));
        self.graph.adjacent(start.0).fold(start, nearer).0
    }

    /// On a border between regions, a leaf joins the one that is closest to it in colour.
    fn region_near(&self, point: usize, color: [u8; 3], regions: &Regions) -> u32 {
        let own = regions.region_from_point[point];
        let mut around =
            self.graph.nearest(point, 4).map(|other| regions.region_from_point[other]).filter(|&r| r != own).peekable();
        if self.stride == 1 || !self.has_color || around.peek().is_none() {
            return own;
        }
        let color = V3::from(oklab_from_srgb(color));
        let distance = |region: u32| (regions.graph.groups[region as usize].feature.xyz() - color).norm_squared();
        around.fold(own, |best, region| if distance(region) < distance(best) { region } else { best })
    }
}
