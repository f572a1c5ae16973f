//! Finds decals: labels, eyes and other skins that lie just over a surface.
//!
//! Splats cannot tell such close layers apart, and would mix their colours. So a sample under a decal is
//! moved onto the decal.

use impasto_segment::spatial::KnnGraph;

use crate::resample::triangle::SurfacePoint;
use crate::resample::welded_mesh::WeldedMesh;

/// A decal lies at least this many sample sizes over the surface. Less may be rounding.
const HEIGHT_SIZES_MIN: f32 = 0.01;
/// A decal is parallel to the surface to within this cosine, which is about 26°.
const PARALLEL_COS: f32 = 0.9;
/// The point on the decal is straight over the sample to within this cosine, which is about 37°.
const OVERHEAD_COS: f32 = 0.8;

/// The point right above `samples[index]` on a decal that one of its neighbours lies on, if there is such a point.
pub fn point_above(
    mesh: &WeldedMesh,
    samples: &[SurfacePoint],
    graph: &KnnGraph,
    index: usize,
    size: f32,
) -> Option<SurfacePoint> {
    let position = samples[index].position;
    let normal = mesh.triangle_under(&samples[index]).normal;
    let height_min = HEIGHT_SIZES_MIN * size;
    for neighbour in graph.all_neighbours(index).map(|neighbour| samples[neighbour]) {
        let offset = neighbour.position - position;
        let neighbour_normal = mesh.triangle_under(&neighbour).normal;
        // The neighbour must be higher by both normals, or it may only be across a hollow of the same surface.
        let height = offset.dot(&normal).min(offset.dot(&neighbour_normal));
        if normal.dot(&neighbour_normal) < PARALLEL_COS || height < height_min {
            continue;
        }
        // The walk stops short if the decal ends before it is over the sample.
        let above = mesh.walk(neighbour, -offset);
        let rise = above.position - position;
        if rise.dot(&normal) > height_min.max(OVERHEAD_COS * rise.norm()) {
            return Some(above);
        }
    }
    None
}
