// What strokes copy: a smooth picture in Oklab, premultiplied by coverage, with blurred mip levels.

#import frame

@group(0) @binding(12) var picture: texture_2d<f32>;

// The mip level of `source` that blurs over `width` of the picture.
fn level_for(source: texture_2d<f32>, width: f32) -> f32 {
    return log2(width * f32(textureDimensions(source).y) / (2.0 * frame.reach.y)) - 1.0;
}

// Oklab and coverage, no longer premultiplied.
fn picture_at(place: vec2f, level: f32) -> vec4f {
    let sum = textureSampleLevel(picture, smooth_sampler, uv_from_picture(place), level);
    return vec4f(sum.rgb / max(sum.a, 1e-3), sum.a);
}
