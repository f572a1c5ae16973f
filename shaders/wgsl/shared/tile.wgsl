// The part of the picture that the canvas holds. A large picture is painted one tile at a time.

#import view

fn picture_from_tile_uv(tile_uv: vec2f) -> vec2f {
    let clip = (tile_uv - 0.5) * vec2f(2.0, -2.0);
    return (clip - view.tile.offset) / view.tile.scale * view.camera.extent;
}

// The clip position of a corner of a stroke. Unless `is_drawn`, all corners coincide and the stroke has no area.
//
// With a w of 1, `@interpolate(linear)` would mean the same as the default. But lavapipe smears such values across a
// quad that it clips at the corner of a picture or a tile, so strokes do not use it.
fn clip_from_picture(position: vec2f, is_drawn: bool) -> vec4f {
    let clip = position / view.camera.extent * view.tile.scale + view.tile.offset;
    return vec4f(select(vec2f(0.0), clip, is_drawn), 0.0, 1.0);
}
