//! Tonal art maps (Praun et al. 2001, "Real-Time Hatching"), for the pass `tam_swatches`.
//!
//! The paper stores a texture for each tone. We store one map of thresholds: a texel holds the darkness at which it
//! takes ink, so each tone has all the strokes of the lighter ones. Each mip level has every other stroke of the level
//! before, as wide in texels, and the same share of ink at every tone.
//!
//! A generator gives each texel a lateness, in no particular unit: later texels are inked only by darker tones.

use std::f32::consts::TAU;

use impasto_formats::hash::{derive, random};
use impasto_formats::style::{Layer, Mark};

use super::noise::tiling_noise;
use crate::gpu::{Gpu, upload};
use crate::image::Image;
use crate::look::Look;

const SIDE: usize = 1024;
const LEVELS: u32 = 5;
/// The level at which strokes have their usual size. Only a `fixed` layer reads the others.
const USUAL_LEVEL: u32 = 2;
const USUAL_SIDE: usize = SIDE >> USUAL_LEVEL;
/// The texels between the closest lines, and along the side of a dot's square.
const LINE_PITCH: usize = 8;
const DOT_PITCH: usize = 16;
/// How much later each set of lines comes than the set that it lies between.
const LINE_SET_LATENESS: f32 = 0.1;
/// How much later the crossing lines of hatching come.
const CROSSING_LATENESS: f32 = 0.33;
/// The most tones in a user's image.
const TONES_MAX: usize = 32;
/// About this many texels are sorted to equalise a level.
const EQUALISING_SAMPLES: usize = 8192;

/// How one line varies at a point along it.
struct LineVariation {
    lateness: f32,
    /// How far the line has wandered to the side, in pitches.
    offset: f32,
}

/// The lateness at `across`, from 0 to 1, among `count` parallel lines. `variation_of` is given a line's index on the
/// finest level, so that a line is the same on every level.
fn parallel_lines(across: f32, count: usize, variation_of: impl Fn(u32) -> LineVariation) -> f32 {
    let position = across * count as f32;
    let lateness_by = |line: f32| {
        let index = (line as i32).rem_euclid(count as i32) as u32;
        let variation = variation_of(index * (SIDE / LINE_PITCH / count) as u32);
        // Every fourth line comes first, then every second, then the rest.
        let set = 2 - index.trailing_zeros().min(2);
        // A line starts thin, and swells ever more slowly.
        let texels = (position - line - variation.offset).abs() * LINE_PITCH as f32;
        LINE_SET_LATENESS * set as f32 + variation.lateness + 0.07 * texels + 0.05 * texels * texels
    };
    lateness_by(position.floor()).min(lateness_by(position.floor() + 1.0))
}

/// Nearly straight pen lines, crossed by diagonal ones in the darks.
fn hatching([x, y]: [f32; 2], side: usize) -> f32 {
    let strokes_per_line = (side as u32 / 48).max(2);
    let lines = |seed: u32, across: f32, along: f32| {
        parallel_lines(across, side / LINE_PITCH, |line| {
            let noise = |stream| {
                let phase = random(line, stream);
                tiling_noise(derive(seed, 2 * line + stream), [0.0, along + phase], [1, strokes_per_line])
            };
            LineVariation { lateness: 0.07 * noise(0), offset: 0.09 * noise(1) }
        })
    };
    lines(1, x, y).min(CROSSING_LATENESS + lines(2, x + y, y))
}

/// The wavering, broken texture strokes of Chinese landscape painting.
fn tsun([x, y]: [f32; 2], side: usize) -> f32 {
    const WAVE_TEXELS: f32 = 9.0;
    let cells = side as u32 / 32;
    let wave = WAVE_TEXELS * tiling_noise(5, [x, y], [cells, (cells * 2 / 3).max(2)]) / side as f32;
    parallel_lines(x + wave, side / LINE_PITCH, |line| {
        let noise = |stream, cells| tiling_noise(2 * line + stream, [0.0, y + random(line, stream)], [1, cells]);
        LineVariation { lateness: 0.3 * noise(0, cells), offset: 0.3 * noise(1, 2 * cells) }
    })
}

/// Diagonal rows of dots, which join at mid grey.
fn halftone(position: [f32; 2], side: usize) -> f32 {
    let [x, y] = position.map(|coordinate| coordinate * (side / DOT_PITCH) as f32);
    -(TAU * (x + y)).cos() - (TAU * (x - y)).cos()
}

