//! Finds what a user drew over a picture: on a transparent layer, on a blank sheet, or on a copy of the picture.

use std::path::Path;

use image::imageops::{FilterType, resize, thumbnail};
use image::{GrayImage, Luma, Rgba, RgbaImage};

use super::read::{check_same_aspect, read_picture};
use crate::error::{ImportError, Problem};

// Differences between colours, in 8-bit sRGB, summed over the channels.
/// A pixel that differs by more than this from what was there is a mark.
const MARK_DIFFERENCE: u32 = 54;
/// A pixel that differs by less than this from the sheet's colour is blank, but for JPEG's noise.
const BLANK_DIFFERENCE: u32 = 12;

/// A pixel with less alpha than this is transparent.
const VISIBLE_ALPHA: u8 = 32;
/// A drawing with a greater fraction of blank pixels than this is on a sheet.
const BLANK_FRACTION_MIN: f64 = 0.8;
/// With this fraction marked, or more, the drawing is another picture altogether.
const MARKED_FRACTION_MAX: f64 = 0.35;
/// A copy is compared with its picture at about this size, where scaling and JPEG have left the two alike.
const COMPARED_PIXELS: f64 = 500_000.0;
/// The side of the thumbnails that tell a sheet from a copy.
const THUMBNAIL_SIDE: u32 = 96;
/// The median looks at one pixel in this many. A prime keeps those pixels from falling into a few columns.
const MEDIAN_STRIDE: usize = 97;
/// A line has at least this many marked pixels in each 3 × 3 block along it. A speck of noise has fewer.
const LINE_PIXELS_MIN: usize = 3;

/// A mask that is white where the file at `path` has a mark. It has the picture's proportions, at some size.
pub fn read_marks(path: &Path, picture: &RgbaImage) -> Result<GrayImage, ImportError> {
    let drawing = read_picture(path)?;
    find_marks(&drawing, picture).map_err(|problem| problem.with_path(path))
}

fn find_marks(drawing: &RgbaImage, picture: &RgbaImage) -> Result<GrayImage, Problem> {
    check_same_aspect(drawing.dimensions(), picture)?;
    let sheet_color = median_color(drawing);
    let marks = if is_layer(drawing, picture) {
        mask(drawing, |x, y| drawing[(x, y)][3] >= VISIBLE_ALPHA)
    } else if is_sheet(drawing, picture, sheet_color) {
        mask(drawing, |x, y| difference(drawing[(x, y)], sheet_color) > MARK_DIFFERENCE)
    } else {
        marks_on_copy(drawing, picture)
    };

    let marked_count = marks.iter().filter(|&&value| value > 0).count();
    if marked_count == 0 {
        return Err(Problem::new("nothing is drawn on it", "draw a few lines in a strong colour, and save it again"));
    }
    if marked_count as f64 / marks.len() as f64 >= MARKED_FRACTION_MAX {
        return Err(Problem::new(
            "it does not match the picture, since it differs almost everywhere",
            "draw on an unchanged copy of the picture, or on a transparent layer",
        ));
    }
    Ok(marks)
}

/// Whether the drawing is transparent over more than half as much as the picture is opaque, beyond the picture's own
/// transparency.
fn is_layer(drawing: &RgbaImage, picture: &RgbaImage) -> bool {
    let clear_fraction = |image: &RgbaImage| fraction_of(image, |pixel| pixel[3] < VISIBLE_ALPHA);
    clear_fraction(drawing) > 0.5 + 0.5 * clear_fraction(picture)
}

/// Whether the drawing is mostly blank, and is not a copy of a picture that is mostly blank too, as a sketch is.
fn is_sheet(drawing: &RgbaImage, picture: &RgbaImage, sheet_color: Rgba<u8>) -> bool {
    let blank_fraction = fraction_of(drawing, |pixel| difference(pixel, sheet_color) < BLANK_DIFFERENCE);
    blank_fraction > BLANK_FRACTION_MIN && !repeats_picture(drawing, picture, sheet_color)
}

