//! Opens any model as an asset, and any painting as a PAM, converting it through the cache if need be.

use std::fs::File;
use std::path::{Path, PathBuf};

use impasto_formats::asset::Asset;
use impasto_formats::pam::Pam;
use impasto_import::read_picture;
use impasto_scene::AtomicFile;

use crate::bake::{BakeJob, BakeOptions, ModelFiles};
use crate::cache::{Cache, Provenance, Request};
use crate::error::{Error, Result};
use crate::file_kind::{is_asset, is_pam};
use crate::learn::LearnOptions;
use crate::pipeline::Pipeline;
use crate::stamp::StampedFile;

/// The cache learns with the default options alone, so all its PAMs have this fingerprint.
const PAM_FINGERPRINT: &str = "learned";

/// An asset, with a second handle on its file. The handle stays good if the cache removes the entry.
pub struct AssetFile {
    pub asset: Asset,
    pub file: File,
}

impl AssetFile {
    fn open(path: &Path) -> Result<Self> {
        let asset = impasto_scene::open_asset(path)?;
        let file = File::open(path).map_err(Error::unreadable(path))?;
        Ok(Self { asset, file })
    }
}

impl Pipeline {
    /// Opens an asset, or the one that is baked from a mesh, a scan or a picture. The bake is cached.
    ///
    /// The result can be given to a painter of `impasto-render`.
    pub fn open_asset(&self, input: impl AsRef<Path>, options: &BakeOptions) -> Result<Asset> {
        options.check()?;
        Ok(self.open_asset_file(input.as_ref(), options, &[])?.asset)
    }

    /// Opens a PAM, or the one that is learned from a painting with the default options. The learning is cached.
    pub fn open_pam(&self, input: impl AsRef<Path>) -> Result<Pam> {
        let input = input.as_ref();
        let open = |path: &Path| Ok(impasto_scene::open_pam(path)?);
        if is_pam(input) {
            return open(input);
        }
        let learn = |entry_path: &Path| {
            let absolute = std::path::absolute(input).map_err(Error::unreadable(input))?;
            let files = vec![StampedFile::new(&absolute)];
            let learned = self.learn_picture(&read_picture(input)?, input, &LearnOptions::default())?;
            AtomicFile::create_exclusive(entry_path)?.commit_with(&learned.pam.encode())?;
            Ok(Provenance { files, warnings: Vec::new() })
        };
        let request = Request { input, fingerprint: PAM_FINGERPRINT, extension: "pam", outputs: &[] };
        self.cache().open_or_make(&request, open, learn)
    }

    /// Like [`Self::open_asset`]. It is an error if the model depends on any of `outputs`.
    pub(crate) fn open_asset_file(
        &self,
        input: &Path,
        options: &BakeOptions,
        outputs: &[PathBuf],
    ) -> Result<AssetFile> {
        if is_pam(input) {
            return Err(Error::PamAsModel { file: input.to_owned() });
        }
        if is_asset(input) {
            if options.differ_from_defaults() {
                return Err(Error::AlreadyBaked { file: input.to_owned() });
            }
            return AssetFile::open(input);
        }
        let bake = |entry_path: &Path| {
            let model = ModelFiles::open(&[input.to_owned()], options, outputs, &*self.observer)?;
            let provenance = Provenance { files: model.dependencies.clone(), warnings: model.warnings.clone() };
            BakeJob { pipeline: self, options, output: entry_path, delegate: None }.run(model)?;
            Ok(provenance)
        };
        let request = Request { input, fingerprint: &options.fingerprint(), extension: "impasto", outputs };
        self.cache().open_or_make(&request, AssetFile::open, bake)
    }

    fn cache(&self) -> Cache<'_> {
        Cache { folder: self.cache_folder.as_deref(), bytes_max: self.cache_bytes_max, observer: &*self.observer }
    }
}
