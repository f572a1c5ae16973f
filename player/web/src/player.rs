//! The object through which the page's scripts drive the painting.

use std::time::Duration;

use impasto_formats::scene::Scene;
use impasto_formats::style::BUILT_IN;
use impasto_render::{Image, Progress};
use impasto_scene::{AssetCache, GpuContext, LoadedScene, Viewer, choose_style, describe, read_scene};
use wasm_bindgen::prelude::*;
use web_sys::js_sys;
use wgpu::CurrentSurfaceTexture;

use crate::console::install_logger;
use crate::source::SiteSource;

/// The scene of a published site, beside its page.
const SCENE_FILE: &str = "scene.toml";

/// What came of asking for a frame.
#[wasm_bindgen]
pub enum Frame {
    /// There is nothing to show until more has been fetched.
    Waiting,
    /// A frame was painted, and another is due.
    Changing,
    /// A frame was painted, and no other is due until something happens.
    Final,
}

/// Paints the site's scene on a canvas.
#[wasm_bindgen]
pub struct Player {
    gpu: GpuContext,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    cache: AssetCache,
    /// The site's scene, once that has been fetched.
    published_scene: Option<Scene>,
    /// The scene that is to be shown once its files have come.
    pending_scene: Option<Scene>,
    /// A frame of the footage that came before there was a viewer to take it.
    first_footage_frame: Option<Image>,
    viewer: Option<Viewer>,
}

#[wasm_bindgen]
impl Player {
    /// Fails if no GPU can paint on the `canvas`.
    pub async fn open(canvas: web_sys::HtmlCanvasElement) -> Result<Player, JsError> {
        install_logger();
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let surface = instance.create_surface(wgpu::SurfaceTarget::Canvas(canvas))?;
        let gpu = GpuContext::open(&instance, Some(&surface)).await.map_err(to_js_error)?;
        // No frame has this size, so the first one configures the surface.
        let mut configuration = gpu.surface_configuration(&surface, [0; 2]).map_err(to_js_error)?;
        configuration.alpha_mode = wgpu::CompositeAlphaMode::PreMultiplied;
        Ok(Self {
            gpu,
            surface,
            configuration,
            cache: AssetCache::default(),
            published_scene: None,
            pending_scene: None,
            first_footage_frame: None,
            viewer: None,
        })
    }

    /// The names of the built-in styles.
    #[wasm_bindgen(js_name = styleNames)]
    pub fn style_names() -> Vec<String> {
        BUILT_IN.iter().map(|&(name, _)| name.into()).collect()
    }

    /// Paints everything in a built-in style, or with an empty name as it was published.
    #[wasm_bindgen(js_name = setStyle)]
    pub fn set_style(&mut self, name: &str) {
        let Some(mut scene) = self.published_scene.clone() else { return };
        if !name.is_empty() {
            for object_index in 0..scene.objects.len() {
                choose_style(&mut scene, Some(object_index), "", "");
            }
            choose_style(&mut scene, None, name, "");
        }
        self.pending_scene = Some(scene);
    }

    /// The file of the scene's photo or video, once the scene has come. The page decodes that file.
    #[wasm_bindgen(js_name = footageFile)]
    pub fn footage_file(&self) -> Option<String> {
        let file = &self.published_scene.as_ref()?.footage;
        (!file.is_empty()).then(|| file.clone())
    }

    /// Whether the scene is footage alone.
    #[wasm_bindgen(js_name = isFlat)]
    pub fn is_flat(&self) -> bool {
        self.published_scene.as_ref().is_some_and(|scene| scene.objects.is_empty())
    }

    /// Takes a frame of the scene's footage.
    #[wasm_bindgen(js_name = setFootageFrame)]
    pub fn set_footage_frame(&mut self, width: u32, height: u32, rgba: &[u8]) {
        match (Image::new([width, height], rgba), &mut self.viewer) {
            (Some(frame), Some(viewer)) => viewer.set_footage_frame(frame),
            (frame, _) => self.first_footage_frame = frame,
        }
    }

    /// Paints the frame that comes `seconds` after the last. It may be called again after an error.
    pub fn paint(&mut self, width: u32, height: u32, seconds: f64) -> Result<Frame, JsError> {
        let size = [width, height].map(|side| side.clamp(1, self.gpu.texture_side_max()));
        if let Err(error) = self.load_pending_scene(size)
            && !error.is_pending()
        {
            self.pending_scene = None;
            return Err(to_js_error(error));
        }
        self.draw(size, Duration::try_from_secs_f64(seconds).unwrap_or_default())
    }

    /// Calls `callback` when the GPU has caught up, so that frames never queue behind a slow one.
    #[wasm_bindgen(js_name = whenIdle)]
    pub fn when_idle(&self, callback: js_sys::Function) {
        self.gpu.queue.on_submitted_work_done(move || _ = callback.call0(&JsValue::NULL));
    }

