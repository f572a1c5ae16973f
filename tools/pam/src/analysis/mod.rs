//! Brings the painting to the scale of its maps, and measures what each part of it is like.
//!
//! A *cell* is a small square of the scaled painting. Other stages name a cell by its index in the grids here.

mod cell_stats;
mod frame;
mod pyramid;
mod stroke_width;

use image::RgbaImage;
use impasto_formats::color::yuv_from_srgb;
use impasto_formats::hash::random;

use crate::error::{LearnError, PAINTING_SIDE_MIN};
use crate::grid::Grid;
use crate::math::{Vec2, Vec3, Vec4, quantile};
use crate::options::Options;
use cell_stats::StrokeMeasures;
use frame::PaintedArea;
use pyramid::Pyramid;
use stroke_width::ContrastSpectrum;

pub use cell_stats::{CELL_TEXELS, CONTRAST_MIN, CellStats};

/// A larger picture holds nothing more that a map could keep, and is shrunk first.
const PIXELS_MAX: f32 = 2.6e6;
/// A painting is not enlarged past this many texels.
const TEXELS_MAX: f32 = 4.2e6;
/// With this many texels, the shorter side has room for several patches.
const SHORTER_SIDE_TEXELS_MIN: f32 = 400.0;
/// The painting is scaled to bring its strokes into this range of widths. Narrower strokes would not survive
/// being turned, and a patch would hold too few broader ones.
const STROKE_TEXELS_WANTED_MIN: f32 = 4.0;
const STROKE_TEXELS_WANTED_MAX: f32 = 12.0;
/// Where the limits on the painting's size forbid that, the strokes still count as within this range.
const STROKE_TEXELS_MIN: f32 = 2.0;
const STROKE_TEXELS_MAX: f32 = 32.0;
/// A width that the user gives counts as at most this share of the painting's size.
const STROKE_SHARE_MAX: f32 = 0.2;

/// The frame and the transparency are found on a thumbnail with at least this many pixels a side.
const THUMBNAIL_SIDE_MIN: usize = 240;
const OPAQUE_ALPHA: f32 = 0.99;
/// However wide the frame seems, the painting counts as at least this share of the picture's area.
const PAINTED_AREA_SHARE_MIN: f32 = 0.01;
/// The strokes' width is measured at those of this many random positions that lie on the painting.
const WIDTH_PROBES: u32 = 30_000;
const USABLE_CELLS_MIN: usize = 50;
/// A picture is flat if this share of its usable cells have no brushwork.
const FLAT_CELL_SHARE: f32 = 0.8;

pub struct Analysis {
    pub pyramid: Pyramid,
    /// The mean of each cell's texels: YUV and the edge response.
    pub cell_colors: Grid<Vec4>,
    /// The double-angle direction of each cell's edges, times their strength.
    pub cell_edges: Grid<Vec2>,
    pub cell_stats: Grid<CellStats>,
    /// The width of a stroke, in texels.
    pub stroke_texels: f32,
    /// The same, as a share of the painting's size.
    pub stroke_share: f32,
    /// The same, in pixels of the picture as it was given.
    pub stroke_pixels: f32,
    spectrum: ContrastSpectrum,
    painted_area: PaintedArea,
}

