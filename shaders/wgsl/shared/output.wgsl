// The last step before the caller's target: puts paint over the background colour, and encodes the result.

#import color
#import constants
#import view

// What the caller's target wants to be given: one of the `TARGET_` constants.
override TARGET_ENCODING: u32;

// `paint` is premultiplied sRGB.
fn to_output(paint: vec4f) -> vec4f {
    let composite = paint + view.shot.background * (1.0 - paint.a);
    if TARGET_ENCODING == TARGET_SRGB_BY_HARDWARE {
        return vec4f(linear_from_srgb(composite.rgb), composite.a);
    }
    if TARGET_ENCODING == TARGET_LINEAR {
        let srgb = composite.rgb / max(composite.a, 1e-6);
        return vec4f(linear_from_srgb(srgb), 1.0) * composite.a;
    }
    return composite;
}
