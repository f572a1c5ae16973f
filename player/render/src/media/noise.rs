//! Smooth noise for the textures of brushes and paper.

use impasto_formats::hash::{derive, random};

/// As in WGSL, but `from` may be greater than `to`.
pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// Value noise from −1 to 1 that tiles the unit square, with so many `cells` along each side.
pub fn tiling_noise(seed: u32, [x, y]: [f32; 2], [columns, rows]: [u32; 2]) -> f32 {
    let cell_and_weight = |position: f32, cells: u32| {
        let in_cells = position.rem_euclid(1.0) * cells as f32;
        (in_cells as u32, smoothstep(0.0, 1.0, in_cells.fract()))
    };
    let (column, u) = cell_and_weight(x, columns);
    let (row, v) = cell_and_weight(y, rows);
    let along_row = |row: u32| {
        let row_seed = derive(seed, row % rows);
        random(row_seed, column % columns) * (1.0 - u) + random(row_seed, (column + 1) % columns) * u
    };
    2.0 * (along_row(row) * (1.0 - v) + along_row(row + 1) * v) - 1.0
}
