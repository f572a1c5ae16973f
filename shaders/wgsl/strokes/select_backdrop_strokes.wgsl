// Selects the strokes of the sky and the ground.

#import camera
#import constants
#import history
#import rules
#import samplers
#import style

// A point of the sky or the ground, projected by player/render/src/backdrop.rs.
struct BackdropAnchor {
    position: vec2f,
    spacing: f32,
    // Its birth over the spacing that its layer wants there.
    age: f32,
    birth: f32,
    seed: u32,
    layer: u32,
    is_on_ground: u32,
}

@group(2) @binding(auto) var direction_sums: texture_2d<f32>;

@group(2) @binding(auto) var<storage, read> anchors: array<BackdropAnchor>;

@compute @workgroup_size(64)
fn select_backdrop_strokes(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= counters.anchor_count {
        return;
    }
    let anchor = anchors[id.x];
    let seed = anchor.seed ^ history.shuffle;
    // Where ground fades into sky, each stroke picks a side, so that none is left half drawn.
    let ground = textureSampleLevel(direction_sums, linear_sampler, uv_from_picture(anchor.position), 0.0).z;
    // Swatches overlap there instead, and their tones draw the horizon.
    let is_swatch = style.layers[anchor.layer].mark >= MARK_PAM;
    let chance = random4(seed, 0u);
    let side = smoothstep(-0.1, 0.1,
        ground - select(mix(0.1, 0.9, chance.y), select(0.85, 0.15, anchor.is_on_ground != 0u), is_swatch));
    let axis = normalize(vec2f(0.96, 0.28 + select(0.0, 1.4 * chance.z - 0.7, is_swatch)));
    let alpha = select(1.0 - side, side, anchor.is_on_ground != 0u);
    let spacing = anchor.spacing * counters.spacing_scale;
    let needed = need(anchor.layer, anchor.position, spacing, 0.0, seed);
    let zone = select(SKY_ZONE, 0u, anchor.is_on_ground != 0u);
    let facing = pack4x8snorm(vec4f(0.0, 0.0, -1.0, 0.0));
    let chosen = SelectedStroke(anchor.position, axis, spacing, alpha * needed, anchor.birth, seed, 0u, 0u, camera.focus_distance, zone,
        facing, 0u, 0.0, 1.0, 0u, 0u);
    admit(anchor.layer, by_tone(anchor.layer, chosen, anchor.age / counters.spacing_scale));
}
