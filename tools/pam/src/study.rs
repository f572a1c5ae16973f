//! The painting at the scale of its maps, and what each part of it is like.

use image::RgbaImage;
use impasto_formats::color::{oklab_from_srgb, srgb_from_yuv, yuv_from_srgb};
use impasto_formats::hash::random;
use nalgebra::Vector3;

use crate::plane::{Edge, Plane, V2, V4, centre_of, quantile, shrunk};
use crate::width::Spectrum;
use crate::{LearnError, Options, frame};

/// The painting is judged in square cells of this many texels.
pub const CELL: usize = 8;
/// A larger picture holds nothing more that a map could keep.
const PIXELS_MAX: f32 = 2.6e6;
const TEXELS_MAX: f32 = 4.2e6;
/// The short side has room for several patches.
const TEXELS_ACROSS_MIN: f32 = 400.0;
/// Narrower strokes would not survive being turned, and a patch would hold too few broader ones.
const STROKE_TEXELS: [f32; 2] = [4.0, 12.0];
/// About the part of the painting that a patch covers, as σ in cells.
const WINDOW: f32 = 2.7;
/// Half a code of 255. Less than this is not brushwork.
pub const CONTRAST_MIN: f32 = 0.002;

/// The painting around one cell.
#[derive(Clone, Copy, Default)]
pub struct Site {
    /// The mean, in Oklab.
    pub color: Vector3<f32>,
    /// The contrast at the scale of strokes.
    pub contrast: f32,
    /// The contrast at larger scales, which is what is depicted.
    pub drawing: f32,
    /// How much the strokes' contrast varies from cell to cell, as it does at a contour or a signature.
    pub unevenness: f32,
    /// The strokes' direction at twice its angle. Its length, up to 1, says how well they agree.
    pub line: V2,
    /// Whether a patch here lies wholly on the painting.
    pub is_usable: bool,
}

pub struct Study {
    /// Full, half and quarter size. The fourth channel is the edge response at the strokes' scale.
    pub levels: [Plane<V4>; 3],
    /// The mean YUV of each cell.
    pub cells: Plane<V4>,
    /// Each cell's strongest edges, as a doubled line.
    pub edges: Plane<V2>,
    pub sites: Plane<Site>,
    pub spectrum: Spectrum,
    /// The left, top, right and bottom of what lies within the frame, as shares of the picture.
    area: [f32; 4],
    pub stroke_texels: f32,
    pub stroke_share: f32,
    /// In pixels of the picture as it was given.
    pub stroke_width: f32,
}

impl Study {
    pub fn new(painting: &RgbaImage, options: &Options) -> Result<Self, LearnError> {
        let size = [painting.width(), painting.height()].map(|side| side as usize);
        let pixels = (size[0] * size[1]) as f32;
        let factor =
            ((pixels / PIXELS_MAX).sqrt().ceil() as usize).min(size[0].min(size[1]) / crate::SIDE_MIN as usize);
        let picture = shrunk(size, factor, |[x, y]| {
            let [red, green, blue, alpha] = painting[(x as u32, y as u32)].0;
            Vector3::from(yuv_from_srgb([red, green, blue])).push(f32::from(alpha) / 255.0)
        });
        let small = picture.shrunk((picture.width.min(picture.height) / 240).max(1));
        let area = frame::painted_area(&small);
        let is_opaque = |place: &V2| small.nearest(place.component_mul(&small.extent())).w > 0.99;
        let is_painted = |place: &V2| {
            (area[0]..area[2]).contains(&place.x) && (area[1]..area[3]).contains(&place.y) && is_opaque(place)
        };
        // A wall around the painting must not make its strokes seem finer.
        let painted_share = ((area[2] - area[0]) * (area[3] - area[1])).max(0.01).sqrt();
        let places: Vec<V2> = (0..30_000).map(|i| V2::new(random(i, 0), random(i, 1))).filter(is_painted).collect();
        let spectrum = Spectrum::new(&picture, painted_share);
        let stroke_share = match options.stroke_width {
            Some(width) => (width / (painted_share * pixels.sqrt())).min(0.2),
            None => spectrum.stroke_share(&places),
        };

        let (picture_pixels, short) = (picture.values.len() as f32, picture.width.min(picture.height) as f32);
        let stroke_pixels = stroke_share * painted_share * picture_pixels.sqrt();
        let scale = (stroke_pixels.clamp(STROKE_TEXELS[0], STROKE_TEXELS[1]) / stroke_pixels)
            .max(TEXELS_ACROSS_MIN / short)
            .min((TEXELS_MAX / picture_pixels).sqrt().max(1.0));
        let stroke_texels = (stroke_pixels * scale).clamp(2.0, 32.0);
        let levels = with_edge_response(resized(picture, scale), stroke_texels);

        let cells = levels[2].shrunk(CELL / 4);
        let painted = Plane::from_fn(cells.size(), |at| {
            let place = centre_of(at).component_div(&cells.extent());
            // Scribbles say where to look, even if that is on the frame.
            let is_open = if options.scribbles.is_some() { is_opaque(&place) } else { is_painted(&place) };
            f32::from(is_open && (0..2).all(|axis| (1..cells.size()[axis] - 1).contains(&at[axis])))
        });
        let (edges, sites) = survey(&levels[1], &cells, &painted, stroke_texels);
        let usable = sites.values.iter().filter(|site| site.is_usable);
        if usable.clone().count() < 50 {
            return Err(LearnError::Transparent);
        }
        if quantile(usable.map(|site| site.contrast), 0.8) < CONTRAST_MIN {
            return Err(LearnError::Flat);
        }
        Ok(Self {
            levels,
            cells,
            edges,
            sites,
            spectrum,
            area,
            stroke_texels,
            stroke_share,
            stroke_width: stroke_share * painted_share * pixels.sqrt(),
        })
    }

