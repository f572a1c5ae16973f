// What `track_footage` finds.

// How the footage has moved as a whole.
struct Tracking {
    // Since the last cut, and since the last frame.
    drift: vec2f,
    shift: vec2f,
    // The generation of that cut.
    scene_cut_generation: u32,
    // The share of the last frame that is not found in this one.
    lost_share: f32,
    padding: vec2u,
}
