// The samplers that every pass may use.

// Trilinear, and clamped to the edge.
@group(0) @binding(auto) var linear_sampler: sampler;
// Trilinear, for textures that tile.
@group(0) @binding(auto) var repeat_sampler: sampler;
// Gives the share of depth texels that are greater than the reference value.
@group(0) @binding(auto) var compare_sampler: sampler_comparison;
