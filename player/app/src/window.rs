//! The window: it paints when anything moves, or pages are still arriving, and otherwise sleeps.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use impasto_render::{Image, Look, Model, Painter, Shot};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::NamedKey;
use winit::window::{Window, WindowId};

use crate::controls::Controls;
use crate::{Graphics, LookOptions};

/// What is said when there is no display.
pub const NO_DISPLAY: &str = "there is no display to open a window on; use `impasto render` to paint to a file";
/// The time that a frame after a rest is taken to follow.
const USUAL_FRAME: Duration = Duration::from_millis(16);
/// How often a resting window asks a video for its next frame.
const FEED_POLL: Duration = Duration::from_millis(4);

/// Gives the newest frame of a video, if there has been one since it was last asked. It must not wait.
pub type Feed = Box<dyn FnMut() -> Result<Option<Image>>>;

/// A photo, or a video.
pub struct Footage {
    /// What it shows now.
    pub frame: Image,
    /// What it will show.
    pub feed: Option<Feed>,
}

type Looks = Vec<(Option<Model>, Look)>;

/// A connection to the desktop. Connecting first saves baking a model that cannot be shown.
pub struct Display(EventLoop<()>);

impl Display {
    /// Fails where there is no desktop. A program can connect once.
    pub fn connect() -> Result<Self> {
        EventLoop::new().map(Self).map_err(|_| anyhow!(NO_DISPLAY))
    }

    /// Shows one model, `footage`, or both, until the window is closed. Tab goes through the `looks`, of which
    /// there must be at least one.
    pub fn play(self, looks: Looks, footage: Option<Footage>, name: &str, options: &LookOptions) -> Result<()> {
        let mut player = Player { waiting: Some(looks), footage, name, options, easel: None, outcome: Ok(()) };
        self.0.run_app(&mut player)?;
        player.outcome
    }
}

struct Player<'a> {
    /// A window can only be made once the event loop runs.
    waiting: Option<Looks>,
    footage: Option<Footage>,
    name: &'a str,
    options: &'a LookOptions,
    easel: Option<Easel>,
    outcome: Result<()>,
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
        if let Some(looks) = self.waiting.take() {
            let opened = Easel::open(
                event_loop,
                looks,
                self.footage.as_ref().map(|footage| &footage.frame),
                self.name,
                self.options,
            )
            .map(|easel| self.easel = Some(easel));
            self.stop_on(opened, event_loop);
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(easel) = &mut self.easel else { return };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Escape => event_loop.exit(),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. }
                if event.logical_key == NamedKey::Tab && event.state.is_pressed() =>
            {
                easel.painters.rotate_left(1);
                self.footage.iter().for_each(|footage| easel.painters[0].show(&footage.frame));
                easel.window.request_redraw();
            }
            WindowEvent::Resized(_) | WindowEvent::Occluded(false) => easel.window.request_redraw(),
            WindowEvent::RedrawRequested => {
                let painted = easel.paint(self.name);
                self.stop_on(painted, event_loop);
            }
            event => {
                if easel.controls.handle(&event, easel.config.height.into()) {
                    easel.window.request_redraw();
                }
            }
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let (Some(easel), Some(Footage { frame, feed: Some(feed) })) = (&mut self.easel, &mut self.footage) else {
            return;
        };
        event_loop.set_control_flow(ControlFlow::wait_duration(FEED_POLL));
        match feed() {
            Ok(None) => {}
            Ok(Some(next)) => {
                easel.painters[0].show(&next);
                easel.window.request_redraw();
                // A window that is hidden paints nothing, and its uploads would pile up.
                easel.graphics.queue.submit([]);
                *frame = next;
            }
            Err(error) => self.stop_on(Err(error), event_loop),
        }
    }

    /// The surface must go before the connection to the display does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.easel = None;
    }
}

struct Easel {
    /// The first is shown.
    painters: Vec<Painter>,
    start: Instant,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    graphics: Graphics,
    instance: wgpu::Instance,
    window: Arc<Window>,
    controls: Controls,
    shot: Shot,
    /// When the last frame began, unless the window has rested since.
    last_frame: Option<Instant>,
}

impl Easel {
    fn open(
        event_loop: &ActiveEventLoop,
        looks: Looks,
        frame: Option<&Image>,
        name: &str,
        options: &LookOptions,
    ) -> Result<Self> {
        let manifest = looks[0].0.as_ref().map(Model::manifest);
        let size @ [width, height] = options.size(manifest, frame.map(Image::size), false);
        let attributes = Window::default_attributes()
            .with_title(format!("{name} - Impasto"))
            .with_inner_size(LogicalSize::new(width, height));
        let window = Arc::new(event_loop.create_window(attributes).context(NO_DISPLAY)?);
        let display = Box::new(event_loop.owned_display_handle());
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        let surface = instance.create_surface(Arc::clone(&window));
        let graphics = Graphics::open(&instance, surface.as_ref().ok())?;
        let surface = surface?;
        let Some(mut config) = surface.get_default_config(&graphics.adapter, width, height) else {
            bail!("{} cannot draw in this window; update its driver, or use `impasto render`", graphics.name());
        };
        let is_eight_bit = |format: &wgpu::TextureFormat| {
            matches!(format.remove_srgb_suffix(), wgpu::TextureFormat::Bgra8Unorm | wgpu::TextureFormat::Rgba8Unorm)
        };
        config.format =
            surface.get_capabilities(&graphics.adapter).formats.into_iter().find(is_eight_bit).unwrap_or(config.format);
        config.present_mode = wgpu::PresentMode::AutoVsync;

        let (shot, is_flat) = (options.shot(manifest, size, 0.0), manifest.is_none());
        let painter = |(model, look)| graphics.painter(config.format, model, frame, &look);
        let painters = looks.into_iter().map(painter).collect::<Result<_, _>>().with_context(|| name.to_owned())?;
        window.request_redraw();
        Ok(Self {
            painters,
            start: Instant::now(),
            surface,
            config,
            is_configured: false,
            graphics,
            instance,
            window,
            controls: Controls::new(shot.camera, is_flat),
            shot,
            last_frame: None,
        })
    }

    fn paint(&mut self, name: &str) -> Result<()> {
        let side_max = self.graphics.device.limits().max_texture_dimension_2d;
        let size = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(side_max));
        if size.contains(&0) {
            return Ok(()); // Minimised.
        }
        if !self.is_configured || size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size;
            self.surface.configure(&self.graphics.device, &self.config);
            self.is_configured = true;
        }
        use wgpu::CurrentSurfaceTexture::{Lost, Occluded, Suboptimal, Success};
        let is_final = match self.surface.get_current_texture() {
            Success(frame) | Suboptimal(frame) => {
                let now = Instant::now();
                let elapsed = self.last_frame.replace(now).map_or(USUAL_FRAME, |last| now - last);
                self.controls.advance(elapsed, self.painters[0].clearance());
                (self.shot.camera, self.shot.elapsed, self.shot.time) =
                    (self.controls.camera, Some(elapsed), now - self.start);
                let is_final = self.painters[0].paint(&self.shot, &frame.texture).with_context(|| name.to_owned())?;
                self.window.pre_present_notify();
                self.graphics.queue.present(frame);
                is_final && !self.controls.is_moving()
            }
            Occluded => true,
            stale => {
                if matches!(stale, Lost) {
                    self.surface = self.instance.create_surface(Arc::clone(&self.window))?;
                }
                self.is_configured = false;
                false
            }
        };
        if is_final {
            self.last_frame = None;
        } else {
            self.window.request_redraw();
        }
        self.graphics.check()
    }
}
