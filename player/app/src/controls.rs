//! Orbit, pan, zoom and flight, from a hand and the keyboard. Keys have the names that browsers give them.

use std::collections::HashSet;
use std::time::Duration;

use impasto_render::Camera;

/// A drag the height of the window turns the model this far.
const DEGREES_PER_HEIGHT: f64 = 220.0;
const DEGREES_PER_KEY: f64 = 5.0;
/// The magnification for one notch of the wheel.
const ZOOM_STEP: f64 = 1.15;
/// The widest lens in flight, about 90°.
const FLIGHT_ZOOM_MIN: f64 = 0.24;
/// Flight covers this share of the way to the nearest surface in a second: without Shift, and with it.
const SPEEDS: [f64; 2] = [0.8, 3.0];
/// A slow frame does not make a long leap.
const FLIGHT_STEP_MAX: Duration = Duration::from_millis(250);
/// The keys by their places, whatever the layout, and how each moves: right, up and ahead.
const FLIGHT_KEYS: [(&str, [f64; 3]); 6] = [
    ("KeyW", [0.0, 0.0, 1.0]),
    ("KeyS", [0.0, 0.0, -1.0]),
    ("KeyA", [-1.0, 0.0, 0.0]),
    ("KeyD", [1.0, 0.0, 0.0]),
    ("KeyQ", [0.0, -1.0, 0.0]),
    ("KeyE", [0.0, 1.0, 0.0]),
];

/// A camera that a user moves.
pub struct Controls {
    /// Where it is.
    pub(crate) camera: Camera,
    home: Camera,
    /// The distance at which the wheel changes from narrowing the view to stepping back.
    range: f64,
    /// Whether Shift is down.
    pub shift: bool,
    keys: HashSet<&'static str>,
    /// Whether a drag turns the head, rather than the model.
    is_flying: bool,
    /// Whether there is only footage, which has no other side.
    is_flat: bool,
}

impl Controls {
    pub(crate) fn new(home: Camera, is_flat: bool) -> Self {
        Self { camera: home, home, range: home.distance, shift: false, keys: HashSet::new(), is_flying: false, is_flat }
    }

    pub(crate) fn go_to(&mut self, camera: Camera) {
        if camera != self.camera {
            (self.camera, self.range) = (camera, camera.distance);
        }
    }

    /// The camera goes too, if it is at home.
    pub(crate) fn move_home(&mut self, home: Camera) {
        if std::mem::replace(&mut self.home, home) == self.camera {
            self.go_to(home);
        }
    }

    /// The key at a place, such as `KeyW`, goes down or up. Returns whether it is one of flight.
    pub fn hold(&mut self, code: &str, is_down: bool) -> bool {
        let key = FLIGHT_KEYS.iter().find(|(own, _)| *own == code && !self.is_flat);
        key.map(|(key, _)| if is_down { self.keys.insert(key) } else { self.keys.remove(key) }).is_some()
    }

    /// Lets go of all keys, as when the window is left.
    pub fn release(&mut self) {
        self.keys.clear();
    }

    /// Whether a key of flight is down.
    pub(crate) fn is_moving(&self) -> bool {
        !self.keys.is_empty()
    }

    /// Flies on for one frame. Speed follows `clearance`, so it suits a country and a doorway alike.
    pub(crate) fn advance(&mut self, elapsed: Duration, clearance: f64) {
        if self.is_moving() {
            let clearance = clearance.min(4.0 * self.home.distance);
            let step = clearance * SPEEDS[usize::from(self.shift)] * elapsed.min(FLIGHT_STEP_MAX).as_secs_f64();
            let moves = FLIGHT_KEYS.iter().filter(|(key, _)| self.keys.contains(key));
            self.camera
                .fly([0, 1, 2].map(|axis| step * moves.clone().map(|(_, way)| way[axis]).sum::<f64>()), clearance);
            (self.range, self.is_flying) = (clearance, true);
        }
    }

    /// A hand moves by so many picture heights. It turns the view unless it `pans`, or Shift is down.
    pub fn drag(&mut self, right: f64, up: f64, pans: bool) {
        // In flight the picture follows the hand, however wide the lens.
        let degrees = if self.is_flying { -self.camera.degrees_per_height() } else { DEGREES_PER_HEIGHT };
        if pans || (self.shift && !self.is_moving()) {
            self.camera.pan(right, up);
        } else {
            self.turn(-right * degrees, -up * degrees);
        }
    }

    /// A key is typed. Returns whether it means anything.
    pub fn press(&mut self, key: &str) -> bool {
        match key {
            "ArrowLeft" => self.turn(DEGREES_PER_KEY, 0.0),
            "ArrowRight" => self.turn(-DEGREES_PER_KEY, 0.0),
            "ArrowUp" => self.turn(0.0, -DEGREES_PER_KEY),
            "ArrowDown" => self.turn(0.0, DEGREES_PER_KEY),
            "+" | "=" => self.scroll(1.0),
            "-" => self.scroll(-1.0),
            "f" | "F" => self.is_flying = !self.is_flying && !self.is_flat,
            "Home" | "r" | "R" => (self.camera, self.range, self.is_flying) = (self.home, self.home.distance, false),
            _ => return false,
        }
        true
    }

    /// The wheel turns by so many notches.
    pub(crate) fn scroll(&mut self, notches: f64) {
        self.magnify(ZOOM_STEP.powf(notches));
    }

    fn turn(&mut self, yaw: f64, pitch: f64) {
        if self.is_flat {
            return self.camera.pan(-yaw / DEGREES_PER_HEIGHT, -pitch / DEGREES_PER_HEIGHT);
        }
        let (yaw, pitch) = (self.camera.yaw + yaw, (self.camera.pitch + pitch).clamp(-90.0, 90.0));
        if self.is_flying { self.camera.look(yaw, pitch) } else { (self.camera.yaw, self.camera.pitch) = (yaw, pitch) }
    }

    /// Zooming in narrows the view, as `--zoom` does, so the camera never passes through the model.
    /// Zooming out steps back, since a wider lens would distort. In flight there may be a wall behind.
    pub fn magnify(&mut self, factor: f64) {
        let factor = if factor.is_finite() && factor > 0.0 { factor } else { 1.0 };
        if self.is_flying || self.is_flat {
            let widest = if self.is_flat { 1.0 } else { FLIGHT_ZOOM_MIN.min(self.home.zoom) };
            self.camera.zoom = (self.camera.zoom * factor).clamp(widest, 1e4);
            return;
        }
        let magnification = self.camera.zoom * self.range / self.camera.distance;
        let magnification = (magnification * factor).max(0.01 * self.range / self.home.distance).min(1e4);
        self.camera.zoom = magnification.max(self.camera.zoom.min(1.0));
        self.camera.distance = self.range * self.camera.zoom / magnification;
    }
}
