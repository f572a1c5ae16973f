// Finds edges in the surface buffers: Nguyen et al. 2003, "INSPIRE", §3.3.
//
// The paper filters n·v alone, and so misses an edge between faces that lean equally, and one surface
// before a parallel one. We filter coverage, depth and the whole normal. An edge of strength s becomes a band
// whose cross-section sums to 3 s texels. Each layer that uses edges has a channel.

#import camera
#import constants
#import fullscreen
#import gbuffer
#import samplers
#import style
#import surface_depth

// A ridge at which the normal turns by this much is as strong as a contour.
const FULL_TURN = 0.95;

@group(2) @binding(auto) var normal_sums: texture_2d<f32>;
@group(2) @binding(auto) var direction_sums: texture_2d<f32>;
@group(2) @binding(auto) var signature_sums: texture_2d_array<f32>;

override HAS_BORDERS: bool;

// How much a value changes over three texels, from its values one texel to each side.
fn change(sides: array<vec3f, 4>) -> f32 {
    return 1.5 * length(vec2f(distance(sides[0], sides[1]), distance(sides[2], sides[3])));
}

fn side(number: i32) -> vec2f {
    return select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), number > 1) * f32(2 * (number & 1) - 1)
        / vec2f(textureDimensions(direction_sums));
}

fn normal_at(uv: vec2f) -> vec3f {
    return normalize(textureSampleLevel(normal_sums, linear_sampler, uv, 0.0).xyz + 1e-9);
}

// A second difference of 1 / depth is 0 on any plane.
fn gap(uv: vec2f, splat_radius: f32) -> f32 {
    let middle = depth_at(uv);
    var most = 0.0;
    for (var way = 0; way < 4; way++) {
        let step = select(vec2f(1.0, f32(2 * way - 5)), 2.0 * vec2f(f32(1 - way), f32(way)), way < 2)
            / vec2f(textureDimensions(direction_sums));
        let pair = vec2f(depth_at(uv + step), depth_at(uv - step));
        let jump = abs(middle / pair.x + middle / pair.y - 2.0) * camera.focal;
        most = max(most, select(jump, 0.0, is_empty(max(middle, max(pair.x, pair.y)))));
    }
    // Magnified splats overlap like slates, which is no contour.
    return smoothstep(2.0, 6.0, most / max(0.006, splat_radius));
}

@fragment
fn surface_edges(screen: Screen) -> @location(0) vec4f {
    var normals: array<vec3f, 4>;
    var covers: array<vec3f, 4>;
    var least = 1.0;
    var has_depth = true;
    for (var number = 0; number < 4; number++) {
        let uv = screen.uv + side(number);
        // As in Sobel's filter, each side is smoothed along itself.
        let along = 1.5 * side(number ^ 2);
        normals[number] = normalize(normal_at(uv - along) + normal_at(uv) + normal_at(uv + along) + 1e-9);
        covers[number] = vec3f(coverage_of(textureSampleLevel(direction_sums, linear_sampler, uv, 0.0)));
        least = min(least, covers[number].x);
        has_depth = has_depth && !is_empty(depth_at(screen.uv + 3.0 * side(number)));
    }
    let guided = textureSampleLevel(direction_sums, linear_sampler, screen.uv, 0.0);
    // Within the model, few splats may be summed where there is no hole.
    let outline = select(change(covers) / sqrt(3.0), 0.0, has_depth);
    let contour = max(outline, 0.8 * gap(screen.uv, guided.z / max(guided.w, 1e-4)));
    let inner = select(0.0, least, has_depth);
    // Any surface turns fast where it is seen edge on.
    let facing = -dot(normalize(normals[0] + normals[1] + 1e-9),
        normalize(vec3f(picture_from_uv(screen.uv) / camera.focal, 1.0)));
    let crease = min(change(normals) / FULL_TURN, 0.85) * inner * smoothstep(0.08, 0.35, facing);

    var strengths = vec4f(0.0);
    for (var channel = 0; channel < 4; channel++) {
        let source = style.layers[style.layer_from_edge_channel[channel]].source;
        strengths[channel] = select(max(contour, crease), contour, source == FROM_CONTOURS);
        if HAS_BORDERS && source == FROM_BORDERS {
            var signs: array<vec3f, 4>;
            for (var number = 0; number < 4; number++) {
                let sum = textureSampleLevel(signature_sums, linear_sampler, screen.uv + side(number), channel, 0.0);
                signs[number] = sum.xyz / max(sum.w, 1e-5);
            }
            strengths[channel] = min(1.5 * change(signs), 1.0) * inner;
        }
    }
    return strengths;
}
