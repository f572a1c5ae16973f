//! Chooses the samples that key maps are made from: the passages that the user scribbled on, or the best ones.

mod automatic;
mod clarity;
mod sample;
mod scribbled;
mod sky;

use crate::analysis::Analysis;
use crate::error::LearnError;
use crate::options::Options;
use crate::regions::Regions;

pub use sample::Sample;

pub struct Samples {
    /// For the tones of a model, darkest first. There is at least one.
    pub subject: Vec<Sample>,
    /// Lightest first.
    pub sky: Vec<Sample>,
}

pub fn choose(analysis: &Analysis, options: &Options) -> Result<Samples, LearnError> {
    let regions = Regions::new(analysis);
    let clarity = clarity::measure(analysis, &regions);
    let mut subject = match &options.scribbles {
        Some(scribbles) => scribbled::choose(analysis, &regions, &clarity, scribbles)?,
        None => automatic::choose(analysis, &clarity, &automatic::SUBJECT_GOAL),
    };
    if subject.is_empty() {
        return Err(LearnError::Flat);
    }
    subject.sort_by(|a, b| a.lightness().total_cmp(&b.lightness()));
    let sky = sky::choose(analysis, &clarity, &subject);
    Ok(Samples { subject, sky })
}
