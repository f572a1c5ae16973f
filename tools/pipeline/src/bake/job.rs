//! Runs one bake: claims its scratch folder, resumes it if it can, writes the asset, and clears up.

use std::path::Path;
use std::time::{Duration, Instant};

use impasto_bake::{Bake, BakeError, Report, Step};
use impasto_scene::{AtomicFile, CleanupGuard, OutputError, folder_of};

use super::model_files::ModelFiles;
use super::options::BakeOptions;
use super::scratch::{DiskNeed, check_disks, scratch_folder};
use crate::error::{Error, Result};
use crate::limits;
use crate::observer::{Notice, ProgressScope, Warning};
use crate::pipeline::Pipeline;
use crate::stamp::program_stamp;

/// An interrupt keeps the work of a bake that has run this long. Less is sooner done again than cleared away by hand.
const WORTH_KEEPING: Duration = Duration::from_secs(5);
/// A smaller scratch folder is not worth a notice.
const LARGE_SCRATCH_BYTES: u64 = 1_000_000_000;

/// Gets some tasks of a step done on other machines, given the scratch folder, or says why it could not.
pub type ClusterDelegate<'a> = &'a dyn Fn(&Path, Step, &[usize]) -> Result<(), String>;

pub struct BakeJob<'a> {
    pub pipeline: &'a Pipeline,
    pub options: &'a BakeOptions,
    /// The asset to write.
    pub output: &'a Path,
    pub delegate: Option<ClusterDelegate<'a>>,
}

/// Why a bake that had started did not finish.
enum Failure {
    Bake(BakeError),
    Output(OutputError),
}

impl Failure {
    fn is_resumable(&self) -> bool {
        match self {
            Self::Bake(error) => error.is_resumable(),
            Self::Output(_) => true,
        }
    }
}

impl BakeJob<'_> {
    /// Bakes `model`. After a failure, unfinished work is kept if running again can use it.
    pub fn run(&self, model: ModelFiles) -> Result<Report> {
        let observer = &self.pipeline.observer;
        limits::check("memory_bytes_max", self.pipeline.memory_bytes_max, limits::MEMORY_BYTES)?;
        let name = model.name.clone();
        if self.pipeline.memory_bytes_max.is_some() && model.has_mesh() {
            observer.warn(&[Warning::MemoryLimitOnMesh { name: name.clone() }]);
        }
        let folder = scratch_folder(self.output, self.pipeline.scratch_folder.as_deref())?;
        let mut bake = self.open(model, &folder)?;

        let guard = CleanupGuard::new(&folder);
        let is_worth_keeping_now = self.delegate.is_some() || bake.has_work();
        let delay = if is_worth_keeping_now { Duration::ZERO } else { WORTH_KEEPING };
        guard.keep_on_interrupt_from(Instant::now() + delay);

        let outcome = self.run_and_write(&mut bake, &folder);
        let can_resume = outcome.as_ref().is_err_and(Failure::is_resumable) && bake.has_work();
        if !can_resume {
            bake.clean();
        }
        guard.keep();
        let report = outcome.map_err(|failure| match failure {
            Failure::Bake(error) => self.name_error(error, &name),
            Failure::Output(error) => error.into(),
        })?;

        if report.is_from_depth_camera && self.options.up.is_none() {
            observer.warn(&[Warning::UpFromDepthCamera { name: name.clone() }]);
        }
        if report.is_stood_on_base {
            observer.warn(&[Warning::UpFromFlatBase { name }]);
        }
        Ok(report)
    }

    /// Claims the scratch `folder`, and checks that the disks have room.
    fn open(&self, model: ModelFiles, folder: &Path) -> Result<Bake> {
        let mut options = self.options.for_baker();
        options.memory = Some(self.pipeline.memory_budget());
        // Unfinished work is resumed only if it has the same stamp.
        let stamp = format!("{} {:?} {:?}", program_stamp(), model.dependencies, self.options.maps());
        let folder_existed = folder.exists();
        let bake =
            Bake::open(model.sources, &options, folder, &stamp).map_err(|error| self.name_error(error, &model.name))?;

        let needs = bake.needs();
        let for_scratch = DiskNeed { folder, bytes: needs.scratch };
        let for_asset = DiskNeed { folder: folder_of(self.output), bytes: needs.asset };
        if let Err(error) = check_disks(&for_scratch, &for_asset) {
            if !bake.has_work() {
                bake.clean();
            }
            return Err(error);
        }

        let observer = &self.pipeline.observer;
        if needs.scratch >= LARGE_SCRATCH_BYTES {
            observer.notify(&Notice::LargeScratch { folder: folder.to_owned(), bytes: needs.scratch });
        }
        if bake.has_work() {
            observer.notify(&Notice::ResumingBake { folder: folder.to_owned() });
        } else if folder_existed {
            observer.notify(&Notice::RestartingBake { folder: folder.to_owned() });
        }
        Ok(bake)
    }

    fn run_and_write(&self, bake: &mut Bake, folder: &Path) -> Result<Report, Failure> {
        let outcome = match self.delegate {
            // A cluster's driver shows the progress itself.
            Some(delegate) => bake.run(&(), Some(&|step, tasks| delegate(folder, step, tasks))),
            None => bake.run(&ProgressScope::new(&self.pipeline.observer), None),
        };
        outcome.map_err(Failure::Bake)?;
        let mut file = AtomicFile::create_exclusive(self.output).map_err(Failure::Output)?;
        let report = bake.write(&mut file.writer).map_err(Failure::Bake)?;
        file.commit().map_err(Failure::Output)?;
        Ok(report)
    }

    /// Puts the baker's error down to the file that it is about.
    fn name_error(&self, error: BakeError, model_name: &str) -> Error {
        match error {
            BakeError::Import(error) => Error::Import(error),
            BakeError::Delegate(cause) => Error::Cluster(cause),
            BakeError::Write(_) => Error::Bake { name: self.output.display().to_string(), source: error },
            _ => Error::Bake { name: model_name.to_owned(), source: error },
        }
    }
}
