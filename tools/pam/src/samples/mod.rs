//! The passages that key maps are made from: those that the user scribbled on, or the best ones.

mod path;
mod scribbled;

use nalgebra::{Vector3, Vector6};

use crate::plane::{Plane, V2, quantile, smoothstep};
use crate::regions::Regions;
use crate::study::{CONTRAST_MIN, Study};
use crate::{LearnError, Options};

/// Enough places for a map not to repeat itself, and few enough that all are good.
const SITES_MAX: usize = 520;

/// One passage of the painting.
pub struct Sample {
    /// The cells that patches may be centred on.
    pub sites: Vec<usize>,
    /// The cells of the regions that it came from.
    pub area: Vec<usize>,
    /// Its mean, in Oklab.
    pub color: Vector3<f32>,
}

impl Sample {
    /// Keeps the best `share` of `sites` by their `worth`, less any that are unlike the rest.
    fn of_best(study: &Study, sites: Vec<usize>, share: f32, worth: impl Fn(usize) -> f32) -> Self {
        let mut ranked: Vec<(f32, usize)> = sites.into_iter().map(|site| (worth(site), site)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.truncate(((ranked.len() as f32 * share).ceil() as usize).min(SITES_MAX * 4 / 3));
        let sites = typical(study, ranked.into_iter().map(|(_, site)| site).collect());
        let color = sites.iter().map(|&site| study.sites.values[site].color).sum::<Vector3<f32>>() / sites.len() as f32;
        Self { area: sites.clone(), sites, color }
    }
}

/// The samples of the tones, and of the sky. Both are darkest first.
pub fn choose(study: &Study, options: &Options) -> Result<(Vec<Sample>, Vec<Sample>), LearnError> {
    let regions = Regions::new(study);
    let clarity = clarity(study, &regions);
    let mut samples = match &options.scribbles {
        Some(scribbles) => scribbled::samples(study, &regions, &clarity, scribbles)?,
        None => path::samples(study, &clarity, &path::SUBJECT),
    };
    samples.sort_by(|a, b| a.color.x.total_cmp(&b.color.x));
    let sky = sky(study, &clarity, &samples);
    if samples.is_empty() { Err(LearnError::Flat) } else { Ok((samples, sky)) }
}

/// Whatever a painting shows, its sky or its wall is most likely along the top and down the upper sides.
fn sky(study: &Study, clarity: &[f32], subject: &[Sample]) -> Vec<Sample> {
    let is_high = |place: V2| place.min() > 0.02 && place.x < 0.98 && place.y < 0.2 + 1.2 * (place.x - 0.5).powi(2);
    let mut behind: Vec<usize> =
        (0..clarity.len()).filter(|&cell| clarity[cell] > 0.0 && is_high(study.within_frame(cell))).collect();
    // What stands before it, as trees do, is busier.
    let calm = 1.5 * quantile(behind.iter().map(|&cell| study.sites.values[cell].contrast), 0.5);
    behind.retain(|&cell| study.sites.values[cell].contrast <= calm);
    // A model would be lost against the colours of its own lit side, so those are a last resort.
    let lit = &subject[subject.len() / 2..];
    let span = subject.first().zip(subject.last()).map_or(0.0, |(dark, light)| (light.color - dark.color).norm());
    let gap = (0.18 * span).min(0.07);
    let is_apart =
        |&cell: &usize| lit.iter().all(|sample| (sample.color - study.sites.values[cell].color).norm() > gap);
    let apart: Vec<usize> = behind.iter().copied().filter(is_apart).collect();
    let mut kept = vec![0.0; clarity.len()];
    for &cell in if 3 * apart.len() > behind.len() { &apart } else { &behind } {
        kept[cell] = clarity[cell].sqrt();
    }
    path::samples(study, &kept, &path::SKY)
}

/// From 0 to 1: how far a patch at each cell shows brushwork, and nothing else.
fn clarity(study: &Study, regions: &Regions) -> Vec<f32> {
    let usual = quantile(study.sites.values.iter().filter(|site| site.is_usable).map(|site| site.contrast), 0.6);
    let mixture: Plane<f32> = regions.mixture();
    let clarity = |cell: usize| {
        let (site, place) = (study.sites.values[cell], study.within_frame(cell));
        if !site.is_usable || site.contrast < CONTRAST_MIN {
            return 0.0;
        }
        // Far more contrast than the rest has is that of things, not of strokes.
        let bold = site.contrast / (site.contrast + 1.5 * usual) / (1.0 + (site.contrast / (2.4 * usual)).powi(4));
        let depicted = site.drawing.max(0.8 * mixture.values[cell]) / (site.contrast + 0.3 * usual);
        // Signatures and stamps gather in the lower corners.
        let corner = smoothstep(0.85, 0.9, place.y) * smoothstep(0.22, 0.28, (place.x - 0.5).abs());
        bold * (0.2 + site.line.norm()) * (1.0 - 0.9 * corner)
            / ((1.0 + (depicted / 0.75).powi(3)) * (1.0 + (site.unevenness / 0.3).powi(3)))
    };
    (0..study.sites.values.len()).map(clarity).collect()
}

/// Drops the quarter of `sites` whose extremes are least like the rest: those that catch a star or an eye.
fn typical(study: &Study, sites: Vec<usize>) -> Vec<usize> {
    let extremes = |&site: &usize| {
        let [x, y] = study.cells.place_of(site).map(|at| at as isize);
        let (mut low, mut high) = (Vector3::repeat(f32::MAX), Vector3::repeat(f32::MIN));
        for (right, down) in (-4..=4).flat_map(|right| (-4..=4).map(move |down| (right, down))) {
            let color = study.cells.get(x + right, y + down, crate::plane::Edge::Held).xyz();
            (low, high) = (low.inf(&color), high.sup(&color));
        }
        Vector6::from_iterator(low.iter().chain(&high).copied())
    };
    let extremes: Vec<Vector6<f32>> = sites.iter().map(extremes).collect();
    let median = Vector6::from_fn(|lane, _| quantile(extremes.iter().map(|extreme| extreme[lane]), 0.5));
    let oddness: Vec<f32> = extremes.iter().map(|extreme| (extreme - median).norm()).collect();
    let limit = quantile(oddness.iter().copied(), 0.75);
    sites.into_iter().zip(oddness).filter_map(|(site, oddness)| (oddness <= limit).then_some(site)).collect()
}
