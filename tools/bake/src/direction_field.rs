//! The direction that strokes follow: Chi and Lee 2006, §3.1.
//!
//! Points of high curvature lend their principal direction to the rest through radial basis functions (RBFs).
//! We depart from the paper in three ways:
//!
//! - Directions are summed as tensors, since d and −d are the same line.
//! - The basis is Wendland's compact function as a partition of unity, at scales that double. So the cost is
//!   linear, and a stretch with no features takes its direction from a wider scale.
//! - Edges of colour are features too, so strokes follow a pattern as well as a form.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use impasto_segment::spatial::PointBvh;
use rayon::prelude::*;

use crate::curvature::Curvature;
use crate::kd_tree::KdTree;
use crate::math::{DVec3, Tensor, Vec3, percentile, tangent_basis};
use crate::survey::Survey;

/// The side of the finest cell, in point spacings. Anything smaller than a stroke would only be noise.
const FINEST_CELL_SPACINGS: f32 = 6.0;
const SCALE_COUNT: usize = 5;
/// The weight of each scale against the next finer one.
const WIDER_SCALE_WEIGHT: f32 = 0.9;
/// How many of the nearest centres are blended at a position.
const BLENDED_CENTRES: usize = 8;
/// The squared radius of the basis, over the squared distance to the farthest blended centre. It is a little
/// over 1, so that the weights cannot all be zero.
const SUPPORT_MARGIN: f32 = 1.02;

/// The share of a model's points whose anisotropy is under the threshold.
const FEATURELESS_SHARE: f32 = 0.6;
/// The least threshold, times the spacing. It keeps the noise on a sphere or a plane from passing as features.
const ANISOTROPY_THRESHOLD_MIN: f32 = 0.002;
/// A point's principal direction starts to count at this many thresholds, and counts fully one threshold later.
const ANISOTROPY_RAMP_START: f32 = 0.7;
/// The change of Oklab colour between neighbours that counts as a full edge.
const FULL_COLOR_EDGE: f32 = 0.06;
/// The weight of a point's colour edges levels off at this.
const COLOR_EDGE_WEIGHT_MAX: f32 = 4.0;
/// The weight of the horizontal tangent, which strokes follow where nothing else guides them.
const HORIZONTAL_WEIGHT: f32 = 0.004;

/// The centre of a basis function: the mean position and direction tensor of the points in one cell.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct RbfCentre {
    pub position: Vec3,
    tensor: Tensor,
    point_count: f32,
}

impl RbfCentre {
    /// The centre that stands for a single point, whose `tensor` comes from [`feature_tensors`].
    pub fn from_point(position: Vec3, tensor: Tensor) -> Self {
        Self { position, tensor, point_count: 1.0 }
    }

    pub fn moved_to(self, position: Vec3) -> Self {
        Self { position, ..self }
    }

    fn merge(&mut self, other: &Self) {
        self.point_count += other.point_count;
        let share = other.point_count / self.point_count;
        self.position += (other.position - self.position) * share;
        self.tensor = self.tensor * (1.0 - share) + other.tensor * share;
    }
}

fn positions_of(centres: &[RbfCentre]) -> Vec<Vec3> {
    centres.iter().map(|centre| centre.position).collect()
}

/// One grid of cells over the whole model, in the space of one tile. Tiles that share a cell agree on its faces.
#[derive(Clone, Copy)]
pub struct Lattice {
    /// The side of a cell at the finest scale.
    pub cell_size: f32,
    /// Where the tile's origin is within a cell of the widest scale.
    tile_offset: Vec3,
}

impl Lattice {
    /// `tile_origin` is in the model's space.
    pub fn new(spacing: f32, tile_origin: DVec3) -> Self {
        let cell_size = FINEST_CELL_SPACINGS * spacing;
        let widest_cell_size = f64::from(cell_size) * f64::from(1 << (SCALE_COUNT - 1));
        let tile_offset = tile_origin.map(|coordinate| coordinate.rem_euclid(widest_cell_size) as f32);
        Self { cell_size, tile_offset }
    }

    /// Merges `centres` into one for each cell of the finest scale.
    pub fn merge_in_finest_cells(&self, centres: impl Iterator<Item = RbfCentre>) -> Vec<RbfCentre> {
        self.merge_in_cells(centres, 0)
    }

