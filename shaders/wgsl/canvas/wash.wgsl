// The first coat, under all strokes, so that gaps between them never show as holes.
//
// It can also be a watercolour, whose edges wander and darken and whose pigment settles in the paper
// (Bousseau et al. 2006, "Interactive Watercolor Rendering with Temporal Coherence and Abstraction").

#import camera
#import canvas
#import color
#import fullscreen
#import picture
#import samplers
#import style
#import tile

override IS_BACKDROP: bool;
override HAS_WET_WASH: bool;

// The paper's eq. 1: more pigment makes a colour darker and stronger, but leaves white alone.
fn thickened(color: vec3f, density: f32) -> vec3f {
    return saturate(color - (color - color * color) * (density - 1.0));
}

struct Wet {
    place: vec2f,
    tooth: vec4f,
    // Oklab and coverage.
    found: vec4f,
    covered: f32,
}

fn wet_at(screen: Screen) -> Wet {
    var place = on_canvas(screen.uv);
    var tooth = vec4f(0.0);
    if HAS_WET_WASH {
        tooth = tooth_at(screen.position.xy);
        place += (tooth.wx * vec2f(0.003, 0.0016) + tooth.yz * 0.0007) * style.wash_grain;
    }
    let found = unmultiplied(textureSampleLevel(reference_image, linear_sampler, uv_from_picture(place), style.wash_blur));
    // A soft coat stops short of the outline, which is left to the strokes. The backdrop's has fewer texels.
    let crisp = select(0.12, 0.025, IS_BACKDROP);
    let covered = smoothstep(mix(0.5 - crisp, 0.75, style.wash_blur), mix(0.5 + crisp, 0.97, style.wash_blur), found.a);
    return Wet(place, tooth, found, covered);
}

// Writes depth where nothing will show through the model's wash.
@fragment
fn mask_backdrop(screen: Screen) {
    if wet_at(screen).covered < 1.0 {
        discard;
    }
}

@fragment
fn wash(screen: Screen) -> Paint {
    let is_behind = IS_BACKDROP;
    let wet = wet_at(screen);
    let found = wet.found;
    let tooth = wet.tooth;
    if !is_behind && wet.covered == 0.0 {
        discard;
    }
    var color = srgb_from_oklab(found.rgb);
    if HAS_WET_WASH {
        let around = textureSampleLevel(reference_image, linear_sampler, uv_from_picture(wet.place),
            select(2.2, 0.8, is_behind));
        // Pigment gathers on the darker side of an edge, and where the wet paper ends.
        let rim = smoothstep(0.0, 0.045, unmultiplied(around).x - found.x)
            + (1.0 - smoothstep(0.5, select(0.95, 0.66, is_behind), around.a));
        let settled = -(0.26 * tooth.x + 0.12 * tooth.w) * style.wash_grain;
        color = thickened(color, 1.0 + 0.6 * style.wash_edges * min(rim, 1.2) + settled);
        color = mix(color, style.canvas_color, style.wash_reserve * smoothstep(0.72, 0.97, found.x + 0.03 * tooth.x));
    }
    let hiding = select(style.subject_wash, style.backdrop_wash * wet.covered, is_behind);
    return laid(mix(style.canvas_color, color, hiding), 0.0, select(wet.covered, 1.0, is_behind));
}
