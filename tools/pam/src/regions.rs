//! The painting's regions, and how they grow from a scribble: Yan et al. 2008, §4.1.

use impasto_formats::color::srgb_from_yuv;
use impasto_segment::{PictureRegions, Segmentation, segment_picture};

use crate::analysis::Analysis;
use crate::grid::{Border, Grid};
use crate::math::{Vec2, Vec3, moments_of, variance_of};

/// These controls are far finer than a bake's, so that the painting is oversegmented.
const QUANTISE: f32 = 0.045;
const MERGE: f32 = 0.012;
const REGION_CELLS_MIN: usize = 14;
/// The cells' colours are blurred by this σ first, so that single strokes do not become regions.
const COLOR_SIGMA: f32 = 0.6;
/// About the part of the painting that a patch covers, as σ in cells.
const PATCH_SIGMA: f32 = 2.5;

/// A region joins a sample if it is within these of the scribbled cells: in Oklab, in the ratio of their
/// contrasts, and in their double-angle directions.
const COLOR_TOLERANCE: f32 = 0.06;
const CONTRAST_RATIO_TOLERANCE: f32 = 1.6;
const DIRECTION_TOLERANCE: f32 = 0.9;
/// The direction of some cells is that of their strongest edges: one in this many.
const CELLS_PER_STRONG_EDGE: usize = 5;

/// The paper's Ī, σ and D̄. We make Ī a colour, since two colours of one intensity make a poor sample.
#[derive(Clone, Copy)]
struct RegionFeatures {
    color: Vec3,
    contrast: f32,
    double_angle: Vec2,
}

impl RegionFeatures {
    fn of_cells(analysis: &Analysis, cells: &[usize]) -> Self {
        let mut edges: Vec<Vec2> = cells.iter().map(|&cell| analysis.cell_edges.values[cell]).collect();
        edges.sort_by(|a, b| b.norm_squared().total_cmp(&a.norm_squared()));
        edges.truncate(cells.len().div_ceil(CELLS_PER_STRONG_EDGE));
        let total_strength: f32 = edges.iter().map(Vec2::norm).sum();
        let total_contrast: f32 = cells.iter().map(|&cell| analysis.stats(cell).contrast).sum();
        // The small terms keep a flat region from dividing by zero.
        Self {
            color: analysis.mean_color(cells),
            contrast: total_contrast / cells.len() as f32 + 1e-4,
            double_angle: edges.iter().sum::<Vec2>() / (total_strength + 1e-9),
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        (self.color - other.color).norm() < COLOR_TOLERANCE
            && (self.contrast / other.contrast).ln().abs() < CONTRAST_RATIO_TOLERANCE.ln()
            && (self.double_angle - other.double_angle).norm() < DIRECTION_TOLERANCE
    }
}

/// Each vector has one value for each region.
pub struct Regions {
    region_from_cell: Grid<u32>,
    cells: Vec<Vec<usize>>,
    neighbours: Vec<Vec<u32>>,
    features: Vec<RegionFeatures>,
}

impl Regions {
    pub fn new(analysis: &Analysis) -> Self {
        let mut controls = Segmentation::default();
        controls.quantise = QUANTISE;
        controls.merge = MERGE;
        let blurred = analysis.cell_colors.blurred(COLOR_SIGMA, Border::Clamp);
        let srgb = blurred.map(|color| srgb_from_yuv(color.xyz().into()));
        let PictureRegions { region_from_pixel, touching } =
            segment_picture(&srgb.values, srgb.width, &controls, REGION_CELLS_MIN);

        let region_count = region_from_pixel.iter().max().map_or(0, |&last| last as usize + 1);
        let mut cells = vec![Vec::new(); region_count];
        for (cell, &region) in region_from_pixel.iter().enumerate() {
            cells[region as usize].push(cell);
        }
        let mut neighbours = vec![Vec::new(); region_count];
        for [a, b] in touching {
            neighbours[a as usize].push(b);
            neighbours[b as usize].push(a);
        }
        let features = cells.iter().map(|cells| RegionFeatures::of_cells(analysis, cells)).collect();
        let region_from_cell = Grid { width: srgb.width, height: srgb.height, values: region_from_pixel };
        Self { region_from_cell, cells, neighbours, features }
    }

    /// The standard deviation of the regions' colours around each cell. Where it is high, a patch would
    /// straddle unlike regions.
    pub fn color_deviation(&self) -> Grid<f32> {
        let moments = self.region_from_cell.map(|region| moments_of(self.features[region as usize].color));
        moments.blurred(PATCH_SIGMA, Border::Clamp).map(|moments| variance_of(moments).sqrt())
    }

    /// The cells of the regions under a scribble, and of all the like regions that are connected to those.
    pub fn grow_from_scribble(&self, analysis: &Analysis, scribbled_cells: &[usize]) -> Vec<usize> {
        let scribbled = RegionFeatures::of_cells(analysis, scribbled_cells);
        let mut grown_cells = Vec::new();
        let mut is_visited = vec![false; self.cells.len()];
        let mut pending: Vec<u32> = scribbled_cells.iter().map(|&cell| self.region_from_cell.values[cell]).collect();
        while let Some(region) = pending.pop() {
            let region = region as usize;
            if is_visited[region] {
                continue;
            }
            is_visited[region] = true;
            grown_cells.extend(&self.cells[region]);
            let neighbours = self.neighbours[region].iter();
            pending.extend(neighbours.filter(|&&neighbour| self.features[neighbour as usize].is_like(&scribbled)));
        }
        grown_cells
    }
}
