//! The painting's regions, and their merging from a scribble: Yan et al. 2008, §4.1.

use impasto_bake::{Segmentation, segment_picture};
use impasto_formats::color::srgb_from_yuv;
use nalgebra::Vector3;

use crate::plane::{Edge, Plane, V2};
use crate::study::Study;

/// Far finer than a bake's, so that the painting is oversegmented.
const QUANTISE: f32 = 0.045;
const MERGE: f32 = 0.012;
const CELLS_MIN: usize = 14;
/// A region joins a sample while it is within these of the scribbled regions: in Oklab, in the ratio of
/// their deviations, and in their doubled directions.
const COLOR_TOLERANCE: f32 = 0.06;
const DEVIATION_TOLERANCE: f32 = 1.6;
const DIRECTION_TOLERANCE: f32 = 0.9;

/// The paper's Ī, σ and D̄. Ī is a colour here, since two colours of one intensity make a poor sample.
#[derive(Clone, Copy, Default)]
struct Character {
    color: Vector3<f32>,
    deviation: f32,
    line: V2,
}

pub struct Regions {
    pub labels: Plane<u32>,
    members: Vec<Vec<usize>>,
    neighbours: Vec<Vec<u32>>,
    characters: Vec<Character>,
}

impl Regions {
    pub fn new(study: &Study) -> Self {
        let mut controls = Segmentation::default();
        (controls.quantise, controls.merge) = (QUANTISE, MERGE);
        let colors = study.cells.blurred(0.6, Edge::Held).map(|color| srgb_from_yuv(color.xyz().into()));
        let (values, touching) = segment_picture(colors.values, colors.width, &controls, CELLS_MIN);
        let count = values.iter().max().map_or(0, |&last| last as usize + 1);
        let (mut members, mut neighbours) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        values.iter().enumerate().for_each(|(cell, &region)| members[region as usize].push(cell));
        for [a, b] in touching {
            neighbours[a as usize].push(b);
            neighbours[b as usize].push(a);
        }
        let characters = members.iter().map(|cells| character(study, cells)).collect();
        Self { labels: Plane { width: colors.width, height: colors.height, values }, members, neighbours, characters }
    }

    /// How far the regions around each cell differ in colour. A patch there would straddle them.
    pub fn mixture(&self) -> Plane<f32> {
        let color = |region: u32| self.characters[region as usize].color;
        let moments = self.labels.map(|region| color(region).push(color(region).norm_squared()));
        moments.blurred(2.5, Edge::Held).map(|sum| (sum.w - sum.xyz().norm_squared()).max(0.0).sqrt())
    }

    /// The cells of the regions under a scribble, and of all like regions that join them.
    pub fn grown_from(&self, study: &Study, scribbled: &[usize]) -> Vec<usize> {
        let own = character(study, scribbled);
        let is_alike = |region: u32| {
            let other = self.characters[region as usize];
            (other.color - own.color).norm() < COLOR_TOLERANCE
                && (other.deviation / own.deviation).ln().abs() < DEVIATION_TOLERANCE.ln()
                && (other.line - own.line).norm() < DIRECTION_TOLERANCE
        };
        let (mut is_taken, mut taken) = (vec![false; self.members.len()], Vec::new());
        let mut pending: Vec<u32> = scribbled.iter().map(|&cell| self.labels.values[cell]).collect();
        while let Some(region) = pending.pop() {
            if !std::mem::replace(&mut is_taken[region as usize], true) {
                taken.extend(&self.members[region as usize]);
                pending.extend(self.neighbours[region as usize].iter().filter(|&&other| is_alike(other)));
            }
        }
        taken
    }
}

fn character(study: &Study, cells: &[usize]) -> Character {
    let sites = || cells.iter().map(|&cell| study.sites.values[cell]);
    // The direction is that of the strongest fifth of the edges.
    let mut edges: Vec<V2> = cells.iter().map(|&cell| study.edges.values[cell]).collect();
    edges.sort_by(|a, b| b.norm_squared().total_cmp(&a.norm_squared()));
    edges.truncate(cells.len().div_ceil(5));
    Character {
        color: sites().map(|site| site.color).sum::<Vector3<f32>>() / cells.len() as f32,
        deviation: sites().map(|site| site.contrast).sum::<f32>() / cells.len() as f32 + 1e-4,
        line: edges.iter().sum::<V2>() / (edges.iter().map(V2::norm).sum::<f32>() + 1e-9),
    }
}
