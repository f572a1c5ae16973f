//! Plays a rig's clip. The CPU poses the rig's few vertices, and `pose.wgsl` carries the many spheres along.
//!
//! A sphere is tied to the nearest triangle as its page loads. So pages hold nothing for animation, and nodes, skins
//! and morph targets are one mechanism.

mod keys;
mod skin;

use impasto_formats::asset::rig::{Joint, Piece, Rig};
use impasto_formats::asset::{Manifest, Staging};
use nalgebra::{Matrix3, Matrix4, Point3, Quaternion, UnitQuaternion, Vector3};

use crate::camera::direction;
use crate::gpu::data::SkinVertex;
use crate::stage::bounding_ball;

pub use skin::Skin;

/// A disc that grew more would be a blot.
const STRETCH_MAX: f32 = 4.0;
/// A clip is framed by this many of its poses, and by at most this many vertices of each.
const FRAMED_POSES: usize = 48;
const FRAMED_VERTICES: usize = 4096;

type V3 = Vector3<f32>;

pub struct Animation {
    rig: Rig,
    clip: usize,
    model_from_source: Matrix4<f64>,
    /// The vertices of all pieces in the model's space, as they were baked.
    rest: Vec<V3>,
    /// Those of its triangles that have an area, and their parts.
    pub triangles: Vec<[u32; 3]>,
    parts: Vec<u16>,
    /// For each vertex, whether its transform mirrored it then.
    mirrored: Vec<bool>,
}

impl Animation {
    /// `rig` has been checked, and has that `clip`.
    pub fn new(rig: Rig, clip: usize, manifest: &Manifest) -> Self {
        let rotation = Matrix3::from(manifest.model_from_source).transpose().to_homogeneous();
        let model_from_source = rotation * Matrix4::new_translation(&-Vector3::from(manifest.origin));
        let mut animation = Self {
            rig,
            clip,
            model_from_source,
            rest: Vec::new(),
            triangles: Vec::new(),
            parts: Vec::new(),
            mirrored: Vec::new(),
        };
        (animation.rest, animation.mirrored) = animation.placed(&animation.rig.joints);
        let mut first = 0;
        for piece in &animation.rig.pieces {
            let triangles = piece.triangles.iter().map(|triangle| triangle.map(|vertex| first + vertex));
            animation.triangles.extend(triangles.filter(|triangle| frame_of(&animation.rest, triangle).1.is_normal()));
            animation.parts.resize(animation.triangles.len(), piece.part);
            first += piece.positions.len() as u32;
        }
        animation
    }

    pub fn seconds(&self) -> f32 {
        self.rig.clips[self.clip].seconds()
    }

    pub fn vertex_count(&self) -> usize {
        self.rest.len()
    }

    /// The clip starts again at its end.
    fn positions_at(&self, seconds: f64) -> (Vec<V3>, Vec<bool>) {
        let (mut joints, time) = (self.rig.joints.clone(), seconds % f64::from(self.seconds()).max(1e-9));
        for channel in &self.rig.clips[self.clip].channels {
            keys::sample(channel, time as f32, joints[channel.joint as usize].numbers_mut(channel.property));
        }
        self.placed(&joints)
    }

    /// Each vertex, and whether its piece is mirrored.
    fn placed(&self, joints: &[Joint]) -> (Vec<V3>, Vec<bool>) {
        let mut model_from_joint: Vec<Matrix4<f64>> = Vec::with_capacity(joints.len());
        for joint in joints {
            let rotation = UnitQuaternion::try_new(Quaternion::from(joint.rotation), 1e-9).unwrap_or_default();
            let own = Matrix4::new_translation(&joint.translation.into())
                * rotation.to_homogeneous()
                * Matrix4::new_nonuniform_scaling(&joint.scale.into());
            let parent = joint.parent.map_or(self.model_from_source, |parent| model_from_joint[parent as usize]);
            model_from_joint.push(parent * (Matrix4::from(joint.matrix) * own).cast::<f64>());
        }
        let place = |piece: &Piece| {
            let root = piece.bones.first().map_or(piece.joint, |(joint, _)| *joint);
            let positions = skinned(piece, &joints[piece.joint as usize].weights, &model_from_joint);
            positions.into_iter().zip(std::iter::repeat(model_from_joint[root as usize].determinant() < 0.0))
        };
        self.rig.pieces.iter().flat_map(place).unzip()
    }

