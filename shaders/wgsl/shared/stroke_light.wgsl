// The light at a stroke's own anchor, and the way that it makes the stroke run: Hanson and Todd, "Object-Space
// Painterly Rendering for WebGL", §2.3.3 to §2.3.7. All vectors are in view space.

#import camera
#import style
#import view

// A highlight fades out as the diffuse light falls under this, so that none shows on the shaded side.
const SPECULAR_DIFFUSE_MIN = 0.1;
// The angle by which the normal is turned, to find the light's gradient by differences.
const NORMAL_STEP = 0.05;
// The light's gradient is scaled by this for each radian that the surface turns in one spacing, up to a limit.
const LIGHT_GRADIENT_GAIN = 12.0;
const LIGHT_GRADIENT_GAIN_MAX = 3.0;

// The main light by Phong's model. Each term is from 0 to 1.
struct Phong {
    diffuse: f32,
    specular: f32,
}

fn phong(point: vec3f, normal: vec3f, shininess: f32) -> Phong {
    let to_light = view.camera.view_from_world * view.lighting.direction;
    let to_eye = -normalize(point);
    let diffuse = dot(normal, to_light);
    let specular = pow(saturate(dot(reflect(-to_light, normal), to_eye)), shininess);
    return Phong(saturate(diffuse), specular * smoothstep(0.0, SPECULAR_DIFFUSE_MIN, diffuse));
}

// The diffuse and specular light together, with the normal turned by NORMAL_STEP towards a direction.
fn light_with_turned_normal(point: vec3f, normal: vec3f, towards: vec3f, layer: u32) -> f32 {
    let turned = normalize(normal + NORMAL_STEP * (towards - normal * dot(towards, normal)));
    let light = phong(point, turned, style.layers[layer].shininess);
    return dot(vec2f(light.diffuse, light.specular), vec2f(1.0, style.layers[layer].specular));
}

// The paper's drawing gradient, in the picture. It points in from the silhouette, and elsewhere towards the light.
//
// The paper casts rays at a sphere of a fixed size. To first order that turns the normal by the step times the
// curvature, which we have baked. `surface_turn` is that angle over one spacing.
fn drawing_gradient(point: vec3f, normal: vec3f, surface_turn: f32, layer: u32) -> vec2f {
    let ray = normalize(point);
    let edge_gradient = -picture_direction(ray, normal - ray * dot(normal, ray));

    let light_here = light_with_turned_normal(point, normal, vec3f(0.0), layer);
    let light_right = light_with_turned_normal(point, normal, vec3f(1.0, 0.0, 0.0), layer);
    let light_above = light_with_turned_normal(point, normal, vec3f(0.0, 1.0, 0.0), layer);
    let gain = min(LIGHT_GRADIENT_GAIN * surface_turn, LIGHT_GRADIENT_GAIN_MAX);
    let light_gradient = (vec2f(light_right, light_above) - light_here) / NORMAL_STEP * gain;

    // The nearer the silhouette, the less the light may add.
    let room = 1.0 - min(length(edge_gradient), 1.0);
    let light_length = min(style.layers[layer].follow_light * length(light_gradient), room * room);
    return edge_gradient + light_gradient * (light_length / max(length(light_gradient), 1e-6));
}
