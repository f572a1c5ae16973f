//! Even samples of a mesh: Turk 1992, "Re-Tiling Polygonal Surfaces", as Chi and Lee's §3.1 uses it.
//!
//! Turk starts from random points. We start from a stratified set, which is already even at large
//! scales, so a short range of repulsion and a few dozen steps are enough.

mod surface;

use impasto_formats::color::srgb_from_linear;
use impasto_formats::hash::random;
use impasto_import::Mesh;
use rayon::prelude::*;

use crate::cloud::BLANK;
use crate::math::{Box3, V3, aligned, unit_or};
use crate::morton::Curve;
use crate::neighbours::Graph;
use crate::space::{Space, check_scale};
use crate::{BakeError, Progress, subject};
use surface::{Sample, Surface, Triangle, placed_triangles};

/// Steps of repulsion between searches for neighbours. Samples move most at first.
const ROUNDS: [usize; 3] = [3, 5, 8];
const NEIGHBOURS: usize = 9;
/// How far samples repel, in sizes. Neighbours in a hexagonal packing are 1.07 apart.
const REACH: f32 = 1.32;
/// How far a force moves a sample in one step. Much more oscillates.
const STIFFNESS: f32 = 0.6;

/// Distinct points in Morton order.
pub struct Samples {
    pub positions: Vec<V3>,
    pub normals: Vec<V3>,
    pub colors: Vec<[u8; 3]>,
    /// The part of the mesh that each lies on.
    pub parts: Vec<u32>,
    /// The square root of the area that each stands for.
    pub size: f32,
}

pub fn resample(mesh: &Mesh, space: &Space, count: usize, progress: &dyn Progress) -> Result<Samples, BakeError> {
    progress.begin("resampling", ROUNDS.iter().sum::<usize>() as u64);
    let surface = Surface::new(mesh, space);
    let (area, count) = (checked_area(&surface.triangles)?, count.max(1));
    let size = (area / count as f64).sqrt() as f32;

    let mut samples = scatter(&surface.triangles, area, count);
    samples = Curve::through(&positions(&samples)).pick(&samples);
    for (round, steps) in ROUNDS.into_iter().enumerate() {
        let graph = Graph::new(&positions(&samples), NEIGHBOURS);
        for _ in 0..steps {
            samples = repel(&surface, &samples, &graph, size);
            progress.advance(1);
        }
        // The second pass lifts samples whose neighbours all lay under the decal too.
        for _ in (0..2).filter(|_| round + 1 == ROUNDS.len()) {
            let is_solid = |sample: &Sample| dress(mesh, space, &surface, sample).is_some();
            let lift =
                |index| decal_over(&surface, &samples, &graph, index, size).filter(is_solid).unwrap_or(samples[index]);
            samples = (0..samples.len()).into_par_iter().map(lift).collect();
        }
    }
    samples = Curve::through(&positions(&samples)).distinct().pick(&samples);

    let dressed = samples.par_iter().filter_map(|sample| {
        Some(((sample.position, surface.triangle(sample).source.0), dress(mesh, space, &surface, sample)?))
    });
    let ((positions, parts), (normals, colors)): ((Vec<V3>, _), _) = dressed.unzip();
    if positions.is_empty() { Err(BakeError::Empty) } else { Ok(Samples { positions, normals, colors, parts, size }) }
}

/// Enough samples to be finer than the finest stroke with the whole model in view, and to keep the
/// detail of a dense mesh.
pub fn default_count(mesh: &Mesh, space: &Space) -> Result<usize, BakeError> {
    let triangles = placed_triangles(mesh, space);
    let area = checked_area(&triangles)?;
    let diagonal = f64::from(subject::bounds(&positions(&scatter(&triangles, area, 100_000))).extent().norm());
    let across = if mesh.parts.iter().any(|part| part.material.texture.is_some()) { 640.0 } else { 500.0 };
    let for_the_view = (area * (across / diagonal.max(1e-30)).powi(2)).clamp(100_000.0, 1_500_000.0);
    Ok((for_the_view as usize).max(triangles.len().min(8_000_000)))
}

fn checked_area(triangles: &[Triangle]) -> Result<f64, BakeError> {
    check_scale(Box3::around(triangles.iter().flat_map(|triangle| triangle.corners).map(V3::cast)))?;
    Ok(triangles.iter().map(|triangle| f64::from(triangle.area)).sum())
}

fn positions(samples: &[Sample]) -> Vec<V3> {
    samples.iter().map(|sample| sample.position).collect()
}

/// One sample in each equal share of the area, taking the triangles in order.
fn scatter(triangles: &[Triangle], area: f64, count: usize) -> Vec<Sample> {
    const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    let mut samples = Vec::with_capacity(count);
    let mut start = 0.0;
    for (number, triangle) in triangles.iter().enumerate() {
        let share = f64::from(triangle.area) / area * count as f64;
        while samples.len() as f64 + 0.5 < start + share {
            let index = samples.len() as f64;
            let across = (index * GOLDEN_RATIO + f64::from(random(number as u32, 0))).fract() as f32;
            let outward = ((index + 0.5 - start) / share).sqrt() as f32; // Without the root, samples crowd a corner.
            let [a, b, c] = triangle.corners;
            samples.push(Sample { position: a + (b + (c - b) * across - a) * outward, triangle: number as u32 });
        }
        start += share;
    }
    samples
}

