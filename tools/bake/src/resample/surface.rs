//! A mesh's triangles, welded so that a sample can walk from one to the next.

use impasto_import::Mesh;
use rayon::prelude::*;

use crate::math::{V3, unit_or};
use crate::morton::Curve;
use crate::space::Space;

/// Faces that meet more sharply than this, about 38°, keep their edge.
const CREASE_COS: f32 = 0.79;
/// A step crosses few triangles; the limit ends a walk that circles a vertex.
const CROSSINGS_MAX: usize = 48;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Triangle {
    pub corners: [V3; 3],
    pub normal: V3,
    pub area: f32,
    /// Its part of the mesh, and its number there.
    pub source: (u32, u32),
}

impl Triangle {
    /// The barycentric weights of a point on the triangle.
    pub fn weights(&self, point: &V3) -> [f32; 3] {
        let [a, b, c] = self.corners.map(|corner| corner - point);
        let areas = [b.cross(&c), c.cross(&a), a.cross(&b)].map(|twice| twice.dot(&self.normal).max(f32::MIN_POSITIVE));
        areas.map(|area| area / areas.iter().sum::<f32>())
    }

    /// The unit direction along `edge`, and the one that leaves the triangle across it.
    fn edge_frame(&self, edge: usize) -> (V3, V3) {
        let along = (self.corners[(edge + 1) % 3] - self.corners[edge]).normalize();
        (along, along.cross(&self.normal))
    }
}

/// A point on the surface.
#[derive(Clone, Copy)]
pub struct Sample {
    pub position: V3,
    pub triangle: u32,
}

pub struct Surface {
    /// Those with an area, in Morton order.
    pub triangles: Vec<Triangle>,
    /// For each corner, numbered three to a triangle, the corner that starts its edge's twin.
    twins: Vec<u32>,
    vertex_from_corner: Vec<u32>,
    /// Corners grouped by vertex, and where each vertex's group starts.
    corners_by_vertex: Vec<u32>,
    vertex_starts: Vec<u32>,
}

impl Surface {
    pub fn new(mesh: &Mesh, space: &Space) -> Self {
        let triangles = placed_triangles(mesh, space);
        let corners: Vec<V3> = triangles.iter().flat_map(|triangle| triangle.corners).collect();
        let corners_by_vertex = Curve::through(&corners).order;
        let (mut vertex_from_corner, mut vertex_starts) = (vec![0; corners.len()], vec![0]);
        for (vertex, group) in
            corners_by_vertex.chunk_by(|&a, &b| corners[a as usize] == corners[b as usize]).enumerate()
        {
            group.iter().for_each(|&corner| vertex_from_corner[corner as usize] = vertex as u32);
            vertex_starts.push(vertex_starts[vertex] + group.len() as u32);
        }
        Self { triangles, twins: pair_edges(&vertex_from_corner), vertex_from_corner, corners_by_vertex, vertex_starts }
    }

    pub fn triangle(&self, sample: &Sample) -> &Triangle {
        &self.triangles[sample.triangle as usize]
    }

    /// Moves a sample along the surface, unfolding the step over each edge. It stops at a border.
    pub fn walk(&self, mut sample: Sample, step: V3) -> Sample {
        let normal = self.triangle(&sample).normal;
        let mut step = step - normal * normal.dot(&step);
        for _ in 0..CROSSINGS_MAX {
            let triangle = self.triangle(&sample);
            let (mut reach, mut exit) = (1.0, None);
            for (edge, corner) in triangle.corners.iter().enumerate() {
                let outward = (triangle.corners[(edge + 1) % 3] - corner).cross(&triangle.normal);
                let (speed, gap) = (step.dot(&outward), (corner - sample.position).dot(&outward).max(0.0));
                if gap < speed * reach {
                    (reach, exit) = (gap / speed, Some(edge));
                }
            }
            sample.position += step * reach;
            let Some(edge) = exit else { break };
            let twin = self.twins[3 * sample.triangle as usize + edge];
            if twin == NONE {
                break;
            }
            sample.triangle = twin / 3;
            let (along, outward) = triangle.edge_frame(edge);
            let inward = -self.triangle(&sample).edge_frame(twin as usize % 3).1;
            step = (along * step.dot(&along) + inward * step.dot(&outward)) * (1.0 - reach);
        }
        sample
    }

    /// The normal at a corner, smoothed over the faces that no crease separates from its own.
    pub fn corner_normal(&self, triangle: u32, corner: usize) -> V3 {
        let own = self.triangles[triangle as usize].normal;
        let vertex = self.vertex_from_corner[3 * triangle as usize + corner] as usize;
        let around =
            &self.corners_by_vertex[self.vertex_starts[vertex] as usize..self.vertex_starts[vertex + 1] as usize];
        let faces = crate::math::sparse(around, 32).map(|&corner| &self.triangles[corner as usize / 3]);
        unit_or(faces.filter(|face| face.normal.dot(&own) > CREASE_COS).map(|face| face.normal * face.area).sum(), own)
    }
}

pub fn placed_triangles(mesh: &Mesh, space: &Space) -> Vec<Triangle> {
    let mut triangles = Vec::with_capacity(mesh.triangles());
    for (part_number, part) in mesh.parts.iter().enumerate() {
        triangles.par_extend(part.triangles.par_iter().enumerate().filter_map(|(number, vertices)| {
            let corners = vertices.map(|vertex| space.point(&part.positions[vertex as usize]));
            let twice = (corners[1] - corners[0]).cast::<f64>().cross(&(corners[2] - corners[0]).cast());
            let (normal, area) = (twice.normalize().cast(), (twice.norm() / 2.0) as f32);
            area.is_normal().then_some(Triangle { corners, normal, area, source: (part_number as u32, number as u32) })
        }));
    }
    let centres: Vec<V3> = triangles.iter().map(|triangle| triangle.corners.iter().sum()).collect();
    Curve::through(&centres).pick(&triangles)
}

/// Where more than two triangles share an edge, they pair off in order.
fn pair_edges(vertex_from_corner: &[u32]) -> Vec<u32> {
    let edge = |corner: usize| {
        let (from, to) = (vertex_from_corner[corner], vertex_from_corner[corner / 3 * 3 + (corner + 1) % 3]);
        (from.min(to), from.max(to), corner as u32)
    };
    let mut edges: Vec<_> = (0..vertex_from_corner.len()).into_par_iter().map(edge).collect();
    edges.par_sort_unstable();
    let mut twins = vec![NONE; edges.len()];
    for [(.., a), (.., b)] in edges.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).flat_map(|shared| shared.as_chunks().0) {
        (twins[*a as usize], twins[*b as usize]) = (*b, *a);
    }
    twins
}
