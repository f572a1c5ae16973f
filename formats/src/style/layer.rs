//! One pass of the brush.

use serde::{Deserialize, Serialize};

/// What a layer's strokes lie on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Support {
    /// The model.
    Subject,
    /// The sky and the ground.
    Backdrop,
}

/// What a layer puts down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mark {
    /// Strokes of a bristle brush.
    Brush,
    /// Splats of a painterly art map, each of which holds many strokes.
    Pam,
}

/// One pass of the brush.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layer {
    /// What `--set layers.NAME.KEY` calls it.
    pub name: String,
    /// What its strokes lie on.
    pub on: Support,
    /// What it puts down.
    pub mark: Mark,
    /// The distance between strokes.
    pub spacing: f32,
    /// A stroke's length, in spacings.
    pub length: f32,
    /// A stroke's width, in spacings.
    pub width: f32,
    /// Strokes appear only where a broader brush would miss the colour by this much, in Oklab.
    pub detail: f32,
    /// They appear too where the surface turns by this many degrees over their spacing. At 0 that is ignored.
    pub curvature: f32,
    /// A factor on the size of a PAM's strokes.
    pub scale: f32,
    /// A stroke ends where the colour under it differs from its own by this much, in Oklab.
    pub tolerance: f32,
    /// How strongly strokes turn from the model's own directions to follow edges and shading.
    pub follow_edges: f32,
    /// How thickly the paint is laid.
    pub thickness: f32,
    /// How well it hides what is under it.
    pub opacity: f32,
    /// The most that a stroke turns at random, in degrees.
    pub vary_angle: f32,
    /// The most that it lands off its mark.
    pub vary_place: f32,
    /// The most that its size varies, as a share.
    pub vary_size: f32,
    /// How far its lightness varies, in Oklab.
    pub vary_lightness: f32,
    /// How far its hue varies, in Oklab.
    pub vary_hue: f32,
}

impl Default for Layer {
    fn default() -> Self {
        Self {
            name: String::new(),
            on: Support::Subject,
            mark: Mark::Brush,
            spacing: 1.0,
            length: 4.0,
            width: 1.5,
            detail: 0.0,
            curvature: 0.0,
            scale: 1.0,
            tolerance: 0.08,
            follow_edges: 1.0,
            thickness: 1.0,
            opacity: 1.0,
            vary_angle: 8.0,
            vary_place: 0.25,
            vary_size: 0.3,
            vary_lightness: 0.02,
            vary_hue: 0.012,
        }
    }
}
