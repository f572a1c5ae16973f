//! The scene that a window works on: its changes, their undoing, and the frames that follow.
//!
//! Every change is one to the scene's words, and the picture is always that of those words. So what is saved is
//! what was seen.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use impasto_formats::asset::Asset;
use impasto_formats::scene::{Object, Scene};
use impasto_render::{Progress, Stats};

use super::Opening;
use super::jobs::{Done, Jobs, Work};
use super::reel::Reel;
use super::watch::Watch;
use crate::{Desk, Footage, Graphics, Library, Shelf, Show, Viewer, is_pending, message_of, pending, scene_file};

/// The time that a frame after a rest is taken to follow.
const USUAL_FRAME: Duration = Duration::from_millis(16);
const JOB_POLL: Duration = Duration::from_millis(100);
const UNDO_MAX: usize = 200;

/// Opens nothing, and so tells whether a change needs a job.
struct Absent;

impl Library for Absent {
    fn bytes(&self, _: &str) -> Result<Vec<u8>> {
        Err(pending().into())
    }

    fn asset(&self, _: &Object) -> Result<Asset> {
        Err(pending().into())
    }
}

type Make = dyn Fn(&mut Scene, &dyn Library) -> Result<()> + Send + Sync;

/// A change to the scene. It may be made twice: once to find its files, and again when they have come, on the scene
/// as it is by then.
pub struct Change {
    /// A file that is to be read afresh.
    pub file: Option<String>,
    pub make: Arc<Make>,
}

pub struct Notice {
    pub text: String,
    pub is_error: bool,
}

pub enum Figures {
    /// The time between frames, and their resolution. Counting their strokes would wait for the GPU.
    Moving(Duration, f32),
    /// The strokes of the finished painting, and how long it took.
    Resting(Stats, Duration),
}

pub struct Studio {
    pub viewer: Viewer,
    pub graphics: Graphics,
    pub desk: Arc<dyn Desk>,
    pub shelf: Shelf,
    pub jobs: Jobs,
    pub reel: Reel,
    pub watch: Watch,
    /// What was opened, or the scene file that was last saved.
    pub input: String,
    /// Whether `input` was saved by this window, and not opened.
    pub is_input_ours: bool,
    /// The scene as `input` holds it.
    pub saved: Scene,
    pub notice: Option<Notice>,
    /// Whether a frame is to be painted.
    pub is_due: bool,
    /// Whether the panel has anything new to say.
    pub has_news: bool,
    /// Those of the last frame, once it has been counted.
    pub figures: Option<Figures>,
    pub undone: Vec<Scene>,
    pub done: Vec<Scene>,
    /// Whether changes join the last one, as those of one drag do.
    pub is_in_gesture: bool,
    /// Changes that wait for their files. The first has the job.
    waiting: VecDeque<Change>,
    /// When the last frame began, unless the window has rested since.
    last_frame: Option<Instant>,
    has_painted: bool,
}

impl Studio {
    pub fn new(
        graphics: &Graphics,
        Opening { input, show, footage, shelf, desk }: Opening,
        size: [u32; 2],
    ) -> Result<Self> {
        let mut reel = Reel::default();
        let frame = footage.map(|footage| reel.take(footage));
        let mut studio = Self {
            saved: show.scene.clone(),
            viewer: Viewer::new(graphics, wgpu::TextureFormat::Rgba8Unorm, size, show, frame)?,
            graphics: graphics.clone(),
            jobs: Jobs::default(),
            watch: Watch::default(),
            is_input_ours: false,
            notice: None,
            is_due: true,
            has_news: false,
            figures: None,
            undone: Vec::new(),
            done: Vec::new(),
            is_in_gesture: false,
            waiting: VecDeque::new(),
            last_frame: None,
            has_painted: false,
            desk,
            shelf,
            reel,
            input,
        };
        studio.watch_files();
        Ok(studio)
    }

    pub fn scene(&self) -> &Scene {
        &self.viewer.show.scene
    }

    pub fn title(&self) -> &str {
        if self.scene().title.is_empty() { &self.input } else { &self.scene().title }
    }

    pub fn say(&mut self, text: String) {
        (self.notice, self.has_news) = (Some(Notice { text, is_error: false }), true);
    }

    pub fn complain(&mut self, error: &anyhow::Error) {
        let text = message_of(error).replace("--set: ", "");
        if self.notice.as_ref().is_none_or(|notice| notice.text != text) {
            eprintln!("warning: {text}");
        }
        (self.notice, self.has_news) = (Some(Notice { text, is_error: true }), true);
    }

    pub fn edit(&mut self, edit: impl Fn(&mut Scene) + Send + Sync + 'static) {
        let make = move |scene: &mut Scene, _: &dyn Library| {
            edit(scene);
            Ok(())
        };
        self.change(Change { file: None, make: Arc::new(make) });
    }

    /// Makes a change at once if its files are open, and else when they are.
    pub fn change(&mut self, change: Change) {
        let outcome =
            if change.file.is_some() { Err(pending().into()) } else { self.make(&change, self.shelf.clone(), None) };
        match outcome {
            Err(error) if is_pending(&error) => self.waiting.push_back(change),
            Err(error) => self.complain(&error),
            Ok(()) => {}
        }
    }

    fn make(&mut self, change: &Change, shelf: Shelf, footage: Option<Footage>) -> Result<()> {
        let mut scene = self.scene().clone();
        (change.make)(&mut scene, &Absent)?;
        let before = self.show(scene, shelf, footage)?;
        if before != *self.scene() && !std::mem::replace(&mut self.is_in_gesture, true) {
            self.done.drain(..self.done.len().saturating_sub(UNDO_MAX));
            self.done.push(before);
            self.undone.clear();
        }
        Ok(())
    }

