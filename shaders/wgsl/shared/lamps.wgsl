// The lights of a scene beside the main one. They cast no shadows.

#import lighting

// Each fades to nothing at its reach, so that an artist can say what it lights.
fn lamplight(world: vec3f, normal: vec3f) -> vec3f {
    var sum = vec3f(0.0);
    for (var lamp = 0u; lamp < lighting.lamp_count; lamp++) {
        let towards = (lighting.lamps[lamp].position - world) / lighting.lamps[lamp].reach;
        let near = saturate(1.0 - dot(towards, towards));
        let facing = saturate((dot(normal, normalize(towards + 1e-9)) + 0.12) / 1.12);
        sum += lighting.lamps[lamp].color * (1.25 * near * near * facing);
    }
    return sum;
}
