//! Finds what a user drew over a picture: on a transparent layer, on a blank sheet, or on a copy.

use std::path::Path;

use image::imageops::{FilterType, resize, thumbnail};
use image::{GrayImage, Luma, Rgba, RgbaImage};

use super::{check_fit, read_picture};
use crate::{ImportError, Problem};

/// Copies are compared at about this size, where scaling and JPEG have left them alike.
const COMPARED_PIXELS: f64 = 500_000.0;
/// In 8-bit sRGB, summed over the channels.
const DIFFERENCE_MIN: u32 = 54;
/// With more marked than this, it is another picture.
const MARKED_MAX: f64 = 0.35;

/// White where the file at `path` has a mark. The result has the picture's proportions, at some size.
pub fn read_marks(path: &Path, picture: &RgbaImage) -> Result<GrayImage, ImportError> {
    let drawing = read_picture(path)?;
    check_fit(path, drawing.dimensions(), picture)?;
    let clear_share =
        |picture: &RgbaImage| picture.pixels().filter(|pixel| pixel[3] < 32).count() as f64 / pixels(picture);
    let blank = median_color(&drawing);
    let blank_share =
        drawing.pixels().filter(|&&pixel| difference(pixel, blank) < 12).count() as f64 / pixels(&drawing);
    let marks = if clear_share(&drawing) > 0.5 + 0.5 * clear_share(picture) {
        mask(&drawing, |x, y| drawing[(x, y)][3] >= 32)
    } else if blank_share > 0.8 && !repeats(&drawing, picture, blank) {
        mask(&drawing, |x, y| difference(drawing[(x, y)], blank) > DIFFERENCE_MIN)
    } else {
        changes(&drawing, picture)
    };
    match marks.iter().filter(|&&value| value > 0).count() as f64 / marks.len() as f64 {
        0.0 => Err(Problem::new("nothing is drawn on it", "draw a few lines in a strong colour, and save it again")),
        MARKED_MAX.. => Err(Problem::new(
            "it does not match the picture, since it differs almost everywhere",
            "draw on an unchanged copy of the picture, or on a transparent layer",
        )),
        _ => Ok(marks),
    }
    .map_err(|problem| problem.at(path))
}

/// Whether `drawing` has most of what is on `picture`, as a copy of a sketch on white does.
fn repeats(drawing: &RgbaImage, picture: &RgbaImage, blank: Rgba<u8>) -> bool {
    let [drawing, picture] = [drawing, picture].map(|whole| thumbnail(whole, 96, 96));
    let marked = || picture.pixels().zip(drawing.pixels()).filter(|(own, _)| difference(**own, blank) > 12);
    2 * marked().filter(|(own, copy)| 2 * difference(**own, **copy) < difference(**own, blank)).count()
        > marked().count()
}

fn pixels(picture: &RgbaImage) -> f64 {
    f64::from(picture.width()) * f64::from(picture.height())
}

fn mask(like: &RgbaImage, is_marked: impl Fn(u32, u32) -> bool) -> GrayImage {
    GrayImage::from_fn(like.width(), like.height(), |x, y| Luma([255 * u8::from(is_marked(x, y))]))
}

fn difference(a: Rgba<u8>, b: Rgba<u8>) -> u32 {
    (0..3).map(|channel| u32::from(a[channel].abs_diff(b[channel]))).sum()
}

/// The median of each channel, which is the sheet's colour if most of it is blank.
fn median_color(drawing: &RgbaImage) -> Rgba<u8> {
    Rgba(std::array::from_fn(|channel| {
        let mut values: Vec<u8> = drawing.pixels().step_by(97).map(|pixel| pixel[channel]).collect();
        let middle = values.len() / 2;
        *values.select_nth_unstable(middle).1
    }))
}

fn changes(copy: &RgbaImage, picture: &RgbaImage) -> GrayImage {
    let smaller = if pixels(copy) < pixels(picture) { copy } else { picture };
    let scale = (COMPARED_PIXELS / pixels(smaller)).sqrt().min(0.5);
    let [width, height] = [smaller.width(), smaller.height()].map(|side| (f64::from(side) * scale).ceil() as u32);
    // A box filter is quick, but two of them agree only when both pictures have one size.
    let is_scaled = copy.dimensions() != picture.dimensions();
    let [copy, picture] = [copy, picture].map(|whole| match is_scaled {
        true => resize(whole, width, height, FilterType::Gaussian),
        false => thumbnail(whole, width, height),
    });
    let differs =
        mask(&copy, |x, y| picture[(x, y)][3] > 127 && difference(copy[(x, y)], picture[(x, y)]) > DIFFERENCE_MIN);
    // A line has neighbours, and a speck of noise has none.
    mask(&copy, |x, y| {
        let around = (0..9)
            .filter_map(|tap| differs.get_pixel_checked((x + tap % 3).wrapping_sub(1), (y + tap / 3).wrapping_sub(1)));
        differs[(x, y)][0] > 0 && around.filter(|pixel| pixel[0] > 0).count() >= 3
    })
}
