// Lists the strokes of the sifted spheres that can be seen and may be needed. Most are neither, and `place` then
// has a thread for each of the rest.

#import camera
#import constants
#import sites
#import style
#import visibility

@group(2) @binding(auto) var<storage, read_write> candidate_dispatch: Dispatch;

// From 0 to 1: how far a stroke is within the surface buffers, and before what they hold.
fn seen(offer: Candidate, layer: u32) -> f32 {
    let margin = (camera.guard_extent - abs(offer.place)) / (camera.guard_extent - camera.extent);
    let within = saturate(3.0 * min(margin.x, margin.y));
    if offer.site.position.z < camera.near || within == 0.0 || offer.age < 1.0 {
        return 0.0;
    }
    own_importance = offer.site.touch.x;
    if !may_need(layer, offer.place, offer.spacing, offer.site.curvature * offer.wanted, offer.seed) {
        return 0.0;
    }
    return within * visibility(offer.place, 0.3 * offer.spacing + 0.003, offer.site.position.z,
        offer.wanted * style.layers[layer].depth_fade + offer.site.roughness);
}

fn list(stroke: CandidateRef) {
    let slot = atomicAdd(&counters.candidate_count, 1u);
    if slot < arrayLength(&candidates) {
        candidates[slot] = stroke;
        if slot % 64u == 0u {
            atomicAdd(&candidate_dispatch.x, 1u);
        }
    }
}

@compute @workgroup_size(64)
fn generate_candidates(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= min(atomicLoad(&counters.node_count), arrayLength(&stroke_nodes)) {
        return;
    }
    let sphere = stroke_nodes[id.x].sphere;
    let share = stroke_nodes[id.x].share_layers >> 8u;
    let page = pages[sphere / PAGE_NODES];
    let placed = place(page, sphere % PAGE_NODES);
    // While a page arrives, its strokes come in before those that stood in for them go. The heir's stays.
    let fades = vec2f(smoothstep(0.0, 0.7, page.fade_in), 1.0 - smoothstep(0.3, 1.0, page.fade_in));
    let step = select(SHARES, 1u, share == 0u);
    for (var layers = stroke_nodes[id.x].share_layers & 255u; layers != 0u; layers &= layers - 1u) {
        let layer = firstTrailingBit(layers);
        for (var up = 0u; up <= u32(bears_for_parent(page, placed)); up++) {
            let bearer = bearer_of(page, placed, up);
            let count = select(strokes_on(layer, bearer.size, bearer.centre.z), 0.0, up == 0u && placed.has_children);
            for (var number = up + max(share, 1u) - 1u; f32(number) < max(count, 1.0); number += step) {
                let fade = select(fades[up], 1.0, number == 0u && placed.is_heir);
                let shown = u32(255.0 * fade * seen(offer_of(page, bearer, number, layer), layer) + 0.5);
                if shown > 0u {
                    list(CandidateRef((sphere << 8u) | shown, (number << 4u) | (up << 3u) | layer));
                }
            }
        }
    }
}
