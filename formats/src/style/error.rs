//! The error of reading or changing a style.

/// Why a style or a setting cannot be used. The caller knows the file's name, and adds it.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct StyleError {
    kind: StyleErrorKind,
    message: String,
}

/// The kinds of [`StyleError`], for a program that has a remedy of its own to offer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StyleErrorKind {
    /// A style's name resembles that of no built-in style. It may be a painter's, whose brushwork a PAM could give.
    UnknownStyle,
    /// Any other mistake, for which the message has the whole remedy.
    Invalid,
}

impl StyleError {
    pub(super) fn new(kind: StyleErrorKind, message: String) -> Self {
        Self { kind, message }
    }

    pub(super) fn invalid(message: String) -> Self {
        Self::new(StyleErrorKind::Invalid, message)
    }

    /// Starts the message with the number of the line that holds the mistake, if that is known.
    pub(super) fn on_line(self, line: Option<usize>) -> Self {
        match line {
            Some(line) => Self::new(self.kind, format!("line {line}: {}", self.message)),
            None => self,
        }
    }

    /// Which kind of mistake this is.
    pub fn kind(&self) -> StyleErrorKind {
        self.kind
    }
}
