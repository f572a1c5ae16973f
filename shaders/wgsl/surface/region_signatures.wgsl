// Splats a signature of each region, a vector that differs between regions, in which `surface_edges` finds borders.
//
// Reads: `splats` and `regions`.
// Writes: adds into one layer of `signature_sums`.
// Three vertices own one splat.
//
// Splats blend their signatures, so a border is as smooth as an edge of colour. A signature is mostly the region's
// colour, so that a border is as strong as the change across it (Chi and Lee 2006, Fig. 15).

#import camera
#import color
#import disc
#import hash
#import regions
#import splat
#import splat_raster
#import style

// The layer whose borders are drawn.
override LAYER: u32;

// The weights of a region's Oklab colour in its signature.
const COLOR_WEIGHTS = vec3f(2.6, 5.0, 5.0);
// The length of its random part, which gives a border to regions of one colour: on a model with colour, and without.
const RANDOM_LENGTH_WITH_COLOR = 0.05;
const RANDOM_LENGTH_WITHOUT_COLOR = 0.16;

struct SignatureVertex {
    @builtin(position) position: vec4f,
    @location(0) disc_point: vec2f,
    // The signature in xyz and 1 in w, times the splat's weight.
    @location(1) @interpolate(flat) weighted_signature: vec4f,
}

fn signature_of(region: Region) -> vec3f {
    // No random number is 0.499, so the vector is never 0.
    let random_direction = normalize(random4(region.index, 0u).xyz - 0.499);
    let random_length = select(RANDOM_LENGTH_WITHOUT_COLOR, RANDOM_LENGTH_WITH_COLOR, style.has_color != 0u);
    return oklab_from_srgb(region.color) * COLOR_WEIGHTS + random_direction * random_length;
}

@vertex
fn signature_vertex(@builtin(vertex_index) vertex: u32) -> SignatureVertex {
    let splat = splat_of_vertex(vertex);
    let position = picture_from_view(splat.centre);
    let region = merged_region(splat_region(splat), style.layers[LAYER].abstraction, position, splat_importance(splat));
    var out: SignatureVertex;
    out.disc_point = disc_corner(vertex);
    out.position = splat_clip_position(splat, out.disc_point, 0.0);
    out.weighted_signature = vec4f(signature_of(region), 1.0) * (splat.weight * splat.color_weight);
    return out;
}

@fragment
fn region_signatures(in: SignatureVertex) -> @location(0) vec4f {
    let falloff = disc_falloff(in.disc_point);
    return in.weighted_signature * (falloff * falloff);
}
