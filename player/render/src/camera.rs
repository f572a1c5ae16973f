//! An orbiting camera, and how it first frames a model.

use nalgebra::{Matrix3, Vector2, Vector3};

use crate::stage::Stage;

/// Picture heights per unit of slope at zoom 1: a lens of 27°, as portrait painters stand well back.
const FOCAL: f64 = 2.1;
/// The share of the picture's width or height that a framed model fills.
const FILL: f64 = 0.88;

/// A camera that looks at a point of the world, with Y up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The point at the centre of the picture.
    pub target: [f64; 3],
    /// How far the camera is from it.
    pub distance: f64,
    /// Degrees about Y, from +Z towards +X.
    pub yaw: f64,
    /// Degrees above the target.
    pub pitch: f64,
    /// Magnifies about the picture's centre by narrowing the view.
    pub zoom: f64,
}

impl Camera {
    /// Frames the whole stage in a picture of `aspect` width over height. The angles default to the
    /// best. It stays whole while the yaw then turns by `orbit` degrees. A picture that is seen from
    /// the front fills the frame.
    pub fn framing(stage: &Stage, aspect: f64, yaw: Option<f64>, pitch: Option<f64>, orbit: f64) -> Self {
        if let (Some((centre, [width, height])), None, None, 0.0) = (stage.picture, yaw, pitch, orbit) {
            let distance = FOCAL * (width / aspect).max(height);
            return Self { target: centre.into(), distance, yaw: 0.0, pitch: 0.0, zoom: 1.0 };
        }
        let (centre, radius) = (stage.centre, stage.radius);
        let (yaw, pitch) = (yaw.unwrap_or(stage.view[0]), pitch.unwrap_or(stage.view[1]));
        let mut camera = Self { target: centre.into(), distance: 4.0 * radius, yaw, pitch, zoom: 1.0 };
        let half_slopes = Vector2::new(aspect, 1.0) * (0.5 * FILL / FOCAL);
        // Centring and distance affect each other through perspective, and settle in a few rounds.
        for _ in 0..6 {
            let turns =
                (0..=36).map(|step| Self { yaw: yaw + orbit.clamp(-360.0, 360.0) * f64::from(step) / 36.0, ..camera });
            let seen = turns.flat_map(|turned| {
                let view_from_world = turned.view_from_world();
                stage.outline.iter().map(move |point| view_from_world * (point - Vector3::from(turned.target)))
            });
            let seen: Vec<Vector3<f64>> = seen.collect();
            let needed = seen.iter().map(|point| point.xy().abs().component_div(&half_slopes).max() - point.z);
            camera.distance = needed.fold(1.5 * radius, f64::max);

            let slopes = seen.iter().map(|point| point.xy() / (point.z + camera.distance));
            let (low, high) =
                slopes.fold((Vector2::repeat(f64::MAX), Vector2::repeat(f64::MIN)), |(l, h), s| (l.inf(&s), h.sup(&s)));
            let middle = (low + high) * (0.5 * camera.distance);
            // A turning model stays on its axis, or it would swing from side to side.
            let shift = match orbit {
                0.0 => camera.view_from_world().transpose() * middle.push(0.0),
                _ => Vector3::y() * (middle.y * pitch.to_radians().cos()),
            };
            camera.target = (Vector3::from(camera.target) + shift).into();
        }
        camera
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
        (self.target, self.distance) =
            ((self.eye() + shift - direction(self.yaw, self.pitch) * distance).into(), distance);
    }

    /// Turns to new angles without moving the eye.
    pub fn look(&mut self, yaw: f64, pitch: f64) {
        (self.target, self.yaw, self.pitch) = ((self.eye() - direction(yaw, pitch) * self.distance).into(), yaw, pitch);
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
    let (yaw, pitch) = (yaw.to_radians(), pitch.to_radians());
    Vector3::new(yaw.sin() * pitch.cos(), pitch.sin(), yaw.cos() * pitch.cos())
}
