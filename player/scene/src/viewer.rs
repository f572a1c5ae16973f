//! A scene that someone is watching: its camera, its clock and its frames. The window and the browser each have one.

use std::time::Duration;

use impasto_render::{Camera, Hit, Image, Progress};

use crate::controls::Controls;
use crate::error::Result;
use crate::gpu::GpuContext;
use crate::loaded::LoadedScene;
use crate::renderer::SceneRenderer;
use crate::resolution::DynamicResolution;

/// A point on the surface of one of the scene's objects.
pub struct Pick {
    /// The point, in the model's own space.
    pub hit: Hit,
    /// The index of the object in the scene.
    pub object_index: usize,
}

/// The camera and the time of a frame. A change in either counts as movement.
#[derive(Clone, Copy, PartialEq)]
struct FrameState {
    camera: Camera,
    time: Duration,
}

/// Plays a scene interactively.
pub struct Viewer {
    /// The camera, as the user moves it.
    pub controls: Controls,
    /// Whether the user wants time to pass. [`Self::is_running`] says whether it does.
    pub is_playing: bool,
    /// The moment that is shown.
    pub time: Duration,
    /// Whether the caller sets `time` from a video, so that painting does not advance it.
    pub is_timed_by_video: bool,
    /// Holds the frame rate.
    pub resolution: DynamicResolution,
    loaded: LoadedScene,
    renderer: SceneRenderer,
    target_format: wgpu::TextureFormat,
    /// The width over the height of the last target.
    aspect: f64,
    /// The last frame that was painted, unless the scene has restarted since.
    last_frame: Option<FrameState>,
    footage_frame: Option<Image>,
    has_new_footage_frame: bool,
    /// Where the path last put the camera. The path stops once the user has moved the camera from there.
    path_camera: Option<Camera>,
}

impl Viewer {
    /// Prepares to paint into textures of `target_format` and of about `size`.
    ///
    /// `footage_frame` is the first frame of the scene's footage.
    pub fn new(
        gpu: &GpuContext,
        target_format: wgpu::TextureFormat,
        size: [u32; 2],
        loaded: LoadedScene,
        footage_frame: Option<Image>,
    ) -> Result<Self> {
        let aspect = f64::from(size[0]) / f64::from(size[1]);
        let mut viewer = Self {
            controls: home_controls(&loaded, aspect),
            is_playing: true,
            time: Duration::ZERO,
            is_timed_by_video: false,
            resolution: DynamicResolution::default(),
            renderer: SceneRenderer::new(gpu, target_format, &loaded, footage_frame.as_ref())?,
            loaded,
            target_format,
            aspect,
            last_frame: None,
            footage_frame,
            has_new_footage_frame: false,
            path_camera: None,
        };
        viewer.restart();
        Ok(viewer)
    }

    /// The scene that is painted.
    pub fn loaded(&self) -> &LoadedScene {
        &self.loaded
    }

    /// The painter, for its statistics.
    pub fn painter(&self) -> &impasto_render::Painter {
        &self.renderer.painter
    }

    /// What the scene's footage shows now.
    pub fn footage_frame(&self) -> Option<&Image> {
        self.footage_frame.as_ref()
    }

    /// Goes to the scene's own view and time, and plays.
    fn restart(&mut self) {
        self.controls = home_controls(&self.loaded, self.aspect);
        self.is_playing = true;
        self.last_frame = None;
        self.seek(Duration::from_secs_f64(self.loaded.scene.time));
    }

    /// Replaces the scene, or keeps the present one if that fails. `first_frame` is the first of any new footage.
    ///
    /// The camera and the clock restart only if the models or the scene's own view are different.
    pub fn set_scene(&mut self, gpu: &GpuContext, loaded: LoadedScene, first_frame: Option<Image>) -> Result<()> {
        let has_footage = !loaded.scene.footage.is_empty();
        // A painter cannot be made to forget its footage.
        let loses_footage = !has_footage && self.footage_frame.is_some();
        if self.renderer.has_models_of(&loaded) && !loses_footage {
            if let Err(error) = self.renderer.update(&loaded) {
                // Undo the part of the update that succeeded.
                _ = self.renderer.update(&self.loaded);
                return Err(error);
            }
        } else {
            let kept_frame = self.footage_frame.as_ref().filter(|_| has_footage);
            self.renderer = SceneRenderer::new(gpu, self.target_format, &loaded, kept_frame)?;
        }
        if loses_footage {
            self.footage_frame = None;
        }
        if let Some(frame) = first_frame {
            self.set_footage_frame(frame);
        }

        let old_files = self.loaded.scene.objects.iter().map(|object| &object.file);
        let new_files = loaded.scene.objects.iter().map(|object| &object.file);
        let must_restart = old_files.ne(new_files) || loaded.scene.camera != self.loaded.scene.camera;
        self.loaded = loaded;
        if must_restart {
            self.restart();
        }
        Ok(())
    }

