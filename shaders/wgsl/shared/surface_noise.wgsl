// Smooth noise that is fixed to what is painted, and so moves with it. Sizes are in picture heights.

#import camera
#import drawable
#import footage
#import noise
#import view

// The side of a cell of the noise on footage, as a share of the size of its features.
const FOOTAGE_NOISE_CELL = 0.7;
// Gradient noise is 0 at the points of its lattice, so footage is cut from between two of the lattice's planes.
const FOOTAGE_NOISE_PLANE = 0.37;

// Noise at an offset in the world from the model's centre. Features stay about `size` in the picture, since through
// a zoom each octave gives way to the next.
fn model_noise(offset: vec3f, size: f32) -> vec4f {
    let octave = log2(size * world_per_picture(view.camera.focus_distance) / drawable.model.radius);
    let point = offset / (drawable.model.radius * exp2(floor(octave)));
    let fine = gradient_noise(point) * sqrt(1.0 - fract(octave));
    let coarse = gradient_noise(0.5 * point) * sqrt(fract(octave));
    return fine + coarse;
}

// Noise at a position in the picture, which slides with the footage. Each whole `slice` is a separate noise.
fn footage_noise(position: vec2f, size: f32, slice: f32) -> vec4f {
    let point = (position - footage_drift()) / (FOOTAGE_NOISE_CELL * size);
    return gradient_noise(vec3f(point, FOOTAGE_NOISE_PLANE + slice));
}