impl Analysis {
    pub fn new(painting: &RgbaImage, options: &Options) -> Result<Self, LearnError> {
        let given_pixels = (painting.width() as usize * painting.height() as usize) as f32;
        let picture = shrink_to_yuva(painting, given_pixels);
        let thumbnail = picture.downsampled((picture.shorter_side() / THUMBNAIL_SIDE_MIN).max(1));
        let painted_area = PaintedArea::find(&thumbnail);
        let is_opaque = |uv: Vec2| thumbnail.sample_nearest(thumbnail.position_of_uv(uv)).w > OPAQUE_ALPHA;
        let is_painted = |uv: Vec2| painted_area.contains(uv) && is_opaque(uv);

        // Widths are measured against the painting alone, so that a wall around it does not make them seem finer.
        let painted_extent = painted_area.extent();
        let painted_share = (painted_extent.x * painted_extent.y).max(PAINTED_AREA_SHARE_MIN).sqrt();
        let spectrum = ContrastSpectrum::new(&picture, painted_share);
        let stroke_share = match options.stroke_width {
            Some(width) => (width / (painted_share * given_pixels.sqrt())).min(STROKE_SHARE_MAX),
            None => {
                let probes = (0..WIDTH_PROBES).map(|probe| Vec2::new(random(probe, 0), random(probe, 1)));
                let painted_probes: Vec<Vec2> = probes.filter(|&uv| is_painted(uv)).collect();
                spectrum.painting_stroke_width(&painted_probes)
            }
        };

        let unscaled_stroke_width = stroke_share * painted_share * (picture.values.len() as f32).sqrt();
        let scale = texels_per_pixel(&picture, unscaled_stroke_width);
        let stroke_texels = (unscaled_stroke_width * scale).clamp(STROKE_TEXELS_MIN, STROKE_TEXELS_MAX);
        let pyramid = pyramid::build(picture, scale, stroke_texels);

        let [_, half_size, quarter_size] = &pyramid;
        let cell_colors = quarter_size.downsampled(CELL_TEXELS / 4);
        let painted_mask = Grid::from_fn(cell_colors.size(), |[x, y]| {
            let uv = cell_colors.uv_of_pixel([x, y]);
            // Scribbles say where to look, even if that is on the frame.
            let may_learn = if options.scribbles.is_some() { is_opaque(uv) } else { is_painted(uv) };
            let is_on_border = x == 0 || y == 0 || x == cell_colors.width - 1 || y == cell_colors.height - 1;
            f32::from(may_learn && !is_on_border)
        });
        let strokes = StrokeMeasures::new(half_size, stroke_texels);
        let cell_stats = cell_stats::measure(&strokes, &cell_colors, &painted_mask, stroke_texels);

        let analysis = Self {
            pyramid,
            cell_colors,
            cell_edges: strokes.edges(),
            cell_stats,
            stroke_texels,
            stroke_share,
            stroke_pixels: stroke_share * painted_share * given_pixels.sqrt(),
            spectrum,
            painted_area,
        };
        if analysis.usable_contrasts().count() < USABLE_CELLS_MIN {
            return Err(LearnError::Transparent);
        }
        if quantile(analysis.usable_contrasts(), FLAT_CELL_SHARE) < CONTRAST_MIN {
            return Err(LearnError::Flat);
        }
        Ok(analysis)
    }

    pub fn cell_count(&self) -> usize {
        self.cell_stats.values.len()
    }

    pub fn stats(&self, cell: usize) -> &CellStats {
        &self.cell_stats.values[cell]
    }

    /// The strokes' contrast at each usable cell.
    pub fn usable_contrasts(&self) -> impl Iterator<Item = f32> {
        self.cell_stats.values.iter().filter(|stats| stats.is_usable).map(|stats| stats.contrast)
    }

    /// The mean Oklab colour around `cells`.
    pub fn mean_color(&self, cells: &[usize]) -> Vec3 {
        cells.iter().map(|&cell| self.stats(cell).color).sum::<Vec3>() / cells.len() as f32
    }

    /// The width of the strokes at `cells`, as a share of the painting's size.
    pub fn stroke_share_at(&self, cells: &[usize]) -> f32 {
        let uvs: Vec<Vec2> = cells.iter().map(|&cell| self.uv_in_picture(cell)).collect();
        self.spectrum.passage_stroke_width(&uvs, self.stroke_share)
    }

    /// 1 on `cells`, and 0 on the other cells.
    pub fn mask_of(&self, cells: &[usize]) -> Grid<f32> {
        let mut mask = Grid::filled(self.cell_colors.size(), 0.0);
        for &cell in cells {
            mask.values[cell] = 1.0;
        }
        mask
    }

    /// Where a cell is, in shares of the area within the frame.
    pub fn uv_in_painting(&self, cell: usize) -> Vec2 {
        self.painted_area.relative_uv(self.uv_in_picture(cell))
    }

    fn uv_in_picture(&self, cell: usize) -> Vec2 {
        self.cell_colors.uv_of_pixel(self.cell_colors.pixel_of_index(cell))
    }
}

/// `painting` as YUV and alpha, shrunk by a whole factor to at most [`PIXELS_MAX`] where its shorter side allows.
fn shrink_to_yuva(painting: &RgbaImage, pixel_count: f32) -> Grid<Vec4> {
    let wanted_factor = (pixel_count / PIXELS_MAX).sqrt().ceil() as usize;
    let factor_max = (painting.width().min(painting.height()) / PAINTING_SIDE_MIN) as usize;
    let size = [painting.width() as usize, painting.height() as usize];
    Grid::downsampled_from_fn(size, wanted_factor.min(factor_max), |[x, y]| {
        let [red, green, blue, alpha] = painting[(x as u32, y as u32)].0;
        Vec3::from(yuv_from_srgb([red, green, blue])).push(f32::from(alpha) / 255.0)
    })
}

/// The factor by which to scale `picture`, whose strokes are `stroke_width` pixels wide.
fn texels_per_pixel(picture: &Grid<Vec4>, stroke_width: f32) -> f32 {
    let for_strokes = stroke_width.clamp(STROKE_TEXELS_WANTED_MIN, STROKE_TEXELS_WANTED_MAX) / stroke_width;
    let scale_min = SHORTER_SIDE_TEXELS_MIN / picture.shorter_side() as f32;
    let scale_max = (TEXELS_MAX / picture.values.len() as f32).sqrt().max(1.0);
    for_strokes.max(scale_min).min(scale_max)
}
