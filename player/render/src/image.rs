//! Pixels that the caller gives to a painter.

use std::borrow::Cow;

use impasto_formats::color::yuv_from_srgb;

type Pixel = [u8; 4];

/// A photo, a frame of a video, or a picture that a style names.
#[derive(Clone, Debug)]
pub struct Image {
    size: [usize; 2],
    pixels: Vec<Pixel>,
}

impl Image {
    /// From rows of RGBA pixels. Returns `None` if there are none, or they do not fill `size`.
    pub fn new(size: [u32; 2], rgba: &[u8]) -> Option<Self> {
        let size = size.map(|side| side as usize);
        let byte_count = size[0].checked_mul(size[1])?.checked_mul(size_of::<Pixel>())?;
        (byte_count > 0 && rgba.len() == byte_count).then(|| Self { size, pixels: rgba.as_chunks().0.to_vec() })
    }

    /// The width and the height.
    pub fn size(&self) -> [u32; 2] {
        self.size.map(|side| side as u32)
    }

    /// The rows of RGBA pixels.
    pub fn rgba(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    /// The size and the premultiplied pixels of the image, shrunk by the least whole factor that keeps both sides
    /// within `side_max`.
    pub(crate) fn premultiplied_within(&self, side_max: usize) -> ([u32; 2], Cow<'_, [Pixel]>) {
        let [width, height] = self.size;
        let factor = width.max(height).div_ceil(side_max);
        if factor == 1 && self.pixels.iter().all(|pixel| pixel[3] == 255) {
            return (self.size(), Cow::Borrowed(&self.pixels));
        }
        let size = self.size.map(|side| side.div_ceil(factor));
        let mut pixels = Vec::with_capacity(size[0] * size[1]);
        for band in self.pixels.chunks(factor * width) {
            let mut sums = vec![PremultipliedSum::default(); size[0]];
            for row in band.chunks(width) {
                for (sum, run) in sums.iter_mut().zip(row.chunks(factor)) {
                    sum.add(run);
                }
            }
            pixels.extend(sums.iter().map(PremultipliedSum::mean));
        }
        (size.map(|side| side as u32), Cow::Owned(pixels))
    }

    /// Whether the image's shape is in its alpha: whether more than a fiftieth of it is transparent.
    pub(crate) fn is_cut_out(&self) -> bool {
        self.pixels.iter().filter(|pixel| pixel[3] < 128).count() > self.pixels.len() / 50
    }

    /// The image's luma over a `ground` of that grey, resampled to `size`.
    pub(crate) fn grey(&self, size: [usize; 2], ground: f32) -> Vec<f32> {
        self.resampled(size, |[red, green, blue, alpha]| {
            let luma = yuv_from_srgb([red, green, blue])[0];
            let alpha = f32::from(alpha) / 255.0;
            luma * alpha + ground * (1.0 - alpha)
        })
    }

    /// A `value_of` each pixel, resampled to `size` with a tent filter.
    pub(crate) fn resampled(&self, size: [usize; 2], value_of: impl Fn(Pixel) -> f32) -> Vec<f32> {
        let mean_at = |index: usize| {
            let mut sum = 0.0;
            let mut total_weight = 0.0;
            for (y, row_weight) in tent_taps(self.size[1], size[1], index / size[0]) {
                for (x, column_weight) in tent_taps(self.size[0], size[0], index % size[0]) {
                    let weight = row_weight * column_weight;
                    sum += value_of(self.pixels[y * self.size[0] + x]) * weight;
                    total_weight += weight;
                }
            }
            sum / total_weight
        };
        (0..size[0] * size[1]).map(mean_at).collect()
    }
}

/// The source pixels under the target pixel at `index`, with their weights. The tent is as wide as the larger pixel.
fn tent_taps(source_count: usize, target_count: usize, index: usize) -> impl Iterator<Item = (usize, f32)> {
    let scale = source_count as f32 / target_count as f32;
    let centre = (index as f32 + 0.5) * scale;
    let radius = scale.max(1.0);
    let first = (centre - radius) as usize;
    let end = ((centre + radius).ceil() as usize).min(source_count);
    (first..end).map(move |pixel| (pixel, (1.0 - (pixel as f32 + 0.5 - centre).abs() / radius).max(1e-6)))
}

#[derive(Clone, Default)]
struct PremultipliedSum {
    /// Each channel times alpha, so 255 times too large.
    channels: [u64; 4],
    count: u64,
}

impl PremultipliedSum {
    fn add(&mut self, pixels: &[Pixel]) {
        for pixel in pixels {
            let [red, green, blue, alpha] = pixel.map(u64::from);
            for (sum, channel) in self.channels.iter_mut().zip([red, green, blue, 255]) {
                *sum += channel * alpha;
            }
            self.count += 1;
        }
    }

    fn mean(&self) -> Pixel {
        let divisor = 255 * self.count;
        self.channels.map(|sum| ((sum + divisor / 2) / divisor) as u8)
    }
}
