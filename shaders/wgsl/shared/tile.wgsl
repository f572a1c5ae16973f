// The part of the picture that the canvas holds.

#import camera

// The part of the picture that the target holds.
struct Tile {
    // From the whole picture's clip space to its own.
    scale: vec2f,
    offset: vec2f,
    // The pixel of the whole picture at its top left.
    corner_px: vec2f,
    // How far around a pixel its relief is found, in pixels.
    relief_radius_px: f32,
    // The size of a pixel, in the picture.
    pixel_size: f32,
}

@group(0) @binding(auto) var<uniform> tile: Tile;

// The place in the picture that a point of the target shows.
fn on_canvas(uv: vec2f) -> vec2f {
    return ((uv - 0.5) * vec2f(2.0, -2.0) - tile.offset) / tile.scale * camera.extent;
}

// A stroke that is not `shown` has no area.
//
// With a w of 1, `@interpolate(linear)` would mean the same as the default. But lavapipe smears such values across a
// quad that it clips at the corner of a picture or a tile.
fn clip_from_picture(place: vec2f, shown: bool) -> vec4f {
    return vec4f(select(vec2f(0.0), place / camera.extent * tile.scale + tile.offset, shown), 0.0, 1.0);
}
