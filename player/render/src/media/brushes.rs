//! The marks that a style's layers use, as the layers of one texture.
//!
//! A texel is coverage, height, the share of the stroke's second colour, and how wet or dense the paint is.

use std::ops::Range;

use impasto_formats::style::{Layer, Mark};

use super::bristles::Brush;
use super::stamps;
use crate::gpu::Gpu;
use crate::gpu::upload::{self, Texel};
use crate::image::Image;
use crate::look::Look;
use impasto_shaders::constants::{BRUSH_LENGTH, BRUSH_WIDTH};

const LENGTH: usize = BRUSH_LENGTH as usize;
const WIDTH: usize = BRUSH_WIDTH as usize;

fn variants(mark: Mark) -> u32 {
    match mark {
        Mark::Brush => 24,
        Mark::Image => 1,
        _ if stamps::of(mark).is_some() => 8,
        _ => 0,
    }
}

fn is_first_use(layers: &[Layer], number: usize) -> bool {
    layers[number].mark == Mark::Image || layers[..number].iter().all(|earlier| earlier.mark != layers[number].mark)
}

/// The marks of the layer with this number.
pub fn range(layers: &[Layer], number: usize) -> Range<u32> {
    let mark = layers[number].mark;
    let owner =
        (0..=number).rfind(|&other| layers[other].mark == mark && is_first_use(layers, other)).unwrap_or(number);
    let first = (0..owner).filter(|&other| is_first_use(layers, other)).map(|other| variants(layers[other].mark)).sum();
    first..first + variants(mark)
}

/// `texel` is given a place from 0 at the head to 1, and from −1 to 1 across.
fn drawn(texel: impl Fn(f32, f32) -> Texel) -> Vec<Texel> {
    let at = |index: usize| {
        texel((index % LENGTH) as f32 / (LENGTH - 1) as f32, (index / LENGTH) as f32 / (WIDTH - 1) as f32 * 2.0 - 1.0)
    };
    (0..LENGTH * WIDTH).map(at).collect()
}

/// What differs from the picture's corners is paint.
fn from_image(image: &Image) -> Vec<Texel> {
    // Like the others, it leaves a margin.
    const INNER: [usize; 2] = [LENGTH * 10 / 11, WIDTH * 10 / 12];
    const PAPER_NOISE: f32 = 0.05;
    let amounts = if image.is_cut_out() {
        image.resampled(INNER, |pixel| f32::from(pixel[3]) / 255.0)
    } else {
        let grey = image.grey(INNER, 1.0);
        let mut corners = [0, INNER[0] - 1, grey.len() - INNER[0], grey.len() - 1].map(|at| grey[at]);
        corners.sort_by(f32::total_cmp);
        grey.into_iter().map(|grey| ((grey - corners[2]).abs() - PAPER_NOISE).max(0.0)).collect()
    };
    // A picture of one colour is all paint.
    let most = amounts.iter().copied().fold(0.0, f32::max);
    let amounts: Vec<f32> = amounts.into_iter().map(|amount| if most > 0.0 { amount / most } else { 1.0 }).collect();
    let texel = |at: usize| {
        let [x, y] = [
            (at % LENGTH).wrapping_sub((LENGTH - INNER[0]) / 2),
            (WIDTH - 1 - at / LENGTH).wrapping_sub((WIDTH - INNER[1]) / 2),
        ];
        let amount = if x < INNER[0] && y < INNER[1] { amounts[y * INNER[0] + x] } else { 0.0 };
        // A soft brush stays soft however large it is drawn, since its shades are in the density.
        [(8.0 * amount).min(1.0), 0.5 * amount, 0.0, amount]
    };
    (0..LENGTH * WIDTH).map(texel).collect()
}

pub fn upload(gpu: &Gpu, look: &Look) -> wgpu::TextureView {
    let layers = &look.style.layers;
    let mark = |layer: &Layer, seed: u32| match (stamps::of(layer.mark), look.image(&layer.image)) {
        (Some(stamp), _) => drawn(|along, across| stamp(seed, along, across)),
        (_, Some(image)) if layer.mark == Mark::Image => from_image(image),
        _ => {
            let brush = Brush::new(seed);
            drawn(|along, across| brush.texel(along, across))
        }
    };
    let used = (0..layers.len()).filter(|&number| is_first_use(layers, number)).map(|number| &layers[number]);
    let mut marks: Vec<Vec<Texel>> =
        used.flat_map(|layer| (0..variants(layer.mark)).map(|seed| mark(layer, seed))).collect();
    // A texture cannot be empty.
    marks.resize(marks.len().max(1), vec![[0.0; 4]; LENGTH * WIDTH]);
    upload::layers(gpu, "brushes", [LENGTH, WIDTH, marks.len()], upload::Range::Unsigned, marks.into_iter())
}

#[test]
fn layers_share_generated_marks_but_not_images() {
    let layers = [Mark::Dab, Mark::Image, Mark::Pen, Mark::Dab, Mark::Image, Mark::Brush].map(|mark| {
        let mut layer = Layer::default();
        layer.mark = mark;
        layer
    });
    assert_eq!([0, 1, 2, 3, 4, 5].map(|number| range(&layers, number)), [0..8, 8..9, 9..9, 0..8, 9..10, 10..34]);
}

#[test]
fn a_scanned_brush_leaves_its_paper_behind() {
    let pixel = |at: usize| {
        if (at % 40).abs_diff(20) < 8 && (at / 40).abs_diff(20) < 8 {
            [40, 40, 40, 255]
        } else {
            [220 + at as u8 % 7, 222, 220, 255]
        }
    };
    let mark = from_image(&Image::new([40, 40], (0..1600).map(pixel).collect::<Vec<_>>().as_flattened()).unwrap());
    assert_eq!([LENGTH / 5, LENGTH / 2].map(|x| mark[WIDTH / 2 * LENGTH + x][3].round()), [0.0, 1.0]);
    assert_eq!(mark[WIDTH / 2 * LENGTH + LENGTH / 5][0], 0.0);
}
