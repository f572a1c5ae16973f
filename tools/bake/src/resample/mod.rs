//! Even samples of a mesh: Turk 1992, "Re-Tiling Polygonal Surfaces", as Chi and Lee 2006, §3.1, use it.
//!
//! Turk starts from random points. We start from a stratified set, which is already even at large
//! scales, so a short range of repulsion and a few steps are enough.

mod decal;
mod relax;
mod triangle;
mod welded_mesh;

use impasto_formats::color::srgb_from_linear;
use impasto_import::Mesh;
use impasto_segment::Progress;
use impasto_segment::spatial::{Aabb, KnnGraph, MortonOrder};
use rayon::prelude::*;

use crate::cloud::DEFAULT_COLOR;
use crate::error::BakeError;
use crate::math::{Vec3, flip_towards, normalise_or};
use crate::space::{ModelSpace, check_scale};
use crate::subject;
use triangle::{SurfacePoint, Triangle, positions_of, sorted_triangles};
use welded_mesh::WeldedMesh;

/// The steps of repulsion in each round. Each round starts with a new search for neighbours. Samples move most
/// at first, so the early rounds are short.
const STEPS_IN_ROUND: [usize; 3] = [3, 5, 8];
const NEIGHBOUR_COUNT: usize = 9;
/// The second pass lifts the samples whose neighbours all lay under the decal too.
const DECAL_PASSES: usize = 2;

/// Distinct samples in Morton order. Each vector has one value for each sample.
pub struct Samples {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// sRGB.
    pub colors: Vec<[u8; 3]>,
    /// The part of the mesh that each sample lies on.
    pub mesh_parts: Vec<u32>,
    /// The square root of the area that each sample stands for.
    pub size: f32,
}

/// Takes `count` even samples of `mesh`, less those that fall where its materials cut the surface away.
pub fn resample(mesh: &Mesh, space: &ModelSpace, count: usize, progress: &dyn Progress) -> Result<Samples, BakeError> {
    progress.begin("resampling", STEPS_IN_ROUND.iter().sum::<usize>() as u64);
    let welded = WeldedMesh::new(mesh, space);
    let area = checked_area(&welded.triangles)?;
    let count = count.max(1);
    let size = (area / count as f64).sqrt() as f32;
    let materials = MaterialSampler { mesh, space, welded: &welded };

    let mut points = relax::scatter(&welded.triangles, area, count);
    points = MortonOrder::new(&positions_of(&points)).gather(&points);
    for (round, step_count) in STEPS_IN_ROUND.into_iter().enumerate() {
        let graph = KnnGraph::new(&positions_of(&points), NEIGHBOUR_COUNT);
        for _ in 0..step_count {
            points = relax::repel(&welded, &points, &graph, size);
            progress.advance(1);
        }
        let is_last_round = round + 1 == STEPS_IN_ROUND.len();
        if is_last_round {
            for _ in 0..DECAL_PASSES {
                points = lift_onto_decals(&materials, &points, &graph, size);
            }
        }
    }
    points = MortonOrder::new(&positions_of(&points)).deduplicated().gather(&points);

    // Nested pairs are what rayon can unzip into four vectors in one pass.
    let attributes = points.par_iter().filter_map(|point| {
        let Appearance { normal, color } = materials.appearance_at(point)?;
        Some(((point.position, welded.triangle_under(point).mesh_part), (normal, color)))
    });
    let ((positions, mesh_parts), (normals, colors)): ((Vec<Vec3>, _), _) = attributes.unzip();
    if positions.is_empty() {
        return Err(BakeError::Empty);
    }
    Ok(Samples { positions, normals, colors, mesh_parts, size })
}

/// Enough samples to be finer than the finest stroke with the whole model in view, and to keep the
/// detail of a dense mesh.
pub fn default_count(mesh: &Mesh, space: &ModelSpace) -> Result<usize, BakeError> {
    // The subject's box is found from this many samples.
    const SUBJECT_SAMPLES: usize = 100_000;
    // This many samples would span the diagonal of that box. A texture has more detail to keep.
    const SAMPLES_ACROSS: f64 = 500.0;
    const TEXTURED_SAMPLES_ACROSS: f64 = 640.0;
    const VIEW_SAMPLES_MIN: f64 = 100_000.0;
    const VIEW_SAMPLES_MAX: f64 = 1_500_000.0;
    // A dense mesh gets a sample for each triangle, up to this many.
    const DETAIL_SAMPLES_MAX: usize = 8_000_000;
    // Keeps a subject of one point from dividing by zero.
    const DIAGONAL_MIN: f64 = 1e-30;

    let triangles = sorted_triangles(mesh, space);
    let area = checked_area(&triangles)?;
    let subject_bounds = subject::bounds(&positions_of(&relax::scatter(&triangles, area, SUBJECT_SAMPLES)));
    let diagonal = f64::from(subject_bounds.extent().norm()).max(DIAGONAL_MIN);
    let is_textured = mesh.parts.iter().any(|part| part.material.texture.is_some());
    let samples_across = if is_textured { TEXTURED_SAMPLES_ACROSS } else { SAMPLES_ACROSS };

    let count_for_view = (area * (samples_across / diagonal).powi(2)).clamp(VIEW_SAMPLES_MIN, VIEW_SAMPLES_MAX);
    let count_for_detail = triangles.len().min(DETAIL_SAMPLES_MAX);
    Ok((count_for_view as usize).max(count_for_detail))
}

