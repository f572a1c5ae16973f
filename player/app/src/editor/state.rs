//! The editor's state, and how a change is applied to it or undone.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use impasto_formats::scene::Scene;
use impasto_render::Stats;
use impasto_scene::{AssetCache, DesktopSource, Error, Footage, GpuContext, LoadedScene, Result, Viewer, scene_file};

use super::change::{Change, EmptySource, infallible};
use super::history::{UndoDirection, UndoHistory};
use super::jobs::Jobs;
use super::opening::Opening;
use super::video::VideoPlayback;
use super::watch::FileWatcher;
use crate::messages::message_of_scene;

/// The format of the window's painting, and of saved pictures.
pub(super) const PICTURE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// The last thing that the editor had to tell the user.
pub struct Notice {
    pub text: String,
    pub is_error: bool,
}

/// What the status line says about the last frame.
pub enum FrameStats {
    /// More frames are due. Their strokes are not counted, since that would wait for the GPU.
    Moving { frame_period: Duration, resolution_scale: f32 },
    /// The painting is finished.
    Resting { strokes: Stats, paint_time: Duration },
}

/// A scene that is being viewed and changed.
pub struct Editor {
    pub viewer: Viewer,
    pub source: Arc<dyn DesktopSource>,
    pub cache: AssetCache,
    pub jobs: Jobs,
    pub video: VideoPlayback,
    pub history: UndoHistory,
    /// The file that was opened, or the scene file that was last saved.
    pub input: String,
    /// Whether this window saved `input`, rather than opened it.
    pub has_saved_input: bool,
    pub notice: Option<Notice>,
    /// Whether the painting is out of date.
    pub needs_paint: bool,
    pub frame_stats: Option<FrameStats>,

    pub(super) gpu: GpuContext,
    pub(super) watcher: FileWatcher,
    /// The scene as `input` holds it.
    pub(super) saved_scene: Scene,
    /// Whether the panel is out of date.
    pub(super) needs_redraw: bool,
    /// Changes that wait for their files. Only the first has a job.
    pub(super) waiting_changes: VecDeque<Change>,
    /// When the last frame began, unless the window has rested since.
    pub(super) last_frame_start: Option<Instant>,
    pub(super) has_painted: bool,
}

impl Editor {
    /// Prepares to paint pictures of about `size`.
    pub fn new(gpu: &GpuContext, opening: Opening, size: [u32; 2]) -> Result<Self> {
        let mut video = VideoPlayback::default();
        let first_frame = opening.footage.map(|footage| video.start(footage));
        let saved_scene = opening.loaded.scene.clone();
        let mut editor = Self {
            viewer: Viewer::new(gpu, PICTURE_FORMAT, size, opening.loaded, first_frame)?,
            source: opening.source,
            cache: opening.cache,
            jobs: Jobs::default(),
            video,
            history: UndoHistory::default(),
            input: opening.input,
            has_saved_input: false,
            notice: None,
            needs_paint: true,
            frame_stats: None,
            gpu: gpu.clone(),
            watcher: FileWatcher::default(),
            saved_scene,
            needs_redraw: false,
            waiting_changes: VecDeque::new(),
            last_frame_start: None,
            has_painted: false,
        };
        editor.watch_scene_files();
        Ok(editor)
    }

    pub fn loaded(&self) -> &LoadedScene {
        self.viewer.loaded()
    }

    pub fn scene(&self) -> &Scene {
        &self.loaded().scene
    }

    pub fn title(&self) -> &str {
        if self.scene().title.is_empty() { &self.input } else { &self.scene().title }
    }

    /// Whether the scene has changes that no file holds, and that one click would not make again.
    pub fn has_unsaved_work(&self) -> bool {
        let scene = self.scene();
        let has_new_settings = !scene.set.is_empty() && scene.set != self.saved_scene.set;
        has_new_settings || scene.keys != self.saved_scene.keys || scene.objects != self.saved_scene.objects
    }

