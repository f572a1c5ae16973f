// Lets a particle's stroke change only gradually: Lu et al. 2010, §5.1.
//
// The paper limits the turn, and averages the colour over three frames. We ease the stroke's ends and sides too, and
// give each quantity a dead zone, within which it is left alone, so that noise moves nothing.

#import drawable
#import math
#import particles
#import style

// In radians.
const ANGLE_DEAD_ZONE = 0.12;
// In Oklab.
const COLOR_DEAD_ZONE = 0.008;
// As a share of the stroke's half length or half width.
const BOUNDS_DEAD_ZONE = 0.14;
// In radians over the length that the layer gives a stroke.
const BEND_DEAD_ZONE = 0.3;
// A quantity heads for this share of its dead zone. So it arrives inside after a finite number of frames, and rests.
const DEAD_ZONE_TARGET = 0.6;
// A change of colour is taken at once as it rises between these. It is another thing in the picture, and to lag behind
// that would leave a ghost.
const SUDDEN_COLOR_CHANGE = vec2f(0.02, 0.08);
// Strokes that are spaced closer than this turn faster, since they must keep up with their edges.
const FINE_STROKE_SPACING = 0.01;

// The share of a small change that this frame makes.
fn easing_share(particle: Particle) -> f32 {
    let share = 1.0 - exp(-drawable.history.step_seconds / max(style.lag_seconds, 1e-4));
    return select(share, 0.0, is_shed(particle));
}

// Moves four half floats towards `wanted`. At a `suddenness` of 1 they do not lag.
fn ease(particle: Particle, packed: vec2u, wanted: vec4f, dead_zone: vec4f, suddenness: f32) -> vec2u {
    let previous = unpack4x16float(packed);
    let gap = wanted - previous;
    let share = select(mix(easing_share(particle), 1.0, suddenness), 0.0, is_shed(particle));
    let change = (gap - DEAD_ZONE_TARGET * dead_zone * sign(gap)) * share;
    let eased = previous + select(change, vec4f(0.0), abs(gap) <= dead_zone);
    return pack4x16float(select(wanted, eased, was_drawn(particle)));
}

// Eases an Oklab colour in xyz, and with it a fourth number that has a dead zone of its own.
fn ease_color(particle: Particle, packed: vec2u, wanted: vec4f, fourth_dead_zone: f32) -> vec2u {
    let suddenness = smooth_ramp(SUDDEN_COLOR_CHANGE, distance(wanted.xyz, unpack4x16float(packed).xyz));
    return ease(particle, packed, wanted, vec4f(vec3f(COLOR_DEAD_ZONE), fourth_dead_zone), suddenness);
}

// The new angle of a stroke that wants to run along `tangent`. Unless it `has_root`, it may as well run against it.
fn ease_angle(particle: Particle, tangent: vec2f, has_root: bool) -> f32 {
    let wanted = atan2(tangent.y, tangent.x);
    let period = select(PI, 2.0 * PI, has_root);
    let unwrapped_gap = wanted - particle.angle;
    let gap = unwrapped_gap - period * round(unwrapped_gap / period);

    let fineness = max(FINE_STROKE_SPACING / style.layers[particle_layer(particle)].spacing, 1.0);
    let turn_max = style.turn_speed * drawable.history.step_seconds * fineness * fineness;
    let free_turn = (gap - DEAD_ZONE_TARGET * ANGLE_DEAD_ZONE * sign(gap)) * easing_share(particle);
    let turn = select(clamp(free_turn, -turn_max, turn_max), 0.0, abs(gap) <= ANGLE_DEAD_ZONE);
    return select(wanted, particle.angle + turn, was_drawn(particle));
}
