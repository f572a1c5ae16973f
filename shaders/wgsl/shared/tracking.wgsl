// What `track_footage` finds. That pass writes the struct, and others read a copy in `drawable`.

// How the footage has moved as a whole.
struct Tracking {
    // The slide since the last scene cut, in picture heights.
    drift: vec2f,
    // The slide since the last frame, in picture heights.
    shift: vec2f,
    // `History::generation` at the last scene cut.
    scene_cut_generation: u32,
    // The share of the last frame that is not found in this one.
    lost_share: f32,
    padding: vec2u,
}