    /// Notes that `file` holds the scene as it is now.
    pub(super) fn mark_saved_in(&mut self, file: String) {
        self.saved_scene = self.scene().clone();
        self.input = file;
    }

    pub(super) fn report_success(&mut self, text: String) {
        self.notice = Some(Notice { text, is_error: false });
        self.needs_redraw = true;
    }

    /// Shows an error in the window, and prints it unless it is already shown.
    pub(super) fn report_error(&mut self, error: impl Into<anyhow::Error>) {
        let text = message_of_scene(&error.into());
        if self.notice.as_ref().is_none_or(|notice| notice.text != text) {
            eprintln!("warning: {text}");
        }
        self.notice = Some(Notice { text, is_error: true });
        self.needs_redraw = true;
    }

    /// Changes the scene's description. `edit` may be called more than once, as [`Change`] explains.
    pub fn edit(&mut self, edit: impl Fn(&mut Scene) + Send + Sync + 'static) {
        self.submit(Change { file_to_read: None, apply: infallible(edit) });
    }

    /// Applies a change at once if all its files are open, and otherwise queues it.
    pub(super) fn submit(&mut self, change: Change) {
        if change.file_to_read.is_some() {
            self.waiting_changes.push_back(change);
            return;
        }
        match self.apply(&change, self.cache.clone(), None) {
            Ok(()) => {}
            Err(error) if error.is_pending() => self.waiting_changes.push_back(change),
            Err(error) => self.report_error(error),
        }
    }

    /// Applies a change whose files are all in `cache`, and records it for Undo.
    pub(super) fn apply(&mut self, change: &Change, cache: AssetCache, new_footage: Option<Footage>) -> Result<()> {
        let mut scene = self.scene().clone();
        (change.apply)(&mut scene, &EmptySource)?;
        let old_scene = self.replace_scene(scene, cache, new_footage)?;
        if old_scene != *self.scene() {
            self.history.record(old_scene);
        }
        Ok(())
    }

    /// Shows a scene whose files are all in `cache`, and returns the scene that it replaced.
    fn replace_scene(&mut self, scene: Scene, mut cache: AssetCache, new_footage: Option<Footage>) -> Result<Scene> {
        let old_scene = self.scene().clone();
        let changes_footage = scene.footage != old_scene.footage;
        if changes_footage && !scene.footage.is_empty() && new_footage.is_none() {
            return Err(Error::Pending);
        }
        let mut video = VideoPlayback::default();
        let first_frame = new_footage.map(|footage| video.start(footage));
        let loaded = LoadedScene::load(scene, &mut cache, &EmptySource)?;
        self.viewer.set_scene(&self.gpu, loaded, first_frame)?;

        if changes_footage {
            self.video = video;
        }
        self.cache = cache;
        self.needs_paint = true;
        self.needs_redraw = true;
        self.notice.take_if(|notice| notice.is_error);
        self.watch_scene_files();
        Ok(old_scene)
    }

    /// Undoes or redoes one step.
    pub fn step_history(&mut self, direction: UndoDirection) {
        let Some(wanted_scene) = self.history.take_step(direction) else { return };
        match self.replace_scene(wanted_scene.clone(), self.cache.clone(), None) {
            Ok(old_scene) => self.history.keep_replaced(direction, old_scene),
            // An ordinary edit can wait for files that are no longer open, and reports any other error.
            Err(_) => self.edit(move |scene| scene.clone_from(&wanted_scene)),
        }
    }

    /// Watches the scene file, the style files, and the PAMs and pictures that the styles name.
    fn watch_scene_files(&mut self) {
        let loaded = self.viewer.loaded();
        for look in loaded.looks() {
            for file in look.style.pam_files().into_iter().chain(look.style.image_files()) {
                self.watcher.add(file);
            }
        }
        for object in &loaded.scene.objects {
            self.watcher.add(&object.style);
        }
        self.watcher.add(&loaded.scene.style);
        if let Some(file) = scene_file(&self.input) {
            self.watcher.add(&file);
        }
    }
}
