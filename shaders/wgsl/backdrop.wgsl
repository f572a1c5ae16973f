// The picture that the backdrop's strokes copy: a sky, and a ground that takes the model's shadow.
// It is a function of the ray alone, so it holds still through a zoom as the model does.

#import fullscreen
#import hash
#import lamps
#import shadow_map
#import tones

const SHADOW_TAPS = 16;
const SHADOW_LIGHTNESS = 0.3;

fn caster_depth(map: i32, uv: vec2f) -> f32 {
    let size = vec2f(textureDimensions(shadow_map));
    return select(textureLoad(shadow_map, vec2i(saturate(uv) * (size - 1.0)), map, 0), 1.0, any(uv != saturate(uv)));
}

// A shadow blurs and pales with its distance from what casts it.
fn cast_shadow(world: vec3f) -> f32 {
    let place = in_shadow_map(0, world);
    let distance = length(world - vec3f(frame.model_centre.x, frame.floor, frame.model_centre.z)) / frame.model_radius;
    var lit = 0.0;
    for (var tap = 0; tap < SHADOW_TAPS; tap++) {
        lit += lit_at(place, spiral(tap, SHADOW_TAPS) * (0.008 + 0.018 * distance * distance) * frame.shadow_scale);
    }
    return (1.0 - lit / f32(SHADOW_TAPS)) * (1.0 - 0.45 * smoothstep(0.4, 1.8, distance));
}

// How closely the model hangs over the ground.
fn contact(world: vec3f) -> f32 {
    let place = in_shadow_map(1, world);
    var sum = 0.0;
    for (var tap = 0; tap < 2 * SHADOW_TAPS; tap++) {
        let offset = spiral(tap, 2 * SHADOW_TAPS);
        let clearance = caster_depth(1, place.xy + offset * length(offset) * 0.07 * frame.shadow_scale) - place.z;
        sum += 1.0 - smoothstep(0.0, 0.16 * frame.shadow_scale, clearance);
    }
    return sum / f32(2 * SHADOW_TAPS);
}

fn mottled(oklab: vec3f, noise: vec4f) -> vec3f {
    return oklab + noise.xyz * vec3f(0.035, 0.014, 0.02) * look.mottle;
}

struct Backdrop {
    @location(0) color: vec4f,
    // The doubled direction of strokes, the share of ground, and the weight.
    @location(1) guide: vec4f,
}

struct Behind {
    color: vec3f,
    guide: vec4f,
    // The share of its glow that the sky has, and the share of the full light that the ground has.
    lights: vec2f,
    coverage: f32,
}

