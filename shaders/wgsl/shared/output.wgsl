// Where finished paint goes: into the caller's target, or into one of the sheets that `merge` joins.

#import color
#import constants
#import shot

// What the caller's target wants to be given: one of the `TARGET_` constants.
override TARGET_ENCODING: u32;

// `painted` is premultiplied sRGB.
fn on_background(painted: vec4f) -> vec4f {
    let composed = painted + shot.background * (1.0 - painted.a);
    if TARGET_ENCODING == TARGET_SRGB_BY_HARDWARE {
        return vec4f(linear_from_srgb(composed.rgb), composed.a);
    }
    if TARGET_ENCODING == TARGET_LINEAR {
        return vec4f(linear_from_srgb(composed.rgb / max(composed.a, 1e-6)), 1.0) * composed.a;
    }
    return composed;
}