    /// 1 on these `cells`, and 0 on the rest.
    pub fn mask_of(&self, cells: &[usize]) -> Plane<f32> {
        let mut mask = Plane::filled(self.cells.size(), 0.0);
        cells.iter().for_each(|&cell| mask.values[cell] = 1.0);
        mask
    }

    /// Where a cell is, as a share of what lies within the frame.
    pub fn within_frame(&self, cell: usize) -> V2 {
        let [left, top, right, bottom] = self.area;
        (self.share_of(cell) - V2::new(left, top)).component_div(&V2::new(right - left, bottom - top))
    }

    /// Where a cell is, as a share of the picture.
    pub fn share_of(&self, cell: usize) -> V2 {
        centre_of(self.cells.place_of(cell)).component_div(&self.cells.extent())
    }
}

fn resized(picture: Plane<V4>, scale: f32) -> Plane<V4> {
    if scale == 1.0 {
        return picture;
    }
    let source = if scale < 0.85 { picture.blurred(0.42 * (scale.powi(-2) - 1.0).sqrt(), Edge::Held) } else { picture };
    Plane::from_fn(source.size().map(|side| (side as f32 * scale) as usize), |at| source.cubic(centre_of(at) / scale))
}

/// The paper's feature map F, from a difference of Gaussians. It keeps its sign, so that a dark stroke
/// is matched with a dark one.
fn with_edge_response(mut full: Plane<V4>, stroke_texels: f32) -> [Plane<V4>; 3] {
    let mut half = full.shrunk(2);
    let luma = half.map(|color| color.x);
    let [fine, broad] = [0.09, 0.4].map(|share| luma.blurred(share * stroke_texels, Edge::Held));
    half = Plane::from_fn(half.size(), |at| half[at].xyz().push(fine[at] - broad[at]));
    full = Plane::from_fn(full.size(), |at| full[at].xyz().push(half.bilinear(centre_of(at) / 2.0).w));
    let quarter = half.shrunk(2);
    [full, half, quarter]
}

fn survey(half: &Plane<V4>, cells: &Plane<V4>, painted: &Plane<f32>, stroke_texels: f32) -> (Plane<V2>, Plane<Site>) {
    let [fine, broad] = [0.07, 0.45].map(|share| half.blurred(share * stroke_texels, Edge::Held));
    // The doubled line along each edge, weighted by its strength; that strength; and the strokes' variance.
    let sums = shrunk(half.size(), CELL / 2, |[x, y]| {
        let at = |right: isize, down: isize| fine.get(x as isize + right, y as isize + down, Edge::Held).xyz();
        // Scharr's weights make the angle of fine lines exact.
        let (falling, rising) = (at(1, 1) - at(-1, -1), at(1, -1) - at(-1, 1));
        let dx = (at(1, 0) - at(-1, 0)) * 0.625 + (falling + rising) * 0.1875;
        let dy = (at(0, 1) - at(0, -1)) * 0.625 + (falling - rising) * 0.1875;
        let (line, energy) = (V2::new(dy.dot(&dy) - dx.dot(&dx), -2.0 * dx.dot(&dy)), dx.dot(&dx) + dy.dot(&dy));
        let strength = energy.sqrt().max(1e-9);
        V4::new(line.x / strength, line.y / strength, strength, (fine[[x, y]] - broad[[x, y]]).xyz().norm_squared())
    });
    let around = |plane: &Plane<V4>| plane.blurred(WINDOW, Edge::Held);
    let (lines, smooth) = (around(&sums), cells.blurred(0.11 * stroke_texels.max(7.0), Edge::Held));
    let colors = around(&smooth.map(|color| color.xyz().push(color.xyz().norm_squared())));
    let energies = around(&sums.blurred(0.7, Edge::Held).map(|sum| V4::new(sum.w.sqrt(), sum.w, 0.0, 0.0)));
    let clear = painted.blurred(WINDOW, Edge::Held);
    let sites = Plane::from_fn(cells.size(), |at| {
        let (color, energy) = (colors[at], energies[at]);
        Site {
            color: oklab_from_srgb(srgb_from_yuv(color.xyz().into())).into(),
            contrast: energy.x,
            drawing: (color.w - color.xyz().norm_squared()).max(0.0).sqrt(),
            unevenness: (energy.y - energy.x * energy.x).max(0.0).sqrt() / energy.x.max(1e-6),
            line: lines[at].xy() / lines[at].z,
            is_usable: clear[at] > 0.985,
        }
    });
    (sums.map(|sum| sum.xy()), sites)
}