    /// Merges `centres` into one for each cell of `scale`. The results are in the order in which their cells
    /// were first met, so the order does not depend on the hasher.
    fn merge_in_cells(&self, centres: impl Iterator<Item = RbfCentre>, scale: usize) -> Vec<RbfCentre> {
        let cell_size = self.cell_size * (1 << scale) as f32;
        let mut index_from_cell = HashMap::new();
        let mut merged: Vec<RbfCentre> = Vec::new();
        for centre in centres {
            let cell = ((centre.position + self.tile_offset) / cell_size).map(|coordinate| coordinate.floor() as i64);
            let index = *index_from_cell.entry(cell).or_insert(merged.len());
            if index == merged.len() {
                merged.push(RbfCentre::default());
            }
            merged[index].merge(&centre);
        }
        merged
    }
}

/// A smooth field of stroke directions.
pub struct DirectionField {
    /// The centres of one scale. The tensor of each includes those of all the wider scales.
    centres: Vec<RbfCentre>,
}

impl DirectionField {
    /// Where several tiles each made a centre in one cell, those centres become one here.
    pub fn new(centres: &[RbfCentre], lattice: &Lattice) -> Self {
        let featureless = [RbfCentre::from_point(Vec3::zeros(), Tensor::default())];
        let centres = if centres.is_empty() { &featureless } else { centres };

        let mut finer_scales = Vec::new();
        let mut widest = lattice.merge_in_finest_cells(centres.iter().copied());
        for scale in 1..SCALE_COUNT {
            let wider = lattice.merge_in_cells(widest.iter().copied(), scale);
            finer_scales.push(widest);
            widest = wider;
        }

        let mut field = Self { centres: widest };
        for finer in finer_scales.into_iter().rev() {
            let add_wider_scales = |index: usize, wider: Tensor| RbfCentre {
                tensor: finer[index].tensor + wider * WIDER_SCALE_WEIGHT,
                ..finer[index]
            };
            field.centres = field.map_tensors(&PointBvh::new(&positions_of(&finer)), add_wider_scales);
        }
        field
    }

    /// The direction at each of `points`. `normal_of` gives the normal for a point's index.
    pub fn directions_at(&self, points: &PointBvh, normal_of: impl Fn(usize) -> Vec3 + Sync) -> Vec<Vec3> {
        self.map_tensors(points, |point, tensor| tensor.major_tangent(&normal_of(point)))
    }

    /// A function from a position and a normal to the direction there, for points too scattered for packets.
    pub fn sampler(&self) -> impl Fn(&Vec3, &Vec3) -> Vec3 + Sync {
        let tree = KdTree::new(&positions_of(&self.centres));
        move |position, normal| self.blend(position, tree.nearest(position, BLENDED_CENTRES)).major_tangent(normal)
    }

    /// Calls `output_of` with the index of each of `points` and the field's tensor there, and collects the results.
    fn map_tensors<T: Copy + Default + Send + Sync>(
        &self,
        points: &PointBvh,
        output_of: impl Fn(usize, Tensor) -> T + Sync,
    ) -> Vec<T> {
        let centre_bvh = PointBvh::new(&positions_of(&self.centres));
        centre_bvh.map_nearest(points, BLENDED_CENTRES, 1, |packet, outputs| {
            for (lane, output) in outputs.iter_mut().enumerate() {
                let nearest = packet.neighbours.iter().map(|indices| indices[lane] as usize);
                let tensor = self.blend(&packet.positions.lane(lane), nearest);
                *output = output_of(packet.query_indices[lane] as usize, tensor);
            }
        })
    }

    /// The weighted mean of the tensors of the `nearest` centres.
    ///
    /// The basis falls to zero at about the farthest of those centres. So a centre has next to no weight
    /// where it joins the nearest, and the field has no step there.
    fn blend(&self, position: &Vec3, nearest: impl Iterator<Item = usize> + Clone) -> Tensor {
        let squared_distance = |centre: usize| (self.centres[centre].position - position).norm_squared();
        let farthest_squared = nearest.clone().map(squared_distance).fold(0.0, f32::max);
        let support_squared = farthest_squared * SUPPORT_MARGIN + f32::MIN_POSITIVE;

        let mut sum = Tensor::default();
        let mut total_weight = 0.0;
        for centre in nearest {
            let relative_distance = (squared_distance(centre) / support_squared).sqrt();
            let weight = wendland(relative_distance) * self.centres[centre].point_count;
            sum = sum + self.centres[centre].tensor * weight;
            total_weight += weight;
        }
        sum * total_weight.recip()
    }
}

