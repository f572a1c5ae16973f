//! Tonal art maps (Praun et al. 2001), as maps of thresholds. See `tam.wgsl`.
//!
//! A texel holds the darkness at which it takes ink, so each tone has all the strokes of the lighter ones. Each
//! mip level has every other stroke of the level before, as wide in texels, and the same share of ink at every tone.

use std::f32::consts::TAU;

use impasto_formats::hash::{derive, random};
use impasto_formats::style::{Layer, Mark};

use super::noise::tiling_noise;
use crate::gpu::{Gpu, upload};
use crate::image::Image;
use crate::look::Look;

const SIDE: usize = 1024;
const LEVELS: u32 = 5;
/// The texels between the closest lines, and along the side of a dot's square.
const LINE_PITCH: usize = 8;
const DOT_PITCH: usize = 16;

/// How late a texel at `across`, in tiles, is inked by the lines of a level that has `count` of them.
/// `stroke` gives a line's own lateness at this place, and how far it has wavered, from its name on the finest level.
fn lines(across: f32, count: usize, stroke: impl Fn(u32) -> (f32, f32)) -> f32 {
    let at = across * count as f32;
    let lateness = |line: f32| {
        let number = (line as i32).rem_euclid(count as i32) as u32;
        let (late, waver) = stroke(number * (SIDE / LINE_PITCH / count) as u32);
        let texels = (at - line - waver).abs() * LINE_PITCH as f32;
        // Every fourth line comes first, then those between. Each starts thin, and swells.
        0.1 * (2 - number.trailing_zeros().min(2)) as f32 + late + 0.07 * texels + 0.05 * texels * texels
    };
    lateness(at.floor()).min(lateness(at.floor() + 1.0))
}

fn hatching([x, y]: [f32; 2], side: usize) -> f32 {
    let (count, strokes) = (side / LINE_PITCH, (side as u32 / 48).max(2));
    let set = |seed: u32, across: f32, along: f32| {
        lines(across, count, |line| {
            let wave = |stream| {
                tiling_noise(derive(seed, 2 * line + stream), [0.0, along + random(line, stream)], [1, strokes])
            };
            (0.07 * wave(0), 0.09 * wave(1))
        })
    };
    set(1, x, y).min(0.33 + set(2, x + y, y))
}

fn tsun([x, y]: [f32; 2], side: usize) -> f32 {
    let cells = side as u32 / 32;
    let across = x + 9.0 * tiling_noise(5, [x, y], [cells, (cells * 2 / 3).max(2)]) / side as f32;
    lines(across, side / LINE_PITCH, |line| {
        let wave = |stream, cells| tiling_noise(2 * line + stream, [0.0, y + random(line, stream)], [1, cells]);
        (0.3 * wave(0, cells), 0.3 * wave(1, 2 * cells))
    })
}

fn halftone(place: [f32; 2], side: usize) -> f32 {
    // Rows run diagonally, and dots join at mid grey.
    let [x, y] = place.map(|at| at * (side / DOT_PITCH) as f32);
    -(TAU * (x + y)).cos() - (TAU * (x - y)).cos()
}

/// The mean of the squares. Where they nest, that is the threshold; where they do not, it makes them nest.
fn from_image(image: &Image) -> Vec<f32> {
    let [width, height] = image.size().map(|side| side as usize);
    let count = ((width.max(height) as f32 / width.min(height) as f32).round() as usize).min(32);
    let side = SIDE / 4;
    let size = if width > height { [count * side, side] } else { [side, count * side] };
    let grey =
        if image.is_cut_out() { image.resampled(size, |pixel| -f32::from(pixel[3])) } else { image.grey(size, 1.0) };
    let at = |square: usize, x: usize, y: usize| {
        if width > height { (y * count + square) * side + x } else { (square * side + y) * side + x }
    };
    (0..side * side).map(|texel| (0..count).map(|square| grey[at(square, texel % side, texel / side)]).sum()).collect()
}

/// Each value's place among them all, so that a darkness inks just that share. Equal values share a place.
fn equalised(values: &[f32]) -> Vec<u8> {
    let mut sorted: Vec<f32> = values.iter().step_by((values.len() / 8192) | 1).copied().collect();
    sorted.sort_unstable_by(f32::total_cmp);
    let place =
        |value: &f32| sorted.partition_point(|other| other < value) + sorted.partition_point(|other| other <= value);
    values.iter().map(|value| (place(value) * 255 / (2 * sorted.len())) as u8).collect()
}

fn level(layer: &Layer, own: Option<&[f32]>, side: usize) -> Vec<u8> {
    let lateness = |at: usize| {
        let place = [at % side, at / side].map(|at| (at as f32 + 0.5) / side as f32);
        match (layer.mark, own) {
            // The user's tile repeats on finer levels, and is cropped about its corner on coarser ones.
            (Mark::Tam, Some(own)) => {
                let fold = |at: usize| if side < SIDE / 4 { at.min(side - 1 - at) } else { at % (SIDE / 4) };
                own[fold(at / side) * (SIDE / 4) + fold(at % side)]
            }
            (Mark::Halftone, _) => halftone(place, side),
            (Mark::Tsun, _) => tsun(place, side),
            _ => hatching(place, side),
        }
    };
    equalised(&(0..side * side).map(lateness).collect::<Vec<_>>())
}

pub fn upload(gpu: &Gpu, look: &Look, layer: &Layer) -> wgpu::TextureView {
    let own = look.image(&layer.image).map(from_image);
    // Only a fixed layer leaves the third level.
    let made = |number: u32| match SIDE >> number {
        side if layer.fixed || number == 2 => level(layer, own.as_deref(), side),
        side => vec![128; side * side],
    };
    let bytes: Vec<u8> = (0..LEVELS).flat_map(made).collect();
    upload::levels(gpu, "tonal art map", [SIDE, SIDE, 1], LEVELS, wgpu::TextureFormat::R8Unorm, &bytes)
        .create_view(&Default::default())
}

#[test]
fn every_level_has_the_same_tones_and_keeps_strokes_of_the_finer_one() {
    let mut layer = Layer::default();
    for mark in [Mark::Tsun, Mark::Halftone, Mark::Hatching] {
        layer.mark = mark;
        for (side, darkness) in [(512, 40), (256, 128), (64, 200)] {
            let inked = level(&layer, None, side).iter().filter(|&&threshold| threshold < darkness).count();
            assert!(
                (inked as f32 / (side * side) as f32 - f32::from(darkness) / 255.0).abs() < 0.06,
                "{mark:?} at {side}"
            );
        }
    }
    // The columns that a light tone inks on one level are inked on the next finer one too.
    let [fine, coarse] = [256, 128].map(|side| {
        let map = level(&layer, None, side);
        let is_inked = |line: usize| (0..side).filter(|y| map[y * side + line * side / 32] < 50).count() > side / 4;
        (0..32).map(is_inked).collect::<Vec<_>>()
    });
    let count = |lines: &[bool]| lines.iter().filter(|&&is_inked| is_inked).count();
    assert!(
        coarse.iter().zip(&fine).all(|(coarse, fine)| !coarse || *fine)
            && count(&fine) > count(&coarse)
            && count(&coarse) > 2
    );
}
