// The reference image (Hertzmann 1998): the smooth, lit picture that strokes copy.
// The functions here give Oklab in rgb and coverage in a, no longer premultiplied.

#import color
#import pyramid

// A pyramid of Oklab, premultiplied by coverage.
@group(2) @binding(auto) var reference_image: texture_2d<f32>;

fn reference_bicubic(position: vec2f, level: f32) -> vec4f {
    return unpremultiply(sample_bicubic(reference_image, position, level));
}

fn reference_trilinear(position: vec2f, level: f32) -> vec4f {
    return unpremultiply(sample_trilinear(reference_image, position, level));
}

fn reference_at(position: vec2f, level: f32) -> vec4f {
    return unpremultiply(sample_at(reference_image, position, level));
}