    /// Returns the scene that it replaced.
    fn show(&mut self, scene: Scene, mut shelf: Shelf, footage: Option<Footage>) -> Result<Scene> {
        if ![&self.scene().footage, ""].contains(&scene.footage.as_str()) && footage.is_none() {
            return Err(pending().into());
        }
        let (before, mut reel) = (self.scene().clone(), Reel::default());
        let frame = footage.map(|footage| reel.take(footage));
        self.viewer.change(&self.graphics, Show::load(scene, &mut shelf, &Absent)?, frame)?;
        if before.footage != self.scene().footage {
            self.reel = reel;
        }
        (self.shelf, self.is_due, self.has_news) = (shelf, true, true);
        self.notice.take_if(|notice| notice.is_error);
        self.watch_files();
        Ok(before)
    }

    /// Goes back a step, or with `is_redo` forward again.
    pub fn undo(&mut self, is_redo: bool) {
        let Some(scene) = if is_redo { &mut self.undone } else { &mut self.done }.pop() else { return };
        match self.show(scene.clone(), self.shelf.clone(), None) {
            Ok(before) => if is_redo { &mut self.done } else { &mut self.undone }.push(before),
            Err(_) => self.edit(move |own| own.clone_from(&scene)),
        }
    }

    fn watch_files(&mut self) {
        let show = &self.viewer.show;
        let looks = (0..show.scene.objects.len()).map(Some).chain([None]).map(|object| &show.look_of(object).style);
        let named = looks.flat_map(|style| [style.pam_files(), style.image_files()].concat());
        let styles = show.scene.objects.iter().map(|object| &object.style).chain([&show.scene.style]);
        self.watch.add(named.map(Into::into).chain(styles.cloned()).chain(scene_file(&self.input)));
    }

    fn start_loading(&mut self) {
        let Some(Change { file, make }) = self.waiting.front().filter(|_| !self.jobs.has(Work::Loading)) else {
            return;
        };
        let (mut scene, mut shelf, desk, make) =
            (self.scene().clone(), self.shelf.clone(), Arc::clone(&self.desk), Arc::clone(make));
        file.iter().for_each(|file| shelf.forget(file));
        let label =
            file.as_deref().map_or("Opening".into(), |file| format!("Opening {}", super::open::short_name(file)));
        self.jobs.start(Work::Loading, label, move || {
            let before = scene.footage.clone();
            make(&mut scene, &*desk)?;
            let scene = Show::load(scene, &mut shelf, &*desk)?.scene;
            let is_new = !scene.footage.is_empty() && scene.footage != before;
            Ok(Done::Loaded(shelf.into(), is_new.then(|| desk.footage(&scene.footage, Duration::ZERO)).transpose()?))
        });
    }

    fn finish(&mut self, work: Work, done: Result<Done>) -> Result<()> {
        let change = (work == Work::Loading).then(|| self.waiting.pop_front()).flatten();
        match (done?, change) {
            (Done::Loaded(shelf, footage), Some(change)) => {
                self.is_in_gesture = false;
                let had_work = self.has_unsaved_work();
                self.make(&change, *shelf, footage)?;
                self.is_in_gesture = false;
                change.file.into_iter().for_each(|file| self.opened(file, had_work));
            }
            (Done::Sought(footage), _) if self.reel.duration.is_some() => {
                let is_astray = self.reel.is_astray;
                self.viewer.show_frame(self.reel.take(footage));
                (self.reel.is_astray, self.is_due) = (is_astray, true);
            }
            (Done::Saved(file), _) => self.say(format!("Saved {file}")),
            _ => {}
        }
        Ok(())
    }

    /// Looks after jobs, files and video. Returns whether the window must be drawn, and how soon to call this again.
    pub fn poll(&mut self) -> (bool, Option<Duration>) {
        while let Some((work, done)) = self.jobs.take_finished() {
            self.has_news = true;
            self.finish(work, done).unwrap_or_else(|error| self.complain(&error));
        }
        self.watch.changed().into_iter().for_each(|file| self.reload(file));
        let was_idle = self.jobs.label().is_none();
        self.start_loading();
        let pauses = [self.poll_reel(), self.watch.pause(), self.jobs.label().map(|_| JOB_POLL)];
        (
            std::mem::take(&mut self.has_news) || (was_idle && self.jobs.label().is_some()),
            pauses.into_iter().flatten().min(),
        )
    }

    /// Paints a frame, and `counts` its strokes if it is final. Only an error in the first frame ends the window.
    pub fn paint(&mut self, target: &wgpu::Texture, counts: bool) -> Result<()> {
        let now = Instant::now();
        let elapsed = self.last_frame.replace(now).map_or(USUAL_FRAME, |last| now - last);
        match self.viewer.paint(target, elapsed) {
            Ok(progress) => (self.is_due, self.has_painted) = (progress != Progress::Final, true),
            Err(error) if self.has_painted => self.complain(&error),
            Err(error) => return Err(error),
        }
        if counts && self.is_due {
            let before = if let Some(Figures::Moving(before, _)) = self.figures { before } else { elapsed };
            // Averaged over about half a second, so that it can be read.
            let share = (2.0 * elapsed.as_secs_f32()).min(1.0);
            let period = before.mul_f32(1.0 - share) + elapsed.mul_f32(share);
            self.figures = Some(Figures::Moving(period, self.viewer.pace.resolution()));
        } else if counts {
            self.figures = self.viewer.easel.painter.stats().map(|stats| Figures::Resting(stats, now.elapsed()));
            self.has_news = true;
        }
        self.last_frame.take_if(|_| !self.is_due);
        Ok(())
    }
}
