//! A show that someone is watching: its camera, its clock and its frames. The window and the browser both have one.

use std::time::Duration;

use anyhow::{Context, Result};
use impasto_render::{Image, Progress};

use crate::{Controls, Easel, Graphics, Pace, Show};

/// A show, with the state of its watching.
pub struct Viewer {
    /// What is painted.
    pub(crate) show: Show,
    /// What paints it.
    pub easel: Easel,
    /// The camera, as a hand moves it.
    pub controls: Controls,
    /// Whether time passes.
    pub(crate) is_playing: bool,
    /// The moment that is shown.
    pub(crate) time: Duration,
    /// Whether a video says what the time is.
    pub(crate) follows_footage: bool,
    /// The frame rate that it holds.
    pub(crate) pace: Pace,
    /// The camera and the time of the last frame, unless the show has begun again since.
    painted: Option<(impasto_render::Camera, Duration)>,
    has_new_frame: bool,
    /// What the footage shows now.
    pub(crate) frame: Option<Image>,
    format: wgpu::TextureFormat,
    aspect: f64,
    /// Where the path last put the camera. It lets go once a hand has moved that.
    on_path: Option<impasto_render::Camera>,
}

fn home(show: &Show, aspect: f64) -> impasto_render::Camera {
    let mut camera = show.camera(aspect, 0.0);
    // A view that was set for a wider picture steps back to show as much.
    if let Some(([width, height], _)) =
        show.scene.size.zip(show.scene.camera.distance).filter(|_| !show.groups.is_empty())
    {
        camera.zoom *= (aspect * f64::from(height) / f64::from(width)).min(1.0);
    }
    camera
}

impl Viewer {
    /// For textures of `format` and of about `size`. `frame` is the first of the show's footage.
    pub fn new(
        graphics: &Graphics,
        format: wgpu::TextureFormat,
        size: [u32; 2],
        show: Show,
        frame: Option<Image>,
    ) -> Result<Self> {
        let aspect = f64::from(size[0]) / f64::from(size[1]);
        let mut viewer = Self {
            easel: Easel::new(graphics, format, &show, frame.as_ref())?,
            controls: Controls::new(home(&show, aspect), show.groups.is_empty()),
            is_playing: true,
            time: Duration::ZERO,
            follows_footage: false,
            pace: Pace::default(),
            painted: None,
            has_new_frame: false,
            on_path: None,
            show,
            frame,
            format,
            aspect,
        };
        viewer.begin();
        Ok(viewer)
    }

    /// Goes to the scene's own view and time, and plays.
    fn begin(&mut self) {
        self.controls = Controls::new(home(&self.show, self.aspect), self.show.groups.is_empty());
        (self.is_playing, self.painted) = (true, None);
        self.seek(Duration::from_secs_f64(self.show.scene.time));
    }

    /// Goes on with another show, or with this one if that fails. `frame` is the first of any new footage.
    pub fn change(&mut self, graphics: &Graphics, show: Show, frame: Option<Image>) -> Result<()> {
        let has_footage = !show.scene.footage.is_empty();
        if self.easel.has_models_of(&show) && (has_footage || self.frame.is_none()) {
            self.easel.update(&show).inspect_err(|_| _ = self.easel.update(&self.show))?;
        } else {
            self.easel = Easel::new(graphics, self.format, &show, self.frame.as_ref().filter(|_| has_footage))?;
        }
        self.frame.take_if(|_| !has_footage);
        frame.into_iter().for_each(|frame| self.show_frame(frame));
        let files = |show: &Show| show.scene.objects.iter().map(|object| object.file.clone()).collect::<Vec<_>>();
        let is_another = files(&show) != files(&self.show) || show.scene.camera != self.show.scene.camera;
        self.show = show;
        if is_another {
            self.begin();
        }
        Ok(())
    }

    /// Gives it the next frame of its footage.
    pub fn show_frame(&mut self, frame: Image) {
        self.easel.painter.show(&frame);
        (self.frame, self.has_new_frame) = (Some(frame), true);
    }

    /// What the last frame shows at a `point`, and the number of its object.
    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn pick(&self, point: [f32; 2]) -> Option<(impasto_render::Hit, usize)> {
        let hit = self.easel.painter.pick(point)?;
        let group = self.easel.models.iter().position(|(model, _)| *model == hit.model)?;
        Some((hit, *self.show.groups[group].objects.get(hit.copy)?))
    }

    /// Whether anything changes as time passes.
    pub fn can_play(&self) -> bool {
        self.easel.painter.is_animated() || self.show.path_duration().is_some()
    }

    /// Goes to a moment, and to where the path is then.
    pub(crate) fn seek(&mut self, time: Duration) {
        self.time = time;
        self.on_path = self.show.path(self.aspect).map(|path| path.at(time.as_secs_f64()));
        self.controls.go_to(self.on_path.unwrap_or(self.controls.camera));
    }

    /// Pauses, or plays on along the path.
    pub fn toggle(&mut self) {
        self.is_playing = !self.is_playing || (self.show.path_duration().is_some() && !self.is_on_path());
        if self.is_playing {
            self.seek(self.show.path_duration().filter(|end| self.time >= *end).map_or(self.time, |_| Duration::ZERO));
        }
    }

    fn is_on_path(&self) -> bool {
        self.on_path == Some(self.controls.camera)
    }

    /// Whether the next frame is at another time. A hand on the camera stops a path.
    pub fn is_running(&self) -> bool {
        self.is_playing && self.can_play() && (self.show.path_duration().is_none() || self.is_on_path())
    }

    /// Paints the frame that comes `elapsed` after the last. It is final if no other is due until something changes.
    pub fn paint(&mut self, target: &wgpu::Texture, elapsed: Duration) -> Result<Progress> {
        let aspect = f64::from(target.width()) / f64::from(target.height());
        if std::mem::replace(&mut self.aspect, aspect) != aspect {
            self.controls.move_home(home(&self.show, aspect));
        }
        self.controls.advance(elapsed, self.easel.painter.clearance());
        if self.is_running() {
            let time = if self.follows_footage { self.time } else { self.time + elapsed };
            let round = |end: Duration| Duration::from_secs_f64(time.as_secs_f64() % end.as_secs_f64());
            match self.show.path_duration() {
                Some(end) => self.seek(if self.follows_footage { time } else { round(end) }),
                None => self.time = time,
            }
        }
        let mut shot = self.show.shot(self.controls.camera, self.time);
        let (now, has_new_frame) = ((shot.camera, shot.time), std::mem::take(&mut self.has_new_frame));
        // A first frame is no move, and its time goes on compiling shaders.
        let has_changed = self.painted.replace(now).is_some_and(|before| before != now || has_new_frame);
        let has_moved = has_changed || self.is_running();
        (shot.elapsed, shot.resolution) = (Some(elapsed), self.pace.advance(elapsed, has_moved, target.height()));
        let progress = self.easel.painter.paint(&shot, target).with_context(|| self.show.model_files())?;
        let is_moving = self.controls.is_moving() || !self.pace.is_at_rest();
        Ok(if is_moving && progress == Progress::Final { Progress::Changing } else { progress })
    }
}
