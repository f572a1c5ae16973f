// Chooses the strokes: Chi and Lee 2006, §4.2.2 and §4.2.3.
//
// As in the paper, the heir carries on its parent's stroke and its siblings fade in. We depart in
// two ways. Siblings are born one by one through the octave, so that the density of strokes is
// constant. And no stroke travels from its parent's place to its own, so none slides on the surface.

#import sites

// A point of the sky or the ground, projected by player/render/src/backdrop.rs.
struct Anchor {
    place: vec2f,
    spacing: f32,
    // Its birth over the spacing that its layer wants there.
    age: f32,
    birth: f32,
    seed: u32,
    layer: u32,
    on_ground: u32,
}

@group(0) @binding(16) var guide: texture_2d<f32>;
@group(0) @binding(19) var<storage, read> anchors: array<Anchor>;

@compute @workgroup_size(64)
fn place_on_backdrop(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= frame.backdrop_anchors {
        return;
    }
    let anchor = anchors[id.x];
    let seed = anchor.seed ^ frame.shuffle;
    // Where ground fades into sky, each stroke picks a side, so that none is left half drawn.
    let ground = textureSampleLevel(guide, smooth_sampler, uv_from_picture(anchor.place), 0.0).z;
    // Swatches overlap there instead, and their tones draw the horizon.
    let is_swatch = look.layers[anchor.layer].mark >= MARK_PAM;
    let chance = random4(seed, 0u);
    let side = smoothstep(-0.1, 0.1,
        ground - select(mix(0.1, 0.9, chance.y), select(0.85, 0.15, anchor.on_ground != 0u), is_swatch));
    let axis = normalize(vec2f(0.96, 0.28 + select(0.0, 1.4 * chance.z - 0.7, is_swatch)));
    let alpha = select(1.0 - side, side, anchor.on_ground != 0u);
    let spacing = anchor.spacing * tally.widening;
    let needed = need(anchor.layer, anchor.place, spacing, 0.0, seed);
    let zone = select(SKY, 0u, anchor.on_ground != 0u);
    let facing = pack4x8snorm(vec4f(0.0, 0.0, -1.0, 0.0));
    let chosen = Seed(anchor.place, axis, spacing, alpha * needed, anchor.birth, seed, 0u, 0u, frame.focus, zone,
        facing, 0u, 0.0, 1.0, 0u, 0u);
    admit(anchor.layer, by_tone(anchor.layer, chosen, anchor.age / tally.widening));
}

@compute @workgroup_size(64)
fn place_on_subject(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= min(atomicLoad(&tally.born), arrayLength(&born)) {
        return;
    }
    let sphere = born[id.x].sphere_seen >> 8u;
    let which = born[id.x].number_up_layer;
    let layer = which & 7u;
    let page = pages[sphere / PAGE_NODES];
    let bearer = bearer_of(page, place(page, sphere % PAGE_NODES), (which >> 3u) & 1u);
    let offer = offer_of(page, bearer, which >> 4u, layer);
    let site = offer.site;
    own_importance = site.touch.x;
    let alpha = f32(born[id.x].sphere_seen & 255u) / 255.0
        * need(layer, offer.place, offer.spacing, site.curvature * offer.wanted, offer.seed);
    let axis = normalize(picture_direction(site.position, site.axis) + 1e-6);
    let normal = normalize(site.normal)
        * select(1.0, -1.0, frame.is_oriented == 0u && dot(site.normal, site.position) > 0.0);
    var chosen = Seed(offer.place, axis, offer.spacing, alpha, site.birth, offer.seed, 0u, 0u, site.position.z,
        site.zone, pack4x8snorm(vec4f(normal, 0.0)), 0u, 0.0, 1.0, 0u, 0u);
    if IS_CHOOSY {
        chosen = directed(layer, site, normal, chosen);
        chosen.alpha *= by_features(layer, site, offer.place, normal);
    }
    admit(layer, by_tone(layer, chosen, offer.age));
}
