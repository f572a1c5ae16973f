// What a model's surface would say of footage: which way strokes run, and where its lines are.

#import camera
#import constants
#import fullscreen
#import math
#import samplers
#import style
#import surround

const LINE_TAPS = 3;
const LINE_STEP = 0.0028;

// Strong colours count as dark, so that an edge between two of one lightness has a line too.
fn value_at(place: vec2f, level: f32) -> f32 {
    let found = textureSampleLevel(reference_image, linear_sampler, uv_from_picture(place), level);
    return found.x - 0.5 * length(found.yz) + (1.0 - found.a);
}

// Bands as `edges` draws them, along the darker side of each edge and the middle of each dark line: a difference of
// Gaussians, smoothed along the flow (Kang et al. 2007, "Coherent Line Drawing").
@fragment
fn video_edges(screen: Screen) -> @location(0) vec4f {
    let place = picture_from_uv(screen.uv);
    let near = textureSampleLevel(edge_tensor, linear_sampler, screen.uv, level_for(edge_tensor, 0.02));
    let tangent = undoubled(near.xy);
    let broad = level_for(reference_image, 0.015);
    var depth = 0.0;
    for (var tap = -LINE_TAPS; tap <= LINE_TAPS; tap++) {
        let along = place + tangent * (LINE_STEP * f32(tap));
        let weight = f32(LINE_TAPS + 1 - abs(tap)) / f32((LINE_TAPS + 1) * (LINE_TAPS + 1));
        depth += (value_at(along, broad) - value_at(along, broad - 1.3)) * weight;
    }
    // In gravel and foliage, edges are many and run every way.
    let around = textureSampleLevel(edge_tensor, linear_sampler, screen.uv, level_for(edge_tensor, 0.07));
    let clutter = around.z - length(around.xy);
    let strength = max(depth, 0.0) * 24.0 / (1.0 + 0.025 * near.z + 0.08 * clutter);
    // A contour is an edge that is strong, and runs one way for long.
    let far = textureSampleLevel(edge_tensor, linear_sampler, screen.uv, level_for(edge_tensor, 0.04));
    let contour = strength * smoothstep(3.0, 7.0, length(far.xy))
        * smoothstep(0.45, 0.75, length(far.xy) / (far.z + 1e-3));
    var strengths = vec4f(0.0);
    for (var channel = 0; channel < 4; channel++) {
        strengths[channel] = select(strength, contour, style.layers[style.layer_from_edge_channel[channel]].source == FROM_CONTOURS);
    }
    return strengths;
}
