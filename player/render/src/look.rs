//! A style with its files loaded.

use std::sync::Arc;

use impasto_formats::pam::Pam;
use impasto_formats::style::{Mark, Style};

use crate::error::StyleMismatch;
use crate::image::Image;

/// A style, with the files that it names. A clone shares those files.
///
/// Make one [`From`] its style, and then give it any files.
#[doc(alias = "LoadedStyle")]
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Look {
    /// The style.
    pub style: Style,
    /// One for each of the style's `pam_files`.
    pub pams: Vec<Arc<Pam>>,
    /// One for each of the style's `image_files`.
    pub images: Vec<Arc<Image>>,
}

impl From<Style> for Look {
    fn from(style: Style) -> Self {
        Self { style, pams: Vec::new(), images: Vec::new() }
    }
}

/// Files are equal only if they are shared, since comparing their contents would be slow.
impl PartialEq for Look {
    fn eq(&self, other: &Self) -> bool {
        self.style == other.style && self.shares_files_with(other)
    }
}

impl Look {
    /// The image that the style calls `file`.
    pub(crate) fn image(&self, file: &str) -> Option<&Image> {
        let index = self.style.image_files().iter().position(|name| *name == file)?;
        self.images.get(index).map(Arc::as_ref)
    }

    pub(crate) fn shares_files_with(&self, other: &Self) -> bool {
        let shares_pams = self.pams.iter().map(Arc::as_ptr).eq(other.pams.iter().map(Arc::as_ptr));
        let shares_images = self.images.iter().map(Arc::as_ptr).eq(other.images.iter().map(Arc::as_ptr));
        shares_pams && shares_images
    }

    /// Checks that the style is valid, and that all its files are here.
    pub(crate) fn check(&self) -> Result<(), StyleMismatch> {
        let style = &self.style;
        let needs_pam = !style.parts.is_empty() || style.layers.iter().any(|layer| layer.mark == Mark::Pam);
        if needs_pam && style.pam.file.is_empty() {
            return Err(StyleMismatch::NoPam);
        }
        if self.pams.len() != style.pam_files().len() || self.images.len() != style.image_files().len() {
            return Err(StyleMismatch::Unloaded);
        }
        Ok(style.validate()?)
    }
}
