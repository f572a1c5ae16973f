// Chooses the strokes: Chi and Lee 2006, §4.2.2 and §4.2.3.
//
// As in the paper, the heir carries on its parent's stroke and its siblings fade in. We depart in
// two ways. Siblings are born one by one through the octave, so that the density of strokes is
// constant. And no stroke travels from its parent's place to its own, so none slides on the surface.

#import births
#import rules
#import visibility

// Surface seen edge on keeps at least this share of its strokes.
const FACING_MIN = 0.2;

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

fn offer(layer: u32, site: Site, spacing_min: f32) {
    if site.position.z < frame.near {
        return;
    }
    let wanted = max(wanted_spacing(layer, site.position.z), spacing_min);
    let place = picture_from_view(site.position);
    // Foreshortening crowds strokes together, so the youngest wait.
    let facing = max(abs(dot(site.normal, normalize(site.position))), FACING_MIN);
    let margin = (frame.reach - abs(place)) / (frame.reach - frame.extent);
    let age = site.birth * sqrt(facing) / wanted;
    var alpha = site.alpha * saturate(3.0 * min(margin.x, margin.y));
    if alpha == 0.0 || age < 1.0 {
        return;
    }
    let spacing = wanted / world_per_picture(site.position.z);
    alpha *= visibility(place, 0.3 * spacing + 0.003, site.position.z,
        wanted * look.layers[layer].depth_fade + site.roughness);
    if alpha > 0.0 {
        // Without transitions there are no heirs, and each level has strokes of its own.
        let seed = derive(site.seed ^ frame.shuffle, layer + select(bitcast<u32>(wanted), 0u, look.transition != 0u));
        let axis = normalize(picture_direction(site.position, site.axis) + 1e-6);
        own_importance = site.touch.x;
        alpha *= need(layer, place, spacing, site.curvature * wanted, seed);
        let normal = normalize(site.normal)
            * select(1.0, -1.0, frame.is_oriented == 0u && dot(site.normal, site.position) > 0.0);
        var chosen = Seed(place, axis, spacing, alpha, site.birth, seed, 0u, 0u, site.position.z, site.zone,
            pack4x8snorm(vec4f(normal, 0.0)), 0u, 0.0, 1.0, 0u, 0u);
        if IS_CHOOSY {
            chosen = directed(layer, site, normal, chosen);
            chosen.alpha *= by_features(layer, site, place, normal);
        }
        admit(layer, by_tone(layer, chosen, age));
    }
}

fn own_site(page: Page, index: u32) -> Site {
    return Site(
        page.origin + offset_in_view(page, nodes[index].anchor),
        direction_in_view(page, nodes[index].anchor_normal_j),
        direction_in_view(page, nodes[index].anchor_axis_curvature),
        0.3 * page.finest_spacing,
        nodes[index].birth * page.scale,
        nodes[index].seed ^ page.salt,
        1.0,
        anchor_curvature_of(page, index),
        zone_of(index),
        region_number_of(index),
        touch_of(index),
        page.view_from_model);
}

// Past the leaves, strokes are born from the leaf's seed, on a disc that overlaps its neighbours.
// They follow the R2 sequence (Roberts 2018), of which every beginning is evenly spread.
// A sphere whose children have not arrived stands in for them so, from the moment that it would open.
fn descendant(page: Page, index: u32, centre: vec3f, spacing: f32, is_leaf: bool, number: u32) -> Site {
    let extents = size_and_radius(index, spacing);
    let seed = scramble(nodes[index].seed ^ page.salt);
    let normal = direction_in_view(page, nodes[index].normal_cone);
    let axis = direction_in_view(page, nodes[index].direction_marks);
    let polar = vec2f(vec2u(seed, scramble(seed)) + number * vec2u(3242174889u, 2447445414u)) / 4294967296.0;
    let angle = 2.0 * PI * polar.y;
    let offset = (axis * cos(angle) + cross(normal, axis) * sin(angle)) * (0.85 * extents.y * sqrt(polar.x));
    let opening = select(spacing * (0.98 - 0.06 * polar.x), extents.x, is_leaf);
    let birth = min(extents.x * inverseSqrt(f32(number) + random4(seed, 0u).x), opening);
    return Site(centre + offset, normal, axis, extents.y, birth, derive(seed, number), 1.0,
        anchor_curvature_of(page, index), zone_of(index), region_number_of(index), touch_of(index),
        page.view_from_model);
}

// `offer` is called from one place alone, since lanes that differ would run each copy of it in turn.
@compute @workgroup_size(64)
fn place_on_subject(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= atomicLoad(&tally.sifted) {
        return;
    }
    let sphere = sifted[id.x].sphere;
    let share = sifted[id.x].share_layers >> 8u;
    let page = pages[sphere / PAGE_NODES];
    let placed = place(page, sphere % PAGE_NODES);
    // While a page arrives, its strokes come in before those that stood in for them go. The heir's stays.
    let fades = vec2f(smoothstep(0.0, 0.7, page.arrival), 1.0 - smoothstep(0.3, 1.0, page.arrival));
    for (var layers = sifted[id.x].share_layers & 255u; layers != 0u; layers &= layers - 1u) {
        let layer = firstTrailingBit(layers);
        for (var up = 0u; up <= u32(bears_for_parent(page, placed)); up++) {
            let is_own = up == 0u;
            let index = select(placed.parent, placed.index, is_own);
            let centre = select(placed.parent_centre, placed.centre, is_own);
            let spacing = page.spacing * f32(1u + up);
            let size = size_and_radius(index, spacing).x;
            let count = select(strokes_on(layer, size, centre.z), 0.0, is_own && placed.has_children);
            for (var number = up + max(share, 1u)
                - 1u; f32(number) < max(count, 1.0); number += select(SHARES, 1u, share == 0u)) {
                var site = descendant(page, index, centre, spacing, is_own && placed.is_leaf, number);
                if number == 0u {
                    site = own_site(page, index);
                }
                site.alpha = select(fades[up], 1.0, number == 0u && placed.is_heir);
                offer(layer, site, spacing_min_of(size));
            }
        }
    }
}
