//! A folder with small inputs, and a pipeline that records what it reports.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use impasto_pipeline::image::{Rgba, RgbaImage};
use impasto_pipeline::{BakeOptions, Input, InputOptions, Observer, Pipeline, Warning};
use tempfile::TempDir;

/// A red octahedron that is stretched along X, so that it looks different when it turns.
pub const OCTAHEDRON: &str = "\
v 2 0 0 1 0 0\nv -2 0 0 1 0 0\nv 0 1 0 1 0 0\nv 0 -1 0 1 0 0\nv 0 0 1 1 0 0\nv 0 0 -1 1 0 0\n\
f 1 3 5\nf 3 2 5\nf 2 4 5\nf 4 1 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6\n";
/// Few enough that a bake takes a moment.
pub const POINTS: u32 = 2000;
pub const PICTURE_SIZE: [u32; 2] = [64, 48];

#[derive(Clone, Debug)]
pub enum Event {
    Begin { stage: &'static str, steps: u64 },
    Advance(u64),
    End,
    Warning(Warning),
}

#[derive(Default)]
struct Recorder(Mutex<Vec<Event>>);

impl Recorder {
    fn record(&self, event: Event) {
        self.0.lock().unwrap().push(event);
    }
}

impl Observer for Recorder {
    fn begin(&self, stage: &'static str, steps: u64) {
        self.record(Event::Begin { stage, steps });
    }

    fn advance(&self, steps: u64) {
        self.record(Event::Advance(steps));
    }

    fn end(&self) {
        self.record(Event::End);
    }

    fn warn(&self, warnings: &[Warning]) {
        for warning in warnings {
            self.record(Event::Warning(warning.clone()));
        }
    }
}

pub struct Fixture {
    /// Its cache is in the fixture's folder.
    pub pipeline: Pipeline,
    recorder: Arc<Recorder>,
    folder: TempDir,
}

impl Fixture {
    pub fn new() -> Self {
        let folder = TempDir::new().unwrap();
        let recorder = Arc::new(Recorder::default());
        let mut pipeline = Pipeline::default();
        pipeline.observer = recorder.clone();
        pipeline.cache_folder = Some(folder.path().join("cache"));
        pipeline.cache_bytes_max = Some(u64::MAX);
        Self { pipeline, recorder, folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::write(&path, contents).unwrap();
        path
    }

    pub fn write_model(&self) -> PathBuf {
        self.write("model.obj", OCTAHEDRON)
    }

    /// Writes a picture of one `color`.
    pub fn write_photo(&self, name: &str, [red, green, blue]: [u8; 3]) -> PathBuf {
        let path = self.path(name);
        let [width, height] = PICTURE_SIZE;
        RgbaImage::from_pixel(width, height, Rgba([red, green, blue, 255])).save(&path).unwrap();
        path
    }

    /// The octahedron, set up for a quick bake and a small picture.
    pub fn model_input(&self) -> Input {
        let mut options = InputOptions::default();
        options.bake = quick_bake();
        let mut input = Input::open_with(self.write_model(), &options).unwrap();
        input.scene.size = Some(PICTURE_SIZE);
        input
    }

    /// What the pipeline has reported since the last call.
    pub fn take_events(&self) -> Vec<Event> {
        std::mem::take(&mut self.recorder.0.lock().unwrap())
    }

    /// The warnings among [`Self::take_events`].
    pub fn take_warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for event in self.take_events() {
            if let Event::Warning(warning) = event {
                warnings.push(warning);
            }
        }
        warnings
    }

    /// Whether any stage began among [`Self::take_events`], which tells work from a use of the cache.
    pub fn has_worked(&self) -> bool {
        self.take_events().iter().any(|event| matches!(event, Event::Begin { .. }))
    }

    /// The sorted names of the files in one of the fixture's folders.
    pub fn file_names_in(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

pub fn quick_bake() -> BakeOptions {
    let mut options = BakeOptions::default();
    options.points = Some(POINTS);
    options
}
