// Lets a particle's stroke change only gradually: Lu et al. 2010, §5.1.
//
// The paper limits the turn, and averages the colour over three frames. We treat the stroke's ends and sides so too,
// and leave each quantity alone while it is near enough, so that noise moves nothing.

#import history
#import math
#import particles
#import style

const TURN_SLACK = 0.12;
const COLOR_SLACK = 0.008;
// As a share of the stroke's length or width.
const BOUNDS_SLACK = 0.14;

fn packed(value: vec4f) -> vec2u {
    return vec2u(pack2x16float(value.xy), pack2x16float(value.zw));
}

fn unpacked(words: vec2u) -> vec4f {
    return vec4f(unpack2x16float(words.x), unpack2x16float(words.y));
}

// The share of a small change that this frame makes.
fn pace(particle: Particle) -> f32 {
    return select(1.0 - exp(-history.step_seconds / max(style.lag_seconds, 1e-4)), 0.0, is_shed(particle));
}

// It arrives within `slack` after a finite number of frames, and then rests.
fn eased(particle: Particle, before: vec2u, wanted: vec4f, slack: vec4f, haste: f32) -> vec2u {
    let gap = wanted - unpacked(before);
    let share = select(mix(pace(particle), 1.0, haste), 0.0, is_shed(particle));
    let step = select((gap - 0.6 * slack * sign(gap)) * share, vec4f(0.0), abs(gap) <= slack);
    return packed(select(wanted, unpacked(before) + step, was_shown(particle)));
}

// A large change is another thing in the picture. To lag behind that would leave a ghost.
fn eased_color(particle: Particle, before: vec2u, wanted: vec4f, slack: f32) -> vec2u {
    let haste = smoothstep(0.02, 0.08, distance(wanted.xyz, unpacked(before).xyz));
    return eased(particle, before, wanted, vec4f(vec3f(COLOR_SLACK), slack), haste);
}

// The angle of a stroke that wants to run along `tangent`, or against it unless it `has_root`.
fn turned(particle: Particle, tangent: vec2f, has_root: bool) -> f32 {
    let wanted = atan2(tangent.y, tangent.x);
    let period = select(PI, 2.0 * PI, has_root);
    let gap = wanted - particle.angle - period * round((wanted - particle.angle) / period);
    // Fine strokes must keep up with their edges.
    let quickness = max(0.01 / style.layers[layer_of(particle)].spacing, 1.0);
    let most = style.turn_speed * history.step_seconds * quickness * quickness;
    let step = clamp((gap - 0.6 * TURN_SLACK * sign(gap)) * pace(particle), -most, most);
    return select(wanted, particle.angle + select(step, 0.0, abs(gap) <= TURN_SLACK), was_shown(particle));
}
