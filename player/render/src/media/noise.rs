//! Smooth noise for the textures of brushes and paper.

pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// Like `hash::noise`, but from −1 to 1, and repeating after `cells` each way as `x` and `y` go from 0 to 1.
pub fn tiling_noise(seed: u32, [x, y]: [f32; 2], cells: [u32; 2]) -> f32 {
    use impasto_formats::hash::{derive, random};
    let [(column, u), (row, v)] = [(x, cells[0]), (y, cells[1])].map(|(at, cells)| {
        let at = at.rem_euclid(1.0) * cells as f32;
        (at as u32, smoothstep(0.0, 1.0, at.fract()))
    });
    let along = |row: u32| {
        let seed = derive(seed, row % cells[1]);
        random(seed, column % cells[0]) * (1.0 - u) + random(seed, (column + 1) % cells[0]) * u
    };
    2.0 * (along(row) * (1.0 - v) + along(row + 1) * v) - 1.0
}
