//! Orbit, pan, zoom and flight, from a pointer and the keyboard. Keys have the names that browsers give them.

#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::time::Duration;

use impasto_render::Camera;

/// A drag the height of the picture turns the model this far.
const DEGREES_PER_HEIGHT: f64 = 220.0;
/// An arrow key turns the model this far.
const DEGREES_PER_KEY: f64 = 5.0;
/// The magnification for one notch of the wheel.
const ZOOM_PER_NOTCH: f64 = 1.15;
/// The narrowest lens.
const ZOOM_MAX: f64 = 1e4;
/// Zooming out stops when the model is this fraction of its first size.
const MAGNIFICATION_MIN: f64 = 0.01;
/// The widest lens in flight, about 90°.
const FLIGHT_ZOOM_MIN: f64 = 0.24;
/// Flight covers this fraction of the way to the nearest surface in a second.
const FLIGHT_SPEED: f64 = 0.8;
/// The flight speed while Shift is down.
const FAST_FLIGHT_SPEED: f64 = 3.0;
/// Flight stops gaining speed when the nearest surface is this many times as far as in the first view.
const CLEARANCE_RATIO_MAX: f64 = 4.0;
/// A longer frame counts as this long, so that a stall does not throw the camera far.
const FLIGHT_STEP_MAX: Duration = Duration::from_millis(250);

/// A key that flies the camera while it is held.
struct FlightKey {
    /// The physical key, whatever the keyboard's layout.
    code: &'static str,
    /// Right, up and ahead.
    direction: [f64; 3],
}

const FLIGHT_KEYS: [FlightKey; 6] = [
    FlightKey { code: "KeyW", direction: [0.0, 0.0, 1.0] },
    FlightKey { code: "KeyS", direction: [0.0, 0.0, -1.0] },
    FlightKey { code: "KeyA", direction: [-1.0, 0.0, 0.0] },
    FlightKey { code: "KeyD", direction: [1.0, 0.0, 0.0] },
    FlightKey { code: "KeyQ", direction: [0.0, -1.0, 0.0] },
    FlightKey { code: "KeyE", direction: [0.0, 1.0, 0.0] },
];

/// A camera that a user moves.
pub struct Controls {
    /// Whether Shift is down, which makes a drag pan and flight faster.
    pub is_shift_down: bool,
    pub(crate) camera: Camera,
    /// The first view, to which R and Home return.
    home: Camera,
    /// The distance at which zooming out changes from widening the lens to stepping back.
    base_distance: f64,
    held_flight_keys: HashSet<&'static str>,
    /// Whether a drag turns the camera about itself, rather than about its target.
    is_flying: bool,
    /// Whether the scene is footage alone, which has no other side to turn to.
    is_flat: bool,
}

impl Controls {
    pub(crate) fn new(home: Camera, is_flat: bool) -> Self {
        Self {
            is_shift_down: false,
            camera: home,
            home,
            base_distance: home.distance,
            held_flight_keys: HashSet::new(),
            is_flying: false,
            is_flat,
        }
    }

    /// The present view.
    pub fn camera(&self) -> Camera {
        self.camera
    }

    pub(crate) fn go_to(&mut self, camera: Camera) {
        if camera != self.camera {
            self.camera = camera;
            self.base_distance = camera.distance;
        }
    }

    /// Replaces the first view. A camera that is still there moves with it.
    pub(crate) fn move_home(&mut self, home: Camera) {
        if self.camera == self.home {
            self.go_to(home);
        }
        self.home = home;
    }

    fn go_home(&mut self) {
        self.camera = self.home;
        self.base_distance = self.home.distance;
        self.is_flying = false;
    }

    /// Notes that a physical key, such as `KeyW`, has gone down or up. Returns whether it is a flight key.
    pub fn set_flight_key(&mut self, code: &str, is_down: bool) -> bool {
        if self.is_flat {
            return false;
        }
        let Some(key) = FLIGHT_KEYS.iter().find(|key| key.code == code) else { return false };
        if is_down {
            self.held_flight_keys.insert(key.code);
        } else {
            self.held_flight_keys.remove(key.code);
        }
        true
    }

    /// Lets go of all flight keys, as when the window loses the keyboard.
    pub fn release_keys(&mut self) {
        self.held_flight_keys.clear();
    }

    /// Whether a flight key is down.
    pub fn is_moving(&self) -> bool {
        !self.held_flight_keys.is_empty()
    }