    /// Whether the GPU has failed, so that no more frames will come.
    #[wasm_bindgen(js_name = hasFailed)]
    pub fn has_failed(&self) -> bool {
        self.gpu.check().is_err()
    }

    /// The fraction that has come of the pages that are known to be needed.
    #[wasm_bindgen(js_name = loadedFraction)]
    pub fn loaded_fraction(&self) -> f64 {
        let Some(viewer) = &self.viewer else { return 0.0 };
        if self.pending_scene.is_some() {
            return 0.0;
        }
        let pages = viewer.painter().pages();
        if pages.missing == 0 { 1.0 } else { pages.drawn as f64 / (pages.drawn + pages.missing) as f64 }
    }

    /// Whether time passes, or `undefined` if nothing in the scene changes with time.
    #[wasm_bindgen(js_name = isRunning)]
    pub fn is_running(&self) -> Option<bool> {
        let viewer = self.viewer.as_ref()?;
        viewer.can_play().then(|| viewer.is_running())
    }

    /// Plays or pauses.
    #[wasm_bindgen(js_name = setRunning)]
    pub fn set_running(&mut self, is_running: bool) {
        if let Some(viewer) = &mut self.viewer
            && viewer.is_running() != is_running
        {
            viewer.toggle_playing();
        }
    }

    /// Applies a drag, measured in picture heights. It turns the view, unless it `pans`.
    pub fn drag(&mut self, right: f64, up: f64, pans: bool) {
        if let Some(viewer) = &mut self.viewer {
            viewer.controls.drag(right, up, pans);
        }
    }

    /// Makes the model look `factor` times as large.
    pub fn magnify(&mut self, factor: f64) {
        if let Some(viewer) = &mut self.viewer {
            viewer.controls.magnify(factor);
        }
    }

    /// Applies the `key` and the `code` of a keyboard event. Returns whether the key means anything.
    #[wasm_bindgen(js_name = handleKey)]
    pub fn handle_key(&mut self, key: &str, code: &str, is_down: bool, is_shift_down: bool) -> bool {
        let Some(Viewer { controls, .. }) = &mut self.viewer else { return false };
        controls.is_shift_down = is_shift_down;
        let is_flight_key = controls.set_flight_key(code, is_down);
        is_flight_key || (is_down && controls.press(key))
    }

    /// Lets go of all flight keys.
    #[wasm_bindgen(js_name = releaseKeys)]
    pub fn release_keys(&mut self) {
        if let Some(viewer) = &mut self.viewer {
            viewer.controls.release_keys();
        }
    }
}

impl Player {
    /// Shows the pending scene, if there is one. The error is a pending one until all its files have come.
    fn load_pending_scene(&mut self, size: [u32; 2]) -> impasto_scene::Result<()> {
        if self.published_scene.is_none() {
            self.published_scene = Some(read_scene(&SiteSource, SCENE_FILE)?);
            self.pending_scene = self.published_scene.clone();
        }
        let Some(scene) = self.pending_scene.clone() else { return Ok(()) };
        let loaded = LoadedScene::load(scene, &mut self.cache, &SiteSource)?;
        if let Some(viewer) = &mut self.viewer {
            viewer.set_scene(&self.gpu, loaded, None)?;
        } else {
            let footage_frame = self.first_footage_frame.clone();
            if footage_frame.is_none() && !loaded.scene.footage.is_empty() {
                return Err(impasto_scene::Error::Pending);
            }
            self.viewer = Some(Viewer::new(&self.gpu, self.configuration.format, size, loaded, footage_frame)?);
        }
        self.pending_scene = None;
        self.first_footage_frame = None;
        Ok(())
    }

    fn draw(&mut self, [width, height]: [u32; 2], elapsed: Duration) -> Result<Frame, JsError> {
        let Some(viewer) = &mut self.viewer else { return Ok(Frame::Waiting) };
        if width != self.configuration.width || height != self.configuration.height {
            self.configuration.width = width;
            self.configuration.height = height;
            self.surface.configure(&self.gpu.device, &self.configuration);
        }
        let frame = match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => frame,
            _ => return Err(JsError::new("the canvas cannot be drawn on; load the page again")),
        };
        let progress = viewer.paint(&frame.texture, elapsed);
        self.gpu.queue.present(frame);
        self.gpu.check().map_err(to_js_error)?;
        Ok(match progress.map_err(to_js_error)? {
            Progress::Waiting => Frame::Waiting,
            Progress::Final => Frame::Final,
            _ => Frame::Changing,
        })
    }
}

fn to_js_error(error: impl std::error::Error + 'static) -> JsError {
    JsError::new(&describe(&error))
}
