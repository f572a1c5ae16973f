// A layer's rules for which strokes it keeps, and which way they point.

#import admission
#import camera
#import constants
#import footage
#import gradient
#import hash
#import math
#import picture
#import ridges
#import samplers
#import style
#import surround

// Whether any layer chooses or turns its strokes by tone, edges, light or regions.
override HAS_STROKE_FILTERS: bool;
override HAS_GRADIENT_RANGES: bool;

// A stroke fades in while the wanted spacing shrinks by this share.
const FADE_SPAN = 0.28;
// What Sobel's filter measures in a picture of 512 rows, so that Lu et al.'s thresholds hold.
const GRADIENT_SPAN = 0.0156;
// What rough taps find may fall short of what steady ones do by this factor.
const ROUGH_MARGIN = 1.15;

// How far a stroke has faded in, by its birth over the wanted spacing.
fn presence(age: f32) -> f32 {
    return select(step(1.0, age), smoothstep(1.0, 1.0 + FADE_SPAN, age), style.has_transitions != 0u);
}

// The share of the picture's detail that strokes see: Lu et al. 2010, §7.1.
fn emphasis_at(place: vec2f) -> f32 {
    let point = (style.emphasis.xy - 0.5) * vec2f(2.0, -2.0) * camera.extent;
    let share = mix(1.0, style.emphasis.w, smoothstep(0.0, style.emphasis.z, distance(place, point)));
    return share * select(1.0, footage.emphasis, IS_FOOTAGE);
}

fn gradient_at(place: vec2f) -> f32 {
    return textureSampleLevel(edge_tensor, linear_sampler, uv_from_picture(place), 0.0).z * GRADIENT_SPAN
        * emphasis_at(place);
}

// How far a broader brush would miss the picture, from two blurs of it and its `contrast`.
fn missed(place: vec2f, sharp: vec4f, broad: vec4f, contrast: f32) -> f32 {
    let share = emphasis_at(place) * surround(place).interest;
    // The two blurs agree along the very middle of an edge, where a stroke would blink.
    return share * length(vec2f(length((sharp - broad) * vec4f(1.0, 1.3, 1.3, 0.13)), 0.3 * contrast));
}

// The least that a layer's `detail` and `curvature` ask for. They differ from stroke to stroke, so that detail thins
// out rather than ends.
fn thresholds_of(layer: u32, chance: vec4f) -> vec2f {
    return vec2f(style.layers[layer].detail, style.layers[layer].curvature) * (0.7 + 0.6 * chance.x);
}

// The share of a stroke that is wanted, where a brush would miss the picture and the surface would turn as `found`.
fn called_for(found: vec2f, thresholds: vec2f, chance: vec4f) -> f32 {
    let shares = select(vec2f(0.0), found / thresholds, thresholds > vec2f(0.0));
    return max(smoothstep(0.6, 1.6, max(shares.x, shares.y)), saturate(5.0 * (own_importance - 0.8 * chance.w)));
}

// A fine stroke is needed where a brush twice as broad would blur the picture (Hertzmann 1998), or where
// the surface would `turn` too far under it (Yan et al. 2008, §6.3).
fn need(layer: u32, place: vec2f, spacing: f32, turn: f32, seed: u32) -> f32 {
    let width = stroke_width(layer, spacing);
    let level = level_for(reference_image, width);
    let sharp = picture_at(place, level - 0.5);
    let chance = random4(seed, 0u);
    var covered = smoothstep(0.15, 0.7, sharp.a) * importance_for(layer, place, chance.w);
    // Lu et al. 2010, §3.1.
    if HAS_GRADIENT_RANGES {
        let range = style.layers[layer].gradient;
        let past = smoothstep(vec2f(0.8), vec2f(1.2), (gradient_at(place) + 1e-5) / max(range, vec2f(1e-6)));
        covered *= past.x * select(1.0 - past.y, 1.0, range.y == 1.0);
    }
    let thresholds = thresholds_of(layer, chance);
    if all(thresholds == vec2f(0.0)) {
        return covered;
    }
    let contrast = steady(edge_tensor, place, level_for(edge_tensor, 1.5 * width)).z * width;
    let found = vec2f(missed(place, sharp, picture_at(place, level + 1.25), contrast), turn);
    return covered * called_for(found, thresholds, chance);
}

// Whether that can be more than 0, from three taps in place of 24.
fn may_need(layer: u32, place: vec2f, spacing: f32, turn: f32, seed: u32) -> bool {
    let chance = random4(seed, 0u);
    let thresholds = thresholds_of(layer, chance);
    if all(thresholds == vec2f(0.0)) {
        return true;
    }
    let width = stroke_width(layer, spacing);
    let level = level_for(reference_image, width);
    let contrast = rough(edge_tensor, place, level_for(edge_tensor, 1.5 * width)).z * width;
    let sharp = unmultiplied(rough(reference_image, place, level - 0.5));
    let broad = unmultiplied(rough(reference_image, place, level + 1.25));
    return called_for(vec2f(ROUGH_MARGIN * missed(place, sharp, broad, contrast), turn), thresholds, chance) > 0.0;
}