fn repel(surface: &Surface, samples: &[Sample], graph: &Graph, size: f32) -> Vec<Sample> {
    let normals: Vec<V3> = samples.par_iter().map(|sample| surface.triangle(sample).normal).collect();
    let moved = |(index, sample): (usize, &Sample)| {
        let mut push = V3::zeros();
        for other in graph.nearest(index, NEIGHBOURS) {
            let away = sample.position - samples[other].position;
            let distance = away.norm();
            // The two faces of a thin sheet each need their own samples.
            if distance > 0.0 && normals[index].dot(&normals[other]) > -0.7 {
                // Squared, the force has no kink at its reach, and samples settle rather than rattle.
                push += away * (size / distance * (REACH - distance / size).max(0.0).powi(2));
            }
        }
        surface.walk(*sample, push * STIFFNESS)
    };
    samples.par_iter().enumerate().map(moved).collect()
}

/// The point right above a sample on a label, an eye or another skin that lies over its surface.
/// Splats cannot tell such close layers apart, and would mix their colours.
fn decal_over(surface: &Surface, samples: &[Sample], graph: &Graph, index: usize, size: f32) -> Option<Sample> {
    let (own, normal) = (samples[index].position, surface.triangle(&samples[index]).normal);
    let gap_min = 0.01 * size;
    graph.nearest(index, NEIGHBOURS).map(|other| samples[other]).find_map(|other| {
        let (offset, other_normal) = (other.position - own, surface.triangle(&other).normal);
        if normal.dot(&other_normal) < 0.9 || offset.dot(&normal).min(offset.dot(&other_normal)) < gap_min {
            return None;
        }
        let above = surface.walk(other, -offset);
        let rise = above.position - own;
        (rise.dot(&normal) > gap_min.max(0.8 * rise.norm())).then_some(above)
    })
}

/// The normal and colour of a sample, or `None` where its material cuts the surface away.
fn dress(mesh: &Mesh, space: &Space, surface: &Surface, sample: &Sample) -> Option<(V3, [u8; 3])> {
    let triangle = surface.triangle(sample);
    let (part, number) = (&mesh.parts[triangle.source.0 as usize], triangle.source.1 as usize);
    let weights = triangle.weights(&sample.position);
    let color = if part.has_color() { srgb_from_linear(part.color_at(number, weights)?) } else { BLANK };
    let corner_normal = |corner: usize| {
        let given = part.normals.get(part.triangles[number][corner] as usize).map(|&normal| V3::from(normal));
        match given.filter(|normal| normal.norm().is_normal()) {
            Some(normal) => aligned(space.vector(normal.normalize()), &triangle.normal),
            None => surface.corner_normal(sample.triangle, corner),
        }
    };
    Some((unit_or((0..3).map(|corner| corner_normal(corner) * weights[corner]).sum(), triangle.normal), color))
}

#[cfg(test)]
mod tests {
    use impasto_import::{Part, Up};

    use super::*;
    use crate::shapes;

    #[test]
    fn a_label_hides_the_surface_just_under_it() {
        let mut mesh = shapes::cuboid([1.0; 3]);
        let positions = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]].map(|[x, y]| [x, y, 1.002]).to_vec();
        let colors = vec![[1.0, 0.0, 0.0, 1.0]; 4];
        mesh.parts.push(Part { positions, colors, triangles: vec![[0, 1, 2], [0, 2, 3]], ..Part::default() });
        let cloud = resample(&mesh, &Space::new(Default::default(), Up::Y), 40_000, &()).unwrap();
        for (position, color) in cloud.positions.iter().zip(&cloud.colors).filter(|(position, _)| position.z > 0.99) {
            let is_red = *color == [255, 0, 0];
            assert!(is_red == (position.xy().amax() < 0.5) || (position.xy().amax() - 0.5).abs() < 0.03, "{position}");
        }
    }

    #[test]
    fn samples_of_a_box_are_even_and_keep_its_flat_faces() {
        let mesh = shapes::cuboid([4.0, 1.0, 0.5]);
        let space = Space::new(Default::default(), Up::Y);
        let cloud = resample(&mesh, &space, 20_000, &()).unwrap();
        assert_eq!(cloud.positions.len(), 20_000);
        for (position, normal) in cloud.positions.iter().zip(&cloud.normals) {
            let axis = normal.iamax();
            assert!(normal[axis].abs() > 0.9999);
            assert!((position[axis] * normal[axis] - [4.0, 1.0, 0.5][axis]).abs() < 1e-3, "{position} is off the box");
        }
        let graph = Graph::new(&cloud.positions, 1);
        let gap = |i: usize| (cloud.positions[graph.nearest(i, 1).next().unwrap()] - cloud.positions[i]).norm();
        let gaps = nalgebra::DVector::from_fn(cloud.positions.len(), |i, _| gap(i));
        assert!(gaps.variance().sqrt() / gaps.mean() < 0.08, "{}", gaps.variance().sqrt() / gaps.mean());
    }
}
