//! Principal curvatures, from how the normal turns across each neighbourhood.
//!
//! The least-squares fit of the second fundamental form follows Rusinkiewicz 2004, "Estimating
//! Curvatures and Their Derivatives on Triangle Meshes", with neighbours in place of edges, so that
//! it serves scans too.

use nalgebra::{Matrix3, Vector3};
use rayon::prelude::*;

use crate::math::{V3, aligned, half_angle, tangents, unit_or};
use crate::survey::Survey;

const NEIGHBOURS: usize = 16;
/// Differences amplify noise, so normals are blurred this many times first.
const SMOOTHING_PASSES: usize = 3;

#[derive(Clone, Copy, Debug)]
pub struct Curvature {
    /// The principal curvature of larger magnitude; positive where the surface is convex.
    pub major: f32,
    pub minor: f32,
    /// The principal direction of `minor`, along which the surface bends least.
    pub direction: V3,
}

pub fn estimate(survey: &Survey) -> Vec<Curvature> {
    let normals = (0..SMOOTHING_PASSES).fold(survey.normals.clone(), |normals, _| {
        let smooth = |point: usize| {
            let sum =
                survey.graph.adjacent(point).filter_map(|other| comparable(survey, &normals, point, other)).sum::<V3>();
            unit_or(sum + normals[point], normals[point])
        };
        (0..survey.len()).into_par_iter().map(smooth).collect()
    });
    (0..survey.len()).into_par_iter().map(|point| fit(survey, &normals, point)).collect()
}

/// A neighbour's normal, unless it lies on the far face of a thin sheet.
fn comparable(survey: &Survey, normals: &[V3], point: usize, other: usize) -> Option<V3> {
    if survey.is_scan {
        return Some(aligned(normals[other], &normals[point]));
    }
    Some(normals[other]).filter(|normal| normal.dot(&normals[point]) > -0.5)
}

fn fit(survey: &Survey, normals: &[V3], point: usize) -> Curvature {
    let [u, v] = tangents(&normals[point]);
    let size = survey.areas[point].sqrt();
    // The ridge keeps the system solvable when the neighbours lie on a line.
    let (mut system, mut target) = (Matrix3::identity() * 1e-3, Vector3::zeros());
    for other in survey.graph.nearest(point, NEIGHBOURS) {
        let Some(normal) = comparable(survey, normals, point, other) else { continue };
        let offset = (survey.positions[other] - survey.positions[point]) / size;
        let (x, y) = (offset.dot(&u), offset.dot(&v));
        for (row, turn) in [(Vector3::new(x, y, 0.0), normal.dot(&u)), (Vector3::new(0.0, x, y), normal.dot(&v))] {
            system += row * row.transpose();
            target += row * turn;
        }
    }
    let form = system.try_inverse().map(|inverse| inverse * target / size).filter(|form| form.norm().is_finite());
    let [a, b, c] = form.unwrap_or_default().into();
    let (mean, spread) = ((a + c) / 2.0, ((a - c) / 2.0).hypot(b));
    let [cos, sin] = half_angle(a - c, 2.0 * b);
    if mean >= 0.0 {
        Curvature { major: mean + spread, minor: mean - spread, direction: v * cos - u * sin }
    } else {
        Curvature { major: mean - spread, minor: mean + spread, direction: u * cos + v * sin }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shapes;

    #[test]
    fn a_sphere_curves_by_one_over_its_radius_both_ways() {
        let values: Vec<f32> =
            estimate(&shapes::sphere(2.0)).iter().flat_map(|curvature| [curvature.major, curvature.minor]).collect();
        assert!((values.iter().sum::<f32>() / values.len() as f32 - 0.5).abs() < 0.005);
        assert!(values.iter().all(|value| (value - 0.5).abs() < 0.1));
    }

    #[test]
    fn a_cylinder_is_straight_along_its_axis() {
        let survey = shapes::cylinder(0.5, V3::z());
        for (curvature, position) in estimate(&survey).iter().zip(&survey.positions).filter(|(_, p)| p.z.abs() < 0.8) {
            assert!(
                (curvature.major - 2.0).abs() < 0.15 && curvature.minor.abs() < 0.15,
                "{curvature:?} at {position}"
            );
            assert!(curvature.direction.z.abs() > 0.995);
        }
    }
}
