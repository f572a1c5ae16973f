//! Why nothing can be learned from a picture, and what to do about it.

/// The shortest side of a picture that can be learned from, in pixels.
pub const PAINTING_SIDE_MIN: u32 = 128;

/// Why nothing can be learned. The caller knows the file's name, and adds it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LearnError {
    /// The picture, of this width and height, is too small to hold a patch of strokes.
    #[error(
        "at {0} by {1} pixels it is too small to show brushwork; use a copy of at least {PAINTING_SIDE_MIN} each way"
    )]
    Tiny(u32, u32),
    /// The picture has no texture.
    #[error("the picture is flat or smooth, with no strokes to learn; use one in which the brushwork shows")]
    Flat,
    /// Too little of the picture is opaque.
    #[error("too little of the picture is opaque; use a copy without transparency")]
    Transparent,
    /// No scribble lies on brushwork.
    #[error("no scribble lies on visible brushwork; draw on textured passages, away from the picture's edge")]
    ScribblesMiss,
}
