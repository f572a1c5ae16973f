//! Learns a painterly art map (PAM) from a picture of a painting.

use std::path::{Path, PathBuf};

use image::{ImageFormat, RgbaImage};
use impasto_import::{read_marks, read_picture};
use impasto_pam::{LearnError, Learned};
use impasto_scene::AtomicFile;

use crate::error::{Error, Result};
use crate::file_kind::{check_replaceable, is_pam};
use crate::limits::{self, check};
use crate::observer::ProgressScope;
use crate::pipeline::Pipeline;
use crate::sink::PictureSink;

/// How to learn. By default everything is found from the painting.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LearnOptions {
    /// A picture with a line on each passage to learn from, drawn on a copy or on a transparent layer.
    pub scribbles: Option<PathBuf>,
    /// The way that the painting's strokes run: 0 is level, and 90 upright. From -360 to 360.
    pub direction_degrees: Option<f64>,
    /// The width of a stroke, in pixels of the painting. From 1 to 1,000.
    pub stroke_width_px: Option<f64>,
    /// A PNG or a JPEG to write too, which shows the painting, the chosen passages, the tones and a lit sphere.
    pub sheet_file: Option<PathBuf>,
}

impl Pipeline {
    /// Learns the brushwork of a `painting` and writes it as the PAM `output`, as `impasto learn` does.
    ///
    /// The PAM appears whole or not at all, and replaces no file that is not a PAM.
    pub fn learn(
        &self,
        painting: impl AsRef<Path>,
        output: impl AsRef<Path>,
        options: &LearnOptions,
    ) -> Result<Learned> {
        let painting_file = painting.as_ref();
        let output = output.as_ref();
        check("direction_degrees", options.direction_degrees, limits::DIRECTION_DEGREES)?;
        check("stroke_width_px", options.stroke_width_px, limits::STROKE_WIDTH_PX)?;

        let mut inputs = vec![painting_file.to_owned()];
        inputs.extend(options.scribbles.clone());
        let pam_file = AtomicFile::create_apart_from(output, &inputs)?;
        if ImageFormat::from_path(output).is_ok() && !is_pam(output) {
            return Err(Error::PamNamedAsPicture { file: output.to_owned() });
        }
        check_replaceable(output, is_pam, "a PAM")?;
        if is_pam(painting_file) {
            return Err(Error::AlreadyLearned { file: painting_file.to_owned() });
        }
        let sheet = options.sheet_file.as_deref().map(|file| PictureSink::prepare(file, None, &inputs)).transpose()?;

        let painting = read_picture(painting_file)?;
        let learned = self.learn_picture(&painting, painting_file, options)?;
        pam_file.commit_with(&learned.pam.encode())?;
        if let Some(sheet) = sheet {
            sheet.save_opaque(learned.sheet(&painting))?;
        }
        Ok(learned)
    }

    /// Learns from a `painting` that was read from `painting_file`, and writes nothing.
    #[doc(hidden)]
    pub fn learn_picture(&self, painting: &RgbaImage, painting_file: &Path, options: &LearnOptions) -> Result<Learned> {
        let mut learner_options = impasto_pam::Options::default();
        if let Some(scribbles) = &options.scribbles {
            learner_options.scribbles = Some(read_marks(scribbles, painting)?);
        }
        learner_options.direction = options.direction_degrees.map(|degrees| degrees as f32);
        learner_options.stroke_width = options.stroke_width_px.map(|pixels| pixels as f32);

        impasto_pam::learn(painting, &learner_options, &ProgressScope::new(&self.observer)).map_err(|source| {
            let file = match (&source, &options.scribbles) {
                (LearnError::ScribblesMiss, Some(scribbles)) => scribbles,
                _ => painting_file,
            };
            Error::Learn { file: file.to_owned(), source }
        })
    }
}
