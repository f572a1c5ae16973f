//! Principal curvatures, from how the normal turns across each neighbourhood.
//!
//! The least-squares fit of the second fundamental form follows Rusinkiewicz 2004, "Estimating Curvatures
//! and Their Derivatives on Triangle Meshes". We use neighbours in place of edges, so that it serves scans too.

use nalgebra::Matrix3;
use rayon::prelude::*;

use crate::math::{Vec3, flip_towards, half_angle, normalise_or, tangent_basis};
use crate::survey::Survey;

const FIT_NEIGHBOURS: usize = 16;
/// Differences amplify noise, so normals are blurred this many times first.
const SMOOTHING_PASSES: usize = 3;
/// On a mesh, a neighbour whose normal is 120° or more away lies on the far face of a thin sheet.
const FAR_FACE_COS: f32 = -0.5;
/// Added to the diagonal of the normal equations, which keeps them solvable when the neighbours lie on a line.
const REGULARISATION: f32 = 1e-3;

#[derive(Clone, Copy, Debug)]
pub struct Curvature {
    /// The principal curvature of larger magnitude. It is positive where the surface is convex.
    pub major: f32,
    pub minor: f32,
    /// The principal direction of `minor`, along which the surface bends least.
    pub direction: Vec3,
}

/// The curvature at each surveyed point.
pub fn estimate(survey: &Survey) -> Vec<Curvature> {
    let mut normals = survey.normals.clone();
    for _ in 0..SMOOTHING_PASSES {
        normals = smooth_normals(survey, &normals);
    }
    (0..survey.point_count()).into_par_iter().map(|point| fit(survey, &normals, point)).collect()
}

fn smooth_normals(survey: &Survey, normals: &[Vec3]) -> Vec<Vec3> {
    let smoothed = |point: usize| {
        let neighbours = survey.graph.adjacent(point);
        let sum: Vec3 = neighbours.filter_map(|neighbour| neighbour_normal(survey, normals, point, neighbour)).sum();
        normalise_or(sum + normals[point], normals[point])
    };
    (0..survey.point_count()).into_par_iter().map(smoothed).collect()
}

/// The normal of `neighbour` as `point` should compare it, or `None` if it lies on the far face of a thin sheet.
fn neighbour_normal(survey: &Survey, normals: &[Vec3], point: usize, neighbour: usize) -> Option<Vec3> {
    let normal = normals[neighbour];
    if survey.is_scan {
        return Some(flip_towards(normal, &normals[point]));
    }
    (normal.dot(&normals[point]) > FAR_FACE_COS).then_some(normal)
}

fn fit(survey: &Survey, normals: &[Vec3], point: usize) -> Curvature {
    let [u, v] = tangent_basis(&normals[point]);
    let size = survey.areas[point].sqrt();

    // The second fundamental form [[uu, uv], [uv, vv]] takes a step in the tangent plane to the change of the
    // normal. Each neighbour gives two equations for (uu, uv, vv). Steps are measured in the point's size.
    let mut system = Matrix3::identity() * REGULARISATION;
    let mut right_side = Vec3::zeros();
    for neighbour in survey.graph.nearest(point, FIT_NEIGHBOURS) {
        let Some(normal) = neighbour_normal(survey, normals, point, neighbour) else { continue };
        let offset = (survey.positions[neighbour] - survey.positions[point]) / size;
        let step_u = offset.dot(&u);
        let step_v = offset.dot(&v);
        let mut add_equation = |coefficients: Vec3, normal_change: f32| {
            system += coefficients * coefficients.transpose();
            right_side += coefficients * normal_change;
        };
        add_equation(Vec3::new(step_u, step_v, 0.0), normal.dot(&u));
        add_equation(Vec3::new(0.0, step_u, step_v), normal.dot(&v));
    }
    let solution = system.try_inverse().map(|inverse| inverse * right_side / size);
    let [uu, uv, vv] = solution.filter(|form| form.norm().is_finite()).unwrap_or_default().into();

    // The eigenvalues are `mean ± spread`, and the greater has the eigenvector (cos, sin).
    let mean = (uu + vv) / 2.0;
    let spread = ((uu - vv) / 2.0).hypot(uv);
    let [cos, sin] = half_angle(uu - vv, 2.0 * uv);
    if mean >= 0.0 {
        Curvature { major: mean + spread, minor: mean - spread, direction: v * cos - u * sin }
    } else {
        Curvature { major: mean - spread, minor: mean + spread, direction: u * cos + v * sin }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_shapes;

    #[test]
    fn a_sphere_curves_by_one_over_its_radius_both_ways() {
        let curvatures = estimate(&test_shapes::sphere(2.0));
        let values: Vec<f32> = curvatures.iter().flat_map(|curvature| [curvature.major, curvature.minor]).collect();
        let mean = values.iter().sum::<f32>() / values.len() as f32;
        assert!((mean - 0.5).abs() < 0.005);
        assert!(values.iter().all(|value| (value - 0.5).abs() < 0.1));
    }

    #[test]
    fn a_cylinder_is_straight_along_its_axis() {
        let survey = test_shapes::cylinder(0.5, Vec3::z());
        for (curvature, position) in estimate(&survey).iter().zip(&survey.positions) {
            let is_away_from_ends = position.z.abs() < 0.8;
            if is_away_from_ends {
                assert!((curvature.major - 2.0).abs() < 0.15, "{curvature:?} at {position}");
                assert!(curvature.minor.abs() < 0.15, "{curvature:?} at {position}");
                assert!(curvature.direction.z.abs() > 0.995);
            }
        }
    }
}
