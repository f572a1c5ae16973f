//! What the ground, the sky, the shadows and a camera's first view are fitted to.

use impasto_formats::asset::Manifest;
use nalgebra::Vector3;

use crate::placement::{Placement, WorldFromModel, in_world};

/// Several models are seen from the front, and from a little above.
const GROUP_VIEW: [f64; 2] = [0.0, 16.0];
/// About this many shadow casters span a typical model.
const CASTERS_ACROSS: f64 = 120.0;
/// Shadow maps grow with the stage, up to this many times.
const SHADOW_DETAIL_MAX: f64 = 4.0;

/// The part of the world that has a ground and shadows. It stays as it is while models move, so that the backdrop
/// holds still.
#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    pub(crate) outline: Vec<Vector3<f64>>,
    pub(crate) centre: Vector3<f64>,
    pub(crate) radius: f64,
    pub(crate) floor: f64,
    pub(crate) stands: bool,
    /// The yaw and the pitch that show most.
    pub(crate) view: [f64; 2],
    /// The middle, the width and the height of a picture that stands alone, and faces +Z.
    pub(crate) picture: Option<(Vector3<f64>, [f64; 2])>,
    /// A factor on the size of the shadow maps.
    pub(crate) shadow_detail: f64,
}

fn ball_of(points: &[Vector3<f64>], radius_min: f64) -> (Vector3<f64>, f64) {
    let [low, high] = [Vector3::inf, Vector3::sup].map(|end| points.iter().copied().reduce(|a, b| end(&a, &b)));
    let centre = (low.unwrap_or_default() + high.unwrap_or_default()) / 2.0;
    (centre, points.iter().map(|point| (point - centre).norm()).fold(radius_min, f64::max))
}

fn outline(manifest: &Manifest) -> impl Iterator<Item = Vector3<f64>> {
    manifest.staging.outline.iter().map(|&point| Vector3::from(point).cast())
}

/// The centre and radius of a model, without its outliers.
pub fn bounding_ball(manifest: &Manifest) -> (Vector3<f64>, f64) {
    ball_of(&outline(manifest).collect::<Vec<_>>(), 2.0 * f64::from(manifest.spacing))
}

impl Stage {
    /// A box between two corners, with the ground at its bottom.
    pub fn between(low: [f64; 3], high: [f64; 3]) -> Self {
        let corner = |bits: usize| Vector3::from_fn(|axis, _| [low, high][bits >> axis & 1][axis]);
        let outline: Vec<_> = (0..8).map(corner).collect();
        let ((centre, radius), floor) = (ball_of(&outline, 1e-12), low[1].min(high[1]));
        let shadow_detail = SHADOW_DETAIL_MAX / 2.0;
        Self { outline, centre, radius, floor, stands: true, view: GROUP_VIEW, picture: None, shadow_detail }
    }

    /// Just large enough for these copies of models.
    pub fn around<'a>(copies: impl IntoIterator<Item = (&'a Manifest, Placement)>) -> Self {
        Self::of(copies.into_iter().filter_map(|(manifest, placement)| Some((manifest, placement.resolved()?))))
    }

    /// The same, with the ground at a height.
    pub fn with_floor(self, floor: f64) -> Self {
        Self { floor, stands: true, ..self }
    }

    /// The centre and the radius of a ball around it.
    pub fn ball(&self) -> ([f64; 3], f64) {
        (self.centre.into(), self.radius)
    }

    pub(crate) fn of<'a>(copies: impl Iterator<Item = (&'a Manifest, WorldFromModel)>) -> Self {
        let copies: Vec<_> = copies.collect();
        let Some((first, placed)) = copies.first() else {
            return Self { stands: false, shadow_detail: 1.0, ..Self::between([-0.3; 3], [0.3; 3]) };
        };
        let (mut points, mut radii, mut floor) = (Vec::new(), Vec::new(), f64::INFINITY);
        for (manifest, placed) in &copies {
            let own: Vec<_> = outline(manifest).map(|point| in_world(placed, point)).collect();
            floor = match (placed.isometry.rotation * Vector3::y()).y {
                0.9999.. => floor.min(in_world(placed, Vector3::y() * f64::from(manifest.staging.floor)).y),
                _ => own.iter().map(|point| point.y).fold(floor, f64::min),
            };
            radii.push(bounding_ball(manifest).1 * placed.scaling());
            points.extend(own);
        }
        radii.sort_by(f64::total_cmp);
        let ((centre, radius), is_alone) = (ball_of(&points, radii[0]), copies.len() == 1);
        let picture = first.picture.filter(|_| is_alone && placed.isometry.rotation.angle() == 0.0);
        Self {
            outline: points,
            centre,
            radius,
            floor,
            stands: !is_alone || first.staging.stands,
            view: if is_alone { [first.staging.yaw, first.staging.pitch].map(f64::from) } else { GROUP_VIEW },
            picture: picture.map(|picture| {
                let size = [picture.aspect.into(), 1.0].map(|side: f64| side * placed.scaling());
                (in_world(placed, Vector3::from(picture.centre).cast()), size)
            }),
            shadow_detail: (radius / radii[radii.len() / 2]).round().clamp(1.0, SHADOW_DETAIL_MAX),
        }
    }

    /// The level whose spheres cast the shadow of a copy at `scale`.
    pub(crate) fn shadow_level(&self, manifest: &Manifest, scale: f64) -> u8 {
        let wanted = 2.0 * self.radius / (CASTERS_ACROSS * self.shadow_detail);
        ((wanted / (scale * f64::from(manifest.spacing))).log2().round() as u8).min(manifest.root.level)
    }
}

/// Around one model as it was baked.
impl From<&Manifest> for Stage {
    fn from(manifest: &Manifest) -> Self {
        Self::around([(manifest, Placement::default())])
    }
}
