// The part of the picture that the canvas holds. A large picture is painted one tile at a time.

#import camera

struct Tile {
    // From the whole picture's clip space to the tile's.
    scale: vec2f,
    offset: vec2f,
    // The pixel of the whole picture at the tile's top left.
    corner_px: vec2f,
    // How far around a pixel its relief is found, in pixels.
    relief_radius_px: f32,
    // The size of a pixel, in picture heights.
    pixel_size: f32,
}

// The tile that is being painted.
@group(0) @binding(auto) var<uniform> tile: Tile;

fn picture_from_tile_uv(tile_uv: vec2f) -> vec2f {
    let clip = (tile_uv - 0.5) * vec2f(2.0, -2.0);
    return (clip - tile.offset) / tile.scale * camera.extent;
}

// The clip position of a corner of a stroke. Unless `is_drawn`, all corners coincide and the stroke has no area.
//
// With a w of 1, `@interpolate(linear)` would mean the same as the default. But lavapipe smears such values across a
// quad that it clips at the corner of a picture or a tile, so strokes do not use it.
fn clip_from_picture(position: vec2f, is_drawn: bool) -> vec4f {
    let clip = position / camera.extent * tile.scale + tile.offset;
    return vec4f(select(vec2f(0.0), clip, is_drawn), 0.0, 1.0);
}