/// Whether the drawing has most of what stands out from `sheet_color` on the picture.
fn repeats_picture(drawing: &RgbaImage, picture: &RgbaImage, sheet_color: Rgba<u8>) -> bool {
    let [drawing, picture] = [drawing, picture].map(|image| thumbnail(image, THUMBNAIL_SIDE, THUMBNAIL_SIDE));
    let mut content_count = 0;
    let mut repeated_count = 0;
    for (&original, &drawn) in picture.pixels().zip(drawing.pixels()) {
        let contrast = difference(original, sheet_color);
        if contrast > BLANK_DIFFERENCE {
            content_count += 1;
            if 2 * difference(original, drawn) < contrast {
                repeated_count += 1;
            }
        }
    }
    2 * repeated_count > content_count
}

/// The pixels at which a `copy` differs from its picture.
fn marks_on_copy(copy: &RgbaImage, picture: &RgbaImage) -> GrayImage {
    let smaller = if pixel_count(copy) < pixel_count(picture) { copy } else { picture };
    // Even small pictures are halved, which averages out JPEG's noise.
    let scale = (COMPARED_PIXELS / pixel_count(smaller)).sqrt().min(0.5);
    let [width, height] = [smaller.width(), smaller.height()].map(|side| (f64::from(side) * scale).ceil() as u32);
    // A box filter is quick, but gives two pictures the same pixels only if they have the same size.
    let have_same_size = copy.dimensions() == picture.dimensions();
    let shrink = |image: &RgbaImage| {
        if have_same_size {
            thumbnail(image, width, height)
        } else {
            resize(image, width, height, FilterType::Gaussian)
        }
    };
    let copy = shrink(copy);
    let picture = shrink(picture);

    let changes = mask(&copy, |x, y| {
        let is_opaque = picture[(x, y)][3] > 127;
        is_opaque && difference(copy[(x, y)], picture[(x, y)]) > MARK_DIFFERENCE
    });
    mask(&copy, |x, y| changes[(x, y)][0] > 0 && count_marked_in_block(&changes, x, y) >= LINE_PIXELS_MIN)
}

/// How many pixels are marked in the 3 × 3 block about a pixel.
fn count_marked_in_block(marks: &GrayImage, x: u32, y: u32) -> usize {
    let mut count = 0;
    for row in y.saturating_sub(1)..=y + 1 {
        for column in x.saturating_sub(1)..=x + 1 {
            if marks.get_pixel_checked(column, row).is_some_and(|pixel| pixel[0] > 0) {
                count += 1;
            }
        }
    }
    count
}

/// The median of each channel, which is the sheet's colour if most of the drawing is blank.
fn median_color(drawing: &RgbaImage) -> Rgba<u8> {
    Rgba(std::array::from_fn(|channel| {
        let mut values: Vec<u8> = drawing.pixels().step_by(MEDIAN_STRIDE).map(|pixel| pixel[channel]).collect();
        let middle = values.len() / 2;
        let (_, median, _) = values.select_nth_unstable(middle);
        *median
    }))
}

fn pixel_count(image: &RgbaImage) -> f64 {
    f64::from(image.width()) * f64::from(image.height())
}

fn fraction_of(image: &RgbaImage, counts: impl Fn(Rgba<u8>) -> bool) -> f64 {
    image.pixels().filter(|&&pixel| counts(pixel)).count() as f64 / pixel_count(image)
}

/// A mask of the size of `image`.
fn mask(image: &RgbaImage, is_marked: impl Fn(u32, u32) -> bool) -> GrayImage {
    GrayImage::from_fn(image.width(), image.height(), |x, y| Luma([if is_marked(x, y) { 255 } else { 0 }]))
}

fn difference(a: Rgba<u8>, b: Rgba<u8>) -> u32 {
    (0..3).map(|channel| u32::from(a[channel].abs_diff(b[channel]))).sum()
}
