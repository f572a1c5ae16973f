//! Segments a survey by its colours or, where it has none, by its form.

use impasto_segment::Segmentation;
use impasto_segment::jseg::{self, Feature};
use serde::{Deserialize, Serialize};

use crate::curvature::Curvature;
use crate::math::{Vec3, percentile};
use crate::survey::Survey;

/// The share of a model's points that curve less than a full ridge does.
const RIDGE_PERCENTILE: f32 = 0.9;
/// The least curvature of a full ridge, times the spacing. It keeps the noise on a plane from passing as ridges.
const RIDGE_CURVATURE_MIN: f32 = 0.02;
/// Normals and curvatures are scaled to the range of Oklab colours. With these weights, the default controls
/// part faces about 35° apart, and part ridges from hollows.
const NORMAL_WEIGHT: f32 = 0.11;
const CURVATURE_WEIGHT: f32 = 0.04;

/// What the tiles of one model must share, so that they all sort a point into the same class.
#[derive(Clone, Serialize, Deserialize)]
pub struct Palette {
    class_centres: Vec<Feature>,
    /// At the spacing of the tiles.
    ridge_curvature: f32,
}

impl Palette {
    /// `overview` must cover the whole model. It may be coarser than the tiles, so the [`ridge_curvature`] at
    /// their spacing is given.
    pub fn new(
        overview: &Survey,
        curvatures: &[Curvature],
        tile_ridge_curvature: f32,
        controls: &Segmentation,
    ) -> Self {
        let features = features(overview, curvatures, ridge_curvature(curvatures, overview.spacing));
        let class_centres = jseg::find_class_centres(&features, controls.quantise);
        Self { class_centres, ridge_curvature: tile_ridge_curvature }
    }
}

/// The curvature that counts as a full ridge, from a fair sample of a model's curvatures.
pub fn ridge_curvature(curvatures: &[Curvature], spacing: f32) -> f32 {
    let magnitudes = curvatures.iter().map(|curvature| curvature.major.abs());
    percentile(magnitudes, RIDGE_PERCENTILE).max(RIDGE_CURVATURE_MIN / spacing)
}

/// The regions of a survey. Each vector has one value for each point.
pub struct SegmentedSurvey {
    pub region_from_point: Vec<u32>,
    pub j: Vec<f32>,
    pub features: Vec<Feature>,
}

pub fn segment(
    survey: &Survey,
    curvatures: &[Curvature],
    palette: &Palette,
    controls: &Segmentation,
) -> SegmentedSurvey {
    let features = features(survey, curvatures, palette.ridge_curvature);
    let regions = jseg::segment(&survey.surface(&features), &palette.class_centres, controls);
    SegmentedSurvey { region_from_point: regions.region_from_point, j: regions.j, features }
}

fn features(survey: &Survey, curvatures: &[Curvature], ridge_curvature: f32) -> Vec<Feature> {
    if survey.has_color {
        return survey.colors.iter().map(|color| color.push(0.0)).collect();
    }
    let form_feature = |(normal, curvature): (&Vec3, &Curvature)| {
        let convexity = (curvature.major / ridge_curvature).clamp(-1.0, 1.0);
        (normal * NORMAL_WEIGHT).push(CURVATURE_WEIGHT * convexity)
    };
    let features: Vec<Feature> = survey.normals.iter().zip(curvatures).map(form_feature).collect();
    survey.graph.blur(&features)
}

/// Segments `survey` as a whole model, and gives the graph of its regions too.
#[cfg(test)]
pub fn segment_whole(survey: &Survey, controls: &Segmentation) -> (SegmentedSurvey, jseg::RegionGraph) {
    let curvatures = crate::curvature::estimate(survey);
    let palette = Palette::new(survey, &curvatures, ridge_curvature(&curvatures, survey.spacing), controls);
    let segmented = segment(survey, &curvatures, &palette, controls);
    let surface = survey.surface(&segmented.features);
    let graph = jseg::RegionGraph::from_surface(&surface, |point| Some(segmented.region_from_point[point]));
    (segmented, graph)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use impasto_formats::hash::random;

    use super::*;
    use crate::test_shapes;

    fn region_count(survey: &Survey, controls: &Segmentation) -> usize {
        let (_, graph) = segment_whole(survey, controls);
        graph.regions.len()
    }

    #[test]
    fn a_disc_and_a_thin_stripe_are_found_to_the_point() {
        let color_at = |x: f32, z: f32| {
            if x.hypot(z) < 20.0 {
                [200, 30, 30]
            } else if (40.0..42.0).contains(&x) && z.abs() < 30.0 {
                [20, 20, 90]
            } else {
                [240, 240, 230]
            }
        };
        let survey = test_shapes::plane(color_at);
        let (segmented, graph) = segment_whole(&survey, &Segmentation::default());
        assert_eq!(graph.regions.len(), 3);

        let colors = survey.positions.iter().map(|position| color_at(position.x, position.z));
        let color_and_region_pairs: HashSet<_> = colors.zip(segmented.region_from_point).collect();
        assert_eq!(color_and_region_pairs.len(), 3);
    }

    #[test]
    fn a_speckled_texture_is_one_region() {
        const HALF_AREA: f32 = 7200.0;
        let is_speck = |x: f32, z: f32| random((x * 2.0) as i32 as u32, (z * 2.0) as i32 as u32) < 0.5;
        let survey = test_shapes::plane(|x, z| {
            if x > 0.0 {
                [40, 60, 200]
            } else if is_speck(x, z) {
                [200, 180, 60]
            } else {
                [90, 140, 40]
            }
        });
        let (_, graph) = segment_whole(&survey, &Segmentation::default());
        let mut shares: Vec<f32> = graph.regions.iter().map(|region| region.area / HALF_AREA).collect();
        shares.sort_by(|a, b| b.total_cmp(a));
        assert!(shares[1] > 0.9, "{shares:?}");
    }

    #[test]
    fn quantising_and_merging_each_control_the_count() {
        let six_greys = test_shapes::plane(|x, _| [(130.0 + 25.0 * (x / 20.0).floor()) as u8; 3]);
        let count_with = |quantise: f32, merge: f32| {
            let mut controls = Segmentation::default();
            controls.quantise = quantise;
            controls.merge = merge;
            region_count(&six_greys, &controls)
        };
        assert_eq!(count_with(0.03, 0.03), 6);
        assert_eq!(count_with(0.9, 0.03), 1);
        assert_eq!(count_with(0.03, 0.9), 1);
    }

    #[test]
    fn without_colour_the_form_divides_the_surface() {
        let mut survey = test_shapes::sphere(1.0);
        survey.has_color = false;
        assert!((8..80).contains(&region_count(&survey, &Segmentation::default())));
    }
}
