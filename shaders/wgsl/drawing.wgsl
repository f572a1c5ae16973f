// What a model's surface would say of footage: which way strokes run, and where its lines are.

#import fullscreen
#import surround

const LINE_TAPS = 3;
const LINE_STEP = 0.0028;

// The doubled line of the edges over `width`, whose length says how well they agree.
fn agreed(place: vec2f, width: f32, least: f32) -> vec2f {
    let found = steady(edges, place, level_for(edges, width));
    return found.xy / (0.6 * found.z + least / width);
}

// The nearest edges decide, however faint. Where there are none, the colour does: Lu et al. 2010, §4.1.
@fragment
fn guide(screen: Screen) -> @location(0) vec4f {
    let place = picture_from_uv(screen.uv);
    let color = picture_at(place, level_for(picture, 0.1));
    let angle = 0.45 + 4.0 * color.y + 2.5 * color.z + 0.5 * (color.x - 0.6);
    let line = agreed(place, 0.018, 0.01) + 0.55 * agreed(place, 0.1, 0.03)
        + 0.16 * doubled(vec2f(cos(angle), sin(angle)));
    // Where edges are strong, each stroke goes by those of its own size.
    let strength = textureSampleLevel(edges, smooth_sampler, screen.uv, level_for(edges, 0.018)).z;
    return vec4f(line / ((0.12 + length(line)) * (1.0 + 0.15 * strength)), 0.0, 0.0);
}

// Strong colours count as dark, so that an edge between two of one lightness has a line too.
fn value_at(place: vec2f, level: f32) -> f32 {
    let found = textureSampleLevel(picture, smooth_sampler, uv_from_picture(place), level);
    return found.x - 0.5 * length(found.yz) + (1.0 - found.a);
}

// Bands as `edges` draws them, along the darker side of each edge and the middle of each dark line: a difference of
// Gaussians, smoothed along the flow (Kang et al. 2007, "Coherent Line Drawing").
@fragment
fn lines(screen: Screen) -> @location(0) vec4f {
    let place = picture_from_uv(screen.uv);
    let near = textureSampleLevel(edges, smooth_sampler, screen.uv, level_for(edges, 0.02));
    let tangent = undoubled(near.xy);
    let broad = level_for(picture, 0.015);
    var depth = 0.0;
    for (var tap = -LINE_TAPS; tap <= LINE_TAPS; tap++) {
        let along = place + tangent * (LINE_STEP * f32(tap));
        let weight = f32(LINE_TAPS + 1 - abs(tap)) / f32((LINE_TAPS + 1) * (LINE_TAPS + 1));
        depth += (value_at(along, broad) - value_at(along, broad - 1.3)) * weight;
    }
    // In gravel and foliage, edges are many and run every way.
    let around = textureSampleLevel(edges, smooth_sampler, screen.uv, level_for(edges, 0.07));
    let clutter = around.z - length(around.xy);
    let strength = max(depth, 0.0) * 24.0 / (1.0 + 0.025 * near.z + 0.08 * clutter);
    // A contour is an edge that is strong, and runs one way for long.
    let far = textureSampleLevel(edges, smooth_sampler, screen.uv, level_for(edges, 0.04));
    let contour = strength * smoothstep(3.0, 7.0, length(far.xy))
        * smoothstep(0.45, 0.75, length(far.xy) / (far.z + 1e-3));
    var strengths = vec4f(0.0);
    for (var channel = 0; channel < 4; channel++) {
        strengths[channel] = select(strength, contour, look.layers[look.channels[channel]].source == FROM_CONTOURS);
    }
    return strengths;
}
