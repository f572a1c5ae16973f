//! Makes a tileable key map from each sample, by multiresolution patch synthesis: Yan et al. 2008, §4.3.
//!
//! The paper guides every key map by the first. We guide each by its neighbour in tone, since those are the maps
//! that blend.

mod finish;
mod key_map;
mod links;
mod patch;
mod patch_set;
mod quilt;

use rayon::prelude::*;

use crate::analysis::Analysis;
use crate::grid::Grid;
use crate::math::{Vec2, Vec4, median};
use crate::options::Options;
use crate::samples::{Sample, Samples};
use key_map::MapPyramid;
use patch_set::PatchSet;

/// A sample is scaled by no more than this to match the others.
const SCALE_MAX: f32 = 1.3;

/// The key map of each sample. A texel is YUV and the edge response.
pub struct KeyMaps {
    pub subject: Vec<Grid<Vec4>>,
    pub sky: Vec<Grid<Vec4>>,
}

pub fn key_maps(analysis: &Analysis, samples: &Samples, options: &Options) -> KeyMaps {
    let all_samples: Vec<&Sample> = samples.subject.iter().chain(&samples.sky).collect();
    let scales = sample_scales(analysis, &all_samples, options);
    let fixed_double_angle = options.direction.map(double_angle_from_degrees);
    let patch_set_of =
        |key: usize| PatchSet::new(analysis, all_samples[key], key as u32, scales[key], fixed_double_angle);
    let patch_sets: Vec<PatchSet> = (0..all_samples.len()).into_par_iter().map(patch_set_of).collect();
    let (subject_sets, sky_sets) = patch_sets.split_at(samples.subject.len());

    // The middle tone has no guide. Three chains start from it: to the darkest, to the lightest, and through the sky.
    let middle = subject_sets.len() / 2;
    let middle_map = key_map::synthesise(analysis, &subject_sets[middle], None);
    let chain = |sets: Vec<&PatchSet>| {
        let mut maps: Vec<MapPyramid> = Vec::new();
        for set in sets {
            let neighbour = maps.last().unwrap_or(&middle_map);
            let guide = if options.is_incoherent { None } else { Some(neighbour) };
            maps.push(key_map::synthesise(analysis, set, guide));
        }
        maps
    };
    let darker_chain = || chain(subject_sets[..middle].iter().rev().collect());
    let lighter_chain = || chain(subject_sets[middle + 1..].iter().collect());
    let sky_chain = || chain(sky_sets.iter().collect());
    let ((darker_maps, lighter_maps), sky_maps) = rayon::join(|| rayon::join(darker_chain, lighter_chain), sky_chain);

    let subject_maps = darker_maps.into_iter().rev().chain([middle_map]).chain(lighter_maps);
    let finish =
        |(pyramid, set): (MapPyramid, &PatchSet)| finish::finish(&pyramid[0], set.mean, analysis.stroke_texels);
    KeyMaps {
        subject: subject_maps.zip(subject_sets).map(finish).collect(),
        sky: sky_maps.into_iter().zip(sky_sets).map(finish).collect(),
    }
}

/// The user's angles are anticlockwise, and a picture's y points down.
fn double_angle_from_degrees(degrees: f32) -> Vec2 {
    let doubled = -2.0 * degrees.to_radians();
    Vec2::new(doubled.cos(), doubled.sin())
}

/// The scale that brings each sample's strokes to the median width (§4.1).
fn sample_scales(analysis: &Analysis, samples: &[&Sample], options: &Options) -> Vec<f32> {
    let width_of = |sample: &&Sample| options.stroke_width.unwrap_or_else(|| analysis.stroke_share_at(&sample.cells));
    let widths: Vec<f32> = samples.iter().map(width_of).collect();
    let median_width = median(widths.iter().copied());
    widths.iter().map(|width| (width / median_width).clamp(1.0 / SCALE_MAX, SCALE_MAX)).collect()
}
