//! A rig with one of its clips, and how the surface around each vertex deforms as it plays.

use impasto_formats::asset::Manifest;
use impasto_formats::asset::rig::Rig;
use nalgebra::{Matrix3, Matrix4, Vector3};

use super::keys;
use super::skinning::PosedMesh;
use crate::gpu::data::SkinVertex;

/// A splat that grew by more than this would be a blot.
const STRETCH_MAX: f32 = 4.0;

pub struct Animation {
    rig: Rig,
    clip: usize,
    model_from_source: Matrix4<f64>,
    /// The mesh as it was baked.
    pub(super) rest: PosedMesh,
    /// The triangles that have an area.
    pub triangles: Vec<[u32; 3]>,
    /// The part of the model that each triangle belongs to.
    pub(super) parts: Vec<u16>,
}

/// The deformations of the triangles around one vertex.
#[derive(Clone, Default)]
struct DeformationSum {
    /// The sum of the deformation gradients, weighted by area.
    gradient: Matrix3<f32>,
    area: f32,
    stretch_max: f32,
}

impl Animation {
    /// `rig` has been checked, and has that `clip`.
    pub fn new(rig: Rig, clip: usize, manifest: &Manifest) -> Self {
        let rotation = Matrix3::from(manifest.model_from_source).transpose().to_homogeneous();
        let model_from_source = rotation * Matrix4::new_translation(&-Vector3::from(manifest.origin));
        let rest = PosedMesh::new(&rig, &rig.joints, &model_from_source);

        let mut triangles = Vec::new();
        let mut parts = Vec::new();
        let mut first_vertex = 0;
        for piece in &rig.pieces {
            for triangle in &piece.triangles {
                let triangle = triangle.map(|vertex| first_vertex + vertex);
                if TriangleFrame::new(&rest, &triangle).area.is_normal() {
                    triangles.push(triangle);
                    parts.push(piece.part);
                }
            }
            first_vertex += piece.positions.len() as u32;
        }
        Self { rig, clip, model_from_source, rest, triangles, parts }
    }

    pub fn seconds(&self) -> f32 {
        self.rig.clips[self.clip].seconds()
    }

    pub fn vertex_count(&self) -> usize {
        self.rest.positions.len()
    }

    /// The clip starts again at its end.
    pub(super) fn mesh_at(&self, seconds: f64) -> PosedMesh {
        let time = seconds % f64::from(self.seconds()).max(1e-9);
        let mut joints = self.rig.joints.clone();
        for channel in &self.rig.clips[self.clip].channels {
            keys::sample(channel, time as f32, joints[channel.joint as usize].numbers_mut(channel.property));
        }
        PosedMesh::new(&self.rig, &joints, &self.model_from_source)
    }

    /// The vertices for the GPU, and the farthest that any of them has moved.
    pub fn vertices_at(&self, seconds: f64) -> (Vec<SkinVertex>, f64) {
        let posed = self.mesh_at(seconds);
        let mut vertices = Vec::with_capacity(self.vertex_count());
        let mut offset_max = 0.0f32;
        for (index, sum) in self.deformation_sums(&posed).into_iter().enumerate() {
            let rest = self.rest.positions[index];
            let offset = posed.positions[index] - rest;
            offset_max = offset_max.max(offset.norm());
            vertices.push(SkinVertex {
                columns: std::array::from_fn(|axis| (sum.gradient.column(axis) / sum.area).push(offset[axis]).into()),
                rest_stretch: rest.push(sum.stretch_max.min(STRETCH_MAX)).into(),
            });
        }
        (vertices, offset_max.into())
    }

    /// Each vertex takes the mean deformation of its triangles, so that a bent limb is shaded smoothly.
    fn deformation_sums(&self, posed: &PosedMesh) -> Vec<DeformationSum> {
        let mut sums = vec![DeformationSum::default(); self.vertex_count()];
        for triangle in &self.triangles {
            let before = TriangleFrame::new(&self.rest, triangle);
            let mut after = TriangleFrame::new(posed, triangle);
            let corner = triangle[0] as usize;
            if posed.is_mirrored[corner] != self.rest.is_mirrored[corner] {
                after.axes.column_mut(2).neg_mut();
            }
            let gradient = after.axes * before.axes.try_inverse().unwrap_or_default();
            let tangent = before.axes.column(0).normalize();
            let bitangent = before.axes.column(2).normalize().cross(&tangent);
            let stretch = greatest_stretch(gradient * tangent, gradient * bitangent);
            for &vertex in triangle {
                let sum = &mut sums[vertex as usize];
                sum.gradient += gradient * before.area;
                sum.area += before.area;
                sum.stretch_max = sum.stretch_max.max(stretch);
            }
        }
        sums
    }
}

/// A triangle's frame, as in Sumner and Popović 2004, "Deformation Transfer for Triangle Meshes".
struct TriangleFrame {
    /// Two edges, and a normal of about their length.
    axes: Matrix3<f32>,
    area: f32,
}

impl TriangleFrame {
    fn new(mesh: &PosedMesh, triangle: &[u32; 3]) -> Self {
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
        let normal = (b - a).cross(&(c - a));
        let scaled_normal = normal / normal.norm().sqrt().max(f32::MIN_POSITIVE);
        Self { axes: Matrix3::from_columns(&[b - a, c - a, scaled_normal]), area: 0.5 * normal.norm() }
    }
}

/// The greater singular value of a map that takes two unit vectors at right angles to `u` and `v`.
fn greatest_stretch(u: Vector3<f32>, v: Vector3<f32>) -> f32 {
    let uu = u.norm_squared();
    let vv = v.norm_squared();
    (0.5 * (uu + vv) + (0.5 * (uu - vv)).hypot(u.dot(&v))).sqrt()
}
