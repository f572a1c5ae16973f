//! Turns an object's pivot, height, position and instances into the renderer's placements.

use impasto_formats::asset::Manifest;
use impasto_formats::scene::{Instance, Object, Pivot};
use impasto_render::{Placement, Stage};
use nalgebra::{Matrix3, Similarity3, UnitQuaternion, Vector3};

/// The height of a model from its floor to its top, without outliers.
pub fn model_height(manifest: &Manifest) -> f64 {
    let top = manifest.staging.outline.iter().map(|point| point[1]).fold(f32::MIN, f32::max);
    (top - manifest.staging.floor).max(manifest.spacing).into()
}

/// One placement for each instance of `object`, or a single one if it lists no instances.
pub fn placements(object: &Object, manifest: &Manifest) -> Vec<Placement> {
    let height_scale = object.height.map(|height| height / model_height(manifest));
    let scaling = similarity([0.0; 3], [0.0; 3], height_scale);
    let pivot_from_model = similarity(pivot_shift(object.pivot, manifest).into(), [0.0; 3], None);
    let instance_from_model = scaling * pivot_from_model;
    let world_from_object = similarity(object.position, object.rotation, object.scale);

    let single_instance = [Instance::default()];
    let instances = if object.instances.is_empty() { &single_instance[..] } else { &object.instances };
    let mut placements = Vec::new();
    for instance in instances {
        let object_from_instance = similarity(instance.position, instance.rotation, instance.scale);
        let world_from_model = world_from_object * object_from_instance * instance_from_model;
        placements.push(Placement {
            position: world_from_model.isometry.translation.into(),
            rotation: world_from_model.isometry.rotation.coords.into(),
            scale: world_from_model.scaling(),
        });
    }
    placements
}

/// The translation that moves a model's pivot to the origin.
fn pivot_shift(pivot: Pivot, manifest: &Manifest) -> Vector3<f64> {
    if pivot == Pivot::File {
        return Matrix3::from(manifest.model_from_source).transpose() * Vector3::from(manifest.origin);
    }
    let ([centre_x, _, centre_z], _) = Stage::from(manifest).ball();
    -Vector3::new(centre_x, manifest.staging.floor.into(), centre_z)
}

/// A transform that scales, turns about Z, then X, then Y, and translates.
fn similarity(position: [f64; 3], rotation_degrees: [f64; 3], scale: Option<f64>) -> Similarity3<f64> {
    let about = |axis: usize| UnitQuaternion::from_scaled_axis(Vector3::ith(axis, rotation_degrees[axis].to_radians()));
    let rotation = about(1) * about(0) * about(2);
    Similarity3::from_parts(Vector3::from(position).into(), rotation, scale.unwrap_or(1.0))
}
