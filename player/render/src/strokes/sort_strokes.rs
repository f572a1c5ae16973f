//! Groups the selected strokes by bucket: the first half of a counting sort. `fit_strokes` then ranks each stroke
//! within its bucket, so the order of drawing does not depend on the order in which threads ran.

use crate::frame_inputs::Drawable;
use crate::gpu::{Encoder, Pass, prefix_sum, workgroups_for};

pub fn record(encoder: &mut Encoder, drawable: &Drawable) {
    let strokes = drawable.strokes;
    prefix_sum::record(encoder, &strokes.buckets);
    Pass::without_drawable("sort_strokes")
        .input("selected_strokes", &strokes.selected_strokes)
        .input("bucket_starts", &strokes.buckets)
        .output("sort_keys", &strokes.sort_keys)
        .output("fit_dispatch", &strokes.fit_dispatch)
        .output("counters", &strokes.counters)
        .dispatch(encoder, "sort_strokes", workgroups_for(strokes.capacity, 1));
}
