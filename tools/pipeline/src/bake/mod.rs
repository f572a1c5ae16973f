//! Bakes files into an asset.

mod job;
mod model_files;
mod options;
mod scratch;
mod table;

use std::io::Write;
use std::path::{Path, PathBuf};

use impasto_bake::Report;
use impasto_import::Source;
use impasto_scene::AtomicFile;

use crate::error::{Error, Result};
use crate::file_kind::{check_replaceable, is_asset};
use crate::observer::ProgressScope;
use crate::pipeline::Pipeline;

pub use job::{BakeJob, ClusterDelegate};
pub use model_files::ModelFiles;
pub use options::BakeOptions;

impl Pipeline {
    /// Bakes meshes, scans or one picture into the asset `output`, as `impasto bake` does.
    ///
    /// The asset appears whole or not at all, and replaces no file that is not an asset. A bake that fails for a
    /// [transient](Error::is_transient) cause, such as a full disk, keeps its scratch folder, and the same call later goes on from there.
    pub fn bake(&self, inputs: &[impl AsRef<Path>], output: impl AsRef<Path>, options: &BakeOptions) -> Result<Report> {
        let inputs: Vec<PathBuf> = inputs.iter().map(|input| input.as_ref().to_owned()).collect();
        self.bake_with_delegate(&inputs, output.as_ref(), options, None)
    }

    /// Like [`Self::bake`]. A `delegate` gets the parallel tasks done on other machines.
    #[doc(hidden)]
    pub fn bake_with_delegate(
        &self,
        inputs: &[PathBuf],
        output: &Path,
        options: &BakeOptions,
        delegate: Option<ClusterDelegate>,
    ) -> Result<Report> {
        options.check()?;
        if inputs.is_empty() {
            return Err(Error::InvalidOption { option: "inputs", remedy: "name at least one file".into() });
        }
        // Opening the output and dropping it finds a fault before the long work.
        let named_files: Vec<PathBuf> = inputs.iter().chain(options.map_files()).cloned().collect();
        drop(AtomicFile::create_apart_from(output, &named_files)?);
        check_replaceable(output, is_asset, "an asset")?;

        let model = ModelFiles::open(inputs, options, &[output.to_owned()], &*self.observer)?;
        BakeJob { pipeline: self, options, output, delegate }.run(model)
    }

    /// Bakes a model that is already in memory, with the default options. Errors call the model `name`.
    #[doc(hidden)]
    pub fn bake_source(&self, source: Source, name: &str, output: &mut dyn Write) -> Result<Report> {
        let progress = ProgressScope::new(&self.observer);
        impasto_bake::bake(vec![source], &impasto_bake::Options::default(), &progress, output)
            .map_err(|source| Error::Bake { name: name.to_owned(), source })
    }
}
