// Puts strokes on edges: Nguyen et al. 2003, "INSPIRE", §3.4, with no read-back.
//
// The paper has a stroke on each pixel that passes a threshold, and so its lines sparkle. Here each cell of a
// grid slides its stroke onto the nearest edge, and fades it with the distance. The strokes overlap many times
// over, so their union is one line, which does not change as it crosses the grid.

#import admission
#import camera
#import constants
#import footage
#import hash
#import math
#import ridges
#import style
#import surface_depth

// Bounds the work on a very wide picture.
const CELLS_MAX = 4096.0;

// An edge belongs to the nearer of its two sides.
fn nearest_depth(place: vec2f) -> f32 {
    var depth = 1e3 * camera.focus_distance;
    for (var tap = 0; tap < 6; tap++) {
        depth = min(depth, depth_at(uv_from_picture(place + spiral(tap, 6) * 0.006)));
    }
    return depth;
}

fn trace_from(start: vec2f, seed: u32, layer: u32, grid: f32) {
    let channel = style.layers[layer].edge_channel;
    var ridge = Ridge();
    var place = start;
    for (var round = 0; round < 3; round++) {
        place += ridge.step;
        ridge = ridge_near(place, channel);
    }
    let normal = perpendicular(ridge.tangent);
    place += normal * dot(ridge.step, normal);
    let near = (1.0 - smoothstep(0.3, 1.0, distance(place, start) / grid))
        * (1.0 - smoothstep(0.0004, 0.0011, length(ridge.step)));
    let size = within(ridge.strength, style.layers[layer].edge) * importance_for(layer, place, 0.5);
    if near * size < 0.02 {
        return;
    }

    // A stroke bends with the edge, and is shorter where that ends or turns a corner.
    let probe = clamp(0.35 * style.layers[layer].length * style.layers[layer].spacing, 0.003, 0.008);
    var bend = 0.0;
    var straight = 1.0;
    for (var way = -1.0; way <= 1.0; way += 2.0) {
        let other = ridge_near(place + ridge.tangent * (way * probe), channel);
        let holds = smoothstep(0.1, 0.45, other.strength / ridge.strength)
            * smoothstep(0.6, 0.92, abs(dot(other.tangent, ridge.tangent)));
        bend += holds * dot(other.step, normal) / (probe * probe);
        straight = min(straight, holds);
    }
    var chosen = SelectedStroke();
    chosen.place = place;
    // Over the budget there are fewer strokes, and they are longer.
    chosen.axis = ridge.tangent * (mix(0.45, 1.0, straight) * counters.spacing_scale);
    chosen.spacing = style.layers[layer].spacing;
    chosen.alpha = near;
    chosen.birth = any_birth(layer, seed);
    chosen.seed = seed;
    chosen.depth = select(nearest_depth(place), camera.focus_distance, IS_FOOTAGE);
    chosen.normal = pack4x8snorm(vec4f(0.0, 0.0, -1.0, 0.0));
    chosen.bend = bend;
    chosen.size = size;
    admit(layer, chosen);
}

@compute @workgroup_size(64)
fn strokes_from_edges(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let grid = LINE_GRID * counters.spacing_scale;
    let cells = vec2u(min((2.0 * camera.extent + 0.03) / grid, vec2f(CELLS_MAX)));
    for (var cell = id.x + 64u * groups.x * id.y; cell < cells.x * cells.y; cell += 64u * groups.x * groups.y) {
        // Odd rows are staggered, so that no line lies along the grid for long.
        let row = cell / cells.x;
        let start = (vec2f(f32(cell % cells.x) + 0.5 * f32(row & 1u), f32(row)) - 0.5 * vec2f(cells)) * grid;
        for (var layer = 0u; layer < style.layer_count; layer++) {
            let is_here = IS_FOOTAGE || style.layers[layer].support == ON_SUBJECT;
            let is_near = band_at(start, style.layers[layer].edge_channel % 4u) > 0.18 * max(style.layers[layer].edge.x, 0.04);
            if is_here && is_line(layer) && style.layers[layer].opacity > 0.0 && is_near {
                trace_from(start, derive(cell, layer), layer, grid);
            }
        }
    }
}
