//! A contact sheet: the painting, where its samples lie, the tones and a lit sphere.

use std::f32::consts::PI;

use image::imageops::{self, FilterType};
use image::{Rgb, RgbImage, RgbaImage};
use impasto_formats::pam::{Pam, SIDE, Tone};
use nalgebra::Vector3;

use crate::Learned;
use crate::plane::{Edge, V2};

const PANEL: u32 = 512;
const GAP: u32 = 12;
const WIDTH: u32 = 3 * PANEL + 4 * GAP;
const STRIP: u32 = 140;
const PAPER: Rgb<u8> = Rgb([236, 232, 224]);
/// A sample's outline, and the bar under its key map.
const INKS: [[u8; 3]; 8] = [
    [255, 40, 40],
    [255, 160, 0],
    [255, 255, 0],
    [0, 230, 60],
    [0, 230, 255],
    [60, 90, 255],
    [255, 60, 255],
    [140, 80, 30],
];
const SKY_INK: [u8; 3] = [30; 3];

impl Learned {
    /// Shows what was learned from `painting`, which must be the picture that it came from.
    pub fn sheet(&self, painting: &RgbaImage) -> RgbaImage {
        let keys: Vec<_> = self.pam.tones.iter().filter(|tone| tone.is_key).collect();
        let side = ((WIDTH - GAP) / keys.len() as u32 - GAP).min(SIDE as u32);
        let mut sheet = RgbImage::from_pixel(WIDTH, PANEL + side + STRIP + 5 * GAP, PAPER);
        let mut place = |picture: &RgbImage, x: u32, y: u32| imageops::replace(&mut sheet, picture, x.into(), y.into());

        let long = painting.width().max(painting.height()) as f32;
        let [width, height] =
            [painting.width(), painting.height()].map(|side| (side as f32 / long * PANEL as f32).ceil() as u32);
        let small =
            image::DynamicImage::from(imageops::resize(painting, width, height, FilterType::Triangle)).into_rgb8();
        for (column, panel) in (0..).zip([&small, &self.outlined(&small), &sphere(&self.pam)]) {
            place(
                panel,
                GAP + column * (PANEL + GAP) + (PANEL - panel.width()) / 2,
                GAP + (PANEL - panel.height()) / 2,
            );
        }
        // One sample can give three keys, and the two at the ends then have no outline of their own.
        let extra = (keys.len() - self.areas[0].len()) / 2;
        for (number, key) in keys.iter().enumerate() {
            let ink = number
                .checked_sub(extra)
                .filter(|&sample| sample < self.areas[0].len())
                .map_or(PAPER.0, |sample| INKS[sample]);
            let texel = |x: u32, y: u32| Rgb(if y < side { key.texels[y as usize * SIDE + x as usize] } else { ink });
            place(&RgbImage::from_fn(side, side + GAP, texel), GAP + number as u32 * (side + GAP), PANEL + 2 * GAP);
        }
        let sky_width = if self.pam.sky.is_empty() { 0 } else { PANEL };
        let tones_width = WIDTH - 2 * GAP - sky_width - GAP.min(sky_width);
        for (tones, left, width) in
            [(&self.pam.tones, GAP, tones_width), (&self.pam.sky, WIDTH - GAP - sky_width, sky_width)]
        {
            let ramp = |x: u32, y: u32| Rgb(texel(tones, x as f32 / width as f32, V2::new(x as f32, y as f32)));
            place(&RgbImage::from_fn(width, STRIP, ramp), left, PANEL + side + 4 * GAP);
        }
        image::DynamicImage::from(sheet).into_rgba8()
    }

    /// The painting in grey, but for its samples.
    fn outlined(&self, painting: &RgbImage) -> RgbImage {
        let areas: Vec<_> = self.areas.iter().flatten().map(|area| area.blurred(1.3, Edge::Held)).collect();
        let inks = || INKS.into_iter().take(self.areas[0].len()).chain(std::iter::repeat(SKY_INK));
        RgbImage::from_fn(painting.width(), painting.height(), |x, y| {
            let share =
                V2::new((x as f32 + 0.5) / painting.width() as f32, (y as f32 + 0.5) / painting.height() as f32);
            let inside = areas.iter().map(|area| area.bilinear(share.component_mul(&area.extent())));
            match inside.zip(inks()).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((0.2.., _)) => painting[(x, y)],
                Some((0.07.., ink)) => Rgb(ink),
                _ => Rgb([150 + painting[(x, y)][1] / 3; 3]),
            }
        })
    }
}

fn texel(tones: &[Tone], tone: f32, place: V2) -> [u8; 3] {
    let [x, y] = [place.x, place.y].map(|at| at.rem_euclid(SIDE as f32) as usize % SIDE);
    tones[((tone * tones.len() as f32) as usize).min(tones.len() - 1)].texels[y * SIDE + x]
}

/// Strokes run along the parallels of a tilted globe, and the light picks their tone.
fn sphere(pam: &Pam) -> RgbImage {
    let (light, pole) = (Vector3::new(-0.55, -0.6, 0.58), Vector3::new(0.45, -0.893, 0.0));
    let radius = 0.49 * PANEL as f32;
    RgbImage::from_fn(PANEL, PANEL, |x, y| {
        let flat = V2::new(x as f32, y as f32).add_scalar(0.5 - PANEL as f32 / 2.0) / radius;
        if flat.norm() >= 1.0 {
            return PAPER;
        }
        let normal = flat.push((1.0 - flat.norm_squared()).sqrt());
        let longitude = normal.dot(&pole.cross(&Vector3::z())).atan2(normal.z);
        let place = V2::new(normal.dot(&pole).asin() + PI, longitude + PI) * (0.85 * radius);
        Rgb(texel(&pam.tones, (normal.dot(&light) + 0.25) / 1.25, place))
    })
}
