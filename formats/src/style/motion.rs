//! How strokes that are particles change from frame to frame, and where the fine ones gather.

use super::schema::keys;

keys! {
    /// How gradually particles change. They are the strokes of a video, and of a layer from the screen.
    Motion {
        /// The seconds in which a stroke fades in or out.
        fade: f32 = 0 to 10,
        /// The most degrees that a stroke turns in a second. Those spaced under 1% are quicker.
        turn: f32 = 0 to 3600,
        /// The seconds in which its colour and its shape catch up with a small change.
        lag: f32 = 0 to 10,
    }
}

keys! {
    /// Where the eye is drawn. Elsewhere, layers with a `detail` or a `gradient` see less of either.
    Emphasis {
        /// The point of interest, as shares of the picture from its left and from its top.
        point: [f32; 2],
        /// How far from it the emphasis ends.
        radius: f32 = 1 to 400,
        /// The share that they see beyond that.
        around: f32,
        /// The share that they see of a photo or a video behind a model.
        background: f32,
    }
}
