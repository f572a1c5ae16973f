//! Key maps, by multiresolution patch synthesis: Yan et al. 2008, §4.3.
//!
//! The paper guides every key map by the first. Here each is guided by its neighbour in tone, since
//! those are the maps that blend.

mod finish;
mod links;
mod patch;
mod quilt;

use impasto_formats::hash::{derive, random};
use impasto_formats::pam::SIDE;
use rayon::prelude::*;

use crate::Options;
use crate::plane::{Edge, Plane, V2, V4, quantile};
use crate::samples::Sample;
use crate::study::Study;
use links::Description;
use patch::{Patch, SIZE};
use quilt::Quilt;

/// The texels by which patches overlap.
const BAND: usize = 16;
const CANDIDATES: usize = 2600;
/// The share of them that each kind of oddness leaves.
const PLAIN_SHARE: f32 = 0.68;
/// The links that are tried on the coarsest level, and again on finer ones.
const LINKS: usize = 48;
const FINE_LINKS: usize = 5;
/// The weight of S_css against the mismatch of the overlap.
const COHERENCE_WEIGHT: f32 = 0.8;
/// The cost of taking a place again. It falls to nothing a patch's width away.
const REPEAT_COST: f32 = 0.42;
/// A sample is scaled by no more than this to match the others.
const SCALE_MAX: f32 = 1.3;

/// A key map on each level of the pyramid, as differences from its mean.
type Pyramid = [Option<Plane<V4>>; 3];

/// The key map of each sample, then of each of the sky's: YUV, with the edge response in the fourth channel.
pub fn key_maps(study: &Study, samples: &[Sample], sky: &[Sample], options: &Options) -> [Vec<Plane<V4>>; 2] {
    let line = options.direction.map(|degrees| {
        let doubled = -2.0 * degrees.to_radians();
        V2::new(doubled.cos(), doubled.sin())
    });
    let all: Vec<&Sample> = samples.iter().chain(sky).collect();
    let scales = scales(study, &all, options);
    let source = |key: usize| Source::new(study, all[key], key as u32, scales[key], line);
    let sources: Vec<Source> = (0..all.len()).into_par_iter().map(source).collect();
    let (darker, rest) = sources.split_at(samples.len() / 2);
    let (lighter, sky) = rest.split_at(rest.len() - sky.len());
    let first = lighter[0].synthesise(None);
    let chain = |sources: &mut dyn Iterator<Item = &Source>| {
        let mut maps: Vec<Pyramid> = Vec::new();
        for source in sources {
            maps.push(source.synthesise(Some(maps.last().unwrap_or(&first)).filter(|_| !options.is_incoherent)));
        }
        maps
    };
    let ((darker, lighter), sky) = rayon::join(
        || rayon::join(|| chain(&mut darker.iter().rev()), || chain(&mut lighter[1..].iter())),
        || chain(&mut sky.iter()),
    );
    let maps = darker.into_iter().rev().chain([first]).chain(lighter).chain(sky).filter_map(|[full, ..]| full);
    let mut maps = maps.zip(&sources).map(|(map, source)| finish::finished(&map, source.mean, study.stroke_texels));
    [maps.by_ref().take(samples.len()).collect(), maps.collect()]
}

/// Brings every sample's strokes to the median width (§4.1).
fn scales(study: &Study, samples: &[&Sample], options: &Options) -> Vec<f32> {
    let width = |sample: &Sample| {
        let places: Vec<V2> = sample.sites.iter().map(|&site| study.share_of(site)).collect();
        study.spectrum.local_stroke_share(&places, study.stroke_share)
    };
    let widths: Vec<f32> = samples.iter().map(|sample| options.stroke_width.unwrap_or_else(|| width(sample))).collect();
    let median = quantile(widths.iter().copied(), 0.5);
    widths.iter().map(|width| (width / median).clamp(1.0 / SCALE_MAX, SCALE_MAX)).collect()
}

/// The patches that one sample offers.
struct Source<'a> {
    study: &'a Study,
    seed: u32,
    mean: V4,
    across_hue: [f32; 2],
    coarsest: usize,
    patches: Vec<Patch>,
    descriptions: Vec<Description>,
}

