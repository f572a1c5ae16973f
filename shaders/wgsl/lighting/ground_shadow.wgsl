// The shadow of the models alone, to fall on footage.

#import camera
#import fullscreen
#import ground_shadows
#import lighting
#import model
#import style

// The model's shadow alone, to fall on footage.
@fragment
fn ground_shadow(screen: Screen) -> @location(0) vec4f {
    let ray = normalize(world_ray(picture_from_uv(screen.uv)));
    if lighting.ground_visibility == 0.0 || ray.y >= 0.0 {
        return vec4f(0.0);
    }
    let world = ray * (lighting.floor_height / ray.y);
    let near = 1.0 - smoothstep(1.5, 3.0, length((world - model.centre).xz) / model.radius);
    let lit = (1.0 - 0.7 * cast_shadow(world)) * (1.0 - 0.7 * contact(world));
    return vec4f((1.0 - lit) * near * lighting.ground_visibility * style.shadow_strength);
}