    /// The vertices for the GPU, and the farthest that any has moved.
    pub fn vertices_at(&self, seconds: f64) -> (Vec<SkinVertex>, f64) {
        let (posed, mirrored) = self.positions_at(seconds);
        // Each vertex takes the mean deformation of its triangles, so that a bent limb is shaded smoothly.
        let mut sums = vec![(Matrix3::zeros(), 0.0, 0.0f32); posed.len()];
        for triangle in &self.triangles {
            let ((before, area), (mut after, _)) = (frame_of(&self.rest, triangle), frame_of(&posed, triangle));
            if mirrored[triangle[0] as usize] != self.mirrored[triangle[0] as usize] {
                after.column_mut(2).neg_mut();
            }
            let linear = after * before.try_inverse().unwrap_or_default();
            let along = before.column(0).normalize();
            let stretch = greatest_stretch(linear * along, linear * before.column(2).normalize().cross(&along));
            for &vertex in triangle {
                let (sum, total, most) = &mut sums[vertex as usize];
                (*sum, *total, *most) = (*sum + linear * area, *total + area, most.max(stretch));
            }
        }
        let shifts = posed.iter().zip(&self.rest).map(|(posed, rest)| posed - rest);
        let vertex = |((shift, rest), (sum, total, stretch)): ((V3, &V3), (Matrix3<f32>, f32, f32))| SkinVertex {
            columns: std::array::from_fn(|axis| (sum.column(axis) / total).push(shift[axis]).into()),
            rest_stretch: rest.push(stretch.min(STRETCH_MAX)).into(),
        };
        let farthest = shifts.clone().map(|shift| shift.norm()).fold(0.0, f32::max);
        (shifts.zip(&self.rest).zip(sums).map(vertex).collect(), farthest.into())
    }

    /// The model's staging, with an outline that holds the pose at a `moment`, or else the whole clip.
    pub fn staging(&self, manifest: &Manifest, moment: Option<f64>) -> Staging {
        let (centre, radius) = bounding_ball(manifest);
        let is_framed = |rest: &V3| (rest.cast() - centre).norm() < 1.1 * radius;
        let (mut points, mut lows) = (Vec::new(), Vec::new());
        let times = (0..FRAMED_POSES).map(|pose| f64::from(self.seconds()) * pose as f64 / FRAMED_POSES as f64);
        for time in moment.map_or_else(|| times.collect(), |moment| vec![moment]) {
            let (posed, _) = self.positions_at(time);
            let sparse = posed.iter().zip(&self.rest).step_by(posed.len().div_ceil(FRAMED_VERTICES));
            let first = points.len();
            points.extend(
                sparse.filter(|(posed, rest)| is_framed(rest) && posed.sum().is_finite()).map(|(posed, _)| *posed),
            );
            lows.extend(points[first..].iter().map(|point: &V3| point.y).reduce(f32::min));
        }
        let mut staging = manifest.staging.clone();
        if !lows.is_empty() {
            let extreme = |way: V3| {
                points
                    .iter()
                    .max_by(|a, b| a.dot(&way).total_cmp(&b.dot(&way)))
                    .map(|point| point + way * manifest.spacing)
            };
            let ways =
                (0..128).map(|at| direction(137.508 * f64::from(at), (f64::from(at) / 63.5 - 1.0).asin().to_degrees()));
            staging.outline = ways.filter_map(|way| extreme(way.cast())).map(Into::into).collect();
            // A runner is in the air for part of the time, and a foot may dip through the ground.
            let place = lows.len() / 4;
            staging.floor = *lows.select_nth_unstable_by(place, f32::total_cmp).1;
        }
        staging
    }
}

fn skinned(piece: &Piece, weights: &[f32], model_from_joint: &[Matrix4<f64>]) -> Vec<V3> {
    let mut positions: Vec<V3> = piece.positions.iter().map(|&position| position.into()).collect();
    for (target, &weight) in piece.targets.iter().zip(weights).filter(|(_, weight)| **weight != 0.0) {
        positions.iter_mut().zip(target).for_each(|(position, &shift)| *position += V3::from(shift) * weight);
    }
    let bone =
        |&(joint, bind): &(u32, [[f32; 4]; 4])| model_from_joint[joint as usize] * Matrix4::from(bind).cast::<f64>();
    let bones: Vec<Matrix4<f64>> = piece.bones.iter().map(bone).collect();
    let place = |(vertex, position): (usize, V3)| {
        let point = Point3::from(position.cast()).to_homogeneous();
        let pulls = piece.pulls.iter().flat_map(|set| set[vertex].0.into_iter().zip(set[vertex].1));
        let pulled = pulls.filter_map(|(bone, weight)| Some(bones.get(usize::from(bone))? * point * f64::from(weight)));
        let sum = pulled.reduce(|a, b| a + b).unwrap_or_else(|| model_from_joint[piece.joint as usize] * point);
        (sum.xyz() / sum.w).cast()
    };
    positions.into_iter().enumerate().map(place).collect()
}

/// Two edges of a triangle and a normal of about their length, as columns, and its area.
fn frame_of(positions: &[V3], triangle: &[u32; 3]) -> (Matrix3<f32>, f32) {
    let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
    let normal = (b - a).cross(&(c - a));
    (Matrix3::from_columns(&[b - a, c - a, normal / normal.norm().sqrt().max(f32::MIN_POSITIVE)]), 0.5 * normal.norm())
}

/// The greater singular value of a map that takes two unit vectors at right angles to `u` and `v`.
fn greatest_stretch(u: V3, v: V3) -> f32 {
    let (uu, vv) = (u.norm_squared(), v.norm_squared());
    (0.5 * (uu + vv) + (0.5 * (uu - vv)).hypot(u.dot(&v))).sqrt()
}