    /// Takes the next frame of the scene's footage.
    pub fn set_footage_frame(&mut self, frame: Image) {
        self.renderer.painter.show(&frame);
        self.footage_frame = Some(frame);
        self.has_new_footage_frame = true;
    }

    /// What the last frame shows at a `point`, given as fractions of the picture from its left and from its top.
    pub fn pick(&self, point: [f32; 2]) -> Option<Pick> {
        let hit = self.renderer.painter.pick(point)?;
        let group = &self.loaded.groups[self.renderer.group_index_of(hit.model)?];
        let object_index = *group.object_from_copy.get(hit.copy)?;
        Some(Pick { hit, object_index })
    }

    /// Whether anything changes as time passes.
    pub fn can_play(&self) -> bool {
        self.renderer.painter.is_animated() || self.loaded.path_duration().is_some()
    }

    /// Whether the next frame is at a later time.
    pub fn is_running(&self) -> bool {
        self.is_playing && self.can_play() && !self.has_left_path()
    }

    /// Whether the scene has a camera path, and the user has moved the camera off it.
    fn has_left_path(&self) -> bool {
        self.loaded.path_duration().is_some() && self.path_camera != Some(self.controls.camera)
    }

    /// Goes to a moment, and puts the camera where any path has it then.
    pub fn seek(&mut self, time: Duration) {
        self.time = time;
        self.path_camera = self.loaded.path(self.aspect).map(|path| path.at(time.as_secs_f64()));
        if let Some(camera) = self.path_camera {
            self.controls.go_to(camera);
        }
    }

    /// Pauses, or plays on. Playing returns the camera to its path, and starts that again if it has ended.
    pub fn toggle_playing(&mut self) {
        self.is_playing = !self.is_playing || self.has_left_path();
        if self.is_playing {
            let has_ended = self.loaded.path_duration().is_some_and(|end| self.time >= end);
            self.seek(if has_ended { Duration::ZERO } else { self.time });
        }
    }

    /// Paints the frame that comes `elapsed` after the last.
    ///
    /// The result is [`Progress::Final`] if no other frame is due until something changes.
    pub fn paint(&mut self, target: &wgpu::Texture, elapsed: Duration) -> Result<Progress> {
        let aspect = f64::from(target.width()) / f64::from(target.height());
        if aspect != self.aspect {
            self.aspect = aspect;
            self.controls.move_home(home_camera(&self.loaded, aspect));
        }
        self.controls.advance(elapsed, self.renderer.painter.clearance());
        if self.is_running() {
            self.advance_clock(elapsed);
        }

        let frame = FrameState { camera: self.controls.camera, time: self.time };
        // A first frame does not count as movement, since its time goes on compiling shaders.
        let has_changed = self.last_frame.is_some_and(|last| last != frame || self.has_new_footage_frame);
        let has_moved = has_changed || self.is_running();
        self.last_frame = Some(frame);
        self.has_new_footage_frame = false;

        let mut shot = self.loaded.shot(frame.camera, frame.time);
        shot.elapsed = Some(elapsed);
        shot.resolution = self.resolution.advance(elapsed, has_moved, target.height());
        let progress = self.renderer.painter.paint(&shot, target).map_err(|error| self.loaded.page_error(error))?;

        let is_moving = self.controls.is_moving() || !self.resolution.is_at_rest();
        Ok(if is_moving && progress == Progress::Final { Progress::Changing } else { progress })
    }

    /// Moves the clock on, and the camera along any path. A path loops, unless a video sets the time.
    fn advance_clock(&mut self, elapsed: Duration) {
        match self.loaded.path_duration() {
            Some(_) if self.is_timed_by_video => self.seek(self.time),
            Some(end) => {
                let seconds = (self.time + elapsed).as_secs_f64() % end.as_secs_f64();
                self.seek(Duration::from_secs_f64(seconds));
            }
            None if self.is_timed_by_video => {}
            None => self.time += elapsed,
        }
    }
}

fn home_controls(loaded: &LoadedScene, aspect: f64) -> Controls {
    Controls::new(home_camera(loaded, aspect), !loaded.has_models())
}

/// The first view of a scene, in a picture whose width over height is `aspect`.
fn home_camera(loaded: &LoadedScene, aspect: f64) -> Camera {
    let mut camera = loaded.camera(aspect, 0.0);
    // A view that was set for a wider picture zooms out, to show as much.
    if let Some([width, height]) = loaded.scene.size
        && loaded.scene.camera.distance.is_some()
        && loaded.has_models()
    {
        camera.zoom *= (aspect * f64::from(height) / f64::from(width)).min(1.0);
    }
    camera
}
