//! Scatters samples over a mesh, and moves them apart until they are evenly spaced.
//!
//! A sample's *size* is the square root of the area that it stands for.

use impasto_formats::hash::random;
use impasto_segment::spatial::KnnGraph;
use rayon::prelude::*;

use crate::math::Vec3;
use crate::resample::triangle::{SurfacePoint, Triangle};
use crate::resample::welded_mesh::WeldedMesh;

/// How far samples repel one another, in sizes. Neighbours in a hexagonal packing are 1.07 apart.
const REPULSION_RADIUS: f32 = 1.32;
/// How far a force moves a sample in one step. With much more, the samples oscillate.
const STIFFNESS: f32 = 0.6;
/// Samples whose normals have a lower cosine than this lie on the two faces of a thin sheet. Each face needs
/// a full set of samples, so they do not repel.
const OPPOSITE_FACE_COS: f32 = -0.7;

/// One sample in each equal share of `total_area`, taking the triangles in order.
pub fn scatter(triangles: &[Triangle], total_area: f64, count: usize) -> Vec<SurfacePoint> {
    // Multiples of this number, modulo 1, are as evenly spread as a sequence can be.
    const GOLDEN_RATIO_FRACTION: f64 = 0.618_033_988_749_895;
    let mut samples = Vec::with_capacity(count);
    // Areas are counted in samples here. Sample n goes where the running total of the area passes n + ½.
    let mut area_before = 0.0;
    for (triangle_index, triangle) in triangles.iter().enumerate() {
        let area = f64::from(triangle.area) / total_area * count as f64;
        while samples.len() as f64 + 0.5 < area_before + area {
            let sample_index = samples.len() as f64;
            let phase = f64::from(random(triangle_index as u32, 0));
            let along_far_edge = (sample_index * GOLDEN_RATIO_FRACTION + phase).fract() as f32;
            // Without the root, samples would crowd the first corner.
            let towards_far_edge = ((sample_index + 0.5 - area_before) / area).sqrt() as f32;
            let [a, b, c] = triangle.corners;
            let on_far_edge = b + (c - b) * along_far_edge;
            let position = a + (on_far_edge - a) * towards_far_edge;
            samples.push(SurfacePoint { position, triangle: triangle_index as u32 });
        }
        area_before += area;
    }
    samples
}

/// The samples after one step of repulsion from their neighbours in `graph`.
pub fn repel(mesh: &WeldedMesh, samples: &[SurfacePoint], graph: &KnnGraph, size: f32) -> Vec<SurfacePoint> {
    let normals: Vec<Vec3> = samples.par_iter().map(|sample| mesh.triangle_under(sample).normal).collect();
    let moved = |(index, sample): (usize, &SurfacePoint)| {
        let mut force = Vec3::zeros();
        for neighbour in graph.all_neighbours(index) {
            let away = sample.position - samples[neighbour].position;
            let distance = away.norm();
            if distance > 0.0 && normals[index].dot(&normals[neighbour]) > OPPOSITE_FACE_COS {
                // Squared, the force has no kink where it ends, and samples settle rather than rattle.
                let strength = (REPULSION_RADIUS - distance / size).max(0.0).powi(2);
                force += away * (size / distance * strength);
            }
        }
        mesh.walk(*sample, force * STIFFNESS)
    };
    samples.par_iter().enumerate().map(moved).collect()
}
