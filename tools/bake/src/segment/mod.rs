//! JSEG (Deng and Manjunath 2001) on a surface: Chi and Lee 2006, §3.2.
//!
//! Colours are quantised into classes, the J map finds where the mix of classes changes, regions
//! grow from its valleys, and similar or tiny regions merge. Distances are in Oklab, not HSI.

mod graph;
mod grow;
mod j_map;
mod picture;
mod quantise;
mod seams;
mod tree;

use nalgebra::Vector4;
use serde::{Deserialize, Serialize};

use crate::curvature::Curvature;
use crate::math::percentile;
use crate::survey::Survey;

pub use graph::{Group, RegionGraph};
pub use picture::segment_picture;
pub use seams::{Patch, Stitched, stitch};
pub use tree::{Summary, merge_tree};

/// What is segmented: Oklab colour or, without colour, the normal and the curvature.
pub type Feature = Vector4<f32>;

/// A region of fewer points than this is noise.
const REGION_POINTS_MIN: f32 = 10.0;

/// The three controls of the segmentation (Chi and Lee, §5.2).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Segmentation {
    /// Colours closer than this in Oklab fall in one class.
    pub quantise: f32,
    /// How many neighbours make up the window of the J map.
    pub j_neighbours: usize,
    /// Neighbouring regions closer than this in Oklab become one.
    pub merge: f32,
}

impl Default for Segmentation {
    fn default() -> Self {
        Self { quantise: 0.07, j_neighbours: 20, merge: 0.05 }
    }
}

/// The regions of a survey.
pub struct Regions {
    pub region_from_point: Vec<u32>,
    pub j: Vec<f32>,
    features: Vec<Feature>,
}

/// What the tiles of one model must share, so that they sort a point into the same class.
#[derive(Clone, Serialize, Deserialize)]
pub struct Palette {
    classes: Vec<Feature>,
    strong_curvature: f32,
}

/// The curvature that counts as a full ridge, from a fair sample of a model's curvatures.
pub fn strong_curvature(curvatures: &[Curvature], spacing: f32) -> f32 {
    percentile(curvatures.iter().map(|curvature| curvature.major.abs()), 0.9).max(0.02 / spacing)
}

impl Palette {
    /// `survey` covers the whole model. It may be coarser than the tiles, whose `strong` curvature is given.
    pub fn new(survey: &Survey, curvatures: &[Curvature], strong: f32, controls: &Segmentation) -> Self {
        let features = features(survey, curvatures, strong_curvature(curvatures, survey.spacing));
        Self { classes: quantise::palette(&features, controls.quantise), strong_curvature: strong }
    }
}

pub fn segment(survey: &Survey, curvatures: &[Curvature], palette: &Palette, controls: &Segmentation) -> Regions {
    let features = features(survey, curvatures, palette.strong_curvature);
    let classes = quantise::classes(&features, &palette.classes);
    let j = j_map::local_j(survey, &classes, controls.j_neighbours);
    let mut region_from_point = grow::grow(&survey.graph, &classes, &j);
    let mut graph = RegionGraph::of_points(survey, &features, |point| Some(region_from_point[point]));
    let merged = graph.merge_similar(controls.merge, REGION_POINTS_MIN);
    region_from_point.iter_mut().for_each(|region| *region = merged[*region as usize]);
    Regions { region_from_point, j, features }
}

fn features(survey: &Survey, curvatures: &[Curvature], strong: f32) -> Vec<Feature> {
    if survey.has_color {
        return survey.colors.iter().map(|color| color.push(0.0)).collect();
    }
    // Scaled so that the default controls part faces about 35° apart, and ridges from hollows.
    let bend = |curvature: &Curvature| 0.04 * (curvature.major / strong).clamp(-1.0, 1.0);
    survey.graph.blur(&survey.normals.iter().zip(curvatures).map(|(n, c)| (n * 0.11).push(bend(c))).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use impasto_formats::hash::random;

    use super::*;
    use crate::{curvature, shapes};

    pub fn regions(survey: &Survey, controls: &Segmentation) -> (Regions, RegionGraph) {
        let curvatures = curvature::estimate(survey);
        let palette = Palette::new(survey, &curvatures, strong_curvature(&curvatures, survey.spacing), controls);
        let regions = segment(survey, &curvatures, &palette, controls);
        let graph = RegionGraph::of_points(survey, &regions.features, |point| Some(regions.region_from_point[point]));
        (regions, graph)
    }

    #[test]
    fn a_disc_and_a_thin_stripe_are_found_to_the_point() {
        let label = |x: f32, z: f32| {
            if x.hypot(z) < 20.0 {
                1
            } else if (40.0..42.0).contains(&x) && z.abs() < 30.0 {
                2
            } else {
                0
            }
        };
        let survey = shapes::plane(|x, z| [[240, 240, 230], [200, 30, 30], [20, 20, 90]][label(x, z)]);
        let (found, graph) = regions(&survey, &Segmentation::default());
        assert_eq!(graph.groups.len(), 3);
        let pairs = survey.positions.iter().zip(&found.region_from_point).map(|(p, region)| (label(p.x, p.z), region));
        assert_eq!(pairs.collect::<std::collections::HashSet<_>>().len(), 3);
    }

    #[test]
    fn a_speckled_texture_is_one_region() {
        let speck = |x: f32, z: f32| random((x * 2.0) as i32 as u32, (z * 2.0) as i32 as u32) < 0.5;
        let survey = shapes::plane(|x, z| {
            if x > 0.0 {
                [40, 60, 200]
            } else if speck(x, z) {
                [200, 180, 60]
            } else {
                [90, 140, 40]
            }
        });
        let (_, graph) = regions(&survey, &Segmentation::default());
        let mut sizes: Vec<f32> = graph.groups.iter().map(|group| group.area / 7200.0).collect();
        sizes.sort_by(|a, b| b.total_cmp(a));
        assert!(sizes[1] > 0.9, "{sizes:?}");
    }

    #[test]
    fn quantising_and_merging_each_control_the_count() {
        let survey = shapes::plane(|x, _| [(130.0 + 25.0 * (x / 20.0).floor()) as u8; 3]);
        let count =
            |quantise, merge| regions(&survey, &Segmentation { quantise, merge, ..Default::default() }).1.groups.len();
        assert_eq!([count(0.03, 0.03), count(0.9, 0.03), count(0.03, 0.9)], [6, 1, 1]);
    }

    #[test]
    fn without_colour_the_form_divides_the_surface() {
        let mut survey = shapes::sphere(1.0);
        survey.has_color = false;
        assert!((8..80).contains(&regions(&survey, &Segmentation::default()).1.groups.len()));
    }
}
