// A stroke's own light, and the way that it makes the stroke run: Hanson and Todd, §2.3.3 to §2.3.7.
// All vectors are in view space.

#import camera
#import lighting
#import style

// The diffuse and the specular light, by Phong.
fn phong(position: vec3f, normal: vec3f, shininess: f32) -> vec2f {
    let light = camera.view_from_world * lighting.direction;
    let diffuse = dot(normal, light);
    let specular = pow(saturate(dot(reflect(-light, normal), -normalize(position))), shininess);
    return vec2f(saturate(diffuse), specular * smoothstep(0.0, 0.1, diffuse));
}

// The paper casts rays at a sphere of a fixed size. To first order that turns the normal by the step times the
// curvature, which we have baked. `turn` is the angle over one spacing.
fn drawing_gradient(position: vec3f, normal: vec3f, turn: f32, layer: u32) -> vec2f {
    let eye = normalize(position);
    let edge = -picture_direction(eye, normal - eye * dot(normal, eye));
    var lights = vec3f(0.0);
    for (var tap = 0; tap < 3; tap++) {
        let step = vec3f(f32(tap == 1), f32(tap == 2), 0.0);
        let turned = normalize(normal + 0.05 * (step - normal * dot(step, normal)));
        lights[tap] = dot(phong(position, turned, style.layers[layer].shininess),
            vec2f(1.0, style.layers[layer].specular));
    }
    let light = (lights.yz - lights.x) / 0.05 * min(12.0 * turn, 3.0);
    let edge_part = min(length(edge), 1.0);
    let light_part = min(style.layers[layer].follow_light * length(light), (1.0 - edge_part) * (1.0 - edge_part));
    return edge + light * (light_part / max(length(light), 1e-6));
}
