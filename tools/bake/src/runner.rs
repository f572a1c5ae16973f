//! Runs the steps of a bake in order. Each step is either one short serial job, or many independent tasks.

use std::io::Write;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use impasto_import::{Mesh, Source};
use impasto_segment::Progress;

use crate::disk::Scratch;
use crate::error::BakeError;
use crate::job::{self, JobSpec, Needs, Step};
use crate::options::Options;
use crate::report::Report;
use crate::stages::records::{PLAN_FILE, SPEC_FILE, STITCH_FILE, TOP_FILE};
use crate::stages::{Context, pages, plan, split, stitch, survey, top};

/// Gets some tasks of a step done elsewhere, through [`run_task`], or says why it could not.
pub type Delegate<'a> = &'a dyn Fn(Step, &[usize]) -> Result<(), String>;

/// Does one task of the bake that keeps its work in `folder`, unless the task is done already.
pub fn run_task(folder: &Path, step: Step, task: usize) -> Result<(), BakeError> {
    let foreign = || BakeError::Foreign(folder.to_owned());
    let scratch = Scratch::attach(folder);
    let spec: JobSpec = scratch.load(SPEC_FILE).map_err(|_| foreign())?;
    let context = Context::new(spec, scratch);
    if !context.spec.is_of_this_version() || task >= context.task_count(step)? {
        return Err(foreign());
    }
    if context.is_done(step, task) {
        return Ok(());
    }
    execute_task(&context, step, task)
}

fn execute_task(context: &Context, step: Step, task: usize) -> Result<(), BakeError> {
    match step {
        Step::Split => split::run(context, task),
        Step::Survey => survey::run(context, task),
        Step::Pages => pages::run(context, task),
    }
}

/// A bake that can be stopped at any moment, and taken up again from its scratch folder.
pub struct Bake {
    context: Context,
    /// The mesh that is still to be resampled, if the sources were meshes.
    mesh: Option<Mesh>,
    memory: u64,
    parallel_tasks_max: usize,
}

impl Bake {
    /// Claims `folder`, and keeps what it holds if that came from the same sources, options and
    /// `stamp`. The stamp must change whenever the sources' files do.
    pub fn open(sources: Vec<Source>, options: &Options, folder: &Path, stamp: &str) -> Result<Self, BakeError> {
        let memory = options.memory.unwrap_or(u64::MAX);
        let (spec, mesh) = JobSpec::new(sources, options, stamp)?;
        let parallel_tasks_max = job::parallel_tasks_max(&spec, memory)?;
        let scratch = Scratch::claim(folder, SPEC_FILE, &spec)?;
        Ok(Self { context: Context::new(spec, scratch), mesh, memory, parallel_tasks_max })
    }

    /// About how much more disk the bake will take, at most.
    pub fn needs(&self) -> Needs {
        let mut needs = Needs::from_start(&self.context.spec);
        let are_pages_done = self.context.pending_tasks(Step::Pages).is_ok_and(|tasks| tasks.is_empty());
        if are_pages_done {
            needs.scratch = 0;
        } else {
            needs.scratch = needs.scratch.saturating_sub(self.context.scratch.total_bytes());
        }
        needs
    }

    /// Whether the scratch folder holds any finished work.
    pub fn has_work(&self) -> bool {
        (0..self.context.spec.piece_count()).any(|piece| self.context.is_done(Step::Split, piece))
    }

    /// Does all that is not yet done. Tasks run on rayon's threads, unless there is a `delegate`.
    pub fn run(&mut self, progress: &dyn Progress, delegate: Option<Delegate>) -> Result<(), BakeError> {
        if let Some(mesh) = &self.mesh
            && !self.context.scratch.has(PLAN_FILE)
        {
            split::run_on_mesh(&self.context, mesh, progress)?;
        }
        // The mesh is freed only once its samples are stored, so that a run which failed can be tried again.
        self.mesh = None;

        self.run_tasks("reading", Step::Split, progress, delegate)?;
        self.run_serial("planning", PLAN_FILE, plan::run, progress)?;
        self.run_tasks("surveying", Step::Survey, progress, delegate)?;
        self.run_serial("stitching", STITCH_FILE, stitch::run, progress)?;
        self.run_tasks("baking", Step::Pages, progress, delegate)?;
        self.run_serial("joining", TOP_FILE, top::run, progress)
    }

    /// Writes the asset, once [`Self::run`] has succeeded.
    pub fn write(&self, out: &mut dyn Write) -> Result<Report, BakeError> {
        top::write(&self.context, out)
    }

    /// Removes the scratch folder.
    pub fn clean(mut self) {
        self.context.scratch.remove_folder();
    }

    /// Runs a serial step, unless its `output_file` is there already. `label` names the step to the user.
    fn run_serial(
        &self,
        label: &'static str,
        output_file: &str,
        run: fn(&Context, u64) -> Result<(), BakeError>,
        progress: &dyn Progress,
    ) -> Result<(), BakeError> {
        progress.begin(label, 0);
        if self.context.scratch.has(output_file) {
            return Ok(());
        }
        run(&self.context, self.memory)
    }

    /// Gets the pending tasks of `step` done. `label` names the step to the user.
    fn run_tasks(
        &self,
        label: &'static str,
        step: Step,
        progress: &dyn Progress,
        delegate: Option<Delegate>,
    ) -> Result<(), BakeError> {
        let pending = self.context.pending_tasks(step)?;
        if let Some(delegate) = delegate {
            progress.begin(label, 0);
            if pending.is_empty() {
                return Ok(());
            }
            return delegate(step, &pending).map_err(BakeError::Delegate);
        }
        let task_count = self.context.task_count(step)?;
        progress.begin(label, task_count as u64);
        progress.advance((task_count - pending.len()) as u64);
        self.run_on_threads(step, &pending, progress)
    }

    fn run_on_threads(&self, step: Step, tasks: &[usize], progress: &dyn Progress) -> Result<(), BakeError> {
        // Only so many threads take tasks, which bounds memory. The others help with those tasks' parallel loops.
        let worker_count = self.parallel_tasks_max.min(rayon::current_num_threads());
        let next_turn = AtomicUsize::new(0);
        let first_error = OnceLock::new();
        rayon::broadcast(|thread| {
            if thread.index() >= worker_count {
                return;
            }
            while first_error.get().is_none() {
                let turn = next_turn.fetch_add(1, Ordering::Relaxed);
                let Some(&task) = tasks.get(turn) else { break };
                if step == Step::Pages
                    && let Some(&later_task) = tasks.get(turn + worker_count)
                {
                    pages::read_ahead(&self.context, later_task);
                }
                match execute_task(&self.context, step, task) {
                    Ok(()) => progress.advance(1),
                    Err(error) => _ = first_error.set(error),
                }
            }
        });
        match first_error.into_inner() {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }
}
