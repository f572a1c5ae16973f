//! The window's surface, with egui on it.
//!
//! The painting is a texture of its own, so the panel can be drawn again without painting again.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use egui::{FullOutput, TextureId, ViewportId};
use egui_wgpu::{Renderer, RendererOptions, ScreenDescriptor};
use impasto_scene::GpuContext;
use wgpu::CurrentSurfaceTexture;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use crate::panel::apply_theme;

/// How long to wait before asking again a surface that gave no frame.
const SURFACE_RETRY_DELAY: Duration = Duration::from_millis(100);
/// The picture is drawn pixel for pixel.
const PICTURE_FILTER: wgpu::FilterMode = wgpu::FilterMode::Nearest;

pub struct Screen {
    /// `None` from when the surface is lost until the next frame creates another.
    surface: Option<wgpu::Surface<'static>>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
    /// Whether none of the window can be seen, so that nothing is painted.
    is_occluded: bool,
    picture: wgpu::Texture,
    /// The name by which egui knows `picture`.
    picture_id: TextureId,
    egui_renderer: Renderer,
    egui_state: egui_winit::State,
    title: String,
    pub gpu: GpuContext,
    instance: wgpu::Instance,
    window: Arc<Window>,
}

impl Screen {
    pub fn new(event_loop: &ActiveEventLoop, window: Window) -> Result<Self> {
        let window = Arc::new(window);
        let display = Box::new(event_loop.owned_display_handle());
        let instance = GpuContext::create_instance(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        // With no GPU there is no surface either, and the GPU's error is the one that says what to do.
        let surface = instance.create_surface(Arc::clone(&window));
        let gpu = pollster::block_on(GpuContext::open(&instance, surface.as_ref().ok()))?;
        let surface = surface?;
        let configuration = gpu.surface_configuration(&surface, [1; 2])?;

        // Dithering would change the painting.
        let renderer_options = RendererOptions { dithering: false, ..RendererOptions::default() };
        let mut egui_renderer = Renderer::new(&gpu.device, configuration.format, renderer_options);
        let picture = gpu.create_picture([1; 2]);
        let picture_view = picture.create_view(&Default::default());
        let picture_id = egui_renderer.register_native_texture(&gpu.device, &picture_view, PICTURE_FILTER);

        let context = egui::Context::default();
        apply_theme(&context);
        let side_max = gpu.texture_side_max() as usize;
        let egui_state = egui_winit::State::new(context, ViewportId::ROOT, &window, None, None, Some(side_max));
        Ok(Self {
            surface: Some(surface),
            configuration,
            is_configured: false,
            is_occluded: false,
            picture,
            picture_id,
            egui_renderer,
            egui_state,
            title: String::new(),
            gpu,
            instance,
            window,
        })
    }

    pub fn request_redraw(&self) {
        self.window.request_redraw();
    }

    pub fn set_title(&mut self, title: String) {
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
    }

    /// Passes an event on to egui.
    pub fn handle_event(&mut self, event: &WindowEvent) {
        if let WindowEvent::Occluded(is_occluded) = event {
            self.is_occluded = *is_occluded;
        }
        if self.egui_state.on_window_event(&self.window, event).repaint {
            self.request_redraw();
        }
    }

    fn surface_size(&self) -> [u32; 2] {
        let size: [u32; 2] = self.window.inner_size().into();
        size.map(|side| side.min(self.gpu.texture_side_max()))
    }

    /// Lays out one frame with `show`, which is given the picture. Returns `None` while the window is out of sight.
    pub fn run_ui(&mut self, mut show: impl FnMut(&mut egui::Ui, TextureId)) -> Option<FullOutput> {
        if self.is_occluded || self.surface_size().contains(&0) || self.window.is_minimized() == Some(true) {
            return None;
        }
        let mut input = self.egui_state.take_egui_input(&self.window);
        // egui judges a click by where the pointer is at the end of a frame, and during a slow painting the pointer
        // goes far. So a frame ends at the first press or release, and later events are queued for the next frame.
        let is_button = |event: &egui::Event| matches!(event, egui::Event::PointerButton { .. });
        if let Some(button_index) = input.events.iter().position(is_button) {
            self.egui_state.egui_input_mut().events = input.events.split_off(button_index + 1);
        }
        let mut output = self.egui_state.egui_ctx().run_ui(input, |ui| show(ui, self.picture_id));
        self.egui_state.handle_platform_output(&self.window, std::mem::take(&mut output.platform_output));
        Some(output)
    }

    /// Whether [`Self::run_ui`] has left events for the next frame.
    pub fn has_queued_input(&self) -> bool {
        !self.egui_state.egui_input().events.is_empty()
    }

    /// The texture that holds the painting.
    pub fn picture(&self) -> &wgpu::Texture {
        &self.picture
    }

    /// Gives the picture a `size`. Returns whether that is new, in which case the picture is blank.
    pub fn resize_picture(&mut self, size: [u32; 2]) -> bool {
        let size = size.map(|side| side.clamp(1, self.gpu.texture_side_max()));
        if size == [self.picture.width(), self.picture.height()] {
            return false;
        }
        self.picture = self.gpu.create_picture(size);
        let view = self.picture.create_view(&Default::default());
        let device = &self.gpu.device;
        self.egui_renderer.update_egui_texture_from_wgpu_texture(device, &view, PICTURE_FILTER, self.picture_id);
        true
    }

    /// Shows a frame, and returns how long it is until the next is wanted.
    pub fn present(&mut self, output: &mut FullOutput) -> Result<Duration> {
        for (id, deltas) in output.textures_delta.set.drain() {
            for delta in deltas.iter() {
                self.egui_renderer.update_texture(&self.gpu.device, &self.gpu.queue, id, delta);
            }
        }
        let redraw_delay = match self.acquire_frame() {
            Ok(Some(frame)) => {
                self.draw(output, frame);
                let viewport = output.viewport_output.get(&ViewportId::ROOT);
                Ok(viewport.map_or(Duration::MAX, |viewport| viewport.repaint_delay))
            }
            Ok(None) => Ok(SURFACE_RETRY_DELAY),
            Err(error) => Err(error),
        };
        for id in output.textures_delta.free.drain() {
            self.egui_renderer.free_texture(&id);
        }
        redraw_delay
    }

    /// The surface's next texture. A surface that is lost or out of date gives none, and is renewed by the next call.
    fn acquire_frame(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        let [width, height] = self.surface_size();
        let surface = match &mut self.surface {
            Some(surface) => surface,
            lost => lost.insert(self.instance.create_surface(Arc::clone(&self.window))?),
        };
        if !self.is_configured || width != self.configuration.width || height != self.configuration.height {
            self.configuration.width = width.max(1);
            self.configuration.height = height.max(1);
            surface.configure(&self.gpu.device, &self.configuration);
            self.is_configured = true;
        }
        match surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => return Ok(Some(frame)),
            CurrentSurfaceTexture::Lost => {
                // The old surface must be gone before the window can have another.
                self.surface = None;
                self.is_configured = false;
            }
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => {}
            _ => self.is_configured = false,
        }
        Ok(None)
    }

    fn draw(&mut self, output: &mut FullOutput, frame: wgpu::SurfaceTexture) {
        let GpuContext { device, queue, .. } = &self.gpu;
        let shapes = std::mem::take(&mut output.shapes);
        let meshes = self.egui_state.egui_ctx().tessellate(shapes, output.pixels_per_point);
        let screen = ScreenDescriptor {
            size_in_pixels: [self.configuration.width, self.configuration.height],
            pixels_per_point: output.pixels_per_point,
        };
        let mut encoder = device.create_command_encoder(&Default::default());
        let uploads = self.egui_renderer.update_buffers(device, queue, &mut encoder, &meshes, &screen);

        let view = frame.texture.create_view(&Default::default());
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("panel"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &view,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        self.egui_renderer.render(&mut pass.forget_lifetime(), &meshes, &screen);

        queue.submit(uploads.into_iter().chain([encoder.finish()]));
        self.window.pre_present_notify();
        queue.present(frame);
    }
}