    /// Flies on for one frame.
    ///
    /// Speed follows `clearance`, the distance to the nearest surface, and so suits a country and a doorway alike.
    pub(crate) fn advance(&mut self, elapsed: Duration, clearance: f64) {
        if !self.is_moving() {
            return;
        }
        let clearance = clearance.min(CLEARANCE_RATIO_MAX * self.home.distance);
        let speed = if self.is_shift_down { FAST_FLIGHT_SPEED } else { FLIGHT_SPEED };
        let step = clearance * speed * elapsed.min(FLIGHT_STEP_MAX).as_secs_f64();
        let mut direction = [0.0; 3];
        for key in FLIGHT_KEYS.iter().filter(|key| self.held_flight_keys.contains(key.code)) {
            for (sum, component) in direction.iter_mut().zip(key.direction) {
                *sum += component;
            }
        }
        self.camera.fly(direction.map(|component| step * component), clearance);
        self.base_distance = clearance;
        self.is_flying = true;
    }

    /// Applies a drag, measured in picture heights. It turns the view, unless it `pans` or Shift is down.
    pub fn drag(&mut self, right: f64, up: f64, pans: bool) {
        // While a flight key is held, Shift means speed.
        if pans || (self.is_shift_down && !self.is_moving()) {
            self.camera.pan(right, up);
            return;
        }
        // In flight the picture follows the pointer, however wide the lens is.
        let degrees_per_height = if self.is_flying { -self.camera.degrees_per_height() } else { DEGREES_PER_HEIGHT };
        self.turn(-right * degrees_per_height, -up * degrees_per_height);
    }

    /// Applies a typed key, such as `ArrowLeft` or `+`. Returns whether the key means anything.
    pub fn press(&mut self, key: &str) -> bool {
        match key {
            "ArrowLeft" => self.turn(DEGREES_PER_KEY, 0.0),
            "ArrowRight" => self.turn(-DEGREES_PER_KEY, 0.0),
            "ArrowUp" => self.turn(0.0, -DEGREES_PER_KEY),
            "ArrowDown" => self.turn(0.0, DEGREES_PER_KEY),
            "+" | "=" => self.scroll(1.0),
            "-" => self.scroll(-1.0),
            "f" | "F" => self.is_flying = !self.is_flying && !self.is_flat,
            "Home" | "r" | "R" => self.go_home(),
            _ => return false,
        }
        true
    }

    /// Zooms in by so many notches of the wheel.
    pub fn scroll(&mut self, notches: f64) {
        self.magnify(ZOOM_PER_NOTCH.powf(notches));
    }

    fn turn(&mut self, yaw_degrees: f64, pitch_degrees: f64) {
        if self.is_flat {
            self.camera.pan(-yaw_degrees / DEGREES_PER_HEIGHT, -pitch_degrees / DEGREES_PER_HEIGHT);
            return;
        }
        let yaw = self.camera.yaw + yaw_degrees;
        let pitch = (self.camera.pitch + pitch_degrees).clamp(-90.0, 90.0);
        if self.is_flying {
            self.camera.look(yaw, pitch);
        } else {
            self.camera.yaw = yaw;
            self.camera.pitch = pitch;
        }
    }

    /// Makes the model look `factor` times as large.
    ///
    /// Zooming in narrows the lens, so that the camera never passes through the model. Zooming out steps back, since a
    /// wider lens would distort. In flight only the lens changes, because there may be a wall behind the camera.
    pub fn magnify(&mut self, factor: f64) {
        let factor = if factor.is_finite() && factor > 0.0 { factor } else { 1.0 };
        if self.is_flying || self.is_flat {
            let zoom_min = if self.is_flat { 1.0 } else { FLIGHT_ZOOM_MIN.min(self.home.zoom) };
            self.camera.zoom = (self.camera.zoom * factor).clamp(zoom_min, ZOOM_MAX);
            return;
        }
        let old_magnification = self.camera.zoom * self.base_distance / self.camera.distance;
        let magnification_min = MAGNIFICATION_MIN * self.base_distance / self.home.distance;
        let magnification = (old_magnification * factor).max(magnification_min).min(ZOOM_MAX);
        self.camera.zoom = magnification.max(self.camera.zoom.min(1.0));
        self.camera.distance = self.base_distance * self.camera.zoom / magnification;
    }
}
