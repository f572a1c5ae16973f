// Brings footage into Oklab, and averages its noise away along the optical flow.

#import camera
#import color
#import footage
#import fullscreen
#import motion
#import picture
#import samplers
#import source
#import style

// A change of colour under the first is noise, and one over the second is real.
const NOISE = vec2f(0.014, 0.06);

@group(2) @binding(auto) var previous_frame: texture_2d<f32>;

fn seen(place: vec2f, width: f32) -> vec4f {
    let found = unmultiplied(source_at(place, width));
    return vec4f(oklab_from_linear(linear_from_srgb(found.rgb)), 1.0) * found.a;
}

// Lu et al. average three frames in place (§3.2), which smears what moves. We average along the flow.
@fragment
fn video_prefilter(screen: Screen) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(previous_frame));
    let place = picture_from_uv(screen.uv);
    let fresh = seen(place, 2.0 * camera.guard_extent.y / size.y);
    let moved = motion_from(place - motion_from(place));
    let is_unmoved = all(moved == vec2f(0.0));
    let before = select(textureSampleLevel(previous_frame, linear_sampler, uv_from_picture(place - moved), 0.0),
        textureLoad(previous_frame, vec2i(screen.position.xy), 0), is_unmoved);
    // Noise cancels over a few texels, and a change of light does not.
    var broad = fresh - before;
    for (var tap = 0; tap < select(0, 4, is_unmoved && generation() != 0u); tap++) {
        let offset = select(vec2f(3.0, 1.0), vec2f(-1.0, 3.0), tap > 1) * f32(2 * (tap & 1) - 1);
        let other = clamp(screen.position.xy + offset, vec2f(0.5), size - 0.5);
        broad += seen(picture_from_uv(other / size), 2.0 * camera.guard_extent.y / size.y)
            - textureLoad(previous_frame, vec2i(other), 0);
    }
    let change = distance(before, fresh);
    // What rests is held exactly, so that a still video gives identical frames.
    let is_at_rest = is_unmoved && change < NOISE.y && length(broad) / 5.0 < NOISE.x;
    let kept = (1.0 - smoothstep(NOISE.x, NOISE.y, change)) * select(0.6, 0.0, is_unmoved);
    return select(select(mix(fresh, before, kept), before, is_at_rest), fresh, generation() == 0u || style.lag_seconds == 0.0);
}
