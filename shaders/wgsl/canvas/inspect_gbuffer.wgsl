// Shows the G-buffer in place of the painting, for any `Shot::view` but the painting.
//
// Reads: `color_sums`, `normal_sums` and `direction_sums`, and for a layer target `gbuffer_depth`.
// Writes: the caller's target, or with `inspect_gbuffer_with_distance` a layer target.
// A fragment owns one pixel.
//
// For the views that are not handled here, `lod_cut` has already put false colours in `color_sums`.

#import constants
#import fullscreen
#import gbuffer
#import hash
#import layer_target
#import math
#import output
#import pyramid
#import tile
#import view

// A streamline is followed for this many steps each way, of this length in picture heights.
const STREAMLINE_STEPS = 12;
const STREAMLINE_STEP = 0.0016;
// The side of a cell of the noise that is smeared, in steps.
const NOISE_CELL_STEPS = 1.5;
// The smeared noise is shown about this grey, with this contrast.
const STREAMLINE_MEAN_GREY = 0.6;
const STREAMLINE_CONTRAST = 1.3;
// A light from the camera shows the form. It is this bright on a surface seen edge on, and 1 on one that faces us.
const HEADLIGHT_EDGE_ON = 0.55;

// The G-buffer's sums: see gbuffer.wgsl.
@group(2) @binding(auto) var color_sums: texture_2d<f32>;
@group(2) @binding(auto) var normal_sums: texture_2d<f32>;
@group(2) @binding(auto) var direction_sums: texture_2d<f32>;

fn field_direction(position: vec2f) -> vec2f {
    return halve_angle(sample_at(direction_sums, position, 0.0).xy);
}

// Noise, smeared along the direction field: Cabral and Leedom 1993, "Imaging Vector Fields Using Line Integral
// Convolution".
fn streamline_grey(start: vec2f) -> f32 {
    var noise_sum = 0.0;
    for (var sense = -1.0; sense <= 1.0; sense += 2.0) {
        var position = start;
        var heading = sense * field_direction(start);
        for (var count = 0; count < STREAMLINE_STEPS; count++) {
            let cell = vec2i(floor(position / (NOISE_CELL_STEPS * STREAMLINE_STEP)));
            noise_sum += random4_at(vec3i(cell, 0)).x - 0.5;
            let direction = field_direction(position);
            heading = select(direction, -direction, dot(direction, heading) < 0.0);
            position += heading * STREAMLINE_STEP;
        }
    }
    return saturate(STREAMLINE_MEAN_GREY + STREAMLINE_CONTRAST * noise_sum / f32(STREAMLINE_STEPS));
}

// Premultiplied sRGB.
fn inspection_color(pixel: Pixel) -> vec4f {
    let position = picture_from_tile_uv(pixel.uv);
    let color_sum = sample_at(color_sums, position, 0.0);
    let normal = normalize(sample_at(normal_sums, position, 0.0).xyz + 1e-9);
    let headlight = HEADLIGHT_EDGE_ON - (1.0 - HEADLIGHT_EDGE_ON) * normal.z;
    var color = color_sum.rgb / max(color_sum.a, 1e-7);
    if view.shot.view == VIEW_NORMALS {
        color = 0.5 + normal * vec3f(0.5, 0.5, -0.5);
    } else if view.shot.view == VIEW_DIRECTION {
        color = vec3f(streamline_grey(position) * headlight);
    } else if view.shot.view == VIEW_IMPORTANCE {
        color *= headlight;
    }
    return vec4f(color, 1.0) * surface_coverage(sample_at(direction_sums, position, 0.0));
}

@fragment
fn inspect_gbuffer(pixel: Pixel) -> @location(0) vec4f {
    return to_output(inspection_color(pixel));
}

@fragment
fn inspect_gbuffer_with_distance(pixel: Pixel) -> LayerTarget {
    return to_layer_target(inspection_color(pixel), 0.0, pixel.uv);
}
