//! What the caller asks of one frame.

use std::time::Duration;

use impasto_formats::style::Color;

use crate::camera::Camera;

/// One frame to paint.
#[doc(alias = "FrameParams")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shot {
    /// Where the frame is seen from.
    pub camera: Camera,
    /// The painting, or one of the things that it is made from.
    pub view: View,
    /// What lies behind the model.
    pub background: Background,
    /// The time since the last frame. With a time, the frame paints the pages that have arrived, and fades them in.
    /// With `None`, the frame waits for every page that it needs, and is repeatable except for particles.
    pub elapsed: Option<Duration>,
    /// The time since the start, by which a clip plays, and strokes flow, twinkle and fade.
    pub time: Duration,
    /// The share of the target's rows and columns that are painted, and then upscaled to fill it. A frame under 1 is
    /// quicker and softer, but has the same strokes. Only [`Painter::paint`](crate::Painter::paint) uses it.
    pub resolution: f32,
}

impl Shot {
    /// The finished painting, from `camera`.
    pub fn new(camera: Camera) -> Self {
        Self {
            camera,
            view: View::Painting,
            background: Background::Painted,
            elapsed: None,
            time: Duration::ZERO,
            resolution: 1.0,
        }
    }
}

/// What a frame shows.
#[doc(alias = "DebugView")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// The painting.
    Painting,
    /// Normals: red to the right, green upwards and blue towards the camera.
    Normals,
    /// Curvature, from blue where flat to red.
    Curvature,
    /// The field that strokes follow.
    Direction,
    /// The J map, from blue inside regions to red where they meet.
    J,
    /// A colour for each region.
    Regions,
    /// A hue for each level of detail, and a shade for each node.
    Levels,
    /// Orange where importance was painted.
    Importance,
}

impl View {
    /// Every view, with its name on the command line.
    #[doc(hidden)]
    pub const ALL: &[(&str, Self)] = &[
        ("painting", Self::Painting),
        ("normals", Self::Normals),
        ("curvature", Self::Curvature),
        ("direction", Self::Direction),
        ("j", Self::J),
        ("regions", Self::Regions),
        ("levels", Self::Levels),
        ("importance", Self::Importance),
    ];
}

/// What lies behind the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Background {
    /// The style's backdrop, or the footage that the painter was shown.
    Painted,
    /// One flat colour.
    Flat(Color),
    /// Nothing. The frame's colours are premultiplied by its alpha.
    None,
}
