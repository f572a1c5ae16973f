//! All the marks that a style's layers use, as one array texture.

use std::ops::Range;

use impasto_formats::style::{Layer, Mark};

use super::bristles::Brush;
use super::mark::{LENGTH, MarkTexel, WIDTH};
use super::stamps::stamp_for;
use crate::gpu::{Gpu, upload};
use crate::image::Image;
use crate::look::Look;

/// A user's image takes this much of a mark's texture, and so has the same margin as the generated marks.
const IMAGE_SIZE: [usize; 2] = [LENGTH * 10 / 11, WIDTH * 10 / 12];
/// A scanned mark's paper varies by up to this much, which is not paint.
const PAPER_NOISE: f32 = 0.05;

/// How many different textures a kind of mark has. Each stroke takes one of them.
fn variant_count(mark: Mark) -> u32 {
    match mark {
        Mark::Brush => 24,
        Mark::Image => 1,
        _ if stamp_for(mark).is_some() => 8,
        _ => 0,
    }
}

/// The first layer that has the same textures as the layer at `index`. Generated marks are shared, but images are not.
fn owner_of(layers: &[Layer], index: usize) -> usize {
    let mark = layers[index].mark;
    if mark == Mark::Image {
        return index;
    }
    layers.iter().position(|layer| layer.mark == mark).unwrap_or(index)
}

/// The layers before `end` that bring textures of their own.
fn owners_before(layers: &[Layer], end: usize) -> impl Iterator<Item = &Layer> {
    (0..end).filter(|&index| owner_of(layers, index) == index).map(|index| &layers[index])
}

/// Where in the array texture the marks of the layer at `index` are.
pub fn range(layers: &[Layer], index: usize) -> Range<u32> {
    let first = owners_before(layers, owner_of(layers, index)).map(|layer| variant_count(layer.mark)).sum();
    first..first + variant_count(layers[index].mark)
}

/// `texel_at` is given a position from 0 at the head to 1 at the tail, and one from −1 to 1 across.
fn generate(texel_at: impl Fn(f32, f32) -> MarkTexel) -> Vec<MarkTexel> {
    let mut texels = Vec::with_capacity(LENGTH * WIDTH);
    for y in 0..WIDTH {
        let across = y as f32 / (WIDTH - 1) as f32 * 2.0 - 1.0;
        for x in 0..LENGTH {
            texels.push(texel_at(x as f32 / (LENGTH - 1) as f32, across));
        }
    }
    texels
}

/// How much paint each texel of an image has, from 0 to 1: its alpha, or else how far it differs from the corners.
fn paint_amounts(image: &Image) -> Vec<f32> {
    let amounts = if image.is_cut_out() {
        image.resampled(IMAGE_SIZE, |pixel| f32::from(pixel[3]) / 255.0)
    } else {
        let greys = image.grey(IMAGE_SIZE, 1.0);
        let mut corners = [0, IMAGE_SIZE[0] - 1, greys.len() - IMAGE_SIZE[0], greys.len() - 1].map(|at| greys[at]);
        corners.sort_by(f32::total_cmp);
        // The median, since the mark may reach into one corner.
        let paper = corners[2];
        greys.into_iter().map(|grey| ((grey - paper).abs() - PAPER_NOISE).max(0.0)).collect()
    };
    let most = amounts.iter().copied().fold(0.0, f32::max);
    // An image of one colour is all paint.
    amounts.into_iter().map(|amount| if most > 0.0 { amount / most } else { 1.0 }).collect()
}

fn from_image(image: &Image) -> Vec<MarkTexel> {
    let [image_width, image_height] = IMAGE_SIZE;
    let left = (LENGTH - image_width) / 2;
    let margin_rows = (WIDTH - image_height) / 2;
    let mut texels = vec![MarkTexel::default(); LENGTH * WIDTH];
    for (y, amounts) in paint_amounts(image).chunks(image_width).enumerate() {
        // An image's rows count downwards, and a mark's upwards.
        let row = WIDTH - 1 - margin_rows - y;
        for (texel, &amount) in texels[row * LENGTH + left..].iter_mut().zip(amounts) {
            // Shades go into the density and not the coverage, so a soft brush stays soft however large it is drawn.
            *texel =
                MarkTexel { coverage: (8.0 * amount).min(1.0), height: 0.5 * amount, streak: 0.0, density: amount };
        }
    }
    texels
}

fn mark_texels(look: &Look, layer: &Layer, seed: u32) -> Vec<MarkTexel> {
    if let Some(stamp) = stamp_for(layer.mark) {
        return generate(|along, across| stamp(seed, along, across));
    }
    if let Some(image) = look.image(&layer.image).filter(|_| layer.mark == Mark::Image) {
        return from_image(image);
    }
    let brush = Brush::new(seed);
    generate(|along, across| brush.texel(along, across))
}

pub fn upload(gpu: &Gpu, look: &Look) -> wgpu::TextureView {
    let layers = &look.style.layers;
    let mut marks = Vec::new();
    for layer in owners_before(layers, layers.len()) {
        marks.extend((0..variant_count(layer.mark)).map(|seed| mark_texels(look, layer, seed)));
    }
    // A texture cannot be empty.
    if marks.is_empty() {
        marks.push(vec![MarkTexel::default(); LENGTH * WIDTH]);
    }
    let size = [LENGTH, WIDTH, marks.len()];
    let channels = marks.into_iter().map(|mark| mark.into_iter().map(MarkTexel::channels).collect());
    upload::layers(gpu, "brushes", size, upload::Range::Unsigned, channels)
}

#[test]
fn layers_share_generated_marks_but_not_images() {
    let layers = [Mark::Dab, Mark::Image, Mark::Pen, Mark::Dab, Mark::Image, Mark::Brush].map(|mark| {
        let mut layer = Layer::default();
        layer.mark = mark;
        layer
    });
    assert_eq!([0, 1, 2, 3, 4, 5].map(|index| range(&layers, index)), [0..8, 8..9, 9..9, 0..8, 9..10, 10..34]);
}

#[test]
fn a_scanned_brush_leaves_its_paper_behind() {
    let pixel_at = |index: usize| {
        let is_paint = (index % 40).abs_diff(20) < 8 && (index / 40).abs_diff(20) < 8;
        if is_paint { [40, 40, 40, 255] } else { [220 + index as u8 % 7, 222, 220, 255] }
    };
    let pixels: Vec<_> = (0..40 * 40).map(pixel_at).collect();
    let mark = from_image(&Image::new([40, 40], pixels.as_flattened()).unwrap());
    let middle_row = &mark[WIDTH / 2 * LENGTH..];
    assert_eq!(middle_row[LENGTH / 5].coverage, 0.0);
    assert_eq!(middle_row[LENGTH / 5].density, 0.0);
    assert!(middle_row[LENGTH / 2].density > 0.9);
}
