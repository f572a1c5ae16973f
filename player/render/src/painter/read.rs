//! What a painter can bring back from the GPU. Each of these waits for it, and so none is for a browser.

use impasto_formats::asset::AssetError;

use super::paint::coats_of;
use super::{ModelId, Painter};
use crate::gpu::target_descriptor;
use crate::passes::pick;
use crate::readback::{Flow, read_buffer, read_flow, read_pixels};
use crate::{Shot, frame, gpu_data};

/// A picture of up to this many pixels a side is one tile. A larger one has tiles of half that.
const WHOLE_MAX: u32 = 4096;

/// What the last frame drew.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The strokes of each layer, summed over all looks.
    pub strokes_by_layer: Vec<u32>,
    /// Whether the styles asked for more strokes than the budget, so that they were made fewer and broader.
    pub is_crowded: bool,
    /// Whether it followed a cut in the footage, so that its strokes started afresh.
    pub is_cut: bool,
}

/// A point of a model that a frame shows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The model.
    pub model: ModelId,
    /// Which copy of it.
    pub copy: usize,
    /// In the model's own space, as it was baked.
    pub point: [f32; 3],
    /// The length in that space of one height of the picture there.
    pub picture_height: f32,
}

/// Each `(corner, kept)`: where a tile starts along a side of `whole` pixels, and the pixels that it gives.
fn spans(whole: u32, tile: u32, samples: u32, apron: u32) -> impl Iterator<Item = (u32, std::ops::Range<u32>)> {
    let step = if tile == whole { whole } else { (tile - 2 * apron) / (2 * samples) * (2 * samples) };
    // The last tile ends with the picture, or a pixel past it where that keeps its corner even.
    let last = (whole - tile).next_multiple_of(2);
    (0..whole)
        .step_by(step as usize)
        .map(move |from| (from.saturating_sub(apron).min(last), from..whole.min(from + step)))
}

impl Painter {
    /// Paints a picture of any `size` in tiles, with `samples` by `samples` in each pixel, and returns its rows.
    /// `done` hears of each tile, and of how many there are. Returns `None` if the GPU was lost.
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
        let side = if size.iter().all(|side| side * samples <= WHOLE_MAX) { WHOLE_MAX } else { WHOLE_MAX / 2 };
        self.picture_in_tiles(shot, size, samples.max(1), side, done)
    }

    pub(crate) fn picture_in_tiles(
        &mut self,
        shot: &Shot,
        size: [u32; 2],
        samples: u32,
        side: u32,
        mut done: impl FnMut(usize),
    ) -> Result<Option<Vec<u8>>, AssetError> {
        let whole = size.map(|side| side * samples);
        let tile = whole.map(|whole| whole.min(side));
        self.compose(shot, whole, tile)?;
        let mut descriptor = target_descriptor("tile", [tile[0], tile[1], 1], self.format);
        descriptor.usage |= wgpu::TextureUsages::COPY_SRC;
        let target = self.gpu.device.create_texture(&descriptor);
        // Tiles overlap by what their light needs, and derivatives need that to be even.
        let apron = frame::relief_reach(whole[1]).next_multiple_of(2);
        let along = |axis: usize| spans(whole[axis], tile[axis], samples, apron);
        let tiles: Vec<_> = along(1).flat_map(|rows| along(0).map(move |columns| (columns, rows.clone()))).collect();
        let mut picture = vec![[0; 4]; size[0] as usize * size[1] as usize];
        for ((left, columns), (top, rows)) in &tiles {
            self.lay([*left, *top], 1.0, &target);
            let Some(pixels) = read_pixels(&self.gpu.device, &self.gpu.queue, &target) else { return Ok(None) };
            let pixels: &[[u8; 4]] = pixels.as_chunks().0;
            let run = |y: u32| &pixels[((y - top) * tile[0] + columns.start - left) as usize..][..columns.len()];
            for y in rows.clone().step_by(samples as usize) {
                let start = (y / samples) as usize * size[0] as usize + (columns.start / samples) as usize;
                average(&mut picture[start..][..columns.len() / samples as usize], (y..y + samples).map(run));
            }
            done(tiles.len());
        }
        Ok(Some(picture.into_flattened()))
    }

    /// Counts the strokes of the last frame. Returns `None` if the GPU was lost.
    pub fn stats(&self) -> Option<Stats> {
        let (device, queue, scenery) = (&self.gpu.device, &self.gpu.queue, &self.scenery);
        device.poll(wgpu::PollType::wait_indefinitely()).ok()?;
        let palettes = self.actors.iter().map(|actor| &actor.palette).chain([&scenery.palette]);
        let strokes_by_layer = vec![0; palettes.map(|own| own.look.style.layers.len()).max()?];
        let mut stats = Stats { strokes_by_layer, is_crowded: scenery.is_crowded(), is_cut: false };
        let is_painted = self.sized.as_ref().is_some_and(|sized| sized.is_painted);
        for paint in coats_of(&self.actors).map(|(_, coat)| &coat.paint).chain(scenery.paint()).filter(|_| is_painted) {
            let tally: gpu_data::Tally = read_buffer(device, queue, &paint.strokes.tally)?[0];
            stats.strokes_by_layer.iter_mut().zip(tally.by_layer).for_each(|(sum, count)| *sum += count);
            stats.is_crowded |= tally.widening > 1.0;
        }
        if let Some(tracking) = scenery.footage_coat.as_ref().and_then(|coat| coat.flow.tracking()) {
            stats.is_cut =
                read_buffer::<gpu_data::Tracking>(device, queue, tracking)?[0].cut == scenery.history.generation();
        }
        Some(stats)
    }

    /// What the last frame shows at a `point`, given as shares of the picture from its left and from its top.
    pub fn pick(&self, [x, y]: [f32; 2]) -> Option<Hit> {
        let [width, height] = self.sized.as_ref()?.size;
        let place = [(x - 0.5) * width as f32 / height as f32, 0.5 - y];
        let found = self.actors.iter().enumerate().filter_map(|(number, own)| {
            let (pool, coat) = own.pool.as_ref().zip(own.coat.as_ref())?;
            let found = pick::find(&own.palette.gpu, pool, &coat.cut, own.selection.pages.len(), place)?;
            let (model, copy) = (ModelId(number), *own.selection.copies.get(found.row as usize)?);
            Some((found.depth, Hit { model, copy, point: found.point, picture_height: found.scale }))
        });
        found.min_by_key(|(depth, _)| *depth).map(|(_, hit)| hit)
    }

    /// The optical flow that led to the last frame. It is here to be measured.
    #[doc(hidden)]
    pub fn flow(&self) -> Option<Flow> {
        read_flow(&self.gpu.device, &self.gpu.queue, self.scenery.footage_coat.as_ref()?.motion.texture())
    }
}

/// Makes each pixel of `row` the mean of a square of `samples`, which are as many rows as each square is wide.
fn average<'a>(row: &mut [[u8; 4]], samples: impl ExactSizeIterator<Item = &'a [[u8; 4]]>) {
    let side = samples.len();
    if side == 1 {
        return samples.for_each(|samples| row.copy_from_slice(samples));
    }
    let mut sums = vec![[0; 4]; row.len()];
    for (sum, run) in samples.flat_map(|samples| samples.chunks(side).enumerate()) {
        run.iter().for_each(|sample| (0..4).for_each(|channel| sums[sum][channel] += u32::from(sample[channel])));
    }
    let count = (side * side) as u32;
    row.iter_mut().zip(sums).for_each(|(pixel, sum)| *pixel = sum.map(|sum| ((sum + count / 2) / count) as u8));
}
