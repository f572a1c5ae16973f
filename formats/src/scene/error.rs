//! The error of reading a scene.

/// Why a scene cannot be used. The caller knows the file's name, and adds it.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct SceneError {
    kind: SceneErrorKind,
    message: String,
}

/// The kinds of [`SceneError`], for a program that has a remedy of its own to offer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SceneErrorKind {
    /// The text is a valid style file.
    IsStyle,
    /// Any other mistake, for which the message has the whole remedy.
    Invalid,
}

impl SceneError {
    pub(super) fn style_in_place_of_scene() -> Self {
        let message = "this is a style, and not a scene; name a model, and give this as its style";
        Self { kind: SceneErrorKind::IsStyle, message: message.into() }
    }

    pub(super) fn invalid(message: String) -> Self {
        Self { kind: SceneErrorKind::Invalid, message }
    }

    /// Which kind of mistake this is.
    pub fn kind(&self) -> SceneErrorKind {
        self.kind
    }
}
