// Reads the edges of the reference image, which the pass `edge_tensor` finds.

#import pyramid
#import samplers

// A pyramid whose channels are the fields of `Edges`.
@group(2) @binding(auto) var edge_tensor: texture_2d<f32>;

// The edges within some width, averaged. Strengths are changes of Oklab for each picture height.
struct Edges {
    // The orientation along the edges (see `double_angle`), times their strength. Edges that cross cancel.
    orientation: vec2f,
    // The mean strength, whatever the direction.
    strength: f32,
    // From 0 to 1: the share of the area whose colour could be that of skin.
    skin_share: f32,
}

fn unpack_edges(texel: vec4f) -> Edges {
    return Edges(texel.xy, texel.z, texel.w);
}

// The edges over `width`, in picture heights, through `sample_bicubic`.
fn edges_bicubic(position: vec2f, width: f32) -> Edges {
    return unpack_edges(sample_bicubic(edge_tensor, position, mip_level_for(edge_tensor, width)));
}

// The edges over `width`, through `sample_trilinear`.
fn edges_trilinear(position: vec2f, width: f32) -> Edges {
    return unpack_edges(sample_trilinear(edge_tensor, position, mip_level_for(edge_tensor, width)));
}

// The edges over `width`, from one plain tap.
fn edges_at_uv(uv: vec2f, width: f32) -> Edges {
    return unpack_edges(textureSampleLevel(edge_tensor, linear_sampler, uv, mip_level_for(edge_tensor, width)));
}

// The part of the strength that has no one direction, as in gravel and foliage.
fn edge_clutter(edges: Edges) -> f32 {
    return edges.strength - length(edges.orientation);
}
