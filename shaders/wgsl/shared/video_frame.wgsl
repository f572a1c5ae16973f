// Reads the photo, or the video's frame, as it was given.

#import drawable
#import samplers

// The box filter takes this many taps for each texel that it spans, up to a most on each axis.
const BOX_TAPS_PER_TEXEL = 0.8;
const BOX_TAPS_MAX = 8.0;

// Premultiplied sRGB, at the footage's own size.
@group(2) @binding(auto) var video_frame: texture_2d<f32>;

// The mean over a square that is `width` wide, in picture heights. Past its edges, the footage is mirrored.
fn video_frame_mean(position: vec2f, width: f32) -> vec4f {
    let uv_span = width * drawable.footage.uv_scale;
    let wanted_taps = BOX_TAPS_PER_TEXEL * abs(uv_span.y) * f32(textureDimensions(video_frame).y) + 0.8;
    let taps_across = i32(clamp(wanted_taps, 1.0, BOX_TAPS_MAX));
    let uv = drawable.footage.uv_offset + position * drawable.footage.uv_scale;
    let mirrored_uv = 1.0 - abs(1.0 - abs(uv));
    var sum = vec4f(0.0);
    for (var tap = 0; tap < taps_across * taps_across; tap++) {
        let offset = (vec2f(vec2i(tap % taps_across, tap / taps_across)) + 0.5) / f32(taps_across) - 0.5;
        sum += textureSampleLevel(video_frame, linear_sampler, mirrored_uv + offset * uv_span, 0.0);
    }
    return sum / f32(taps_across * taps_across);
}
