//! The player in a browser. `page/` holds the page around it, which does the fetching and hears the hands.
#![cfg(target_family = "wasm")]

mod files;

use std::time::Duration;

use anyhow::{Context, Result};
use impasto_formats::scene::Scene;
use impasto_formats::style::BUILT_IN;
use impasto_player::{Graphics, Shelf, Show, Viewer, choose_style, is_pending, message_of, read_scene};
use impasto_render::{Image, Progress};
use wasm_bindgen::prelude::*;

use files::Fetched;

fn thrown(error: anyhow::Error) -> JsError {
    JsError::new(&message_of(&error))
}

/// What came of asking for a frame.
#[wasm_bindgen]
pub enum Frame {
    /// There is nothing to show until more has been fetched.
    Waiting,
    /// Another frame is due.
    Changing,
    /// None is, until something happens.
    Final,
}

/// Paints the site's scene on a canvas.
#[wasm_bindgen]
pub struct Player {
    graphics: Graphics,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    shelf: Shelf,
    published: Option<Scene>,
    /// What is to be shown once its files have come.
    wanted: Option<Scene>,
    footage: Option<Image>,
    viewer: Option<Viewer>,
}

#[wasm_bindgen]
impl Player {
    /// Fails if there is no GPU for it.
    pub async fn open(canvas: web_sys::HtmlCanvasElement) -> Result<Player, JsError> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let surface = instance.create_surface(wgpu::SurfaceTarget::Canvas(canvas))?;
        let graphics = Graphics::open(&instance, Some(&surface)).await.map_err(thrown)?;
        let mut config = graphics.configuration(&surface, [0; 2]).map_err(thrown)?;
        config.alpha_mode = wgpu::CompositeAlphaMode::PreMultiplied;
        Ok(Self {
            graphics,
            surface,
            config,
            shelf: Shelf::default(),
            published: None,
            wanted: None,
            footage: None,
            viewer: None,
        })
    }

    /// The names of the built-in styles.
    pub fn styles() -> Vec<String> {
        BUILT_IN.iter().map(|(name, _)| (*name).into()).collect()
    }

    /// Paints all in a built-in style, or with no name as it was published.
    pub fn choose(&mut self, style: &str) {
        self.wanted = self.published.clone();
        for scene in self.wanted.iter_mut().filter(|_| !style.is_empty()) {
            (0..scene.objects.len()).for_each(|object| choose_style(scene, Some(object), "", ""));
            choose_style(scene, None, style, "");
        }
    }

    /// The file of the scene's photo or video, once the scene has come. The page decodes it.
    pub fn footage(&self) -> Option<String> {
        self.published.as_ref().map(|scene| scene.footage.clone()).filter(|file| !file.is_empty())
    }

    /// Whether the scene is footage alone.
    pub fn is_flat(&self) -> bool {
        self.published.as_ref().is_some_and(|scene| scene.objects.is_empty())
    }

    /// Takes a frame of that footage.
    pub fn show(&mut self, width: u32, height: u32, rgba: &[u8]) {
        match (Image::new([width, height], rgba), &mut self.viewer) {
            (Some(frame), Some(viewer)) => viewer.show_frame(frame),
            (frame, _) => self.footage = frame,
        }
    }

    /// Paints the frame that comes `seconds` after the last. After an error, it may be asked again.
    pub fn paint(&mut self, width: u32, height: u32, seconds: f64) -> Result<Frame, JsError> {
        let side_max = self.graphics.device.limits().max_texture_dimension_2d;
        let size = [width, height].map(|side| side.clamp(1, side_max));
        if let Some(error) = self.load(size).err().filter(|error| !is_pending(error)) {
            self.wanted = None;
            return Err(thrown(error));
        }
        self.draw(size, Duration::try_from_secs_f64(seconds).unwrap_or_default()).map_err(thrown)
    }

    /// Calls `done` when the GPU has caught up, so that frames never queue behind a slow one.
    pub fn when_idle(&self, done: web_sys::js_sys::Function) {
        self.graphics.queue.on_submitted_work_done(move || _ = done.call0(&JsValue::NULL));
    }

    /// Whether the GPU has failed, so that no frame will come.
    pub fn has_failed(&self) -> bool {
        self.graphics.check().is_err()
    }

    /// The share of the pages that are known to be needed which has come.
    pub fn loaded(&self) -> f64 {
        let pages = self.viewer.as_ref().filter(|_| self.wanted.is_none()).map(|viewer| viewer.easel.painter.pages());
        pages
            .map_or(0.0, |own| if own.missing == 0 { 1.0 } else { own.drawn as f64 / (own.drawn + own.missing) as f64 })
    }

    /// Whether time passes, or nothing if it makes no difference.
    pub fn is_running(&self) -> Option<bool> {
        self.viewer.as_ref().filter(|viewer| viewer.can_play()).map(Viewer::is_running)
    }

    /// Plays or pauses.
    pub fn run(&mut self, runs: bool) {
        self.viewer.iter_mut().filter(|viewer| viewer.is_running() != runs).for_each(Viewer::toggle);
    }

    /// A hand moves by so many heights of the picture.
    pub fn drag(&mut self, right: f64, up: f64, pans: bool) {
        self.viewer.iter_mut().for_each(|viewer| viewer.controls.drag(right, up, pans));
    }

    /// A wheel turns, or two fingers part.
    pub fn magnify(&mut self, factor: f64) {
        self.viewer.iter_mut().for_each(|viewer| viewer.controls.magnify(factor));
    }

    /// A key with that name and place goes down or up. Returns whether it means anything.
    pub fn key(&mut self, name: &str, code: &str, is_down: bool, shift: bool) -> bool {
        self.viewer.as_mut().is_some_and(|Viewer { controls, .. }| {
            controls.shift = shift;
            controls.hold(code, is_down) || (is_down && controls.press(name))
        })
    }

    /// Lets go of all keys.
    pub fn release(&mut self) {
        self.viewer.iter_mut().for_each(|viewer| viewer.controls.release());
    }
}

impl Player {
    fn load(&mut self, size: [u32; 2]) -> Result<()> {
        if self.published.is_none() {
            self.published = Some(read_scene(&Fetched, "scene.toml")?);
            self.wanted = self.published.clone();
        }
        let Some(scene) = self.wanted.clone() else { return Ok(()) };
        let show = Show::load(scene, &mut self.shelf, &Fetched)?;
        match &mut self.viewer {
            Some(viewer) => viewer.change(&self.graphics, show, None)?,
            None if self.footage.is_none() && !show.scene.footage.is_empty() => return Ok(()),
            none => *none = Some(Viewer::new(&self.graphics, self.config.format, size, show, self.footage.clone())?),
        }
        (self.wanted, self.footage) = (None, None);
        Ok(())
    }

    fn draw(&mut self, size: [u32; 2], elapsed: Duration) -> Result<Frame> {
        let Some(viewer) = &mut self.viewer else { return Ok(Frame::Waiting) };
        if size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size;
            self.surface.configure(&self.graphics.device, &self.config);
        }
        use wgpu::CurrentSurfaceTexture::{Suboptimal, Success};
        let frame = if let Success(frame) | Suboptimal(frame) = self.surface.get_current_texture() {
            Some(frame)
        } else {
            None
        };
        let frame = frame.context("the canvas cannot be drawn on; load the page again")?;
        let progress = viewer.paint(&frame.texture, elapsed);
        self.graphics.queue.present(frame);
        self.graphics.check()?;
        Ok(match progress? {
            Progress::Waiting => Frame::Waiting,
            Progress::Final => Frame::Final,
            _ => Frame::Changing,
        })
    }
}
