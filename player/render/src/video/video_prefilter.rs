//! Converts footage to Oklab, and steadies its noise by blending it with the previous frame along the flow.

use crate::frame_inputs::FootageInputs;
use crate::gpu::{Encoder, Pass};

pub fn record(encoder: &mut Encoder, footage: &FootageInputs) {
    let filtered = footage.filtered;
    if footage.drawable.has_history {
        let last_result = filtered.prefiltered.texture().as_image_copy();
        let previous = filtered.previous_frame.texture();
        encoder.commands().copy_texture_to_texture(last_result, previous.as_image_copy(), previous.size());
    }
    Pass::new("video_prefilter", footage.drawable.bindings())
        .input("video_frame", footage.video_frame)
        .input("previous_frame", &filtered.previous_frame)
        .input("motion_vectors", &footage.flow.motion_vectors)
        .fill(encoder, "video_prefilter", &[&filtered.prefiltered]);
}
