//! Flattens footage into areas of even colour, with rounds of an edge-preserving filter.

use wgpu::TextureView;

use crate::frame_inputs::FootageInputs;
use crate::gpu::{Encoder, Pass};

/// The number is even, so that the last round writes the result and not the scratch texture.
const ROUNDS: u32 = 4;

pub fn record(encoder: &mut Encoder, footage: &FootageInputs, scratch: &TextureView) {
    let mut input = &footage.filtered.prefiltered;
    for round in 0..ROUNDS {
        let output = if round % 2 == 0 { scratch } else { &footage.filtered.result.levels[0] };
        Pass::new("video_abstraction", footage.drawable.bindings())
            .switch("ROUND", round)
            .input("unfiltered", input)
            .fill(encoder, "video_abstraction", &[output]);
        input = output;
    }
}
