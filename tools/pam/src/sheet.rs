//! Draws the contact sheet of a PAM.
//!
//! The first row shows the painting, where its samples lie, and a lit sphere. The second shows the key maps.
//! The third shows all the tones as a ramp, and those of the sky beside them.

use std::f32::consts::PI;

use image::imageops::{self, FilterType};
use image::{DynamicImage, Rgb, RgbImage, RgbaImage};
use impasto_formats::pam::{Pam, SIDE, Tone};

use crate::grid::{Border, Grid};
use crate::math::{Vec2, Vec3};

/// Sizes in pixels.
const PANEL_SIDE: u32 = 512;
const GAP: u32 = 12;
const SHEET_WIDTH: u32 = 3 * PANEL_SIDE + 4 * GAP;
const RAMP_HEIGHT: u32 = 140;

const PAPER: Rgb<u8> = Rgb([236, 232, 224]);
/// The colour of each sample's outline, and of the bar under its key map.
const SAMPLE_COLORS: [Rgb<u8>; 8] = [
    Rgb([255, 40, 40]),
    Rgb([255, 160, 0]),
    Rgb([255, 255, 0]),
    Rgb([0, 230, 60]),
    Rgb([0, 230, 255]),
    Rgb([60, 90, 255]),
    Rgb([255, 60, 255]),
    Rgb([140, 80, 30]),
];
const SKY_SAMPLE_COLOR: Rgb<u8> = Rgb([30; 3]);

/// Each mask is 1 on the cells of one sample.
pub fn draw(painting: &RgbaImage, pam: &Pam, subject_masks: &[Grid<f32>], sky_masks: &[Grid<f32>]) -> RgbaImage {
    let keys: Vec<&Tone> = pam.tones.iter().filter(|tone| tone.is_key).collect();
    let key_side = ((SHEET_WIDTH - GAP) / keys.len() as u32 - GAP).min(SIDE as u32);
    let keys_top = PANEL_SIDE + 2 * GAP;
    let ramps_top = keys_top + key_side + 2 * GAP;
    let mut sheet = RgbImage::from_pixel(SHEET_WIDTH, ramps_top + RAMP_HEIGHT + GAP, PAPER);
    let mut paste =
        |picture: &RgbImage, left: u32, top: u32| imageops::replace(&mut sheet, picture, left.into(), top.into());

    let thumbnail = fit_to_panel(painting);
    let panels = [&thumbnail, &outline_samples(&thumbnail, subject_masks, sky_masks), &lit_sphere(&pam.tones)];
    for (column, panel) in (0..).zip(panels) {
        let left = GAP + column * (PANEL_SIDE + GAP) + (PANEL_SIDE - panel.width()) / 2;
        let top = GAP + (PANEL_SIDE - panel.height()) / 2;
        paste(panel, left, top);
    }

    // Samples of a narrow range get a darker and a lighter key too. Those two have no sample, and so no bar.
    let first_sampled_key = (keys.len() - subject_masks.len()) / 2;
    let sampled_keys = first_sampled_key..first_sampled_key + subject_masks.len();
    for (index, key) in keys.iter().enumerate() {
        let bar_color = if sampled_keys.contains(&index) { SAMPLE_COLORS[index - first_sampled_key] } else { PAPER };
        paste(&key_with_bar(key, key_side, bar_color), GAP + index as u32 * (key_side + GAP), keys_top);
    }

    let mut ramp_width = SHEET_WIDTH - 2 * GAP;
    if !pam.sky.is_empty() {
        paste(&ramp(&pam.sky, PANEL_SIDE), SHEET_WIDTH - GAP - PANEL_SIDE, ramps_top);
        ramp_width -= PANEL_SIDE + GAP;
    }
    paste(&ramp(&pam.tones, ramp_width), GAP, ramps_top);
    DynamicImage::from(sheet).into_rgba8()
}

fn fit_to_panel(painting: &RgbaImage) -> RgbImage {
    let longer_side = painting.width().max(painting.height()) as f32;
    let scaled = |side: u32| (side as f32 / longer_side * PANEL_SIDE as f32).ceil() as u32;
    let resized = imageops::resize(painting, scaled(painting.width()), scaled(painting.height()), FilterType::Triangle);
    DynamicImage::from(resized).into_rgb8()
}