impl<'a> Source<'a> {
    fn new(study: &'a Study, sample: &Sample, seed: u32, scale: f32, line: Option<V2>) -> Self {
        let around = study.cells.blurred(2.0, Edge::Held);
        let mean = sample.sites.iter().map(|&site| around.values[site].xyz()).sum::<nalgebra::Vector3<f32>>();
        let mean = (mean / sample.sites.len() as f32).push(0.0);
        let across_hue = (V2::new(-mean.z, mean.y) / (mean.yz().norm() + 1e-6)).into();
        // Fine lines vanish at quarter size.
        let coarsest = if study.stroke_texels < 7.0 { 1 } else { 2 };
        let patch = |number: usize| {
            Patch::near(study, sample.sites[number % sample.sites.len()], derive(seed, number as u32), scale, line)
        };
        let describe = |patch: Patch| {
            let texels = patch.texels(study, coarsest);
            (finish::oddness(&texels, coarsest), (patch, Description::new(&texels, across_hue)))
        };
        let candidates: Vec<_> = (0..CANDIDATES * coarsest / 2).into_par_iter().map(patch).map(describe).collect();
        let limits = [0, 1].map(|way| quantile(candidates.iter().map(|(oddness, _)| oddness[way]), PLAIN_SHARE));
        let plain = candidates.into_iter().filter(|(oddness, _)| oddness[0] <= limits[0] && oddness[1] <= limits[1]);
        let (patches, descriptions) = plain.map(|(_, kept)| kept).unzip();
        Self { study, seed, mean, across_hue, coarsest, patches, descriptions }
    }

    /// The corners of the patches, column by column. Columns are staggered, so that no seam runs across the map.
    fn corners(&self) -> Vec<[usize; 2]> {
        let [step_x, step_y] = SIZE.map(|side| side - BAND);
        let offset = |stream: usize| 4 * (random(self.seed, stream as u32) * (SIDE / 4) as f32) as usize;
        let column = |x: usize| (0..SIDE / step_y).map(move |y| [offset(99) + x * step_x, offset(x) + y * step_y]);
        (0..SIDE / step_x).flat_map(column).collect()
    }

    fn synthesise(&self, guide: Option<&Pyramid>) -> Pyramid {
        let corners = self.corners();
        let wanted = |corner: [usize; 2], level: usize| {
            let map = guide?[level].as_ref()?;
            let texels = quilt::under(map, corner.map(|at| at >> level), SIZE.map(|side| side >> level));
            Some(Description::new(&texels, self.across_hue))
        };
        let link = |(slot, &corner): (usize, &[usize; 2])| match wanted(corner, self.coarsest) {
            Some(wanted) => links::nearest(&wanted, &self.descriptions, LINKS),
            None => (0..LINKS as u32).map(|link| derive(slot as u32, link) as usize % self.patches.len()).collect(),
        };
        let links: Vec<Vec<usize>> = corners.par_iter().enumerate().map(link).collect();

        let (mut pyramid, mut chosen) = (Pyramid::default(), Vec::<Patch>::new());
        for level in (0..=self.coarsest).rev() {
            let mut quilt = Quilt::new(SIDE >> level);
            for (slot, &corner) in corners.iter().enumerate() {
                let (wanted, corner) = (wanted(corner, level), corner.map(|at| at >> level));
                let overlap = quilt.overlap(corner, SIZE.map(|side| side >> level));
                let cost = |patch: &Patch| {
                    let texels = patch.texels(self.study, level);
                    let unlike =
                        |wanted: &Description| 1.0 + 0.5 * wanted.distance(&Description::new(&texels, self.across_hue));
                    let others = chosen.iter().enumerate().filter(|(other, _)| *other != slot);
                    let repeats =
                        others.map(|(_, other)| (1.0 - (other.centre - patch.centre).norm() / 48.0).max(0.0).powi(2));
                    overlap.mismatch(&texels)
                        + COHERENCE_WEIGHT * wanted.as_ref().map_or(0.0, unlike)
                        + REPEAT_COST * repeats.sum::<f32>().sqrt()
                };
                let best = |patches: Vec<Patch>| {
                    let costs: Vec<(f32, Patch)> = patches.into_par_iter().map(|patch| (cost(&patch), patch)).collect();
                    costs.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("every slot has links")
                };
                let linked =
                    |count: usize| best(links[slot].iter().take(count).map(|&link| self.patches[link]).collect());
                if level == self.coarsest {
                    let (_, patch) = linked(LINKS);
                    chosen.push(patch);
                } else {
                    // Eq. 6: the best link on this level against the coarser level's choice, which may move a
                    // texel. The finer the level, the more that choice is favoured.
                    let step = (1 << level) as f32;
                    let moves = [(0.0, 0.0), (step, 0.0), (-step, 0.0), (0.0, 2.0 * step), (0.0, -2.0 * step)];
                    let inherited = best(moves.map(|(right, down)| chosen[slot].shifted(right, down)).into());
                    let (fresh, weight) = (linked(FINE_LINKS), 1.0 / (self.coarsest - level + 1) as f32);
                    chosen[slot] = if (1.0 - weight) * fresh.0 < weight * inherited.0 { fresh.1 } else { inherited.1 };
                }
                let patch = chosen[slot];
                let texels = if level == 0 { patch.finest_texels(self.study) } else { patch.texels(self.study, level) };
                quilt.lay(corner, &texels, BAND >> level);
            }
            pyramid[level] = Some(quilt.texels);
        }
        pyramid
    }
}
