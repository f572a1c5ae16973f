//! The direction that strokes follow: Chi and Lee 2006, §3.1.
//!
//! Points of high curvature lend their principal direction to the rest through radial basis
//! functions. We depart from the paper in three ways. Directions are summed as tensors, since d and
//! −d are one line. The basis is Wendland's compact one as a partition of unity, at scales that
//! double, so the cost is linear and an empty stretch takes its direction from a wider scale. And
//! edges of colour are features too, so strokes follow a pattern as well as a form.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

use crate::curvature::Curvature;
use crate::math::{Place, Tensor, V3, percentile, tangents};
use crate::neighbours::{Index, Tree};
use crate::survey::Survey;

/// The finest cell, in spacings. Anything smaller than a stroke would only be noise.
const FINEST_CELL: f32 = 6.0;
const SCALES: usize = 5;
/// The share of points that are not features of form.
const PLAIN_SHARE: f32 = 0.6;
/// The weight of each scale against the next finer one.
const WIDER_WEIGHT: f32 = 0.9;
/// A change of Oklab colour between neighbours that counts as a full edge.
const COLOR_EDGE: f32 = 0.06;
const CENTRES_IN_REACH: usize = 8;

/// The centre of a basis function: the mean feature of the points in one cell.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Centre {
    pub position: V3,
    lines: Tensor,
    points: f32,
}

impl Centre {
    pub fn at(self, position: V3) -> Self {
        Self { position, ..self }
    }
}

/// The cells of the whole model, as one tile sees them. Tiles that share a cell then agree on it.
#[derive(Clone, Copy)]
pub struct Lattice {
    pub cell: f32,
    shift: V3,
}

impl Lattice {
    /// `origin` is where the tile's own origin is in the model.
    pub fn new(spacing: f32, origin: Place) -> Self {
        let cell = FINEST_CELL * spacing;
        Self { cell, shift: origin.map(|v| v.rem_euclid(f64::from(cell) * f64::from(1 << (SCALES - 1))) as f32) }
    }

    /// Averages `centres` over the cells of a scale. Cells are numbered as they are met, whatever the hasher.
    fn pool(&self, centres: impl Iterator<Item = Centre>, scale: usize) -> Vec<Centre> {
        let (mut numbers, mut pooled) = (HashMap::new(), Vec::<Centre>::new());
        for centre in centres {
            let cell = ((centre.position + self.shift) / (self.cell * (1 << scale) as f32)).map(|v| v.floor() as i64);
            let number = *numbers.entry(cell).or_insert(pooled.len());
            pooled.resize(pooled.len().max(number + 1), Centre::default());
            let mean = &mut pooled[number];
            mean.points += centre.points;
            let share = centre.points / mean.points;
            mean.position += (centre.position - mean.position) * share;
            mean.lines = mean.lines * (1.0 - share) + centre.lines * share;
        }
        pooled
    }

    /// The finest centres of some points and their features.
    pub fn centres(&self, features: impl Iterator<Item = (V3, Tensor)>) -> Vec<Centre> {
        self.pool(features.map(|(position, lines)| Centre { position, lines, points: 1.0 }), 0)
    }
}

/// The smooth field of directions about some centres. Each has the lines of all wider scales added.
pub struct Field(Vec<Centre>);

fn positions(centres: &[Centre]) -> Vec<V3> {
    centres.iter().map(|centre| centre.position).collect()
}

impl Field {
    /// Centres that tiles made of one cell become one here.
    pub fn new(centres: &[Centre], lattice: &Lattice) -> Self {
        let plain = centres.is_empty().then_some(Centre { points: 1.0, ..Centre::default() });
        let mut scales = vec![lattice.pool(centres.iter().copied().chain(plain), 0)];
        for scale in 1..SCALES {
            scales.push(lattice.pool(scales[scale - 1].iter().copied(), scale));
        }
        let finest = scales.into_iter().rev().reduce(|wider, finer| {
            let add = |number: usize, lines: Tensor| Centre {
                lines: finer[number].lines + lines * WIDER_WEIGHT,
                ..finer[number]
            };
            Self(wider).map(&Index::new(&positions(&finer)), add)
        });
        Self(finest.unwrap_or_default())
    }

    /// The direction at each point of `index`.
    pub fn directions(&self, index: &Index, normal: impl Fn(usize) -> V3 + Sync) -> Vec<V3> {
        self.map(index, |point, lines| lines.major_tangent(&normal(point)))
    }

