// How much care a place of footage deserves, by the edges around it.

#import picture

// The width over which a texture is told from a feature.
const SURROUND = 0.09;

@group(0) @binding(22) var edges: texture_2d<f32>;

struct Surround {
    // A factor on detail. An eye needs drawing, and one pebble among many does not (Grigorescu et al. 2003, "Contour
    // Detection Based on Nonclassical Receptive Field Inhibition").
    interest: f32,
    // From 0 to 1: the colour of skin, with some features but no texture. No error is noticed sooner than in a face.
    delicacy: f32,
    // From 0 to 1: nothing is there, as in a clear sky, and the eye can rest.
    calm: f32,
}

fn surround(place: vec2f) -> Surround {
    if !IS_FOOTAGE {
        return Surround(1.0, 0.0, 0.0);
    }
    let around = textureSampleLevel(edges, smooth_sampler, uv_from_picture(place), level_for(edges, SURROUND));
    // A face that fills the picture has features larger than the strokes, and needs no help.
    let wide = textureSampleLevel(edges, smooth_sampler, uv_from_picture(place), level_for(edges, 4.0 * SURROUND));
    let delicacy = smoothstep(0.25, 0.6, around.w) * (1.0 - smoothstep(0.55, 0.8, wide.w))
        * smoothstep(3.0, 6.0, around.z) * (1.0 - smoothstep(13.0, 19.0, around.z));
    let clutter = around.z - length(around.xy);
    return Surround((1.05 + 1.5 * delicacy) / (1.0 + 0.03 * clutter), delicacy, 1.0 - smoothstep(0.7, 3.0, around.z));
}
