//! What every step has at hand: the job, the scratch folder, and the outputs of the steps before it.

use std::sync::OnceLock;

use serde::de::DeserializeOwned;

use crate::disk::Scratch;
use crate::error::BakeError;
use crate::job::{JobSpec, Step};
use crate::stages::records::{PLAN_FILE, Plan, STITCH_FILE, StitchOutput};

pub struct Context {
    pub spec: JobSpec,
    pub scratch: Scratch,
    /// These two are loaded when they are first needed, and then shared by all the tasks of this process.
    plan: OnceLock<Plan>,
    stitch_output: OnceLock<StitchOutput>,
}

impl Context {
    pub fn new(spec: JobSpec, scratch: Scratch) -> Self {
        Self { spec, scratch, plan: OnceLock::new(), stitch_output: OnceLock::new() }
    }

    pub fn task_count(&self, step: Step) -> Result<usize, BakeError> {
        Ok(match step {
            Step::Split => self.spec.piece_count(),
            Step::Survey => self.plan()?.survey_tiles.len(),
            Step::Pages => self.plan()?.tiles.len(),
        })
    }

    pub fn is_done(&self, step: Step, task: usize) -> bool {
        self.scratch.has(&step.output_file(task))
    }

    pub fn pending_tasks(&self, step: Step) -> Result<Vec<usize>, BakeError> {
        let tasks = 0..self.task_count(step)?;
        Ok(tasks.filter(|&task| !self.is_done(step, task)).collect())
    }

    /// The output of each task of `step`.
    pub fn load_outputs<T: DeserializeOwned>(&self, step: Step) -> Result<Vec<T>, BakeError> {
        (0..self.task_count(step)?).map(|task| self.scratch.load(&step.output_file(task))).collect()
    }

    /// The size on disk of the outputs of all the tasks of `step`.
    pub fn output_bytes(&self, step: Step) -> Result<u64, BakeError> {
        (0..self.task_count(step)?).map(|task| self.scratch.file_bytes(&step.output_file(task))).sum()
    }

    pub fn plan(&self) -> Result<&Plan, BakeError> {
        self.load_once(&self.plan, PLAN_FILE)
    }

    pub fn stitch_output(&self) -> Result<&StitchOutput, BakeError> {
        self.load_once(&self.stitch_output, STITCH_FILE)
    }

    fn load_once<'a, T: DeserializeOwned>(&self, cache: &'a OnceLock<T>, file: &str) -> Result<&'a T, BakeError> {
        if let Some(record) = cache.get() {
            return Ok(record);
        }
        let record = self.scratch.load(file)?;
        Ok(cache.get_or_init(|| record))
    }
}
