//! A mesh's triangles in the model's space, and points on them.

use impasto_import::{Mesh, Part};
use impasto_segment::spatial::MortonOrder;
use rayon::prelude::*;

use crate::math::Vec3;
use crate::space::ModelSpace;

/// Edge n of a triangle runs from corner n to the next corner.
#[derive(Clone, Copy)]
pub struct Triangle {
    pub corners: [Vec3; 3],
    pub normal: Vec3,
    pub area: f32,
    /// The part of the mesh that the triangle is in, and the triangle's index there.
    pub mesh_part: u32,
    pub index_in_part: u32,
}

/// Two unit vectors in the plane of a triangle.
pub struct EdgeFrame {
    pub along: Vec3,
    /// Across the edge, out of the triangle.
    pub outward: Vec3,
}

impl Triangle {
    /// `None` if the triangle has no area, or an area too large for `f32`.
    fn new(part: &Part, mesh_part: usize, index_in_part: usize, space: &ModelSpace) -> Option<Self> {
        let corners = part.triangles[index_in_part].map(|vertex| space.to_model(&part.positions[vertex as usize]));
        let first_side = (corners[1] - corners[0]).cast::<f64>();
        let second_side = (corners[2] - corners[0]).cast::<f64>();
        let cross = first_side.cross(&second_side);
        let area = (cross.norm() / 2.0) as f32;
        area.is_normal().then(|| Self {
            corners,
            normal: cross.normalize().cast(),
            area,
            mesh_part: mesh_part as u32,
            index_in_part: index_in_part as u32,
        })
    }

    /// The barycentric coordinates of a point on the triangle.
    pub fn barycentric(&self, point: &Vec3) -> [f32; 3] {
        let [a, b, c] = self.corners.map(|corner| corner - point);
        let crosses = [b.cross(&c), c.cross(&a), a.cross(&b)];
        let areas = crosses.map(|cross| cross.dot(&self.normal).max(f32::MIN_POSITIVE));
        let total: f32 = areas.iter().sum();
        areas.map(|area| area / total)
    }

    pub fn edge_vector(&self, edge: usize) -> Vec3 {
        self.corners[(edge + 1) % 3] - self.corners[edge]
    }

    pub fn edge_frame(&self, edge: usize) -> EdgeFrame {
        let along = self.edge_vector(edge).normalize();
        EdgeFrame { along, outward: along.cross(&self.normal) }
    }
}

/// The triangles of `mesh` that have an area, in Morton order.
pub fn sorted_triangles(mesh: &Mesh, space: &ModelSpace) -> Vec<Triangle> {
    let mut triangles = Vec::with_capacity(mesh.triangles());
    for (mesh_part, part) in mesh.parts.iter().enumerate() {
        let indices = (0..part.triangles.len()).into_par_iter();
        triangles.par_extend(indices.filter_map(|index| Triangle::new(part, mesh_part, index, space)));
    }
    // The sums of the corners sort as the centroids do.
    let corner_sums: Vec<Vec3> = triangles.iter().map(|triangle| triangle.corners.iter().sum()).collect();
    MortonOrder::new(&corner_sums).gather(&triangles)
}

/// A point on a triangle.
#[derive(Clone, Copy)]
pub struct SurfacePoint {
    pub position: Vec3,
    /// An index into the [`sorted_triangles`].
    pub triangle: u32,
}

pub fn positions_of(points: &[SurfacePoint]) -> Vec<Vec3> {
    points.iter().map(|point| point.position).collect()
}
