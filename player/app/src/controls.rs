//! Orbit, pan, zoom and flight, from the mouse and the keyboard.

use std::collections::HashSet;
use std::time::Duration;

use impasto_render::Camera;
use winit::event::{ElementState, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{Key, KeyCode, NamedKey, PhysicalKey};

/// A drag the height of the window turns the model this far.
const DEGREES_PER_HEIGHT: f64 = 220.0;
const DEGREES_PER_KEY: f64 = 5.0;
/// The magnification for one notch of the wheel.
const ZOOM_STEP: f64 = 1.15;
const PIXELS_PER_NOTCH: f64 = 60.0;
/// The widest lens in flight, about 90°.
const FLIGHT_ZOOM_MIN: f64 = 0.24;
/// Flight covers this share of the way to the nearest surface in a second, or with Shift the second.
const SPEEDS: [f64; 2] = [0.8, 3.0];
/// A slow frame does not make a long leap.
const FLIGHT_STEP_MAX: Duration = Duration::from_millis(250);
/// The keys by their places, whatever the layout, and how each moves: right, up and ahead.
const FLIGHT_KEYS: [(KeyCode, [f64; 3]); 6] = [
    (KeyCode::KeyW, [0.0, 0.0, 1.0]),
    (KeyCode::KeyS, [0.0, 0.0, -1.0]),
    (KeyCode::KeyA, [-1.0, 0.0, 0.0]),
    (KeyCode::KeyD, [1.0, 0.0, 0.0]),
    (KeyCode::KeyQ, [0.0, -1.0, 0.0]),
    (KeyCode::KeyE, [0.0, 1.0, 0.0]),
];

pub struct Controls {
    pub camera: Camera,
    home: Camera,
    /// The distance at which the wheel changes from narrowing the view to stepping back.
    range: f64,
    cursor: Option<[f64; 2]>,
    held: Option<MouseButton>,
    shift: bool,
    keys: HashSet<KeyCode>,
    /// Whether a drag turns the head, rather than the model.
    is_flying: bool,
    /// Whether there is only footage, which has no other side.
    is_flat: bool,
}

impl Controls {
    pub fn new(home: Camera, is_flat: bool) -> Self {
        let (range, keys) = (home.distance, HashSet::new());
        Self { camera: home, home, range, cursor: None, held: None, shift: false, keys, is_flying: false, is_flat }
    }

    /// Applies an event of a window `height` pixels tall, and returns whether a frame is due.
    pub fn handle(&mut self, event: &WindowEvent, height: f64) -> bool {
        let before = self.camera;
        match event {
            WindowEvent::ModifiersChanged(modifiers) => self.shift = modifiers.state().shift_key(),
            WindowEvent::Focused(false) => self.keys.clear(),
            WindowEvent::MouseInput { state, button, .. } => self.held = state.is_pressed().then_some(*button),
            WindowEvent::CursorMoved { position, .. } => {
                if let Some([x, y]) = self.cursor.replace([position.x, position.y]) {
                    self.drag((position.x - x) / height, (y - position.y) / height);
                }
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, notches), .. } => {
                self.zoom(f64::from(*notches))
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(pixels), .. } => {
                self.zoom(pixels.y / PIXELS_PER_NOTCH)
            }
            WindowEvent::PinchGesture { delta, .. } if delta.is_finite() => self.zoom(delta / ZOOM_STEP.ln()),
            WindowEvent::KeyboardInput { event, .. } => match (event.physical_key, event.state) {
                (PhysicalKey::Code(code), state)
                    if !self.is_flat && FLIGHT_KEYS.iter().any(|(key, _)| *key == code) =>
                {
                    _ = if state.is_pressed() { self.keys.insert(code) } else { self.keys.remove(&code) };
                }
                (_, ElementState::Pressed) => self.press(&event.logical_key),
                _ => {}
            },
            _ => {}
        }
        self.camera != before || self.is_moving()
    }

    /// Whether a key of flight is down.
    pub fn is_moving(&self) -> bool {
        !self.keys.is_empty()
    }

    /// Flies on for one frame. Speed follows `clearance`, so it suits a country and a doorway alike.
    pub fn advance(&mut self, elapsed: Duration, clearance: f64) {
        if self.is_moving() {
            let clearance = clearance.min(4.0 * self.home.distance);
            let step = clearance * SPEEDS[usize::from(self.shift)] * elapsed.min(FLIGHT_STEP_MAX).as_secs_f64();
            let moves = FLIGHT_KEYS.iter().filter(|(key, _)| self.keys.contains(key));
            self.camera
                .fly([0, 1, 2].map(|axis| step * moves.clone().map(|(_, way)| way[axis]).sum::<f64>()), clearance);
            (self.range, self.is_flying) = (clearance, true);
        }
    }

    fn drag(&mut self, right: f64, up: f64) {
        // In flight the picture follows the hand, however wide the lens.
        let degrees = if self.is_flying { -self.camera.degrees_per_height() } else { DEGREES_PER_HEIGHT };
        match self.held {
            Some(MouseButton::Left) if !self.shift || self.is_moving() => self.turn(-right * degrees, -up * degrees),
            Some(_) => self.camera.pan(right, up),
            None => {}
        }
    }

    fn press(&mut self, key: &Key) {
        match key.as_ref() {
            Key::Named(NamedKey::ArrowLeft) => self.turn(DEGREES_PER_KEY, 0.0),
            Key::Named(NamedKey::ArrowRight) => self.turn(-DEGREES_PER_KEY, 0.0),
            Key::Named(NamedKey::ArrowUp) => self.turn(0.0, -DEGREES_PER_KEY),
            Key::Named(NamedKey::ArrowDown) => self.turn(0.0, DEGREES_PER_KEY),
            Key::Character("+" | "=") => self.zoom(1.0),
            Key::Character("-") => self.zoom(-1.0),
            Key::Character("f" | "F") => self.is_flying = !self.is_flying && !self.is_flat,
            Key::Named(NamedKey::Home) | Key::Character("r" | "R") => {
                (self.camera, self.range, self.is_flying) = (self.home, self.home.distance, false);
            }
            _ => {}
        }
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
    fn zoom(&mut self, notches: f64) {
        if self.is_flying || self.is_flat {
            let widest = if self.is_flat { 1.0 } else { FLIGHT_ZOOM_MIN.min(self.home.zoom) };
            self.camera.zoom = (self.camera.zoom * ZOOM_STEP.powf(notches)).clamp(widest, 1e4);
            return;
        }
        let magnification = self.camera.zoom * self.range / self.camera.distance;
        let magnification =
            (magnification * ZOOM_STEP.powf(notches)).clamp(0.01 * self.range / self.home.distance, 1e4);
        self.camera.zoom = magnification.max(self.camera.zoom.min(1.0));
        self.camera.distance = self.range * self.camera.zoom / magnification;
    }
}