fn behind(screen: Screen) -> Behind {
    let ray = normalize(world_ray(picture_from_uv(screen.uv)));
    // Where the ray passes the model, in its radii, with x to the right and y up.
    let radii_away = max(length(frame.model_centre) / frame.model_radius, 3.0);
    let beside = (frame.view_from_world * (ray - normalize(frame.model_centre))).xy * radii_away;
    let noise = noise4(ray * 7.0) + 0.6 * noise4(ray * 17.0);

    // The sky is lightest behind the model's shaded side, so that both sides stand out from it.
    let from_glow = beside + (frame.view_from_world * frame.light).xy * vec2f(0.8, 0.0) - vec2f(0.0, 0.1);
    let glow = exp(-0.85 * dot(from_glow, from_glow)) * (1.0 + 0.35 * noise.w * look.mottle);
    var color = mottled(mix(look.sky, look.glow, saturate(glow)), noise);
    let sweep = 0.55 + 0.7 * noise.w;
    var direction = doubled(vec2f(cos(sweep), sin(sweep)))
        + 0.7 * doubled(perpendicular(beside)) * exp(-0.5 * dot(beside, beside));

    var coverage = saturate(0.5 + 2.2
        * (look.extent * (1.0 + 0.13 * noise.y + 0.04 * noise4(ray * 43.0).y) - length(beside * vec2f(0.78, 1.15))));
    var ground = 0.0;
    var lights = vec2f(saturate(glow) + 0.35 * noise.x * look.mottle, 0.0);
    if frame.ground > 0.0 && ray.y < 0.0 {
        let world = ray * (frame.floor / ray.y);
        let offset = (world - frame.model_centre).xz / frame.model_radius;
        let beyond = dot(offset, normalize(frame.model_centre.xz + 1e-9 * frame.model_radius));
        let grain = noise4(vec3f(offset * 1.6, 0.5)) + 0.5 * noise4(vec3f(offset * 4.1, 7.5));
        ground = frame.ground * (1.0 - smoothstep(0.9, 2.3, beyond + 0.25 * grain.w))
            * (1.0 - smoothstep(3.0, 5.0, length(offset)));

        let pool = mix(1.0, exp(-0.3 * dot(offset, offset)), look.vignette);
        let lit = mottled(mix(mix(look.ground, look.sky, 0.45) * 0.86, look.ground, pool), grain);
        let shaded = vec3f(0.58 * lit.x, 0.4 * lit.yz + vec2f(0.008, -0.03));
        let soft = vec2f(cast_shadow(world), contact(world));
        let shadows = mix(soft, vec2f(0.62 * smoothstep(0.2, 0.36, max(soft.x, 0.8 * soft.y)), 0.0), look.flatness)
            * look.shadows;
        var floor_color = mix(lit, shaded, shadows.x) * (1.0 - 0.45 * shadows.y);
        coverage = max(coverage, saturate(2.5 * shadows.x) * ground);
        // Through the gaps in a scan, all the ground is in shadow, and black there would read as holes.
        floor_color.x = max(floor_color.x, mix(floor_color.x, min(lit.x, SHADOW_LIGHTNESS), 0.75));
        if frame.lamp_count > 0u {
            floor_color = oklab_from_linear(linear_from_oklab(floor_color)
                + linear_from_oklab(look.ground) * lamplight(world, vec3f(0.0, 1.0, 0.0)));
        }
        color = mix(color, floor_color, mix(ground, smoothstep(0.46, 0.54, ground), look.flatness));
        lights.y = floor_color.x / look.ground.x;
        direction = mix(direction, doubled(vec2f(1.0, 0.16 * grain.w)), smoothstep(0.0, 0.6, ground));
    }
    return Behind(color, vec4f(direction, ground, 1.0), lights, select(coverage, 1.0, look.extent == 0.0));
}

@fragment
fn backdrop(screen: Screen) -> Backdrop {
    let found = behind(screen);
    return Backdrop(vec4f(found.color, 1.0) * found.coverage, found.guide);
}

struct TonedBackdrop {
    @location(0) color: vec4f,
    @location(1) guide: vec4f,
    @location(2) tone: vec4f,
}

// The map gives all the colour: its sky to the sky, and its darker tones to the ground, unless that is land.
@fragment
fn backdrop_in_tones(screen: Screen) -> TonedBackdrop {
    let found = behind(screen);
    let is_ground = found.guide.z > 0.5;
    // A map's darkest tones would make mud of a whole picture of land, so it is evenly lit.
    let land = look.land * found.guide.z;
    let tone = saturate(select(0.1 + 0.85 * found.lights.x,
        mix(1.65, 1.15, look.hands[0].body) * mix(found.lights.y, 1.0, land) - 0.55, is_ground));
    let painted = toned(mix(found.color, look.ground, land), tone, select(SKY, 0u, is_ground), 1.0 - land, 0.0, 1.0);
    return TonedBackdrop(painted.color, found.guide, painted.tone);
}

// The model's shadow alone, to fall on footage.
@fragment
fn shadow_alone(screen: Screen) -> @location(0) vec4f {
    let ray = normalize(world_ray(picture_from_uv(screen.uv)));
    if frame.ground == 0.0 || ray.y >= 0.0 {
        return vec4f(0.0);
    }
    let world = ray * (frame.floor / ray.y);
    let near = 1.0 - smoothstep(1.5, 3.0, length((world - frame.model_centre).xz) / frame.model_radius);
    let lit = (1.0 - 0.7 * cast_shadow(world)) * (1.0 - 0.7 * contact(world));
    return vec4f((1.0 - lit) * near * frame.ground * look.shadows);
}
