// Finds the shadow of the models alone, to fall on the footage behind them.
//
// Reads: `shadow_maps`.
// Writes: `ground_shadow`, from 0 for none to 1 for full shadow.
// A fragment owns one texel.

#import camera
#import drawable
#import fullscreen
#import ground_shadows
#import math
#import style
#import view

// The share of the light that each of the two shadows takes.
const SHADOW_OPACITY = 0.7;
// The footage's own ground is unknown, so the shadow fades out between these distances from the model, in its radii.
const SHADOW_FADE_RADII = vec2f(1.5, 3.0);

@fragment
fn ground_shadow(pixel: Pixel) -> @location(0) vec4f {
    let ray = normalize(world_ray(picture_from_uv(pixel.uv)));
    if view.lighting.ground_visibility == 0.0 || ray.y >= 0.0 {
        return vec4f(0.0);
    }
    let world = ground_hit(ray);
    let radii_away = length((world - drawable.model.centre).xz) / drawable.model.radius;
    let nearness = 1.0 - smooth_ramp(SHADOW_FADE_RADII, radii_away);
    let light = (1.0 - SHADOW_OPACITY * cast_shadow(world)) * (1.0 - SHADOW_OPACITY * contact_shadow(world));
    return vec4f((1.0 - light) * nearness * view.lighting.ground_visibility * style.shadow_strength);
}
