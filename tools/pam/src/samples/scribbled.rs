//! A sample for each line that the user drew: Yan et al. 2008, §4.1.

use image::GrayImage;

use super::Sample;
use crate::LearnError;
use crate::plane::{Edge, Plane, quantile};
use crate::regions::Regions;
use crate::study::{CONTRAST_MIN, Study};

/// With more, there would be no room for tones between them.
const KEYS_MAX: usize = 8;
/// Lines on passages this alike in Oklab make one sample.
const SAME_COLOR: f32 = 0.03;

pub fn samples(
    study: &Study,
    regions: &Regions,
    clarity: &[f32],
    scribbles: &GrayImage,
) -> Result<Vec<Sample>, LearnError> {
    let sample = |line: &[usize]| {
        if quantile(line.iter().map(|&cell| study.sites.values[cell].contrast), 0.5) < CONTRAST_MIN {
            return None;
        }
        let area = regions.grown_from(study, line);
        let spread = |cells: &[usize], sigma: f32| study.mask_of(cells).blurred(sigma, Edge::Held).values;
        // The user has seen what lies under the line, and only the merging has seen the rest.
        let (inside, near) = (spread(&area, 2.2), spread(line, 6.0));
        let sites: Vec<usize> = area.iter().copied().filter(|&cell| clarity[cell] > 0.0).collect();
        let worth = |cell: usize| clarity[cell].sqrt() * inside[cell].powi(3) * (0.05 + near[cell]);
        (!sites.is_empty()).then(|| Sample { area, ..Sample::of_best(study, sites, 0.5, worth) })
    };
    let mut found: Vec<(Vec<usize>, Sample)> =
        lines(study, scribbles).into_iter().filter_map(|line| sample(&line).map(|sample| (line, sample))).collect();
    while found.len() > 1 {
        let pairs = (0..found.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let gaps = pairs.map(|(a, b)| ((found[a].1.color - found[b].1.color).norm(), a, b));
        let Some((gap, a, b)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        if gap > SAME_COLOR && found.len() <= KEYS_MAX {
            break;
        }
        let (line, other) = found.swap_remove(b);
        found[a].0.extend(line);
        found[a].1 = sample(&found[a].0).unwrap_or(other);
    }
    match found.is_empty() {
        true => Err(LearnError::ScribblesMiss),
        false => Ok(found.into_iter().map(|(_, sample)| sample).collect()),
    }
}

/// The cells of each connected line, longest first.
fn lines(study: &Study, scribbles: &GrayImage) -> Vec<Vec<usize>> {
    const LINES_MAX: usize = 48;
    let [width, height] = study.cells.size();
    let mut marked = Plane::filled([width, height], false);
    for (x, y, _) in scribbles.enumerate_pixels().filter(|(.., pixel)| pixel[0] > 127) {
        marked[[x as usize * width / scribbles.width() as usize, y as usize * height / scribbles.height() as usize]] =
            true;
    }
    let mut lines = Vec::new();
    for start in 0..marked.values.len() {
        let (mut line, mut pending) = (Vec::new(), vec![start]);
        while let Some(cell) = pending.pop() {
            if std::mem::take(&mut marked.values[cell]) {
                line.push(cell);
                // A line on a copy vanishes where it crosses its own colour, so small gaps are bridged.
                let [x, y] = marked.place_of(cell);
                let rows = y.saturating_sub(2)..(y + 3).min(height);
                pending
                    .extend(rows.flat_map(|y| (x.saturating_sub(2)..(x + 3).min(width)).map(move |x| y * width + x)));
            }
        }
        lines.extend(Some(line).filter(|line| !line.is_empty()));
    }
    lines.sort_by_key(|line| std::cmp::Reverse(line.len()));
    lines.truncate(LINES_MAX);
    lines
}
