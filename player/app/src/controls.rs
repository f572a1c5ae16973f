//! Orbit, pan and zoom, from the mouse and the keyboard.

use impasto_render::Camera;
use winit::event::{ElementState, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{Key, NamedKey};

/// A drag the height of the window turns the model this far.
const DEGREES_PER_HEIGHT: f64 = 220.0;
const DEGREES_PER_KEY: f64 = 5.0;
/// The magnification for one notch of the wheel.
const ZOOM_STEP: f64 = 1.15;
const PIXELS_PER_NOTCH: f64 = 60.0;

pub struct Controls {
    pub camera: Camera,
    home: Camera,
    cursor: Option<[f64; 2]>,
    held: Option<MouseButton>,
    shift: bool,
}

impl Controls {
    pub fn new(home: Camera) -> Self {
        Self { camera: home, home, cursor: None, held: None, shift: false }
    }

    /// Applies an event of a window `height` pixels tall, and returns whether the camera moved.
    pub fn handle(&mut self, event: &WindowEvent, height: f64) -> bool {
        let before = self.camera;
        match event {
            WindowEvent::ModifiersChanged(modifiers) => self.shift = modifiers.state().shift_key(),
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
            WindowEvent::KeyboardInput { event, .. } if event.state == ElementState::Pressed => {
                self.press(&event.logical_key)
            }
            _ => {}
        }
        self.camera != before
    }

    fn drag(&mut self, right: f64, up: f64) {
        match self.held {
            Some(MouseButton::Left) if !self.shift => self.orbit(-right * DEGREES_PER_HEIGHT, -up * DEGREES_PER_HEIGHT),
            Some(_) => self.camera.pan(right, up),
            None => {}
        }
    }

    fn press(&mut self, key: &Key) {
        match key.as_ref() {
            Key::Named(NamedKey::ArrowLeft) => self.orbit(DEGREES_PER_KEY, 0.0),
            Key::Named(NamedKey::ArrowRight) => self.orbit(-DEGREES_PER_KEY, 0.0),
            Key::Named(NamedKey::ArrowUp) => self.orbit(0.0, -DEGREES_PER_KEY),
            Key::Named(NamedKey::ArrowDown) => self.orbit(0.0, DEGREES_PER_KEY),
            Key::Character("+" | "=") => self.zoom(1.0),
            Key::Character("-") => self.zoom(-1.0),
            Key::Named(NamedKey::Home) | Key::Character("r" | "R") => self.camera = self.home,
            _ => {}
        }
    }

    fn orbit(&mut self, yaw: f64, pitch: f64) {
        self.camera.yaw += yaw;
        self.camera.pitch = (self.camera.pitch + pitch).clamp(-90.0, 90.0);
    }

    /// Zooming in narrows the view, as `--zoom` does, so the camera never passes through the model.
    /// Zooming out past the first view steps back, since a wider lens would distort.
    fn zoom(&mut self, notches: f64) {
        let magnification = self.camera.zoom * self.home.distance / self.camera.distance;
        let magnification = (magnification * ZOOM_STEP.powf(notches)).clamp(0.01, 1e4);
        self.camera.zoom = magnification.max(self.home.zoom.min(1.0));
        self.camera.distance = self.home.distance * self.camera.zoom / magnification;
    }
}
