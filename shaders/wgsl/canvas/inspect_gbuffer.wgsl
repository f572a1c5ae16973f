// Shows the surface buffers in place of the painting, for `--view`.

#import camera
#import constants
#import fullscreen
#import gbuffer
#import hash
#import layer_target
#import math
#import output
#import samplers
#import shot
#import tile

const COMB_STEPS = 12;
const COMB_STEP = 0.0016;

@group(2) @binding(auto) var color_sums: texture_2d<f32>;
@group(2) @binding(auto) var normal_sums: texture_2d<f32>;
@group(2) @binding(auto) var direction_sums: texture_2d<f32>;

// Noise smeared along the direction field (Cabral and Leedom 1993, line integral convolution).
fn combed(start: vec2f) -> f32 {
    var sum = 0.0;
    for (var way = -1.0; way <= 1.0; way += 2.0) {
        var place = start;
        var heading = way * undoubled(textureSampleLevel(direction_sums, linear_sampler, uv_from_picture(start), 0.0).xy);
        for (var step = 0; step < COMB_STEPS; step++) {
            sum += lattice(vec3i(vec2i(floor(place / (1.5 * COMB_STEP))), 0)).x - 0.5;
            let line = undoubled(textureSampleLevel(direction_sums, linear_sampler, uv_from_picture(place), 0.0).xy);
            heading = select(line, -line, dot(line, heading) < 0.0);
            place += heading * COMB_STEP;
        }
    }
    return saturate(0.6 + 1.3 * sum / f32(COMB_STEPS));
}

fn inspected(screen: Screen) -> vec4f {
    let place = on_canvas(screen.uv);
    let sums = textureSampleLevel(color_sums, linear_sampler, uv_from_picture(place), 0.0);
    let normal = normalize(textureSampleLevel(normal_sums, linear_sampler, uv_from_picture(place), 0.0).xyz + 1e-9);
    var color = sums.rgb / max(sums.a, 1e-7);
    if shot.view == VIEW_NORMALS {
        color = 0.5 + normal * vec3f(0.5, 0.5, -0.5);
    } else if shot.view == VIEW_DIRECTION {
        color = vec3f(combed(place) * (0.55 - 0.45 * normal.z));
    } else if shot.view == VIEW_IMPORTANCE {
        color *= 0.55 - 0.45 * normal.z;
    }
    let coverage = coverage_of(textureSampleLevel(direction_sums, linear_sampler, uv_from_picture(place), 0.0));
    return vec4f(color, 1.0) * coverage;
}

@fragment
fn inspect_gbuffer(screen: Screen) -> @location(0) vec4f {
    return on_background(inspected(screen));
}

@fragment
fn inspect_gbuffer_with_distance(screen: Screen) -> LayerTarget {
    return on_sheet(inspected(screen), 0.0, screen.uv);
}
