//! The three kinds of thing that get strokes.

use impasto_formats::style::Support;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DrawableKind {
    Model,
    Backdrop,
    Footage,
}

impl DrawableKind {
    /// Whether a layer that a style puts `on` that support paints this kind of drawable.
    pub fn takes_layers_on(self, on: Support) -> bool {
        match self {
            Self::Model => on == Support::Subject,
            Self::Backdrop => on == Support::Backdrop,
            Self::Footage => on == Support::Subject || on == Support::Footage,
        }
    }
}
