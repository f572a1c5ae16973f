//! JSEG (Deng and Manjunath 2001) on a surface of points, after Chi and Lee 2006, §3.2.
//!
//! 1. `quantise` sorts the points' features, which are usually colours, into a few classes.
//! 2. `j_map` finds where the mix of classes changes.
//! 3. `grow` grows regions from the valleys of the J map.
//! 4. `region_graph` merges similar or tiny regions.
//!
//! We measure colours in Oklab, where the paper uses HSI.

mod grow;
mod j_map;
mod quantise;
mod region_graph;
mod surface;

use crate::controls::Segmentation;

pub use quantise::find_class_centres;
pub use region_graph::{RegionEdge, RegionGraph, RegionStats, relabel};
pub use surface::{Feature, Surface};

/// The regions of a surface.
pub struct Regions {
    /// Regions are numbered from 0, in the order of their first points.
    pub region_from_point: Vec<u32>,
    /// The J map's value at each point.
    pub j: Vec<f32>,
}

/// Divides `surface` into regions. `class_centres` come from [`find_class_centres`].
pub fn segment(surface: &Surface, class_centres: &[Feature], controls: &Segmentation) -> Regions {
    let classes = quantise::classify(surface.features, class_centres);
    let j = j_map::j_map(surface, &classes, controls.j_neighbours);
    let mut region_from_point = grow::grow_regions(surface.graph, &classes, &j);

    let mut graph = RegionGraph::from_surface(surface, |point| Some(region_from_point[point]));
    let merged_from_grown = graph.merge_similar(controls.merge);
    relabel(&mut region_from_point, &merged_from_grown);
    Regions { region_from_point, j }
}
