//! A bake as a list of steps, each of which is either one short serial job or many independent tasks.

mod budget;
mod order;

use std::io::Write;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use impasto_import::{Mesh, Source};

use crate::disk::Scratch;
use crate::stages::{Context, leaves, plan, split, stitch, survey, top};
use crate::{BakeError, Options, Progress, Report};

pub use budget::{MEMORY_MIN, Needs, require};
pub use order::Order;

const ORDER: &str = "order";

/// A step that is made of independent tasks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Reads and sorts one piece of an input.
    Split,
    /// Finds the openness, features and regions of one tile.
    Survey,
    /// Makes the spheres and the pages of one tile.
    Pages,
}

impl Step {
    /// Every step, in order.
    pub const ALL: &[Self] = &[Self::Split, Self::Survey, Self::Pages];

    /// Its name in file names and on command lines.
    pub fn name(self) -> &'static str {
        match self {
            Self::Split => "split",
            Self::Survey => "survey",
            Self::Pages => "pages",
        }
    }

    /// The record that a task writes last.
    pub(crate) fn record(self, task: usize) -> String {
        format!("{}-{task}.done", self.name())
    }

    fn run(self, context: &Context, task: usize) -> Result<(), BakeError> {
        match self {
            Self::Split => split::run(context, task),
            Self::Survey => survey::run(context, task),
            Self::Pages => leaves::run(context, task),
        }
    }
}

/// Gets some tasks of a step done elsewhere, through [`run_task`], or says why it could not.
pub type Delegate<'a> = &'a dyn Fn(Step, &[usize]) -> Result<(), String>;

/// Does one task of the bake that keeps its work in `folder`, unless it is done.
pub fn run_task(folder: &Path, step: Step, task: usize) -> Result<(), BakeError> {
    let scratch = Scratch::join(folder);
    let context = Context::new(scratch.load(ORDER).map_err(|_| BakeError::Foreign(folder.to_owned()))?, scratch);
    if !context.order.is_of_this_version() || task >= context.tasks(step)? {
        return Err(BakeError::Foreign(folder.to_owned()));
    }
    if context.scratch.has(&step.record(task)) { Ok(()) } else { step.run(&context, task) }
}

/// A bake that can be stopped at any moment, and taken up again from its scratch folder.
pub struct Bake {
    context: Context,
    mesh: Option<Mesh>,
    memory: u64,
    tasks_at_once: usize,
}

impl Bake {
    /// Claims `folder`, and keeps what it holds if that came from the same sources, options and
    /// `stamp`. The stamp must change whenever the sources' files do.
    pub fn open(sources: Vec<Source>, options: &Options, folder: &Path, stamp: &str) -> Result<Self, BakeError> {
        let memory = options.memory.unwrap_or(u64::MAX);
        let (order, mesh) = Order::new(sources, options, stamp)?;
        let tasks_at_once = budget::tasks_at_once(&order, memory)?;
        let scratch = Scratch::claim(folder, ORDER, &order)?;
        Ok(Self { context: Context::new(order, scratch), mesh, memory, tasks_at_once })
    }

    /// About how much more disk it will take, at most.
    pub fn needs(&self) -> Needs {
        let Context { order, scratch, .. } = &self.context;
        let is_baked = self
            .context
            .tasks(Step::Pages)
            .is_ok_and(|tasks| (0..tasks).all(|task| scratch.has(&Step::Pages.record(task))));
        Needs::of(order, if is_baked { u64::MAX } else { scratch.size() })
    }

    /// Whether its folder holds any finished work.
    pub fn has_work(&self) -> bool {
        (0..self.context.order.pieces()).any(|piece| self.context.scratch.has(&Step::Split.record(piece)))
    }

    /// Does all that is not yet done. Tasks run on rayon's threads, unless there is a `delegate`.
    pub fn run(&mut self, progress: &dyn Progress, delegate: Option<Delegate>) -> Result<(), BakeError> {
        let context = &self.context;
        if let Some(mesh) = self.mesh.as_ref().filter(|_| !context.scratch.has(plan::RECORD)) {
            split::run_on_mesh(context, mesh, progress)?;
        }
        // The mesh is freed only once its samples are stored, so that a run which failed can be tried again.
        self.mesh = None;
        let serial = |stage, record, run: fn(&Context, u64) -> Result<(), BakeError>| {
            progress.begin(stage, 0);
            if context.scratch.has(record) { Ok(()) } else { run(context, self.memory) }
        };
        self.share_out("reading", Step::Split, progress, delegate)?;
        serial("planning", plan::RECORD, plan::run)?;
        self.share_out("surveying", Step::Survey, progress, delegate)?;
        serial("stitching", stitch::RECORD, stitch::run)?;
        self.share_out("baking", Step::Pages, progress, delegate)?;
        serial("joining", top::RECORD, top::run)
    }

    /// Writes the asset, once [`Self::run`] has succeeded.
    pub fn write(&self, out: &mut dyn Write) -> Result<Report, BakeError> {
        top::write(&self.context, out)
    }

    /// Removes the scratch folder.
    pub fn clean(mut self) {
        self.context.scratch.remove();
    }

    fn share_out(
        &self,
        stage: &'static str,
        step: Step,
        progress: &dyn Progress,
        delegate: Option<Delegate>,
    ) -> Result<(), BakeError> {
        let (context, count) = (&self.context, self.context.tasks(step)?);
        let tasks: Vec<usize> = (0..count).filter(|&task| !context.scratch.has(&step.record(task))).collect();
        if let Some(delegate) = delegate {
            progress.begin(stage, 0);
            return if tasks.is_empty() { Ok(()) } else { delegate(step, &tasks).map_err(BakeError::Delegate) };
        }
        progress.begin(stage, count as u64);
        progress.advance((count - tasks.len()) as u64);
        // Only so many threads take tasks, which bounds memory. The others help with those tasks' loops.
        let lanes = self.tasks_at_once.min(rayon::current_num_threads());
        let (next, failure) = (AtomicUsize::new(0), OnceLock::new());
        rayon::broadcast(|thread| {
            while thread.index() < lanes && failure.get().is_none() {
                let turn = next.fetch_add(1, Ordering::Relaxed);
                let Some(&task) = tasks.get(turn) else { break };
                if let Some(&later) = tasks.get(turn + lanes).filter(|_| step == Step::Pages) {
                    leaves::read_ahead(context, later);
                }
                match step.run(context, task) {
                    Ok(()) => progress.advance(1),
                    Err(error) => _ = failure.set(error),
                }
            }
        });
        failure.into_inner().map_or(Ok(()), Err)
    }
}
