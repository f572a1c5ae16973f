// The samplers that every pass may use.

@group(0) @binding(auto) var linear_sampler: sampler;
@group(0) @binding(auto) var repeat_sampler: sampler;
@group(0) @binding(auto) var compare_sampler: sampler_comparison;
