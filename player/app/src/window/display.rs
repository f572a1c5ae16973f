//! The connection to the desktop, and its event loop.

use anyhow::{Result, anyhow};
use impasto_scene::GpuContext;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use super::open_window::{NO_DISPLAY, OpenWindow};
use super::options::WindowOptions;
use crate::editor::Opening;

/// A connection to the desktop. Connecting first saves baking a model that could not be shown.
pub struct Display {
    event_loop: EventLoop<()>,
}

impl Display {
    /// Fails where there is no desktop. A program can connect only once.
    pub fn connect() -> Result<Self> {
        let event_loop = EventLoop::new().map_err(|_| anyhow!(NO_DISPLAY))?;
        Ok(Self { event_loop })
    }

    /// Like [`Self::connect`], but also fails where there is no GPU to paint with.
    pub fn connect_to_paint() -> Result<Self> {
        let display = Self::connect()?;
        GpuContext::headless()?;
        Ok(display)
    }

    /// Opens the window, and returns when it is closed.
    pub fn play(self, opening: Opening, options: &WindowOptions) -> Result<()> {
        let mut application = Application { opening: Some(opening), options, window: None, outcome: Ok(()) };
        self.event_loop.run_app(&mut application)?;
        application.outcome
    }
}

struct Application<'a> {
    /// The first scene, until the event loop runs. Only then can a window be created.
    opening: Option<Opening>,
    options: &'a WindowOptions,
    window: Option<OpenWindow>,
    outcome: Result<()>,
}

impl Application<'_> {
    fn exit_with(&mut self, error: anyhow::Error, event_loop: &ActiveEventLoop) {
        self.outcome = Err(error);
        event_loop.exit();
    }
}

impl ApplicationHandler for Application<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some(opening) = self.opening.take() else { return };
        match OpenWindow::new(event_loop, opening, self.options) {
            Ok(window) => self.window = Some(window),
            Err(error) => self.exit_with(error, event_loop),
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(window) = &mut self.window else { return };
        match event {
            WindowEvent::RedrawRequested => {
                if let Err(error) = window.draw() {
                    self.exit_with(error, event_loop);
                }
            }
            WindowEvent::Destroyed => event_loop.exit(),
            event => window.handle_event(&event),
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(window) = &mut self.window else { return };
        if window.should_close() {
            event_loop.exit();
            return;
        }
        let wake_time = window.poll();
        event_loop.set_control_flow(wake_time.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    /// Closes the window here, since its surface must be dropped before the connection to the display is.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(window) = self.window.take() {
            window.close();
        }
    }
}
