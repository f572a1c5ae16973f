//! The window. It paints when anything moves or pages are still arriving, and otherwise sleeps.

mod hand;
mod jobs;
mod open;
mod panel;
mod reel;
mod save;
mod screen;
mod studio;
mod watch;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use impasto_formats::scene::Scene;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use super::{Desk, Footage};
use crate::{Pace, Shelf, Show};
use panel::Panel;
use screen::Screen;
use studio::Studio;

const NO_DISPLAY: &str = "there is no display to open a window on; use `impasto render` to paint to a file";
/// A lower picture opens with no panel, which would not fit beside it.
const PANEL_ROWS_MIN: u32 = 400;

/// How the window opens.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct WindowOptions {
    /// Opens with the panel hidden; H shows it
    #[arg(long, help_heading = "Window")]
    no_panel: bool,
    /// Lowers the resolution while anything moves, to hold so many frames a second; 0 never does [default: 30]
    #[arg(long, value_name = "N", help_heading = "Window", value_parser = super::number_in(0.0, 1000.0))]
    fps: Option<f64>,
}

/// What a window shows first.
pub struct Opening {
    input: String,
    show: Show,
    footage: Option<Footage>,
    shelf: Shelf,
    desk: Arc<dyn Desk>,
}

impl Opening {
    /// Opens all of a `scene`, which came from `input`. The panel offers each PAM that is on the `shelf`.
    pub fn load(input: &str, scene: Scene, mut shelf: Shelf, desk: Arc<dyn Desk>) -> Result<Self> {
        let show = Show::load(scene, &mut shelf, &*desk)?;
        let file = Some(&show.scene.footage).filter(|file| !file.is_empty());
        let footage = file.map(|file| desk.footage(file, Duration::from_secs_f64(show.scene.time))).transpose()?;
        Ok(Self { input: input.into(), show, footage, shelf, desk })
    }
}

/// A connection to the desktop. Connecting first saves baking a model that cannot be shown.
pub struct Display(EventLoop<()>);

impl Display {
    /// Fails where there is no desktop. A program can connect once.
    pub fn connect() -> Result<Self> {
        EventLoop::new().map(Self).map_err(|_| anyhow!(NO_DISPLAY))
    }

    /// The same, and fails too where there is no GPU to paint with.
    pub fn connect_to_paint() -> Result<Self> {
        Self::connect().and_then(|display| crate::Graphics::headless().map(|_| display))
    }

    /// Returns when the window is closed.
    pub fn play(self, opening: Opening, options: &WindowOptions) -> Result<()> {
        let mut player = Player { opening: Some(opening), options, open: None, outcome: Ok(()) };
        self.0.run_app(&mut player)?;
        player.outcome
    }
}

struct Open {
    studio: Studio,
    panel: Panel,
    screen: Screen,
    /// When the panel next wants to be drawn.
    due: Option<Instant>,
}

struct Player<'a> {
    /// A window can only be made once the event loop runs.
    opening: Option<Opening>,
    options: &'a WindowOptions,
    open: Option<Open>,
    outcome: Result<()>,
}

impl Open {
    fn new(event_loop: &ActiveEventLoop, opening: Opening, options: &WindowOptions) -> Result<Self> {
        let mut size = opening.show.size(opening.footage.as_ref().map(|footage| footage.frame.size()), false);
        let has_panel = !options.no_panel && size[1] >= PANEL_ROWS_MIN;
        let margins = panel::MARGINS.map(|margin| if has_panel { margin } else { 0.0 });
        if let Some(monitor) = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next()) {
            let room = <[f32; 2]>::from(monitor.size().to_logical::<f32>(monitor.scale_factor()));
            let share =
                [0, 1].map(|axis| (room[axis] - margins[axis]) / size[axis] as f32).into_iter().fold(1.0, f32::min);
            size = size.map(|side| ((side as f32 * if share > 0.0 { share } else { 1.0 }) as u32).max(1));
        }
        let outer = LogicalSize::new(size[0] as f32 + margins[0], size[1] as f32 + margins[1]);
        let window =
            event_loop.create_window(Window::default_attributes().with_inner_size(outer)).context(NO_DISPLAY)?;
        let screen = Screen::new(event_loop, window)?;
        let mut studio = Studio::new(&screen.graphics, opening, size)?;
        // No resolution is low enough to outrun the display.
        let rates = event_loop.available_monitors().filter_map(|monitor| monitor.refresh_rate_millihertz());
        let fps_max = rates.filter(|rate| *rate > 0).max().map_or(f64::INFINITY, |rate| f64::from(rate) / 1e3);
        studio.viewer.pace = Pace::new(options.fps.unwrap_or(Pace::USUAL_FPS).min(fps_max));
        screen.window.request_redraw();
        Ok(Self { panel: Panel::new(has_panel), studio, screen, due: None })
    }

    fn draw(&mut self) -> Result<()> {
        let Self { studio, panel, screen, .. } = self;
        screen.set_title(format!("{} - Impasto", studio.title()));
        let Some(mut output) = screen.run(|ui, picture| panel.show(ui, studio, picture)) else { return Ok(()) };
        let is_behind = screen.is_behind();
        if let Some(picture) = screen.picture_for(panel.picture_size, &mut studio.is_due).filter(|_| !is_behind) {
            studio.paint(picture, panel.shows_figures())?;
        }
        let delay = screen.present(&mut output)?;
        self.due = Instant::now().checked_add(delay);
        if studio.is_due || is_behind {
            screen.window.request_redraw();
        }
        screen.graphics.check()
    }
}

impl Player<'_> {
    fn stop_on(&mut self, result: Result<()>, event_loop: &ActiveEventLoop) {
        if result.is_err() {
            self.outcome = result;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for Player<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(opening) = self.opening.take() {
            let opened = Open::new(event_loop, opening, self.options).map(|open| self.open = Some(open));
            self.stop_on(opened, event_loop);
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        match &event {
            WindowEvent::RedrawRequested => {
                let drawn = open.draw();
                return self.stop_on(drawn, event_loop);
            }
            WindowEvent::Destroyed => return event_loop.exit(),
            WindowEvent::CloseRequested => open.panel.ask_to_close(&open.studio),
            WindowEvent::DroppedFile(path) => open.studio.open(&path.to_string_lossy(), open.panel.intent()),
            _ => {}
        }
        open.screen.hear(&event);
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(open) = &mut self.open else { return };
        if open.panel.is_closed {
            return event_loop.exit();
        }
        let (has_news, pause) = open.studio.poll();
        if has_news || open.due.take_if(|due| *due <= Instant::now()).is_some() {
            open.screen.window.request_redraw();
        }
        let wakes = pause.map(|pause| Instant::now() + pause).into_iter().chain(open.due);
        event_loop.set_control_flow(wakes.min().map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    /// The surface must go before the connection to the display does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open.take().into_iter().for_each(|open| open.studio.jobs.finish_saving());
    }
}
