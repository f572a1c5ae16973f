// A layer's rules for which strokes it keeps, and which way they point.

#import admission
#import gradient
#import hash
#import picture
#import ridges

// Whether any layer chooses or turns its strokes by tone, edges, light or regions.
override IS_CHOOSY: bool;

// A stroke fades in while the wanted spacing shrinks by this share.
const FADE_SPAN = 0.28;

@group(0) @binding(22) var edges: texture_2d<f32>;

// How far a stroke has faded in, by its birth over the wanted spacing.
fn presence(age: f32) -> f32 {
    return select(step(1.0, age), smoothstep(1.0, 1.0 + FADE_SPAN, age), look.transition != 0u);
}

// A fine stroke is needed where a brush twice as broad would blur the picture (Hertzmann 1998), or where
// the surface would `turn` too far under it (Yan et al. 2008, §6.3).
fn need(layer: u32, place: vec2f, spacing: f32, turn: f32, seed: u32) -> f32 {
    let width = stroke_width(layer, spacing);
    let level = level_for(picture, width);
    let sharp = picture_at(place, level - 0.5);
    let broad = picture_at(place, level + 1.25);
    let chance = random4(seed, 0u);
    let covered = smoothstep(0.15, 0.7, sharp.a) * importance_for(layer, place, chance.w);
    // Thresholds differ from stroke to stroke, so that detail thins out rather than ends.
    let thresholds = vec2f(look.layers[layer].detail, look.layers[layer].curvature) * (0.7 + 0.6 * chance.x);
    if all(thresholds == vec2f(0.0)) {
        return covered;
    }
    // The two blurs agree along the very middle of an edge, where a stroke would blink.
    let contrast = steady(edges, place, level_for(edges, 1.5 * width)).z * width;
    let missed = length(vec2f(length((sharp - broad) * vec4f(1.0, 1.3, 1.3, 0.13)), 0.3 * contrast));
    let shares = select(vec2f(0.0), vec2f(missed, turn) / thresholds, thresholds > vec2f(0.0));
    return covered * smoothstep(0.6, 1.6, max(shares.x, shares.y));
}

// Fades and sizes a stroke by its `age` and by the tone under it: Nguyen et al. 2003, §3.2. The paper thins
// seeds at random. Here the youngest go first, so they are even at every tone, and nest across tone and scale.
fn by_tone(layer: u32, chosen: Seed, age: f32) -> Seed {
    var thinned = chosen;
    var share = 1.0;
    // A tonal art map shows its tone by itself.
    if IS_CHOOSY && look.layers[layer].mark != MARK_TAM {
        let lightness = picture_at(chosen.place, level_for(picture, 0.6 * chosen.spacing)).x;
        let darkness = max(darkness_of(lightness, look.layers[layer].tone), 1e-6);
        share = pow(darkness, 0.5 * (1.0 - look.layers[layer].swell)) * smoothstep(0.0, 0.03, darkness);
        thinned.size *= pow(darkness, 0.5 * look.layers[layer].swell);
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
    // Under 1 while its page fades.
    alpha: f32,
    curvature: f32,
    zone: u32,
    region: u32,
}

// The share of a stroke that a layer's silhouette, highlight and edges leave.
fn by_features(layer: u32, site: Site, place: vec2f, normal: vec3f) -> f32 {
    // Chi and Lee 2006, §4.3.
    let width = look.layers[layer].silhouette;
    let angle = asin(saturate(-dot(normal, normalize(site.position))));
    var share = select(1.0, 1.0 - smoothstep(0.75 * width, 1.25 * width, angle), width > 0.0);
    // Hanson and Todd, §2.3.9.
    let highlight = look.layers[layer].highlight;
    share *= darkness_of(phong(site.position, normal, look.layers[layer].shininess).y, highlight.yx);
    // Nguyen et al. 2003, §3.3. A band's middle is about half as high as its edge is strong.
    let channel = look.layers[layer].channel;
    return share * select(within(1.9 * band_at(place, channel % 4u), look.layers[layer].edge), 1.0,
        channel == NO_CHANNEL);
}

// Turns a stroke as its layer asks. A short axis makes a short stroke.
fn directed(layer: u32, site: Site, normal: vec3f, chosen: Seed) -> Seed {
    var turned = chosen;
    let region = region_of(site.region, look.layers[layer].abstraction, chosen.place);
    turned.region_color = pack4x8unorm(vec4f(region.color, 1.0));
    switch look.layers[layer].direction {
        case ALONG_REGION: {
            let along = picture_direction(site.position, frame.view_from_world * region.direction);
            turned.axis = along / max(length(along), 0.3);
        }
        case ALONG_GRADIENT: {
            let gradient = drawing_gradient(site.position, normal,
                site.curvature * chosen.spacing * world_per_picture(chosen.depth), layer);
            // Where the gradient vanishes the stroke would spin, and keeps to the field instead.
            let along = undoubled(doubled(perpendicular(gradient)) + 0.06 * doubled(chosen.axis));
            turned.axis = along * select(1.0, -1.0, dot(along, perpendicular(gradient)) > 0.0);
            turned.bend = dot(gradient, perpendicular(turned.axis)) * 0.55
                / (chosen.spacing * look.layers[layer].length);
        }
        case ALONG_NORMAL: {
            // It droops, so that none points straight at the eye.
            let along = picture_direction(site.position,
                0.8 * normal + frame.view_from_world * vec3f(0.0, -0.55, 0.0) + 0.15 * site.axis);
            turned.axis = along / max(length(along), 0.5);
            turned.bend = -turned.axis.x * 0.7 / (chosen.spacing * look.layers[layer].length);
        }
        default: {}
    }
    return turned;
}
