//! Ways to look at a picture. A position is given as shares of the picture's width and height, from its top left.

use image::RgbaImage;
use image::imageops::crop_imm;
use impasto_benches::brushwork::{Intensity, change, mean, of_picture};

/// A mean colour: red, green and blue, out of 255.
pub type Color = [u32; 3];

/// The mean difference of a colour channel between two pictures, out of 255. Differences of alpha add to it.
pub fn mean_difference(first: &RgbaImage, second: &RgbaImage) -> f64 {
    assert_eq!(first.dimensions(), second.dimensions());
    let total: u64 = first.iter().zip(second.iter()).map(|(a, b)| u64::from(a.abs_diff(*b))).sum();
    total as f64 / (3 * first.pixels().len()) as f64
}

/// The square of `side_px` pixels about a position.
fn square_about(picture: &RgbaImage, x: f32, y: f32, side_px: u32) -> RgbaImage {
    let left = (x * picture.width() as f32) as u32 - side_px / 2;
    let top = (y * picture.height() as f32) as u32 - side_px / 2;
    let square = crop_imm(picture, left, top, side_px, side_px).to_image();
    assert_eq!(square.dimensions(), (side_px, side_px), "({x}, {y}) is too near the picture's edge");
    square
}

/// The mean colour of the 11 by 11 pixels about a position.
pub fn color_near(picture: &RgbaImage, x: f32, y: f32) -> Color {
    let square = square_about(picture, x, y, 11);
    let total = |channel: usize| square.pixels().map(|pixel| u32::from(pixel[channel])).sum::<u32>();
    [0, 1, 2].map(|channel| total(channel) / square.pixels().len() as u32)
}

/// The intensity of the 60 by 60 pixels about a position.
pub fn patch(picture: &RgbaImage, x: f32, y: f32) -> Intensity {
    of_picture(&square_about(picture, x, y, 60))
}

/// The standard deviation.
pub fn deviation(values: &[f32]) -> f32 {
    let middle = mean(values.iter().copied());
    mean(values.iter().map(|value| (value - middle).powi(2))).sqrt()
}

/// From 0 for white to 1 for black.
pub fn darkness(picture: &Intensity) -> f32 {
    1.0 - mean(picture.iter().copied())
}

/// The [`darkness`] of one of a picture's four quarters, counted from 0 on the left.
pub fn darkness_of_quarter(picture: &RgbaImage, quarter: u32) -> f32 {
    let width = picture.width() / 4;
    darkness(&of_picture(&crop_imm(picture, quarter * width, 0, width, picture.height()).to_image()))
}

/// How many times as much a patch changes across as down. It is above 1 where strokes run up and down.
pub fn uprightness(patch: &Intensity) -> f32 {
    change(patch, [1, 0]) / change(patch, [0, 1])
}

pub fn is_upright(patch: &Intensity) -> bool {
    uprightness(patch) > 1.0
}

pub fn is_red([red, _, blue]: Color) -> bool {
    red > 2 * blue
}

pub fn is_blue([red, _, blue]: Color) -> bool {
    blue > 2 * red
}

pub fn is_green([red, green, blue]: Color) -> bool {
    green > red.max(blue) + 25
}

pub fn is_yellow([red, green, blue]: Color) -> bool {
    3 * green > 2 * red && 2 * blue < green
}

/// Whether no channel is more than `tolerance` from the wanted colour's.
pub fn is_near(found: Color, wanted: Color, tolerance: u32) -> bool {
    found.into_iter().zip(wanted).all(|(found, wanted)| found.abs_diff(wanted) <= tolerance)
}

pub fn is_opaque(picture: &RgbaImage) -> bool {
    picture.pixels().all(|pixel| pixel[3] == 255)
}

/// The share of a picture's pixels whose colour passes a test.
pub fn share_of_pixels(picture: &RgbaImage, passes: impl Fn(Color) -> bool) -> f32 {
    let passing = picture.pixels().filter(|pixel| passes([0, 1, 2].map(|channel| pixel[channel].into())));
    passing.count() as f32 / picture.pixels().len() as f32
}

/// Whether the ribbed ball's stripe faces the camera.
pub fn shows_the_stripe(picture: &RgbaImage) -> bool {
    is_yellow(color_near(picture, 0.52, 0.42))
}

/// The sizes in pixels of the connected areas of `is_set`, row by row from the top left. Corners connect too.
pub fn connected_areas([width, height]: [u32; 2], is_set: impl Fn(u32, u32) -> bool) -> Vec<usize> {
    let mut is_visited = vec![false; (width * height) as usize];
    let mut areas = Vec::new();
    for start in 0..width * height {
        let mut area = 0;
        let mut pending = vec![[start % width, start / width]];
        while let Some([x, y]) = pending.pop() {
            let was_visited = std::mem::replace(&mut is_visited[(y * width + x) as usize], true);
            if was_visited || !is_set(x, y) {
                continue;
            }
            area += 1;
            for row in y.saturating_sub(1)..height.min(y + 2) {
                pending.extend((x.saturating_sub(1)..width.min(x + 2)).map(|column| [column, row]));
            }
        }
        if area > 0 {
            areas.push(area);
        }
    }
    areas
}

/// A box, in shares of a picture from its left and from its top.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

impl Extent {
    /// The box around the pixels that are mostly opaque, without the outermost `stray_share` of them on each side.
    pub fn of_paint(picture: &RgbaImage, stray_share: f32) -> Self {
        let mut columns = Vec::new();
        let mut rows = Vec::new();
        for (x, y, pixel) in picture.enumerate_pixels() {
            if pixel[3] > 127 {
                columns.push(x);
                rows.push(y);
            }
        }
        assert!(!columns.is_empty(), "the picture is empty");
        columns.sort_unstable();
        rows.sort_unstable();
        let first = (columns.len() as f32 * stray_share) as usize;
        let last = columns.len() - 1 - first;
        Self {
            left: columns[first] as f32 / picture.width() as f32,
            top: rows[first] as f32 / picture.height() as f32,
            right: (columns[last] + 1) as f32 / picture.width() as f32,
            bottom: (rows[last] + 1) as f32 / picture.height() as f32,
        }
    }

    pub fn width(&self) -> f32 {
        self.right - self.left
    }

    pub fn height(&self) -> f32 {
        self.bottom - self.top
    }

    /// The least distance from the box to an edge of the picture.
    pub fn margin(&self) -> f32 {
        self.left.min(self.top).min(1.0 - self.right).min(1.0 - self.bottom)
    }
}

/// The model in a picture with a clear background must be whole, large and near the middle.
pub fn assert_well_framed(picture: &RgbaImage, name: &str) {
    let extent = Extent::of_paint(picture, 0.01);
    assert!(extent.margin() > 0.01, "{name} is cut off: {extent:?}");
    assert!(extent.width().max(extent.height()) > 0.68, "{name} is small: {extent:?}");
    let middle = [(extent.left + extent.right) / 2.0, (extent.top + extent.bottom) / 2.0];
    assert!(middle.iter().all(|share| (share - 0.5).abs() < 0.1), "{name} is off centre: {extent:?}");
}
