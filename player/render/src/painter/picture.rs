//! Paints a picture of any size in tiles, and reads it back. This waits for the GPU, which a browser cannot do.

use std::ops::{ControlFlow, Range};

use impasto_formats::asset::AssetError;

use super::state::Painter;
use crate::canvas::{Tile, relief_radius_px};
use crate::frame::submit_frame;
use crate::gpu::readback::read_pixels;
use crate::gpu::textures::target_descriptor;
use crate::shot::Shot;

/// A picture of up to this many samples a side is one tile. A larger one has tiles of half that.
const ONE_TILE_SIDE_MAX: u32 = 4096;

type Pixel = [u8; 4];

/// One tile's place along one side of the picture, in samples.
#[derive(Clone)]
struct Span {
    start: u32,
    /// The samples that are taken from this tile. The rest of it overlaps its neighbours.
    kept: Range<u32>,
}

/// The tiles along a side of `whole` samples. They overlap by `overlap`, and keep whole pixels of `samples` samples.
fn spans(whole: u32, tile: u32, samples: u32, overlap: u32) -> Vec<Span> {
    // Shaders take derivatives within pairs of samples, so every tile must start at an even one.
    let unit = 2 * samples;
    let step = if tile == whole { whole } else { (tile - 2 * overlap) / unit * unit };
    // The last tile ends with the picture, or one sample past it where that keeps its start even.
    let last_start = (whole - tile).next_multiple_of(2);
    let span_from =
        |from: u32| Span { start: from.saturating_sub(overlap).min(last_start), kept: from..whole.min(from + step) };
    (0..whole).step_by(step as usize).map(span_from).collect()
}

/// The picture as it is put together.
struct Mosaic {
    pixels: Vec<Pixel>,
    width: usize,
    /// The side of the square of samples in each pixel.
    samples: u32,
}

impl Mosaic {
    /// Takes the kept part of a tile, which has `tile_width` samples in each row.
    fn insert(&mut self, tile: &[Pixel], tile_width: u32, columns: &Span, rows: &Span) {
        let sample_row = |y: u32| {
            let first = (y - rows.start) * tile_width + columns.kept.start - columns.start;
            &tile[first as usize..][..columns.kept.len()]
        };
        for y in rows.kept.clone().step_by(self.samples as usize) {
            let sample_rows: Vec<_> = (y..y + self.samples).map(sample_row).collect();
            let first = (y / self.samples) as usize * self.width + (columns.kept.start / self.samples) as usize;
            let count = columns.kept.len() / self.samples as usize;
            average_squares(&sample_rows, &mut self.pixels[first..][..count]);
        }
    }
}

/// Makes each pixel the mean of a square of samples, which is as wide as there are `sample_rows`.
fn average_squares(sample_rows: &[&[Pixel]], pixels: &mut [Pixel]) {
    if let [only_row] = sample_rows {
        pixels.copy_from_slice(only_row);
        return;
    }
    let side = sample_rows.len();
    let count = (side * side) as u32;
    for (column, pixel) in pixels.iter_mut().enumerate() {
        let mut sums = [0; 4];
        for sample in sample_rows.iter().flat_map(|row| &row[column * side..][..side]) {
            for (sum, &channel) in sums.iter_mut().zip(sample) {
                *sum += u32::from(channel);
            }
        }
        *pixel = sums.map(|sum| ((sum + count / 2) / count) as u8);
    }
}

impl Painter {
    /// Paints a picture of any `size` in tiles, with `samples` by `samples` in each pixel, and returns its rows.
    /// `done` is called after each tile, with the number of all tiles. Returns `None` if the GPU was lost.
    ///
    /// Strokes are chosen once for the whole picture, so no tile has a seam.
    ///
    /// # Panics
    /// Unless the painter's format has four bytes a pixel.
    pub fn picture(
        &mut self,
        shot: &Shot,
        size: [u32; 2],
        samples: u32,
        done: impl FnMut(usize),
    ) -> Result<Option<Vec<u8>>, AssetError> {
        assert_eq!(self.format.block_copy_size(None), Some(4), "{:?} cannot be read back", self.format);
        let fits_one_tile = size.iter().all(|side| side * samples <= ONE_TILE_SIDE_MAX);
        let tile_side = if fits_one_tile { ONE_TILE_SIDE_MAX } else { ONE_TILE_SIDE_MAX / 2 };
        self.picture_in_tiles(shot, size, samples.max(1), tile_side, &mut { done })
    }

    pub(crate) fn picture_in_tiles(
        &mut self,
        shot: &Shot,
        size: [u32; 2],
        samples: u32,
        tile_side: u32,
        done: &mut dyn FnMut(usize),
    ) -> Result<Option<Vec<u8>>, AssetError> {
        let whole = size.map(|side| side * samples);
        let tile_size = whole.map(|side| side.min(tile_side));
        let mut descriptor = target_descriptor("tile", [tile_size[0], tile_size[1], 1], self.format);
        descriptor.usage |= wgpu::TextureUsages::COPY_SRC;
        let target = self.gpu.device.create_texture(&descriptor);

        // Tiles overlap by as far as the light on a pixel reads.
        let overlap = relief_radius_px(whole[1]).next_multiple_of(2);
        let mut placements = Vec::new();
        let mut tiles = Vec::new();
        for rows in spans(whole[1], tile_size[1], samples, overlap) {
            for columns in spans(whole[0], tile_size[0], samples, overlap) {
                tiles.push(Tile::part(whole, [columns.start, rows.start], tile_size));
                placements.push((columns, rows.clone()));
            }
        }

        let Some(frame) = self.prepare_frame(shot, whole, tile_size)? else { return Ok(None) };
        let [width, height] = size.map(|side| side as usize);
        let mut mosaic = Mosaic { pixels: vec![[0; 4]; width * height], width, samples };
        let outcome = submit_frame(&frame, &tiles, &target.create_view(&Default::default()), |index| {
            let Some(bytes) = read_pixels(&frame.gpu.device, &frame.gpu.queue, &target) else {
                return ControlFlow::Break(());
            };
            let (columns, rows) = &placements[index];
            mosaic.insert(bytes.as_chunks().0, tile_size[0], columns, rows);
            done(tiles.len());
            ControlFlow::Continue(())
        });
        Ok(outcome.is_continue().then(|| mosaic.pixels.into_flattened()))
    }
}
