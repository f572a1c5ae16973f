//! The surface, and egui on it. The painting is a texture of its own, so the panel is drawn without painting again.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use egui::{FullOutput, TextureId, ViewportId};
use egui_wgpu::{Renderer, RendererOptions, ScreenDescriptor};
use wgpu::CurrentSurfaceTexture;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use crate::Graphics;

/// How long to leave a surface that gave no frame.
const RETRY: Duration = Duration::from_millis(100);

pub struct Screen {
    surface: Option<wgpu::Surface<'static>>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    /// Whether nothing of it can be seen, so that nothing is painted.
    is_hidden: bool,
    picture: (wgpu::Texture, TextureId),
    renderer: Renderer,
    input: egui_winit::State,
    title: String,
    pub graphics: Graphics,
    instance: wgpu::Instance,
    pub window: Arc<Window>,
}

impl Screen {
    pub fn new(event_loop: &ActiveEventLoop, window: Window) -> Result<Self> {
        let (window, display) = (Arc::new(window), Box::new(event_loop.owned_display_handle()));
        let instance = Graphics::instance(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        let surface = instance.create_surface(Arc::clone(&window));
        let (graphics, surface) = (pollster::block_on(Graphics::open(&instance, surface.as_ref().ok()))?, surface?);
        let config = graphics.configuration(&surface, [1; 2])?;
        // Dither would change the painting.
        let options = RendererOptions { dithering: false, ..RendererOptions::default() };
        let (mut renderer, texture) =
            (Renderer::new(&graphics.device, config.format, options), graphics.create_picture([1; 2]));
        let view = texture.create_view(&Default::default());
        let picture = (texture, renderer.register_native_texture(&graphics.device, &view, wgpu::FilterMode::Nearest));
        let (context, side_max) =
            (egui::Context::default(), graphics.device.limits().max_texture_dimension_2d as usize);
        super::panel::set_look(&context);
        let input = egui_winit::State::new(context, ViewportId::ROOT, &window, None, None, Some(side_max));
        let (surface, title) = (Some(surface), String::new());
        Ok(Self {
            surface,
            config,
            is_configured: false,
            is_hidden: false,
            picture,
            renderer,
            input,
            title,
            graphics,
            instance,
            window,
        })
    }

    pub fn set_title(&mut self, title: String) {
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
    }

    pub fn hear(&mut self, event: &WindowEvent) {
        if let WindowEvent::Occluded(is_hidden) = event {
            self.is_hidden = *is_hidden;
        }
        if self.input.on_window_event(&self.window, event).repaint {
            self.window.request_redraw();
        }
    }

    fn size(&self) -> [u32; 2] {
        <[u32; 2]>::from(self.window.inner_size())
            .map(|side| side.min(self.graphics.device.limits().max_texture_dimension_2d))
    }

    /// Lays out a frame of the panel, which is given the painting's texture. `None` while the window is out of sight.
    pub fn run(&mut self, mut show: impl FnMut(&mut egui::Ui, TextureId)) -> Option<FullOutput> {
        if self.is_hidden || self.size().contains(&0) || self.window.is_minimized() == Some(true) {
            return None;
        }
        let mut input = self.input.take_egui_input(&self.window);
        // egui judges a click by where the pointer ends a frame, and during a slow painting it goes far.
        let button = input.events.iter().position(|event| matches!(event, egui::Event::PointerButton { .. }));
        self.input.egui_input_mut().events = button.map_or(Vec::new(), |at| input.events.split_off(at + 1));
        let mut output = self.input.egui_ctx().run_ui(input, |ui| show(ui, self.picture.1));
        self.input.handle_platform_output(&self.window, std::mem::take(&mut output.platform_output));
        Some(output)
    }

    /// Whether events are left for the next frame.
    pub fn is_behind(&self) -> bool {
        !self.input.egui_input().events.is_empty()
    }

    /// The painting's texture at `size`, if a frame `is_due`. One is, when the size is new.
    pub fn picture_for(&mut self, size: [u32; 2], is_due: &mut bool) -> Option<&wgpu::Texture> {
        let (texture, id) = &mut self.picture;
        let size = size.map(|side| side.clamp(1, self.graphics.device.limits().max_texture_dimension_2d));
        if size != [texture.width(), texture.height()] {
            (*texture, *is_due) = (self.graphics.create_picture(size), true);
            let view = texture.create_view(&Default::default());
            self.renderer.update_egui_texture_from_wgpu_texture(
                &self.graphics.device,
                &view,
                wgpu::FilterMode::Nearest,
                *id,
            );
        }
        is_due.then_some(texture)
    }

    /// A surface that is lost or out of date is made good for the next time.
    fn acquire(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        let size = self.size();
        let surface = match &mut self.surface {
            Some(surface) => surface,
            none => none.insert(self.instance.create_surface(Arc::clone(&self.window))?),
        };
        if !self.is_configured || size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size.map(|side| side.max(1));
            surface.configure(&self.graphics.device, &self.config);
            self.is_configured = true;
        }
        match surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => return Ok(Some(frame)),
            // The old one must be gone before the window takes another.
            CurrentSurfaceTexture::Lost => (self.surface, self.is_configured) = (None, false),
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => {}
            _ => self.is_configured = false,
        }
        Ok(None)
    }

    /// Shows a frame, and returns how long it is until the next is wanted.
    pub fn present(&mut self, output: &mut FullOutput) -> Result<Duration> {
        let Graphics { device, queue, .. } = &self.graphics.clone();
        for (id, changes) in output.textures_delta.set.drain() {
            changes.iter().for_each(|change| self.renderer.update_texture(device, queue, id, change));
        }
        let frame = self.acquire();
        let has_frame = matches!(frame, Ok(Some(_)));
        let outcome = frame.map(|frame| frame.into_iter().for_each(|frame| self.draw(output, frame)));
        output.textures_delta.free.drain().for_each(|id| self.renderer.free_texture(&id));
        let delay = output.viewport_output.get(&ViewportId::ROOT).map_or(Duration::MAX, |own| own.repaint_delay);
        outcome.map(|()| if has_frame { delay } else { RETRY })
    }

    fn draw(&mut self, output: &mut FullOutput, frame: wgpu::SurfaceTexture) {
        let Graphics { device, queue, .. } = &self.graphics;
        let meshes = self.input.egui_ctx().tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point);
        let size_in_pixels = [self.config.width, self.config.height];
        let screen = ScreenDescriptor { size_in_pixels, pixels_per_point: output.pixels_per_point };
        let (mut encoder, view) =
            (device.create_command_encoder(&Default::default()), frame.texture.create_view(&Default::default()));
        let uploads = self.renderer.update_buffers(device, queue, &mut encoder, &meshes, &screen);
        let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Store };
        let color_attachments =
            &[Some(wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops })];
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() });
        self.renderer.render(&mut pass.forget_lifetime(), &meshes, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
        self.window.pre_present_notify();
        queue.present(frame);
    }
}