/// The lateness of a user's map, which is a row or a column of square tones. It is the sum of the tones: where they
/// nest, that is the threshold, and where they do not, it makes them nest.
fn from_image(image: &Image) -> Vec<f32> {
    let [width, height] = image.size();
    let is_row = width > height;
    let tone_count = ((width.max(height) as f32 / width.min(height) as f32).round() as usize).min(TONES_MAX);
    let size = if is_row { [tone_count * USUAL_SIDE, USUAL_SIDE] } else { [USUAL_SIDE, tone_count * USUAL_SIDE] };
    let greys =
        if image.is_cut_out() { image.resampled(size, |pixel| -f32::from(pixel[3])) } else { image.grey(size, 1.0) };
    let tone_stride = if is_row { USUAL_SIDE } else { USUAL_SIDE * USUAL_SIDE };
    let lateness_at = |texel: usize| {
        let in_first_tone = texel / USUAL_SIDE * size[0] + texel % USUAL_SIDE;
        (0..tone_count).map(|tone| greys[in_first_tone + tone * tone_stride]).sum()
    };
    (0..USUAL_SIDE * USUAL_SIDE).map(lateness_at).collect()
}

/// Each value's rank among them all, so that a darkness inks just that share of texels. Equal values share a rank.
fn equalised(values: &[f32]) -> Vec<u8> {
    // An odd step does not keep to a few columns.
    let step = (values.len() / EQUALISING_SAMPLES) | 1;
    let mut sorted: Vec<f32> = values.iter().step_by(step).copied().collect();
    sorted.sort_unstable_by(f32::total_cmp);
    let threshold_of = |value: &f32| {
        let below = sorted.partition_point(|other| other < value);
        let at_most = sorted.partition_point(|other| other <= value);
        ((below + at_most) * 255 / (2 * sorted.len())) as u8
    };
    values.iter().map(threshold_of).collect()
}

/// The thresholds of the level with `side` texels a side. `users_map` is what [`from_image`] gave.
fn level(mark: Mark, users_map: Option<&[f32]>, side: usize) -> Vec<u8> {
    // A user's map repeats on finer levels. Coarser ones mirror its corner, so that they still tile.
    let in_users_map = |at: usize| if side < USUAL_SIDE { at.min(side - 1 - at) } else { at % USUAL_SIDE };
    let lateness_at = |texel: usize| {
        let [x, y] = [texel % side, texel / side];
        let position = [x, y].map(|at| (at as f32 + 0.5) / side as f32);
        match (mark, users_map) {
            (Mark::Tam, Some(map)) => map[in_users_map(y) * USUAL_SIDE + in_users_map(x)],
            (Mark::Halftone, _) => halftone(position, side),
            (Mark::Tsun, _) => tsun(position, side),
            _ => hatching(position, side),
        }
    };
    equalised(&(0..side * side).map(lateness_at).collect::<Vec<_>>())
}

pub fn upload(gpu: &Gpu, look: &Look, layer: &Layer) -> wgpu::TextureView {
    let users_map = look.image(&layer.image).map(from_image);
    let mut bytes = Vec::new();
    for index in 0..LEVELS {
        let side = SIDE >> index;
        if layer.fixed || index == USUAL_LEVEL {
            bytes.extend(level(layer.mark, users_map.as_deref(), side));
        } else {
            bytes.extend(std::iter::repeat_n(128, side * side));
        }
    }
    let texture = upload::levels(gpu, "tam_thresholds", [SIDE, SIDE, 1], LEVELS, wgpu::TextureFormat::R8Unorm, &bytes);
    texture.create_view(&Default::default())
}

#[test]
fn every_level_has_the_same_tones() {
    for mark in [Mark::Tsun, Mark::Halftone, Mark::Hatching] {
        for (side, darkness) in [(512, 40), (256, 128), (64, 200)] {
            let inked = level(mark, None, side).iter().filter(|&&threshold| threshold < darkness).count();
            let inked_share = inked as f32 / (side * side) as f32;
            assert!((inked_share - f32::from(darkness) / 255.0).abs() < 0.06, "{mark:?} at {side}");
        }
    }
}

#[test]
fn a_finer_level_keeps_the_lines_of_a_coarser_one() {
    const LINES: usize = 32;
    let lines_in_light_tone = |side: usize| {
        let thresholds = level(Mark::Hatching, None, side);
        let inked_rows = |line: usize| (0..side).filter(|y| thresholds[y * side + line * side / LINES] < 50).count();
        (0..LINES).filter(|&line| inked_rows(line) > side / 4).collect::<Vec<_>>()
    };
    let fine = lines_in_light_tone(256);
    let coarse = lines_in_light_tone(128);
    assert!(coarse.len() > 2);
    assert!(fine.len() > coarse.len());
    assert!(coarse.iter().all(|line| fine.contains(line)));
}
