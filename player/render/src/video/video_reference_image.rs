//! Grades filtered footage as the style asks. The colour of the footage's strokes is read from the result.

use crate::frame_inputs::FootageInputs;
use crate::gpu::{Encoder, Pass, downsample};

pub fn record(encoder: &mut Encoder, footage: &FootageInputs) {
    let drawable = &footage.drawable;
    // Only the style's `lift` reads the coarse levels, to find how dark each area is.
    if drawable.style.look.style.subject.lift > 0.0 {
        downsample::record_pyramid(encoder, &footage.filtered.result);
    }
    let pass = Pass::new("video_reference_image", drawable.bindings())
        .input("filtered_video", &footage.filtered.result.all)
        .input("ground_shadow", footage.ground_shadow.unwrap_or(&encoder.gpu.blanks.color));
    let color = &drawable.reference.color.levels[0];
    match &drawable.reference.tones {
        Some(tones) => pass.fill(encoder, "video_reference_image_with_tones", &[color, tones]),
        None => pass.fill(encoder, "video_reference_image", &[color]),
    }
}
