//! Paintings, photos and frames of video that the tests generate.

use image::{Rgba, RgbaImage};
use impasto_formats::hash::noise;

/// Added to the coordinates of `noise`, which takes none below zero.
const NOISE_OFFSET: f32 = 500.0;

pub const BLACK: [u8; 3] = [0; 3];
pub const WHITE: [u8; 3] = [255; 3];

pub fn opaque([red, green, blue]: [u8; 3]) -> Rgba<u8> {
    Rgba([red, green, blue, 255])
}

pub fn flat_picture([width, height]: [u32; 2], color: [u8; 3]) -> RgbaImage {
    RgbaImage::from_pixel(width, height, opaque(color))
}

/// A copy of `picture`, with `color` wherever `is_marked`.
pub fn drawn_on(picture: &RgbaImage, color: [u8; 3], is_marked: impl Fn(u32, u32) -> bool) -> RgbaImage {
    let pixel = |x, y| if is_marked(x, y) { opaque(color) } else { picture[(x, y)] };
    RgbaImage::from_fn(picture.width(), picture.height(), pixel)
}

/// A made-up painting of parallel strokes, whose colour changes from its left to its right.
#[derive(Clone, Copy)]
pub struct Painting {
    pub left_color: [u8; 3],
    pub right_color: [u8; 3],
    /// The direction of the strokes, anticlockwise from level.
    pub degrees: f32,
    pub stroke_width_px: f32,
    /// The range of the strokes' light and dark, out of 255.
    pub contrast: f32,
}

/// From deep blue to pale yellow.
pub const DUSK: Painting = Painting {
    left_color: [25, 35, 110],
    right_color: [235, 220, 140],
    degrees: 30.0,
    stroke_width_px: 6.0,
    contrast: 70.0,
};

/// From dark green to light green.
pub const MOSS: Painting =
    Painting { left_color: [15, 70, 20], right_color: [140, 235, 130], degrees: 70.0, stroke_width_px: 5.0, ..DUSK };

impl Painting {
    pub const SIZE: [u32; 2] = [640, 480];

    pub fn picture(&self) -> RgbaImage {
        let [width, height] = Self::SIZE;
        let (sin, cos) = self.degrees.to_radians().sin_cos();
        RgbaImage::from_fn(width, height, |x, y| {
            let [x, y] = [x as f32, y as f32];
            let along = (x * cos - y * sin) / self.stroke_width_px + NOISE_OFFSET;
            let across = (x * sin + y * cos) / self.stroke_width_px + NOISE_OFFSET;
            // Noise that is stretched about tenfold looks like strokes.
            let stroke = self.contrast * (noise(1, along / 7.0, across * 1.5) - 0.5);
            opaque(std::array::from_fn(|channel| {
                let left = f32::from(self.left_color[channel]);
                let right = f32::from(self.right_color[channel]);
                (left + (right - left) * x / width as f32 + stroke) as u8
            }))
        })
    }
}

/// The colour at a point of an endless landscape of patches, which has shapes at every size.
pub fn land(seed: u32, x: f32, y: f32) -> Rgba<u8> {
    let octave = |stream: u32, size_px: f32| {
        noise(8 * seed + stream, x / size_px + NOISE_OFFSET, y / size_px + NOISE_OFFSET) - 0.5
    };
    let patches = 45.0 * octave(0, 34.0).signum();
    let light = patches + 60.0 * octave(1, 11.0) + 25.0 * octave(2, 4.0);
    opaque([3, 4, 5].map(|hue_stream| (130.0 + light + 90.0 * octave(hue_stream, 70.0)) as u8))
}

/// The size of a [`view_of_land`].
pub const VIEW_SIZE: [u32; 2] = [240, 180];

/// A picture of the [`land`], from the column `left` on.
pub fn view_of_land(seed: u32, left: f32) -> RgbaImage {
    RgbaImage::from_fn(VIEW_SIZE[0], VIEW_SIZE[1], |x, y| land(seed, x as f32 + left, y as f32))
}
