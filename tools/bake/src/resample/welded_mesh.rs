//! A mesh whose equal vertices are welded, so that a point can walk from one triangle to the next.
//!
//! Corners are numbered three to a triangle. An edge has the number of the corner that it starts from.

use impasto_import::Mesh;
use impasto_segment::spatial::MortonOrder;
use rayon::prelude::*;

use crate::math::{Vec3, normalise_or, subsample};
use crate::resample::triangle::{SurfacePoint, Triangle, sorted_triangles};
use crate::space::ModelSpace;

/// Faces that meet more sharply than this, about 38°, keep their edge.
const CREASE_COS: f32 = 0.79;
/// About how many of the faces around a vertex are enough for its normal.
const NORMAL_SAMPLE_FACES: usize = 32;
/// A step crosses few triangles. This limit ends a walk that circles a vertex.
const CROSSINGS_MAX: usize = 48;
/// The twin of an edge on the mesh's border.
const NO_TWIN: u32 = u32::MAX;

pub struct WeldedMesh {
    pub triangles: Vec<Triangle>,
    /// For each edge, the same edge in the triangle on its other side.
    twin_edges: Vec<u32>,
    vertex_from_corner: Vec<u32>,
    /// The corners, grouped by vertex.
    corners_by_vertex: Vec<u32>,
    /// Where each vertex's group starts in `corners_by_vertex`, and then where the last group ends.
    vertex_starts: Vec<u32>,
}

/// Where a step leaves a triangle.
struct Exit {
    /// The share of the step that is within the triangle.
    step_share: f32,
    /// `None` if the whole step is.
    edge: Option<usize>,
}

impl WeldedMesh {
    pub fn new(mesh: &Mesh, space: &ModelSpace) -> Self {
        let triangles = sorted_triangles(mesh, space);
        let corners: Vec<Vec3> = triangles.iter().flat_map(|triangle| triangle.corners).collect();
        // Morton order brings equal positions together.
        let corners_by_vertex = MortonOrder::new(&corners).indices;

        let mut vertex_from_corner = vec![0; corners.len()];
        let mut vertex_starts = vec![0];
        let groups = corners_by_vertex.chunk_by(|&a, &b| corners[a as usize] == corners[b as usize]);
        for (vertex, group) in groups.enumerate() {
            for &corner in group {
                vertex_from_corner[corner as usize] = vertex as u32;
            }
            vertex_starts.push(vertex_starts[vertex] + group.len() as u32);
        }
        let twin_edges = pair_edges(&vertex_from_corner);
        Self { triangles, twin_edges, vertex_from_corner, corners_by_vertex, vertex_starts }
    }

    pub fn triangle_under(&self, point: &SurfacePoint) -> &Triangle {
        &self.triangles[point.triangle as usize]
    }

    /// Moves `point` along the surface by `step`, which is unfolded over each edge. The point stops at a border.
    pub fn walk(&self, mut point: SurfacePoint, step: Vec3) -> SurfacePoint {
        let normal = self.triangle_under(&point).normal;
        let mut step = step - normal * normal.dot(&step);
        for _ in 0..CROSSINGS_MAX {
            let triangle = self.triangle_under(&point);
            let exit = find_exit(triangle, &point.position, &step);
            point.position += step * exit.step_share;
            let Some(edge) = exit.edge else { break };
            let twin = self.twin_edges[3 * point.triangle as usize + edge];
            if twin == NO_TWIN {
                break;
            }
            point.triangle = twin / 3;
            let leaving = triangle.edge_frame(edge);
            let inward = -self.triangle_under(&point).edge_frame(twin as usize % 3).outward;
            let unfolded = leaving.along * step.dot(&leaving.along) + inward * step.dot(&leaving.outward);
            step = unfolded * (1.0 - exit.step_share);
        }
        point
    }

    /// The normal at a corner of a triangle, smoothed over the faces that no crease separates from that triangle.
    pub fn corner_normal(&self, triangle: u32, corner: usize) -> Vec3 {
        let face_normal = self.triangles[triangle as usize].normal;
        let vertex = self.vertex_from_corner[3 * triangle as usize + corner] as usize;
        let group = self.vertex_starts[vertex] as usize..self.vertex_starts[vertex + 1] as usize;
        let mut sum = Vec3::zeros();
        for &other_corner in subsample(&self.corners_by_vertex[group], NORMAL_SAMPLE_FACES) {
            let face = &self.triangles[other_corner as usize / 3];
            if face.normal.dot(&face_normal) > CREASE_COS {
                sum += face.normal * face.area;
            }
        }
        normalise_or(sum, face_normal)
    }
}

#[inline]
fn find_exit(triangle: &Triangle, position: &Vec3, step: &Vec3) -> Exit {
    let mut exit = Exit { step_share: 1.0, edge: None };
    for (edge, corner) in triangle.corners.iter().enumerate() {
        // The length of `outward` cancels in the ratio.
        let outward = triangle.edge_vector(edge).cross(&triangle.normal);
        let step_outward = step.dot(&outward);
        let distance_to_edge = (corner - position).dot(&outward).max(0.0);
        if distance_to_edge < step_outward * exit.step_share {
            exit = Exit { step_share: distance_to_edge / step_outward, edge: Some(edge) };
        }
    }
    exit
}

/// The twin of each edge. Where more than two triangles share an edge, they pair off in order.
fn pair_edges(vertex_from_corner: &[u32]) -> Vec<u32> {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct SortedEdge {
        lower_vertex: u32,
        higher_vertex: u32,
        edge: u32,
    }

    let sorted_edge = |corner: usize| {
        let next_corner = corner / 3 * 3 + (corner + 1) % 3;
        let from = vertex_from_corner[corner];
        let to = vertex_from_corner[next_corner];
        SortedEdge { lower_vertex: from.min(to), higher_vertex: from.max(to), edge: corner as u32 }
    };
    let mut edges: Vec<SortedEdge> = (0..vertex_from_corner.len()).into_par_iter().map(sorted_edge).collect();
    edges.par_sort_unstable();

    let mut twins = vec![NO_TWIN; edges.len()];
    for coincident in edges.chunk_by(|a, b| a.lower_vertex == b.lower_vertex && a.higher_vertex == b.higher_vertex) {
        let (pairs, _unpaired) = coincident.as_chunks();
        for [a, b] in pairs {
            twins[a.edge as usize] = b.edge;
            twins[b.edge as usize] = a.edge;
        }
    }
    twins
}