/// The total area of `triangles`, or an error if they are none, or too small or too large to bake.
fn checked_area(triangles: &[Triangle]) -> Result<f64, BakeError> {
    let corners = triangles.iter().flat_map(|triangle| triangle.corners);
    check_scale(Aabb::from_points(corners.map(Vec3::cast)))?;
    Ok(triangles.iter().map(|triangle| f64::from(triangle.area)).sum())
}

/// Moves each point that lies under an opaque part of a decal onto the decal.
fn lift_onto_decals(
    materials: &MaterialSampler,
    points: &[SurfacePoint],
    graph: &KnnGraph,
    size: f32,
) -> Vec<SurfacePoint> {
    let lifted = |index: usize| match decal::point_above(materials.welded, points, graph, index, size) {
        Some(above) if materials.appearance_at(&above).is_some() => above,
        _ => points[index],
    };
    (0..points.len()).into_par_iter().map(lifted).collect()
}

struct Appearance {
    /// The smooth normal.
    normal: Vec3,
    /// sRGB.
    color: [u8; 3],
}

/// Looks up a mesh's colours and normals at points on its welded triangles.
struct MaterialSampler<'a> {
    mesh: &'a Mesh,
    space: &'a ModelSpace,
    welded: &'a WeldedMesh,
}

impl MaterialSampler<'_> {
    /// `None` where the material cuts the surface away.
    fn appearance_at(&self, point: &SurfacePoint) -> Option<Appearance> {
        let triangle = self.welded.triangle_under(point);
        let part = &self.mesh.parts[triangle.mesh_part as usize];
        let index_in_part = triangle.index_in_part as usize;
        let weights = triangle.barycentric(&point.position);
        let color =
            if part.has_color() { srgb_from_linear(part.color_at(index_in_part, weights)?) } else { DEFAULT_COLOR };

        let mut normal = Vec3::zeros();
        for (corner, weight) in weights.into_iter().enumerate() {
            let vertex = part.triangles[index_in_part][corner] as usize;
            // A file's normal may be missing, zero or NaN, or point into the surface.
            let given =
                part.normals.get(vertex).map(|&given| Vec3::from(given)).filter(|given| given.norm().is_normal());
            let corner_normal = match given {
                Some(given) => flip_towards(self.space.direction_to_model(given.normalize()), &triangle.normal),
                None => self.welded.corner_normal(point.triangle, corner),
            };
            normal += corner_normal * weight;
        }
        Some(Appearance { normal: normalise_or(normal, triangle.normal), color })
    }
}

#[cfg(test)]
mod tests {
    use impasto_import::{Part, Up};
    use nalgebra::DVector;

    use super::*;
    use crate::math::DVec3;
    use crate::test_shapes;

    fn samples_of(mesh: &Mesh, count: usize) -> Samples {
        resample(mesh, &ModelSpace::new(DVec3::zeros(), Up::Y), count, &()).unwrap()
    }

    #[test]
    fn a_label_hides_the_surface_just_under_it() {
        let red_label = Part {
            positions: [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]].map(|[x, y]| [x, y, 1.002]).to_vec(),
            colors: vec![[1.0, 0.0, 0.0, 1.0]; 4],
            triangles: vec![[0, 1, 2], [0, 2, 3]],
            ..Part::default()
        };
        let mut mesh = test_shapes::cuboid([1.0; 3]);
        mesh.parts.push(red_label);

        let samples = samples_of(&mesh, 40_000);
        for (position, color) in samples.positions.iter().zip(&samples.colors) {
            let past_label_edge = position.xy().amax() - 0.5;
            let is_on_front = position.z > 0.99;
            if is_on_front && past_label_edge.abs() >= 0.03 {
                let is_red = *color == [255, 0, 0];
                assert_eq!(is_red, past_label_edge < 0.0, "{position}");
            }
        }
    }

    #[test]
    fn samples_of_a_box_are_even_and_keep_its_flat_faces() {
        let half_extent = [4.0, 1.0, 0.5];
        let Samples { positions, normals, .. } = samples_of(&test_shapes::cuboid(half_extent), 20_000);
        assert_eq!(positions.len(), 20_000);
        for (position, normal) in positions.iter().zip(&normals) {
            let axis = normal.iamax();
            assert!(normal[axis].abs() > 0.9999);
            let height = position[axis] * normal[axis] - half_extent[axis] as f32;
            assert!(height.abs() < 1e-3, "{position} is off the box");
        }

        let graph = KnnGraph::new(&positions, 1);
        let gaps = DVector::from_fn(positions.len(), |index, _| {
            let nearest = graph.all_neighbours(index).next().unwrap();
            (positions[nearest] - positions[index]).norm()
        });
        let relative_deviation = gaps.variance().sqrt() / gaps.mean();
        assert!(relative_deviation < 0.08, "{relative_deviation}");
    }
}
