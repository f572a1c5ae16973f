// The two fields that turn strokes, both as doubled lines: the picture's edges, and the guide.
//
// Edges are weighted by the gradient rather than its square, as a structure tensor would be. Blurred
// over any width and multiplied by it, they then give the contrast across that width.

#import camera
#import fullscreen
#import picture
#import samplers

@group(2) @binding(auto) var direction_sums: texture_2d<f32>;

struct Flow {
    // The edge, its strength whatever its direction, and whether the colour could be that of skin.
    @location(0) edges: vec4f,
    @location(1) guide: vec4f,
}

// Skin of every shade has about one hue, and about one chroma for its lightness.
fn flesh(oklab: vec3f) -> f32 {
    let saturation = length(oklab.yz) / max(oklab.x, 0.1);
    return smoothstep(0.82, 0.92, dot(normalize(oklab.yz + 1e-6), vec2f(0.6, 0.8)))
        * smoothstep(0.025, 0.045, saturation) * (1.0 - smoothstep(0.17, 0.23, saturation));
}

@fragment
fn find_edge_tensor(screen: Screen) -> Flow {
    let step = 1.5 / vec2f(textureDimensions(reference_image));
    var along_x = vec4f(0.0);
    var along_y = vec4f(0.0);
    var mean = vec3f(0.0);
    for (var tap = 0; tap < 4; tap++) {
        let corner = vec2f(f32(tap & 1), f32(tap >> 1u)) * 2.0 - 1.0;
        let value = textureSampleLevel(reference_image, linear_sampler, screen.uv + step * corner, 1.0)
            * vec4f(1.0, 1.0, 1.0, 0.25);
        mean += 0.25 * value.rgb;
        along_x += value * corner.x;
        along_y -= value * corner.y;
    }
    let tensor = vec2f(dot(along_y, along_y) - dot(along_x, along_x), -2.0 * dot(along_x, along_y));
    let edge = tensor * inverseSqrt(length(tensor) + 1e-12) / (8.0 * step.y * camera.guard_extent.y);
    let guided = textureSampleLevel(direction_sums, linear_sampler, screen.uv, 0.0);
    return Flow(vec4f(edge, length(edge), flesh(mean)), vec4f(guided.xy / max(guided.w, 0.3), 0.0, 0.0));
}
