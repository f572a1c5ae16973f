// Brings footage into Oklab, and averages its noise away. Lu et al. 2010 (§3.2) average three frames in place, which
// smears what moves. We average along the optical flow.
//
// Reads: `video_frame`, `motion_vectors` and `previous_frame`.
// Writes: this frame, in Oklab and coverage, premultiplied.
// A fragment owns one texel.

#import camera
#import color
#import footage
#import fullscreen
#import math
#import motion_vectors
#import pyramid
#import style
#import video_frame
#import view

// A change of colour goes from noise to real as it rises through this range.
const NOISE_CHANGE = vec2f(0.014, 0.06);
// The share of the last frame that is kept where the footage moves and its change is noise.
const HISTORY_SHARE = 0.6;
// The neighbours whose changes are averaged with a texel's own lie at these offsets in texels, and at their opposites.
const NEIGHBOUR_COUNT = 4;
const NEIGHBOUR_OFFSET_A = vec2f(3.0, 1.0);
const NEIGHBOUR_OFFSET_B = vec2f(-1.0, 3.0);

// What this pass wrote for the last frame.
@group(2) @binding(auto) var previous_frame: texture_2d<f32>;

// The mean of the footage over a texel of the result, in Oklab and coverage, premultiplied.
fn current_color(position: vec2f) -> vec4f {
    let texel_size = 2.0 * view.camera.guard_extent.y / f32(textureDimensions(previous_frame).y);
    let srgb = unpremultiply(video_frame_mean(position, texel_size));
    return vec4f(oklab_from_srgb(srgb.rgb), 1.0) * srgb.a;
}

// The change since the last frame at one neighbour of the texel at `point`, if nothing has moved.
fn neighbour_change(point: vec2f, neighbour: i32) -> vec4f {
    let size = vec2f(textureDimensions(previous_frame));
    let offset = select(NEIGHBOUR_OFFSET_A, NEIGHBOUR_OFFSET_B, neighbour > 1) * f32(2 * (neighbour & 1) - 1);
    let other = clamp(point + offset, vec2f(0.5), size - 0.5);
    return current_color(picture_from_uv(other / size)) - textureLoad(previous_frame, vec2i(other), 0);
}

@fragment
fn video_prefilter(pixel: Pixel) -> @location(0) vec4f {
    let position = picture_from_uv(pixel.uv);
    let current = current_color(position);
    // The flow starts from the last frame, so it is read where this texel about was then.
    let motion = footage_motion(position - footage_motion(position));
    let is_unmoved = all(motion == vec2f(0.0));
    let moved_texel = sample_at(previous_frame, position - motion, 0.0);
    let same_texel = textureLoad(previous_frame, vec2i(pixel.position.xy), 0);
    let previous = select(moved_texel, same_texel, is_unmoved);

    // Noise cancels over a few texels, and a change of light does not.
    var change_sum = current - previous;
    let neighbour_count = select(0, NEIGHBOUR_COUNT, is_unmoved && frames_since_reset() != 0u);
    for (var neighbour = 0; neighbour < neighbour_count; neighbour++) {
        change_sum += neighbour_change(pixel.position.xy, neighbour);
    }
    let mean_change = length(change_sum) / f32(NEIGHBOUR_COUNT + 1);
    let change = distance(previous, current);

    // What rests is held exactly, so that a still video gives identical frames.
    let is_at_rest = is_unmoved && change < NOISE_CHANGE.y && mean_change < NOISE_CHANGE.x;
    let kept_share = (1.0 - smooth_ramp(NOISE_CHANGE, change)) * select(HISTORY_SHARE, 0.0, is_unmoved);
    let filtered = select(mix(current, previous, kept_share), previous, is_at_rest);
    let ignores_history = frames_since_reset() == 0u || style.lag_seconds == 0.0;
    return select(filtered, current, ignores_history);
}
