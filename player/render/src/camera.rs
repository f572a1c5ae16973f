//! An orbiting camera, and how it first frames a stage.

use nalgebra::{Matrix3, Vector2, Vector3};

use crate::stage::Stage;

/// Picture heights per unit of slope at zoom 1: a lens of 27°, as portrait painters stand well back.
const FOCAL: f64 = 2.1;
/// The share of the picture's width or height that a framed model fills.
const FILL: f64 = 0.88;
/// Centring and distance affect each other through perspective, and settle in this many rounds.
const FRAMING_ROUNDS: usize = 6;
/// An orbit is framed at this many steps along it.
const ORBIT_STEPS: u32 = 36;
/// A framing camera is at least this many of the stage's radii from its target.
const DISTANCE_MIN: f64 = 1.5;

/// A camera that looks at a point of the world, with Y up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The point at the centre of the picture.
    pub target: [f64; 3],
    /// How far the camera is from the target.
    pub distance: f64,
    /// Degrees about Y, from +Z towards +X.
    pub yaw: f64,
    /// Degrees above the target.
    pub pitch: f64,
    /// Magnifies about the picture's centre by narrowing the view.
    pub zoom: f64,
}

impl Camera {
    /// Frames the whole stage in a picture of `aspect` width over height. The angles default to those that show most.
    ///
    /// The stage stays in the frame while the yaw then turns by `orbit` degrees. A baked picture that is seen from the
    /// front fills the frame.
    pub fn framing(stage: &Stage, aspect: f64, yaw: Option<f64>, pitch: Option<f64>, orbit: f64) -> Self {
        let is_from_front = yaw.is_none() && pitch.is_none() && orbit == 0.0;
        if let Some(picture) = stage.picture.filter(|_| is_from_front) {
            let distance = FOCAL * (picture.width / aspect).max(picture.height);
            return Self { target: picture.centre.into(), distance, yaw: 0.0, pitch: 0.0, zoom: 1.0 };
        }
        let mut camera = Self {
            target: stage.centre.into(),
            distance: 0.0,
            yaw: yaw.unwrap_or(stage.best_yaw),
            pitch: pitch.unwrap_or(stage.best_pitch),
            zoom: 1.0,
        };
        let slopes_max = Vector2::new(aspect, 1.0) * (0.5 * FILL / FOCAL);
        for _ in 0..FRAMING_ROUNDS {
            let points = camera.outline_through_orbit(stage, orbit);
            let distance_to_see = |point: &Vector3<f64>| point.xy().abs().component_div(&slopes_max).max() - point.z;
            camera.distance = points.iter().map(distance_to_see).fold(DISTANCE_MIN * stage.radius, f64::max);
            camera.centre_on(&points, orbit != 0.0);
        }
        camera
    }

    /// The stage's outline as each step of an orbit sees it: in view space, but from the target.
    fn outline_through_orbit(&self, stage: &Stage, orbit: f64) -> Vec<Vector3<f64>> {
        let mut points = Vec::new();
        for step in 0..=ORBIT_STEPS {
            let turn = orbit.clamp(-360.0, 360.0) * f64::from(step) / f64::from(ORBIT_STEPS);
            let view_from_world = Self { yaw: self.yaw + turn, ..*self }.view_from_world();
            points.extend(stage.outline.iter().map(|point| view_from_world * (point - Vector3::from(self.target))));
        }
        points
    }

    /// Moves the target so that `points`, from [`Self::outline_through_orbit`], are in the middle of the picture.
    fn centre_on(&mut self, points: &[Vector3<f64>], is_orbiting: bool) {
        let mut low = Vector2::repeat(f64::MAX);
        let mut high = Vector2::repeat(f64::MIN);
        for point in points {
            let slope = point.xy() / (point.z + self.distance);
            low = low.inf(&slope);
            high = high.sup(&slope);
        }
        let middle = (low + high) * (0.5 * self.distance);
        // An orbit stays on the model's axis, or the model would swing from side to side.
        let shift = if is_orbiting {
            Vector3::y() * (middle.y * self.pitch.to_radians().cos())
        } else {
            self.view_from_world().transpose() * middle.push(0.0)
        };
        self.target = (Vector3::from(self.target) + shift).into();
    }

    /// Faces a photo or a video, which fills the frame. Only a zoom and a pan change what is then seen.
    pub fn facing_footage() -> Self {
        Self { target: [0.0; 3], distance: FOCAL, yaw: 0.0, pitch: 0.0, zoom: 1.0 }
    }

    /// Slides the camera so that the model moves right and up by so many picture heights.
    pub fn pan(&mut self, right: f64, up: f64) {
        let shift = self.view_from_world().transpose() * Vector3::new(right, up, 0.0) * (self.distance / self.focal());
        self.target = (Vector3::from(self.target) - shift).into();
    }

    /// Moves right, up and ahead by so many of the world's units. Up is the sky's, not the picture's.
    /// The target is then put `distance` ahead.
    pub fn fly(&mut self, [right, up, ahead]: [f64; 3], distance: f64) {
        let shift = self.view_from_world().transpose() * Vector3::new(right, 0.0, ahead) + Vector3::y() * up;
        let eye = self.eye() + shift;
        self.target = (eye - direction(self.yaw, self.pitch) * distance).into();
        self.distance = distance;
    }

    /// Turns to new angles without moving the eye.
    pub fn look(&mut self, yaw: f64, pitch: f64) {
        self.target = (self.eye() - direction(yaw, pitch) * self.distance).into();
        self.yaw = yaw;
        self.pitch = pitch;
    }

    /// The angle of one picture height, at the picture's centre.
    pub fn degrees_per_height(&self) -> f64 {
        self.focal().recip().to_degrees()
    }

    /// View space has x right, y up and z ahead.
    pub(crate) fn view_from_world(&self) -> Matrix3<f64> {
        let back = direction(self.yaw, self.pitch);
        let right = direction(self.yaw + 90.0, 0.0);
        Matrix3::from_columns(&[right, back.cross(&right), -back]).transpose()
    }

    pub(crate) fn eye(&self) -> Vector3<f64> {
        Vector3::from(self.target) + direction(self.yaw, self.pitch) * self.distance
    }

    pub(crate) fn focal(&self) -> f64 {
        FOCAL * self.zoom
    }
}

/// The unit vector `yaw` degrees round and `pitch` degrees up.
pub(crate) fn direction(yaw: f64, pitch: f64) -> Vector3<f64> {
    let yaw = yaw.to_radians();
    let pitch = pitch.to_radians();
    Vector3::new(yaw.sin() * pitch.cos(), pitch.sin(), yaw.cos() * pitch.cos())
}
