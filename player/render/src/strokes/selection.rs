//! What the four passes that select strokes have in common.

use crate::frame_inputs::Drawable;
use crate::gpu::Pass;

/// A pass that appends to the drawable's selected strokes, and counts them into the buckets of the sort.
pub fn selecting_pass<'a>(shader: &str, drawable: &'a Drawable) -> Pass<'a> {
    Pass::new(shader, drawable.bindings())
        .output("selected_strokes", &drawable.strokes.selected_strokes)
        .output("bucket_counts", &drawable.strokes.buckets)
        .output("counters", &drawable.strokes.counters)
}
