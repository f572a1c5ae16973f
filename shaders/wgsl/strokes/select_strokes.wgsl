// Chooses the strokes: Chi and Lee 2006, §4.2.2 and §4.2.3.
//
// As in the paper, the heir carries on its parent's stroke and its siblings fade in. We depart in
// two ways. Siblings are born one by one through the octave, so that the density of strokes is
// constant. And no stroke travels from its parent's place to its own, so none slides on the surface.

#import camera
#import constants
#import model
#import sites

@compute @workgroup_size(64)
fn select_strokes(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= min(atomicLoad(&counters.candidate_count), arrayLength(&candidates)) {
        return;
    }
    let sphere = candidates[id.x].sphere_seen >> 8u;
    let which = candidates[id.x].number_up_layer;
    let layer = which & 7u;
    let page = pages[sphere / PAGE_NODES];
    let bearer = bearer_of(page, place(page, sphere % PAGE_NODES), (which >> 3u) & 1u);
    let offer = offer_of(page, bearer, which >> 4u, layer);
    let site = offer.site;
    own_importance = site.touch.x;
    let alpha = f32(candidates[id.x].sphere_seen & 255u) / 255.0
        * need(layer, offer.place, offer.spacing, site.curvature * offer.wanted, offer.seed);
    let axis = normalize(picture_direction(site.position, site.axis) + 1e-6);
    let normal = normalize(site.normal)
        * select(1.0, -1.0, model.has_oriented_normals == 0u && dot(site.normal, site.position) > 0.0);
    var chosen = SelectedStroke(offer.place, axis, offer.spacing, alpha, site.birth, offer.seed, 0u, 0u, site.position.z,
        site.zone, pack4x8snorm(vec4f(normal, 0.0)), 0u, 0.0, 1.0, 0u, 0u);
    if HAS_STROKE_FILTERS {
        chosen = directed(layer, site, normal, chosen);
        chosen.alpha *= by_features(layer, site, offer.place, normal);
    }
    admit(layer, by_tone(layer, chosen, offer.age));
}
