//! Pixels that the caller gives to a painter.

use std::borrow::Cow;

/// A photo, a frame of a video, or a picture that a style names.
#[derive(Clone, Debug)]
pub struct Image {
    size: [usize; 2],
    pixels: Vec<[u8; 4]>,
}

impl Image {
    /// From rows of RGBA pixels. Returns `None` if there are none, or they do not fill `size`.
    pub fn new(size: [u32; 2], rgba: &[u8]) -> Option<Self> {
        let size = size.map(|side| side as usize);
        (!rgba.is_empty() && Some(rgba.len()) == size[0].checked_mul(4 * size[1]))
            .then(|| Self { size, pixels: rgba.as_chunks().0.to_vec() })
    }

    /// Its width and its height.
    pub fn size(&self) -> [u32; 2] {
        self.size.map(|side| side as u32)
    }

    /// Its rows of RGBA pixels.
    pub fn rgba(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    /// Its size and its pixels, each the mean of as few as keep both sides within `side_max`.
    pub(crate) fn premultiplied_within(&self, side_max: usize) -> ([u32; 2], Cow<'_, [[u8; 4]]>) {
        let step = self.size[0].max(self.size[1]).div_ceil(side_max);
        if step == 1 && self.pixels.iter().all(|pixel| pixel[3] == 255) {
            return (self.size(), Cow::Borrowed(&self.pixels));
        }
        let size = self.size.map(|side| side.div_ceil(step));
        let mut pixels = Vec::with_capacity(size[0] * size[1]);
        for rows in self.pixels.chunks(step * self.size[0]) {
            let mut sums = vec![[0u64; 5]; size[0]];
            for (sum, run) in rows.chunks(self.size[0]).flat_map(|row| row.chunks(step).enumerate()) {
                for [red, green, blue, alpha] in run.iter().map(|pixel| pixel.map(u64::from)) {
                    let own = [red * alpha, green * alpha, blue * alpha, 255 * alpha, 255];
                    sums[sum].iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
                }
            }
            pixels.extend(sums.iter().map(|[sums @ .., total]| sums.map(|sum| ((sum + total / 2) / total) as u8)));
        }
        (size.map(|side| side as u32), Cow::Owned(pixels))
    }

    /// Whether its shape is in its alpha.
    pub(crate) fn is_cut_out(&self) -> bool {
        self.pixels.iter().filter(|pixel| pixel[3] < 128).count() > self.pixels.len() / 50
    }

    /// Its intensity over a `ground` of that grey, as `size` values. Each is the mean of what it covers.
    pub(crate) fn grey(&self, size: [usize; 2], ground: f32) -> Vec<f32> {
        self.resampled(size, |[red, green, blue, alpha]| {
            let (own, alpha) = (impasto_formats::color::yuv_from_srgb([red, green, blue])[0], f32::from(alpha) / 255.0);
            own * alpha + ground * (1.0 - alpha)
        })
    }

    pub(crate) fn resampled(&self, size: [usize; 2], value: impl Fn([u8; 4]) -> f32) -> Vec<f32> {
        // A tent that is as wide as the larger of the two pixels.
        let taps = |axis: usize, at: usize| {
            let scale = self.size[axis] as f32 / size[axis] as f32;
            let (middle, reach) = ((at as f32 + 0.5) * scale, scale.max(1.0));
            let pixels = (middle - reach) as usize..((middle + reach).ceil() as usize).min(self.size[axis]);
            pixels.map(move |pixel| (pixel, (1.0 - (pixel as f32 + 0.5 - middle).abs() / reach).max(1e-6)))
        };
        let mean = |at: usize| {
            let pairs = taps(1, at / size[0]).flat_map(|row| taps(0, at % size[0]).map(move |column| (row, column)));
            let weighted =
                pairs.map(|((y, down), (x, across))| (value(self.pixels[y * self.size[0] + x]), down * across));
            let (sum, total) =
                weighted.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
            sum / total
        };
        (0..size[0] * size[1]).map(mean).collect()
    }
}
