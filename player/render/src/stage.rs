//! What the ground, the sky, the shadows and a camera's first view are fitted to.

use impasto_formats::asset::Manifest;
use nalgebra::Vector3;

use crate::placement::{Placement, WorldFromModel, in_world};

/// Several models are seen from the front, and from a little above.
const GROUP_YAW: f64 = 0.0;
const GROUP_PITCH: f64 = 16.0;
/// About this many shadow casters span a typical model.
const CASTERS_ACROSS: f64 = 120.0;
/// Shadow maps grow with the stage, up to this many times.
const SHADOW_DETAIL_MAX: f64 = 4.0;
/// A copy counts as upright if the cosine of its tilt is at least this.
const UPRIGHT_COSINE: f64 = 0.9999;

/// A baked picture that stands alone on a stage, and faces +Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StagedPicture {
    pub centre: Vector3<f64>,
    pub width: f64,
    pub height: f64,
}

/// The part of the world that has a ground and shadows. It stays as it is while models move, so that the backdrop
/// holds still.
#[doc(alias = "SceneBounds")]
#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    /// Points whose convex hull a framing camera keeps in view.
    pub(crate) outline: Vec<Vector3<f64>>,
    pub(crate) centre: Vector3<f64>,
    pub(crate) radius: f64,
    /// The height of the ground.
    pub(crate) floor: f64,
    /// Whether the models stand on the ground, and do not float.
    pub(crate) stands: bool,
    /// The angles that show most, in degrees.
    pub(crate) best_yaw: f64,
    pub(crate) best_pitch: f64,
    pub(crate) picture: Option<StagedPicture>,
    /// A factor on the size of the shadow maps.
    pub(crate) shadow_detail: f64,
}

/// The centre of the box around `points`, and the radius of the ball there that holds them.
fn ball_around(points: &[Vector3<f64>], radius_min: f64) -> (Vector3<f64>, f64) {
    let low = points.iter().copied().reduce(|a, b| a.inf(&b)).unwrap_or_default();
    let high = points.iter().copied().reduce(|a, b| a.sup(&b)).unwrap_or_default();
    let centre = (low + high) / 2.0;
    let radius = points.iter().map(|point| (point - centre).norm()).fold(radius_min, f64::max);
    (centre, radius)
}

fn outline_of(manifest: &Manifest) -> impl Iterator<Item = Vector3<f64>> {
    manifest.staging.outline.iter().map(|&point| Vector3::from(point).cast())
}

/// The centre and the radius of a model, without its outliers.
pub fn bounding_ball(manifest: &Manifest) -> (Vector3<f64>, f64) {
    ball_around(&outline_of(manifest).collect::<Vec<_>>(), 2.0 * f64::from(manifest.spacing))
}

/// The height of the ground under a copy: the floor that the bake found, or if the copy is tilted its lowest point.
fn floor_under(manifest: &Manifest, copy: &WorldFromModel) -> f64 {
    let up = copy.isometry.rotation * Vector3::y();
    if up.y >= UPRIGHT_COSINE {
        return in_world(copy, Vector3::y() * f64::from(manifest.staging.floor)).y;
    }
    outline_of(manifest).map(|point| in_world(copy, point).y).fold(f64::INFINITY, f64::min)
}

fn staged_picture(manifest: &Manifest, copy: &WorldFromModel) -> Option<StagedPicture> {
    let picture = manifest.picture.filter(|_| copy.isometry.rotation.angle() == 0.0)?;
    Some(StagedPicture {
        centre: in_world(copy, Vector3::from(picture.centre).cast()),
        width: f64::from(picture.aspect) * copy.scaling(),
        height: copy.scaling(),
    })
}

impl Stage {
    /// A box between two corners, with the ground at its bottom.
    pub fn between(low: [f64; 3], high: [f64; 3]) -> Self {
        let corner =
            |bits: usize| Vector3::from_fn(|axis, _| if (bits >> axis) & 1 == 0 { low[axis] } else { high[axis] });
        let outline: Vec<_> = (0..8).map(corner).collect();
        let (centre, radius) = ball_around(&outline, 1e-12);
        Self {
            outline,
            centre,
            radius,
            floor: low[1].min(high[1]),
            stands: true,
            best_yaw: GROUP_YAW,
            best_pitch: GROUP_PITCH,
            picture: None,
            shadow_detail: SHADOW_DETAIL_MAX / 2.0,
        }
    }

    /// Just large enough for these copies of models.
    pub fn around<'a>(copies: impl IntoIterator<Item = (&'a Manifest, Placement)>) -> Self {
        let resolved = copies.into_iter().filter_map(|(manifest, placement)| Some((manifest, placement.resolved()?)));
        Self::around_resolved(&resolved.collect::<Vec<_>>())
    }

    /// The same stage, with the ground at a height.
    pub fn with_floor(self, floor: f64) -> Self {
        Self { floor, stands: true, ..self }
    }

    /// The centre and the radius of a ball around the stage.
    pub fn ball(&self) -> ([f64; 3], f64) {
        (self.centre.into(), self.radius)
    }

    pub(crate) fn around_resolved(copies: &[(&Manifest, WorldFromModel)]) -> Self {
        if copies.is_empty() {
            return Self { stands: false, shadow_detail: 1.0, ..Self::between([-0.3; 3], [0.3; 3]) };
        }
        let mut outline = Vec::new();
        let mut radii = Vec::new();
        let mut floor = f64::INFINITY;
        for (manifest, copy) in copies {
            outline.extend(outline_of(manifest).map(|point| in_world(copy, point)));
            radii.push(bounding_ball(manifest).1 * copy.scaling());
            floor = floor.min(floor_under(manifest, copy));
        }
        radii.sort_by(f64::total_cmp);
        let (centre, radius) = ball_around(&outline, radii[0]);
        let median_radius = radii[radii.len() / 2];
        let mut stage = Self {
            outline,
            centre,
            radius,
            floor,
            stands: true,
            best_yaw: GROUP_YAW,
            best_pitch: GROUP_PITCH,
            picture: None,
            shadow_detail: (radius / median_radius).round().clamp(1.0, SHADOW_DETAIL_MAX),
        };
        // A model that is alone is shown as its bake found best.
        if let [(manifest, copy)] = copies {
            stage.stands = manifest.staging.stands;
            stage.best_yaw = manifest.staging.yaw.into();
            stage.best_pitch = manifest.staging.pitch.into();
            stage.picture = staged_picture(manifest, copy);
        }
        stage
    }

    /// The level whose nodes cast the shadow of a copy at `scale`.
    pub(crate) fn shadow_level(&self, manifest: &Manifest, scale: f64) -> u8 {
        let wanted_spacing = 2.0 * self.radius / (CASTERS_ACROSS * self.shadow_detail);
        let leaf_spacing = scale * f64::from(manifest.spacing);
        ((wanted_spacing / leaf_spacing).log2().round() as u8).min(manifest.root.level)
    }
}

/// Around one model as it was baked.
impl From<&Manifest> for Stage {
    fn from(manifest: &Manifest) -> Self {
        Self::around([(manifest, Placement::default())])
    }
}