    /// Gives the direction at any position and normal, for points too scattered to be found together.
    pub fn sampler(&self) -> impl Fn(&V3, &V3) -> V3 + Sync {
        let tree = Tree::new(&positions(&self.0));
        move |position, normal| self.blend(position, tree.nearest(position, CENTRES_IN_REACH)).major_tangent(normal)
    }

    fn map<T: Copy + Default + Send + Sync>(&self, index: &Index, value: impl Fn(usize, Tensor) -> T + Sync) -> Vec<T> {
        Index::new(&positions(&self.0)).map_nearest(index, CENTRES_IN_REACH, 1, |packet, values| {
            for (lane, (slot, &point)) in values.iter_mut().zip(packet.queries).enumerate() {
                let near = packet.nearest.iter().map(|found| found[lane] as usize);
                *slot = value(point as usize, self.blend(&packet.points.lane(lane), near));
            }
        })
    }

    /// The support ends at the farthest of the `near` centres, so a centre enters the sum with no weight.
    fn blend(&self, position: &V3, near: impl Iterator<Item = usize> + Clone) -> Tensor {
        let near = near.map(|centre| (&self.0[centre], (self.0[centre].position - position).norm_squared()));
        let support = near.clone().fold(0.0, |far, (_, squared)| squared.max(far)) * 1.02 + f32::MIN_POSITIVE;
        let (mut sum, mut total) = (Tensor::default(), 0.0);
        for (centre, squared) in near {
            let r = (squared / support).sqrt();
            let weight = (1.0 - r).powi(4) * (4.0 * r + 1.0) * centre.points;
            (sum, total) = (sum + centre.lines * weight, total + weight);
        }
        sum * total.recip()
    }
}

fn anisotropy(curvature: &Curvature) -> f32 {
    curvature.major.abs() - curvature.minor.abs()
}

/// The anisotropy under which a point is plain, from a fair sample of a model's curvatures.
pub fn plain_anisotropy(curvatures: &[Curvature], spacing: f32) -> f32 {
    // The floor keeps the noise on a sphere or a plane from passing as features.
    percentile(curvatures.iter().map(anisotropy), PLAIN_SHARE).max(0.002 / spacing)
}

/// The lines that each point would have strokes follow. `threshold` is the [`plain_anisotropy`].
pub fn features(survey: &Survey, curvatures: &[Curvature], threshold: f32) -> Vec<Tensor> {
    let colors = survey.graph.blur(&survey.colors);
    let feature = |point: usize| {
        let (curvature, normal) = (&curvatures[point], &survey.normals[point]);
        let form = Tensor::line(curvature.direction, (anisotropy(curvature) / threshold - 0.7).clamp(0.0, 1.0));
        let along_edge = |other: usize| {
            let across = (survey.positions[other] - survey.positions[point]).try_normalize(0.0)?;
            Some(Tensor::line(normal.cross(&across), ((colors[other] - colors[point]).norm() / COLOR_EDGE).powi(2)))
        };
        let edge: Tensor = survey.graph.adjacent(point).filter_map(along_edge).sum();
        form + edge * (4.0 / (4.0 + edge.trace())) + Tensor::line(tangents(normal)[0], 0.004)
    };
    (0..survey.len()).into_par_iter().map(feature).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{curvature, shapes};

    fn smooth_directions(survey: &Survey, curvatures: &[Curvature]) -> Vec<V3> {
        let features = features(survey, curvatures, plain_anisotropy(curvatures, survey.spacing));
        let lattice = Lattice::new(survey.spacing, Place::zeros());
        let field = Field::new(&lattice.centres(survey.positions.iter().copied().zip(features)), &lattice);
        field.directions(&Index::new(&survey.positions), |point| survey.normals[point])
    }

    #[test]
    fn strokes_run_along_an_upright_cylinder_not_level_around_it() {
        let survey = shapes::cylinder(0.5, V3::y());
        assert!(
            smooth_directions(&survey, &curvature::estimate(&survey)).iter().all(|direction| direction.y.abs() > 0.98)
        );
    }

    #[test]
    fn a_colour_edge_directs_the_flat_ground_around_it() {
        let survey = shapes::plane(|x, z| if x + z < 0.0 { [20; 3] } else { [230; 3] });
        let along = V3::new(1.0, 0.0, -1.0).normalize();
        let directions = smooth_directions(&survey, &curvature::estimate(&survey));
        let near_edge = directions.iter().zip(&survey.positions).filter(|(_, p)| (p.x + p.z).abs() < 30.0);
        assert!(near_edge.map(|(direction, _)| direction.dot(&along).abs()).fold(1.0, f32::min) > 0.97);
    }
}
