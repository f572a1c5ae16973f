//! A camera's path through its keys.
//!
//! Each quantity follows a monotone cubic (Fritsch and Butland 1984), so it is smooth, and never passes a key to come
//! back to it. Distance and zoom change by ratios, as the eye judges them.

use impasto_formats::scene::Pose;
use impasto_render::Camera;

type Channels = [f64; 7];

struct Key {
    time: f64,
    values: Channels,
    rests: bool,
}

/// Where the camera is at each time.
pub struct CameraPath {
    keys: Vec<Key>,
    first: Camera,
}

/// `camera`, with all that `pose` says.
pub fn posed(mut camera: Camera, pose: &Pose) -> Camera {
    camera.target = pose.target.unwrap_or(camera.target);
    let given = [pose.distance, pose.yaw, pose.pitch, pose.zoom];
    for (own, given) in
        [&mut camera.distance, &mut camera.yaw, &mut camera.pitch, &mut camera.zoom].into_iter().zip(given)
    {
        *own = given.unwrap_or(*own);
    }
    camera
}

impl CameraPath {
    /// `first` has what the first key leaves out. `None` if there are no `keys`.
    pub(crate) fn new(keys: &[Pose], first: Camera) -> Option<Self> {
        let mut camera = first;
        let key = |pose: &Pose| {
            camera = posed(camera, pose);
            let Camera { target: [x, y, z], distance, yaw, pitch, zoom, .. } = camera;
            Key {
                time: pose.time.unwrap_or(0.0),
                values: [x, y, z, distance.ln(), yaw, pitch, zoom.ln()],
                rests: pose.ease,
            }
        };
        Some(Self { keys: keys.iter().map(key).collect(), first }).filter(|path| !path.keys.is_empty())
    }

    fn slope(&self, at: usize, channel: usize) -> f64 {
        let secant = |from: usize| {
            let (a, b) = self.keys.get(from).zip(self.keys.get(from.checked_add(1)?))?;
            Some(((b.values[channel] - a.values[channel]) / (b.time - a.time), b.time - a.time))
        };
        match (secant(at.wrapping_sub(1)), secant(at)) {
            _ if self.keys[at].rests => 0.0,
            (Some((before, early)), Some((after, late))) if before * after > 0.0 => {
                3.0 * (early + late) / ((early + 2.0 * late) / before + (2.0 * early + late) / after)
            }
            (Some((only, _)), None) | (None, Some((only, _))) => only,
            _ => 0.0,
        }
    }

    /// It waits at its first key until that is due, and stays at its last.
    pub fn at(&self, seconds: f64) -> Camera {
        let next = self.keys.partition_point(|key| key.time <= seconds);
        let (from, to) = (next.saturating_sub(1), next.min(self.keys.len() - 1));
        let (a, b) = (&self.keys[from], &self.keys[to]);
        let (span, mut camera) = (b.time - a.time, self.first);
        let t = if span > 0.0 { (seconds - a.time) / span } else { 0.0 };
        let [x, y, z, distance, yaw, pitch, zoom] = std::array::from_fn(|channel| {
            let bend = span * t * (1.0 - t) * ((1.0 - t) * self.slope(from, channel) - t * self.slope(to, channel));
            a.values[channel] + (b.values[channel] - a.values[channel]) * t * t * (3.0 - 2.0 * t) + bend
        });
        (camera.target, camera.distance, camera.zoom) = ([x, y, z], distance.exp(), zoom.exp());
        (camera.yaw, camera.pitch) = (yaw, pitch);
        camera
    }
}

#[test]
fn a_path_meets_its_keys_smoothly_and_never_overshoots() {
    let keys = "footage = 'a'
        keys = [{ time = 1, yaw = 0, zoom = 1 }, { time = 2, yaw = 80 }, { time = 5, yaw = 90 }, { time = 7, zoom = 4 }]";
    let keys = impasto_formats::scene::Scene::from_toml(keys).unwrap().keys;
    let path = CameraPath::new(&keys, Camera::facing_footage()).unwrap();
    assert_eq!([0.0, 1.0, 2.0, 5.0, 6.0, 9.0].map(|time| path.at(time).yaw), [0.0, 0.0, 80.0, 90.0, 90.0, 90.0]);
    let speeds: Vec<f64> =
        (1000..7000).map(|ms| path.at(f64::from(ms + 1) / 1e3).yaw - path.at(f64::from(ms) / 1e3).yaw).collect();
    assert!(speeds.iter().all(|&speed| speed >= 0.0) && speeds.windows(2).all(|two| (two[1] - two[0]).abs() < 5e-4));
    let even = CameraPath::new(&[keys[0].clone(), keys[3].clone()], Camera::facing_footage()).unwrap();
    assert!((even.at(4.0).zoom - 2.0).abs() < 1e-9);
}
