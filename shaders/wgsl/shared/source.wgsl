// Reads the photo, or the video's frame, as it was given.

#import footage
#import samplers

// In sRGB, premultiplied.
@group(2) @binding(auto) var video_frame: texture_2d<f32>;

// The mean over a square `width` wide. Past its edges, the footage is mirrored.
fn source_at(place: vec2f, width: f32) -> vec4f {
    let span = width * footage.uv_scale;
    let taps = i32(clamp(0.8 * abs(span.y) * f32(textureDimensions(video_frame).y) + 0.8, 1.0, 8.0));
    let middle = 1.0 - abs(1.0 - abs(footage.uv_offset + place * footage.uv_scale));
    var sum = vec4f(0.0);
    for (var tap = 0; tap < taps * taps; tap++) {
        let offset = (vec2f(vec2i(tap % taps, tap / taps)) + 0.5) / f32(taps) - 0.5;
        sum += textureSampleLevel(video_frame, linear_sampler, middle + offset * span, 0.0);
    }
    return sum / f32(taps * taps);
}