// The factors on a layer's ages and on its sizes that show a lightness.
fn showing(layer: u32, lightness: f32) -> vec2f {
    let darkness = max(darkness_of(lightness, style.layers[layer].tone), 1e-6);
    let swell = style.layers[layer].swell;
    return pow(vec2f(darkness), 0.5 * vec2f(1.0 - swell, swell)) * vec2f(smoothstep(0.0, 0.03, darkness), 1.0);
}

// Fades and sizes a stroke by its `age` and by the tone under it: Nguyen et al. 2003, §3.2. The paper thins
// seeds at random. Here the youngest go first, so they are even at every tone, and nest across tone and scale.
fn by_tone(layer: u32, chosen: SelectedStroke, age: f32) -> SelectedStroke {
    var thinned = chosen;
    var share = 1.0;
    // A tonal art map shows its tone by itself.
    if HAS_STROKE_FILTERS && style.layers[layer].mark != MARK_TAM {
        let lightness = picture_at(chosen.place, level_for(reference_image, 0.6 * chosen.spacing)).x;
        let shown = showing(layer, lightness);
        share = shown.x;
        thinned.size *= shown.y;
    }
    thinned.alpha *= presence(age * share);
    return thinned;
}

// A point of the surface in view space, with what its stroke needs of it.
struct Site {
    position: vec3f,
    normal: vec3f,
    axis: vec3f,
    // How far the splats around it may lie from the true surface.
    roughness: f32,
    birth: f32,
    seed: u32,
    curvature: f32,
    zone: u32,
    region: u32,
    // Its importance, and how far it is combed.
    touch: vec2f,
    view_from_model: mat3x3f,
}

// Nguyen et al. 2003, §3.3. A band's middle is about half as high as its edge is strong.
fn by_edges(layer: u32, place: vec2f) -> f32 {
    let channel = style.layers[layer].edge_channel;
    return select(within(1.9 * band_at(place, channel % 4u), style.layers[layer].edge), 1.0, channel == NO_EDGE_CHANNEL);
}

// The share of a stroke that a layer's silhouette, highlight and edges leave.
fn by_features(layer: u32, site: Site, place: vec2f, normal: vec3f) -> f32 {
    // Chi and Lee 2006, §4.3.
    let width = style.layers[layer].silhouette;
    let angle = asin(saturate(-dot(normal, normalize(site.position))));
    var share = select(1.0, 1.0 - smoothstep(0.75 * width, 1.25 * width, angle), width > 0.0);
    // Hanson and Todd, §2.3.9.
    let highlight = style.layers[layer].highlight;
    share *= darkness_of(phong(site.position, normal, style.layers[layer].shininess).y, highlight.yx);
    return share * by_edges(layer, place);
}

// Turns a stroke as its layer asks. A short axis makes a short stroke.
fn directed(layer: u32, site: Site, normal: vec3f, chosen: SelectedStroke) -> SelectedStroke {
    var turned = chosen;
    let region = region_of(site.region, style.layers[layer].abstraction, chosen.place);
    turned.region_color = pack4x8unorm(vec4f(region.color, 1.0));
    switch style.layers[layer].direction {
        case ALONG_REGION: {
            let along = picture_direction(site.position, site.view_from_model * region.direction);
            turned.axis = along / max(length(along), 0.3);
        }
        case ALONG_GRADIENT: {
            let gradient = drawing_gradient(site.position, normal,
                site.curvature * chosen.spacing * world_per_picture(chosen.depth), layer);
            // Where the gradient vanishes the stroke would spin, and keeps to the field instead.
            let along = undoubled(doubled(perpendicular(gradient)) + 0.06 * doubled(chosen.axis));
            turned.axis = along * select(1.0, -1.0, dot(along, perpendicular(gradient)) > 0.0);
            turned.bend = dot(gradient, perpendicular(turned.axis)) * 0.55
                / (chosen.spacing * style.layers[layer].length);
        }
        case ALONG_NORMAL: {
            // It droops, so that none points straight at the eye.
            let along = picture_direction(site.position,
                mix(0.8 * normal + camera.view_from_world * vec3f(0.0, -0.55, 0.0) + 0.15 * site.axis,
                    0.3 * normal + site.axis, site.touch.y));
            turned.axis = along / max(length(along), 0.5);
            turned.bend = -turned.axis.x * 0.7 / (chosen.spacing * style.layers[layer].length);
        }
        default: {}
    }
    // The comb overrules a direction, and has already laid the fur.
    if site.touch.y > 0.5 && style.layers[layer].direction != ALONG_NORMAL {
        turned.axis = chosen.axis;
    }
    turned.bend *= 1.0 - site.touch.y;
    return turned;
}
