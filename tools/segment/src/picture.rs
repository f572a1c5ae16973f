//! JSEG on a picture, whose pixels are taken as a plane of points.

use impasto_formats::color::oklab_from_srgb;
use rayon::prelude::*;

use crate::controls::Segmentation;
use crate::jseg::{self, Feature, RegionGraph, Surface};
use crate::math::Vec3;
use crate::spatial::KnnGraph;

/// The regions of a picture.
pub struct PictureRegions {
    /// Row by row. Regions are numbered from 0.
    pub region_from_pixel: Vec<u32>,
    /// The pairs of regions that touch.
    pub touching: Vec<[u32; 2]>,
}

/// Divides a picture into regions of at least `pixels_min` pixels. `colors` are sRGB, in rows of `width`.
pub fn segment_picture(colors: &[[u8; 3]], width: usize, controls: &Segmentation, pixels_min: usize) -> PictureRegions {
    let position_of = |pixel: usize| Vec3::new((pixel % width) as f32, (pixel / width) as f32, 0.0);
    let positions: Vec<Vec3> = (0..colors.len()).map(position_of).collect();
    let areas = vec![1.0; colors.len()];
    let features: Vec<Feature> = colors.par_iter().map(|&color| Vec3::from(oklab_from_srgb(color)).push(0.0)).collect();
    let graph = KnnGraph::new(&positions, controls.j_neighbours.max(KnnGraph::SURFACE_DEGREE_MIN));
    let surface = Surface { positions: &positions, areas: &areas, features: &features, graph: &graph };

    let class_centres = jseg::find_class_centres(&features, controls.quantise);
    let mut region_from_pixel = jseg::segment(&surface, &class_centres, controls).region_from_point;

    let mut region_graph = RegionGraph::from_surface(&surface, |pixel| Some(region_from_pixel[pixel]));
    let new_from_old = region_graph.merge_smaller_than(pixels_min as f32);
    jseg::relabel(&mut region_from_pixel, &new_from_old);
    PictureRegions { region_from_pixel, touching: region_graph.edges.iter().map(|edge| edge.ends).collect() }
}