/// The painting in pale grey, but for its samples, which keep their colours and get an outline.
fn outline_samples(painting: &RgbImage, subject_masks: &[Grid<f32>], sky_masks: &[Grid<f32>]) -> RgbImage {
    // Each mask is blurred by this σ in cells. The outline lies between these two levels of the blurred mask.
    const MASK_SIGMA: f32 = 1.3;
    const INSIDE_LEVEL: f32 = 0.2;
    const OUTLINE_LEVEL: f32 = 0.07;
    const DARKEST_GREY: u8 = 150;

    let masks = subject_masks.iter().chain(sky_masks);
    let blurred_masks: Vec<Grid<f32>> = masks.map(|mask| mask.blurred(MASK_SIGMA, Border::Clamp)).collect();
    let subject_colors = SAMPLE_COLORS.into_iter().take(subject_masks.len());
    let outline_colors = subject_colors.chain(std::iter::repeat(SKY_SAMPLE_COLOR));

    RgbImage::from_fn(painting.width(), painting.height(), |x, y| {
        let uv = Vec2::new((x as f32 + 0.5) / painting.width() as f32, (y as f32 + 0.5) / painting.height() as f32);
        let levels = blurred_masks.iter().map(|mask| mask.sample_bilinear(mask.position_of_uv(uv)));
        let nearest_sample = levels.zip(outline_colors.clone()).max_by(|(a, _), (b, _)| a.total_cmp(b));
        match nearest_sample {
            Some((INSIDE_LEVEL.., _)) => painting[(x, y)],
            Some((OUTLINE_LEVEL.., outline_color)) => outline_color,
            _ => {
                let [_, green, _] = painting[(x, y)].0;
                Rgb([DARKEST_GREY + green / 3; 3])
            }
        }
    })
}

/// The top left square of a key map, over a bar.
fn key_with_bar(key: &Tone, side: u32, bar_color: Rgb<u8>) -> RgbImage {
    RgbImage::from_fn(side, side + GAP, |x, y| {
        if y < side { Rgb(key.texels[y as usize * SIDE + x as usize]) } else { bar_color }
    })
}

fn ramp(tones: &[Tone], width: u32) -> RgbImage {
    RgbImage::from_fn(width, RAMP_HEIGHT, |x, y| {
        sample_tones(tones, x as f32 / width as f32, Vec2::new(x as f32, y as f32))
    })
}

/// The texel at `position` of the tiled tone that is nearest to `lightness`, which runs from 0 to 1.
fn sample_tones(tones: &[Tone], lightness: f32, position: Vec2) -> Rgb<u8> {
    let wrap = |coordinate: f32| coordinate.rem_euclid(SIDE as f32) as usize % SIDE;
    let tone = ((lightness * tones.len() as f32) as usize).min(tones.len() - 1);
    Rgb(tones[tone].texels[wrap(position.y) * SIDE + wrap(position.x)])
}

/// Strokes run along the parallels of a tilted globe, and the light picks their tone.
fn lit_sphere(tones: &[Tone]) -> RgbImage {
    // Unit vectors, with x to the right, y down and z towards the viewer.
    const TO_LIGHT: Vec3 = Vec3::new(-0.55, -0.6, 0.58);
    const NORTH_POLE: Vec3 = Vec3::new(0.45, -0.893, 0.0);
    const RADIUS: f32 = 0.49 * PANEL_SIDE as f32;
    const TEXELS_PER_RADIAN: f32 = 0.85 * RADIUS;
    // The light wraps this far past the terminator, as a cosine.
    const LIGHT_WRAP: f32 = 0.25;

    RgbImage::from_fn(PANEL_SIDE, PANEL_SIDE, |x, y| {
        let on_disc = Vec2::new(x as f32, y as f32).add_scalar(0.5 - PANEL_SIDE as f32 / 2.0) / RADIUS;
        if on_disc.norm() >= 1.0 {
            return PAPER;
        }
        let normal = on_disc.push((1.0 - on_disc.norm_squared()).sqrt());
        let latitude = normal.dot(&NORTH_POLE).asin();
        let longitude = normal.dot(&NORTH_POLE.cross(&Vec3::z())).atan2(normal.z);
        let position = Vec2::new(latitude + PI, longitude + PI) * TEXELS_PER_RADIAN;
        let lightness = (normal.dot(&TO_LIGHT) + LIGHT_WRAP) / (1.0 + LIGHT_WRAP);
        sample_tones(tones, lightness, position)
    })
}
