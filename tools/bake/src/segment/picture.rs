//! JSEG on a picture, whose pixels are taken as a plane of points.

use super::{Palette, RegionGraph, Segmentation, features, quantise, segment};
use crate::cloud::{Cloud, Disc};
use crate::math::V3;
use crate::neighbours::Index;
use crate::survey::Survey;

/// The region of each pixel of an sRGB picture, numbered from 0, and the pairs of regions that touch.
/// No region has fewer than `pixels_min`.
pub fn segment_picture(
    colors: Vec<[u8; 3]>,
    width: usize,
    controls: &Segmentation,
    pixels_min: usize,
) -> (Vec<u32>, Vec<[u32; 2]>) {
    let positions: Vec<V3> = (0..colors.len()).map(|i| V3::new((i % width) as f32, (i / width) as f32, 0.0)).collect();
    let discs = vec![Disc { normal: V3::z(), cone: 0.0, size: 1.0, radius: 1.0 }; colors.len()];
    let index = Index::new(&positions);
    let cloud = Cloud { positions, discs, colors, has_color: true, is_scan: false };
    let survey = Survey::new(cloud, &index, controls.j_neighbours);
    let classes = quantise::palette(&features(&survey, &[], 1.0), controls.quantise);
    let regions = segment(&survey, &[], &Palette { classes, strong_curvature: 1.0 }, controls);
    let mut graph = RegionGraph::of_points(&survey, &regions.features, |pixel| Some(regions.region_from_point[pixel]));
    let merged = graph.absorb_smaller(pixels_min as f32);
    let labels = regions.region_from_point.iter().map(|&region| merged[region as usize]).collect();
    (labels, graph.edges.iter().map(|edge| edge.ends).collect())
}