/// Wendland's C² function, which falls from 1 at a `distance` of 0 to nothing at 1.
fn wendland(distance: f32) -> f32 {
    (1.0 - distance).powi(4) * (4.0 * distance + 1.0)
}

/// How much more the surface bends one way than the other.
fn anisotropy(curvature: &Curvature) -> f32 {
    curvature.major.abs() - curvature.minor.abs()
}

/// The anisotropy that divides a model's features from its plain surface, from a fair sample of its curvatures.
pub fn anisotropy_threshold(curvatures: &[Curvature], spacing: f32) -> f32 {
    percentile(curvatures.iter().map(anisotropy), FEATURELESS_SHARE).max(ANISOTROPY_THRESHOLD_MIN / spacing)
}

/// For each point, a tensor of the directions that its form and its colour edges would have strokes follow.
pub fn feature_tensors(survey: &Survey, curvatures: &[Curvature], anisotropy_threshold: f32) -> Vec<Tensor> {
    let colors = survey.graph.blur(&survey.colors);
    let tensor_at = |point: usize| {
        let curvature = &curvatures[point];
        let normal = &survey.normals[point];

        let form_weight = (anisotropy(curvature) / anisotropy_threshold - ANISOTROPY_RAMP_START).clamp(0.0, 1.0);
        let form = Tensor::outer(curvature.direction, form_weight);

        let edge_towards = |neighbour: usize| {
            let across_edge = (survey.positions[neighbour] - survey.positions[point]).try_normalize(0.0)?;
            let strength = (colors[neighbour] - colors[point]).norm() / FULL_COLOR_EDGE;
            Some(Tensor::outer(normal.cross(&across_edge), strength.powi(2)))
        };
        let edges: Tensor = survey.graph.adjacent(point).filter_map(edge_towards).sum();
        let limited_edges = edges * (COLOR_EDGE_WEIGHT_MAX / (COLOR_EDGE_WEIGHT_MAX + edges.trace()));

        let [horizontal, _] = tangent_basis(normal);
        form + limited_edges + Tensor::outer(horizontal, HORIZONTAL_WEIGHT)
    };
    (0..survey.point_count()).into_par_iter().map(tensor_at).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{curvature, test_shapes};

    fn stroke_directions(survey: &Survey) -> Vec<Vec3> {
        let curvatures = curvature::estimate(survey);
        let tensors = feature_tensors(survey, &curvatures, anisotropy_threshold(&curvatures, survey.spacing));
        let lattice = Lattice::new(survey.spacing, DVec3::zeros());
        let points = (0..tensors.len()).map(|point| RbfCentre::from_point(survey.positions[point], tensors[point]));
        let field = DirectionField::new(&lattice.merge_in_finest_cells(points), &lattice);
        field.directions_at(&PointBvh::new(&survey.positions), |point| survey.normals[point])
    }

    #[test]
    fn strokes_run_along_an_upright_cylinder_not_around_it() {
        let directions = stroke_directions(&test_shapes::cylinder(0.5, Vec3::y()));
        assert!(directions.iter().all(|direction| direction.y.abs() > 0.98));
    }

    #[test]
    fn a_colour_edge_directs_the_flat_ground_around_it() {
        let survey = test_shapes::plane(|x, z| if x + z < 0.0 { [20; 3] } else { [230; 3] });
        let along_edge = Vec3::new(1.0, 0.0, -1.0).normalize();
        for (direction, position) in stroke_directions(&survey).iter().zip(&survey.positions) {
            let is_near_edge = (position.x + position.z).abs() < 30.0;
            if is_near_edge {
                assert!(direction.dot(&along_edge).abs() > 0.97, "{direction} at {position}");
            }
        }
    }
}
