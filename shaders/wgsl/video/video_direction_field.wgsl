// Which way strokes run over footage.

#import camera
#import fullscreen
#import math
#import samplers
#import surround

// The doubled line of the edges over `width`, whose length says how well they agree.
fn agreed(place: vec2f, width: f32, least: f32) -> vec2f {
    let found = steady(edge_tensor, place, level_for(edge_tensor, width));
    return found.xy / (0.6 * found.z + least / width);
}

// The nearest edges decide, however faint. Where there are none, the colour does: Lu et al. 2010, §4.1.
@fragment
fn video_direction_field(screen: Screen) -> @location(0) vec4f {
    let place = picture_from_uv(screen.uv);
    let color = picture_at(place, level_for(reference_image, 0.1));
    let angle = 0.45 + 4.0 * color.y + 2.5 * color.z + 0.5 * (color.x - 0.6);
    let line = agreed(place, 0.018, 0.01) + 0.55 * agreed(place, 0.1, 0.03)
        + 0.16 * doubled(vec2f(cos(angle), sin(angle)));
    // Where edges are strong, each stroke goes by those of its own size.
    let strength = textureSampleLevel(edge_tensor, linear_sampler, screen.uv, level_for(edge_tensor, 0.018)).z;
    return vec4f(line / ((0.12 + length(line)) * (1.0 + 0.15 * strength)), 0.0, 0.0);
}
