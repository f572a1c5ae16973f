//! The attributes of a region, and the dissimilarities within it: Chi and Lee 2006, eq. 5.

use std::f32::consts::PI;

use impasto_formats::asset::{Dissimilarity, Region};
use impasto_formats::color::srgb_from_oklab;
use serde::{Deserialize, Serialize};

use crate::curvature::Curvature;
use crate::math::{Tensor, Vec3, normalise_or};
use crate::survey::Survey;

/// The attributes of a point, a region or a merge of regions. Means are weighted by area.
/// The area is in the model's units, and the other lengths are in spacings of level 0.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct RegionSummary {
    area: f32,
    /// Oklab.
    color: Vec3,
    /// The sum of the stroke directions' outer products.
    directions: Tensor,
    curvature: f32,
    j: f32,
    /// The bounding sphere.
    centre: Vec3,
    radius: f32,
    /// The cone that holds all the normals, with its angle in radians.
    normal: Vec3,
    cone: f32,
    dissimilarity: Dissimilarity,
}

impl RegionSummary {
    /// The summary of one point, without a stroke direction.
    pub fn of_point(survey: &Survey, point: usize, curvature: &Curvature, j: f32, finest_spacing: f32) -> Self {
        Self {
            area: survey.areas[point],
            color: survey.colors[point],
            directions: Tensor::default(),
            curvature: curvature.major.abs() * finest_spacing,
            j,
            centre: survey.positions[point] / finest_spacing,
            radius: survey.radii[point] / finest_spacing,
            normal: survey.normals[point],
            cone: 0.0,
            dissimilarity: Dissimilarity::default(),
        }
    }

    pub fn with_directions(self, directions: Tensor) -> Self {
        Self { directions, ..self }
    }

    /// Moves the summary, as from a tile's space to the model's.
    pub fn translated(self, offset: Vec3) -> Self {
        Self { centre: self.centre + offset, ..self }
    }

    /// The summary of the union of `children`.
    ///
    /// By eq. 5, its dissimilarity is the sum of the children's differences from it and of their dissimilarities.
    pub fn merge(children: impl Iterator<Item = Self> + Clone) -> Self {
        let mut parent = Self::mean_of(children.clone());
        for child in children.clone() {
            parent.radius = parent.radius.max((child.centre - parent.centre).norm() + child.radius);
            parent.cone = parent.cone.max(child.normal.angle(&parent.normal) + child.cone);
        }
        parent.cone = parent.cone.min(PI);

        for child in children {
            let sum = &mut parent.dissimilarity;
            sum.color += (parent.color - child.color).norm() + child.dissimilarity.color;
            sum.curvature += (parent.curvature - child.curvature).abs() + child.dissimilarity.curvature;
            sum.coverage += (parent.radius - child.radius).abs() + child.dissimilarity.coverage;
            sum.cone += (parent.cone - child.cone).abs() + child.dissimilarity.cone;
            sum.j += (parent.j - child.j).abs() + child.dissimilarity.j;
        }
        parent
    }

    /// The sums and the means of `children`. The radius, the cone and the dissimilarity are left at zero.
    fn mean_of(children: impl Iterator<Item = Self> + Clone) -> Self {
        let mut mean = Self {
            area: children.clone().map(|child| child.area).sum(),
            color: Vec3::zeros(),
            directions: Tensor::default(),
            curvature: 0.0,
            j: 0.0,
            centre: Vec3::zeros(),
            radius: 0.0,
            normal: Vec3::zeros(),
            cone: 0.0,
            dissimilarity: Dissimilarity::default(),
        };
        for child in children {
            let share = child.area / mean.area;
            mean.color += child.color * share;
            mean.directions = mean.directions + child.directions;
            mean.curvature += child.curvature * share;
            mean.j += child.j * share;
            mean.centre += child.centre * share;
            mean.normal += child.normal * share;
        }
        mean.normal = normalise_or(mean.normal, Vec3::y());
        mean
    }

    /// The node of the merge tree, as the asset stores it.
    pub fn to_region(self, parent: u32) -> Region {
        Region {
            parent,
            color: srgb_from_oklab(self.color.into()),
            direction: self.directions.major_axis().into(),
            size: self.area.sqrt(),
            dissimilarity: self.dissimilarity,
        }
    }
}
