//! Where the files of a scene come from.

use impasto_formats::asset::Asset;
use impasto_formats::pam::Pam;
use impasto_formats::scene::Object;

use crate::error::{Error, Result};

/// Opens the files that a scene names, and may bake or learn them first. Errors name the file.
///
/// A source that cannot wait, such as a browser's, returns [`Error::Pending`] until it has a file.
pub trait AssetSource {
    /// Reads all of a small file: a scene, a style, a PAM or a picture.
    fn bytes(&self, file: &str) -> Result<Vec<u8>>;

    /// Opens the asset of an object.
    fn asset(&self, object: &Object) -> Result<Asset>;

    /// Reads a painterly art map.
    fn pam(&self, file: &str) -> Result<Pam> {
        let bytes = self.bytes(file)?;
        Pam::decode(&bytes).map_err(|source| Error::Pam { file: file.into(), source })
    }
}
