//! An open window, which joins the editor, the panel and the screen.

use std::time::Instant;

use anyhow::{Context, Result};
use impasto_scene::DynamicResolution;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::options::WindowOptions;
use super::screen::Screen;
use crate::editor::{Editor, Opening};
use crate::panel::{Panel, SIDE_PANEL_WIDTH, TIMELINE_HEIGHT};

pub const NO_DISPLAY: &str = "there is no display to open a window on; use `impasto render` to paint to a file";
/// A picture with fewer rows opens with the panel hidden, since that would not fit beside it.
const PANEL_ROWS_MIN: u32 = 400;

pub struct OpenWindow {
    editor: Editor,
    panel: Panel,
    screen: Screen,
    /// When egui next wants to be drawn, as for a tooltip or an animation.
    next_redraw: Option<Instant>,
}

impl OpenWindow {
    pub fn new(event_loop: &ActiveEventLoop, opening: Opening, options: &WindowOptions) -> Result<Self> {
        let wanted_size = opening.picture_size();
        let shows_panel = !options.no_panel && wanted_size[1] >= PANEL_ROWS_MIN;
        let margins = if shows_panel { [SIDE_PANEL_WIDTH, TIMELINE_HEIGHT] } else { [0.0; 2] };
        let picture_size = fit_to_monitor(event_loop, wanted_size, margins);
        let window_size = LogicalSize::new(picture_size[0] as f32 + margins[0], picture_size[1] as f32 + margins[1]);
        let attributes = Window::default_attributes().with_inner_size(window_size);
        let screen = Screen::new(event_loop, event_loop.create_window(attributes).context(NO_DISPLAY)?)?;

        let mut editor = Editor::new(&screen.gpu, opening, picture_size)?;
        // No resolution is low enough to outrun the display.
        let fps = options.fps.unwrap_or(DynamicResolution::DEFAULT_FPS).min(fastest_refresh_hz(event_loop));
        editor.viewer.resolution = DynamicResolution::new(fps);
        screen.request_redraw();
        Ok(Self { editor, panel: Panel::new(shows_panel), screen, next_redraw: None })
    }

    /// Lays out the panel, paints the picture if it is out of date, and presents both.
    pub fn draw(&mut self) -> Result<()> {
        let Self { editor, panel, screen, .. } = self;
        screen.set_title(format!("{} - Impasto", editor.title()));
        let Some(mut ui_output) = screen.run_ui(|ui, picture_id| panel.show(ui, editor, picture_id)) else {
            return Ok(());
        };

        if screen.resize_picture(panel.picture_size()) {
            editor.needs_paint = true;
        }
        // Painting waits until all the input has been handled, which may change the picture again.
        let has_queued_input = screen.has_queued_input();
        if editor.needs_paint && !has_queued_input {
            editor.paint(screen.picture(), panel.is_shown())?;
        }

        let redraw_delay = screen.present(&mut ui_output)?;
        self.next_redraw = Instant::now().checked_add(redraw_delay);
        if editor.needs_paint || has_queued_input {
            screen.request_redraw();
        }
        Ok(screen.gpu.check()?)
    }

    pub fn handle_event(&mut self, event: &WindowEvent) {
        match event {
            WindowEvent::CloseRequested => self.panel.request_close(&self.editor),
            WindowEvent::DroppedFile(path) => self.editor.open(&path.to_string_lossy(), self.panel.open_options()),
            _ => {}
        }
        self.screen.handle_event(event);
    }

    /// Does the work between frames. Returns when to wake up, or `None` to sleep until the next event.
    pub fn poll(&mut self) -> Option<Instant> {
        let outcome = self.editor.poll(Instant::now());
        let now = Instant::now();
        if outcome.needs_redraw || self.next_redraw.take_if(|time| *time <= now).is_some() {
            self.screen.request_redraw();
        }
        let next_poll = outcome.next_poll.map(|delay| now + delay);
        [next_poll, self.next_redraw].into_iter().flatten().min()
    }

    pub fn should_close(&self) -> bool {
        self.panel.should_close()
    }

    /// Waits for the files that are still being saved, and closes the window.
    pub fn close(self) {
        self.editor.jobs.finish_saving();
    }
}

/// Shrinks a picture, keeping its proportions, until it fits on the monitor beside the `margins`.
fn fit_to_monitor(event_loop: &ActiveEventLoop, size: [u32; 2], margins: [f32; 2]) -> [u32; 2] {
    let Some(monitor) = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next()) else {
        return size;
    };
    let monitor_size = monitor.size().to_logical::<f32>(monitor.scale_factor());
    let width_scale = (monitor_size.width - margins[0]) / size[0] as f32;
    let height_scale = (monitor_size.height - margins[1]) / size[1] as f32;
    let scale = width_scale.min(height_scale).min(1.0);
    if scale > 0.0 { size.map(|side| ((side as f32 * scale) as u32).max(1)) } else { size }
}

/// The highest refresh rate of any monitor, or infinity if none tells its rate.
fn fastest_refresh_hz(event_loop: &ActiveEventLoop) -> f64 {
    let rates = event_loop.available_monitors().filter_map(|monitor| monitor.refresh_rate_millihertz());
    match rates.max() {
        Some(millihertz) if millihertz > 0 => f64::from(millihertz) / 1e3,
        _ => f64::INFINITY,
    }
}
