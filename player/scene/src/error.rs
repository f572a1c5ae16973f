//! The errors of loading and painting a scene.

use std::error::Error as StdError;
use std::io;

use impasto_formats::asset::AssetError;
use impasto_formats::pam::PamError;
use impasto_formats::scene::SceneError;
use impasto_formats::style::StyleError;
use impasto_render::StyleMismatch;

/// The result of loading or painting a scene.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a scene cannot be loaded or painted.
///
/// A message is complete: it names the file, the cause and a remedy. Each `file` is a path or a URL, and each `source`
/// is the typed cause, which the message already quotes.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are described once, above")]
pub enum Error {
    /// A source that cannot wait does not have a file yet. The caller should ask again later.
    #[error("a file has not arrived yet")]
    Pending,

    /// A local file cannot be opened or read.
    #[error("{file}: cannot be read: {source}; check the name and your permissions")]
    Unreadable { file: String, source: io::Error },
    /// A URL cannot be fetched.
    #[error("{file}: cannot be fetched ({source}); check the address and your connection")]
    Unfetchable { file: String, source: io::Error },
    /// A folder was named where a file is needed.
    #[error("{file}: this is a folder; name a file")]
    IsFolder { file: String },
    /// A file that is read whole is implausibly large.
    #[error("{file}: it is too large to be a style, a PAM or a picture; check the name")]
    TooLarge { file: String },

    /// An asset, or one of its pages, cannot be read.
    #[error("{file}: {source}")]
    Asset { file: String, source: AssetError },
    /// A painterly art map cannot be decoded.
    #[error("{file}: {source}")]
    Pam { file: String, source: PamError },
    /// A scene file has a mistake.
    #[error("{file}: {source}")]
    Scene { file: String, source: SceneError },
    /// A picture cannot be decoded.
    #[error("{file}: it cannot be read as a picture ({source}); save it again as PNG")]
    Picture { file: String, source: image::ImageError },
    /// A picture has a width or a height of zero.
    #[error("{file}: it has no pixels; save it again as PNG")]
    EmptyPicture { file: String },
    /// A video was given to a source that has no video decoder.
    #[error("{file}: a video cannot be played from here; {remedy}")]
    VideoUnsupported { file: String, remedy: &'static str },

    /// A style file has a mistake, or no built-in style has this name.
    #[error("{file}: {source}")]
    Style { file: String, source: StyleError },
    /// A style file holds nothing.
    #[error("{file}: the file is empty; `impasto styles oil` prints a style to start from")]
    EmptyStyle { file: String },
    /// A painting or a PAM was named as a style.
    #[error("{file}: this is no style; give a painting or a PAM as the `pam`")]
    NotAStyle { file: String },
    /// A `KEY=VALUE` in a `set` list cannot be applied to its style.
    #[error("{source}")]
    Setting { source: StyleError },
    /// A look does not suit the model or the footage in `file`.
    #[error("{file}: {source}")]
    Mismatch { file: String, source: StyleMismatch },
    /// A look does not suit the backdrop.
    #[error("{source}")]
    BackdropMismatch { source: StyleMismatch },
    /// The style of a scene of footage alone names a `part`.
    #[error("{file}: it has no part `{part}`; footage has none")]
    PartOfFootage { file: String, part: String },

    /// A clip was asked of a model that has none.
    #[error("{file}: it has no animations; leave out its `clip`")]
    NoClips { file: String },
    /// A model has no clip by the name or the number that was `wanted`.
    #[error("{file}: it has no clip `{wanted}`; use none, or one of {choices}")]
    UnknownClip { file: String, wanted: String, choices: String },
    /// The scene's `view` is not one of the renderer's.
    #[error("there is no view `{name}`; choose from {choices}")]
    UnknownView { name: String, choices: String },
    /// The scene's `background` is not a colour.
    #[error("`background` is a colour or none, and `footage` a file: {cause}")]
    Background { cause: String },

    /// An error of the caller's own [`AssetSource`](crate::AssetSource), such as a failed bake.
    #[error("{0}")]
    Other(#[source] Box<dyn StdError + Send + Sync>),
}

impl Error {
    /// Wraps an error of the caller's own [`AssetSource`](crate::AssetSource).
    pub fn other(error: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        Self::Other(error.into())
    }

    /// Whether nothing is wrong but that a file has not arrived yet.
    ///
    /// The byte source of an asset can return only I/O errors, and says the same with [`io::ErrorKind::WouldBlock`].
    pub fn is_pending(&self) -> bool {
        let would_block = |error: &io::Error| error.kind() == io::ErrorKind::WouldBlock;
        matches!(self, Self::Pending) || error_chain(self).any(|cause| cause.downcast_ref().is_some_and(would_block))
    }
}

/// An error, followed by its source, the source of that, and so on.
pub fn error_chain<'a>(error: &'a (dyn StdError + 'static)) -> impl Iterator<Item = &'a (dyn StdError + 'static)> {
    std::iter::successors(Some(error), |&error| error.source())
}

/// An error and its causes as one line. A cause that the line already quotes is not repeated.
pub fn describe(error: &(dyn StdError + 'static)) -> String {
    let mut message = error.to_string();
    for cause in error_chain(error).skip(1) {
        let cause = cause.to_string();
        if !message.contains(&cause) {
            message = format!("{message}: {cause}");
        }
    }
    message
}

#[cfg(test)]
mod tests {
    use super::*;

    fn asset_error(kind: io::ErrorKind) -> Error {
        Error::Asset { file: "a.impasto".into(), source: AssetError::Io(kind.into()) }
    }

    #[test]
    fn only_a_read_that_would_block_is_pending() {
        assert!(Error::Pending.is_pending());
        assert!(asset_error(io::ErrorKind::WouldBlock).is_pending());
        assert!(!asset_error(io::ErrorKind::NotFound).is_pending());
    }

    #[test]
    fn a_quoted_cause_is_described_once() {
        let error = asset_error(io::ErrorKind::NotFound);
        assert_eq!(error_chain(&error).count(), 3);
        assert_eq!(describe(&error), error.to_string());
    }
}
