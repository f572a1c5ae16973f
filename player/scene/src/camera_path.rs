//! A camera's path through its keys.
//!
//! Each channel follows a monotone cubic (Fritsch and Butland 1984), so it is smooth, and never overshoots a key.
//! Distance and zoom are interpolated as logarithms, since the eye judges them by ratios.

use impasto_formats::scene::Pose;
use impasto_render::Camera;

/// A camera as numbers to interpolate: the target's X, Y and Z, ln distance, yaw, pitch and ln zoom.
type Channels = [f64; 7];

struct Key {
    seconds: f64,
    channels: Channels,
    /// Whether the camera comes to rest at this key.
    eases: bool,
}

/// The straight line between one channel's values at two neighbouring keys.
struct Secant {
    slope: f64,
    seconds: f64,
}

/// Where the camera is at each time.
pub struct CameraPath {
    keys: Vec<Key>,
    base_camera: Camera,
}

/// `camera`, changed by each value that `pose` gives.
pub fn with_pose(mut camera: Camera, pose: &Pose) -> Camera {
    camera.target = pose.target.unwrap_or(camera.target);
    camera.distance = pose.distance.unwrap_or(camera.distance);
    camera.yaw = pose.yaw.unwrap_or(camera.yaw);
    camera.pitch = pose.pitch.unwrap_or(camera.pitch);
    camera.zoom = pose.zoom.unwrap_or(camera.zoom);
    camera
}

/// The pose that gives every value of `camera`, and no time.
pub fn pose_of(camera: &Camera) -> Pose {
    let mut pose = Pose::default();
    pose.target = Some(camera.target);
    pose.distance = Some(camera.distance);
    pose.yaw = Some(camera.yaw);
    pose.pitch = Some(camera.pitch);
    pose.zoom = Some(camera.zoom);
    pose
}

impl CameraPath {
    /// The path through `poses`, or `None` if there are none. `base_camera` supplies what the first pose leaves out.
    pub(crate) fn new(poses: &[Pose], base_camera: Camera) -> Option<Self> {
        if poses.is_empty() {
            return None;
        }
        let mut keys = Vec::new();
        let mut camera = base_camera;
        for pose in poses {
            camera = with_pose(camera, pose);
            let [x, y, z] = camera.target;
            keys.push(Key {
                seconds: pose.time.unwrap_or(0.0),
                channels: [x, y, z, camera.distance.ln(), camera.yaw, camera.pitch, camera.zoom.ln()],
                eases: pose.ease,
            });
        }
        Some(Self { keys, base_camera })
    }

    /// The camera at a time. It waits at the first key until that is due, and stays at the last.
    pub fn at(&self, seconds: f64) -> Camera {
        let keys_passed = self.keys.partition_point(|key| key.seconds <= seconds);
        let start_index = keys_passed.saturating_sub(1);
        let end_index = keys_passed.min(self.keys.len() - 1);
        let start = &self.keys[start_index];
        let end = &self.keys[end_index];
        let span = end.seconds - start.seconds;
        let t = if span > 0.0 { (seconds - start.seconds) / span } else { 0.0 };

        // The cubic Hermite spline, written as a smoothstep between the keys plus a term for their slopes.
        let [x, y, z, ln_distance, yaw, pitch, ln_zoom] = std::array::from_fn(|channel| {
            let rise = end.channels[channel] - start.channels[channel];
            let eased = start.channels[channel] + rise * t * t * (3.0 - 2.0 * t);
            let start_slope = self.slope(start_index, channel);
            let end_slope = self.slope(end_index, channel);
            eased + span * t * (1.0 - t) * ((1.0 - t) * start_slope - t * end_slope)
        });

        let mut camera = self.base_camera;
        camera.target = [x, y, z];
        camera.distance = ln_distance.exp();
        camera.yaw = yaw;
        camera.pitch = pitch;
        camera.zoom = ln_zoom.exp();
        camera
    }

    /// The rate of change of a channel at a key, per second.
    fn slope(&self, key_index: usize, channel: usize) -> f64 {
        if self.keys[key_index].eases {
            return 0.0;
        }
        let before = key_index.checked_sub(1).and_then(|previous| self.secant_from(previous, channel));
        let after = self.secant_from(key_index, channel);
        match (before, after) {
            // The weighted harmonic mean of Fritsch and Butland.
            (Some(before), Some(after)) if before.slope * after.slope > 0.0 => {
                let before_term = (before.seconds + 2.0 * after.seconds) / before.slope;
                let after_term = (2.0 * before.seconds + after.seconds) / after.slope;
                3.0 * (before.seconds + after.seconds) / (before_term + after_term)
            }
            (Some(only), None) | (None, Some(only)) => only.slope,
            // The channel turns round or is level here, or this key is the only one.
            _ => 0.0,
        }
    }

    /// The secant from a key to the next one, if there is a next one.
    fn secant_from(&self, key_index: usize, channel: usize) -> Option<Secant> {
        let start = &self.keys[key_index];
        let end = self.keys.get(key_index + 1)?;
        let seconds = end.seconds - start.seconds;
        Some(Secant { slope: (end.channels[channel] - start.channels[channel]) / seconds, seconds })
    }
}

#[cfg(test)]
mod tests {
    use impasto_formats::scene::Scene;

    use super::*;

    fn path_through(keys: &str) -> CameraPath {
        let scene = Scene::from_toml(&format!("footage = 'a'\nkeys = [{keys}]")).unwrap();
        CameraPath::new(&scene.keys, Camera::facing_footage()).unwrap()
    }

    #[test]
    fn a_path_meets_its_keys_smoothly_and_never_overshoots() {
        let path = path_through(
            "{ time = 1, yaw = 0, zoom = 1 }, { time = 2, yaw = 80 }, { time = 5, yaw = 90 }, { time = 7, zoom = 4 }",
        );
        let yaws = [0.0, 1.0, 2.0, 5.0, 6.0, 9.0].map(|seconds| path.at(seconds).yaw);
        assert_eq!(yaws, [0.0, 0.0, 80.0, 90.0, 90.0, 90.0]);

        let yaw_at_ms = |ms: i32| path.at(f64::from(ms) / 1e3).yaw;
        let speeds: Vec<f64> = (1000..7000).map(|ms| yaw_at_ms(ms + 1) - yaw_at_ms(ms)).collect();
        assert!(speeds.iter().all(|&speed| speed >= 0.0), "the camera turns back");
        assert!(speeds.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 5e-4), "the speed jumps");
    }

    #[test]
    fn zoom_changes_by_ratios() {
        let path = path_through("{ time = 1, zoom = 1 }, { time = 7, zoom = 4 }");
        assert!((path.at(4.0).zoom - 2.0).abs() < 1e-9);
    }
}
