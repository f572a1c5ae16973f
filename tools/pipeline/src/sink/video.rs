//! Writes frames as a video, through ffmpeg.

use std::path::{Path, PathBuf};
use std::time::Duration;

use impasto_scene::{AtomicFile, CleanupGuard, folder_of, unpremultiply};
use impasto_video::{Container, Encoder, Sound, Writing};

use crate::error::{Error, Result};
use crate::footage::FrameTime;
use crate::observer::{Observer, Warning, warn_of_files};

pub struct VideoSink {
    path: PathBuf,
    container: Container,
    output: AtomicFile,
    /// The encoder starts with the first frame, which gives the size and the frame rate.
    encoding: Option<Encoding>,
    /// ffmpeg writes only in this folder, so that nothing is left behind wherever it is stopped. The field is last, so
    /// that ffmpeg has ended before the folder is removed.
    work_folder: CleanupGuard,
}

struct Encoding {
    encoder: Encoder,
    has_alpha: bool,
}

/// Whether all of some RGBA `pixels` have full alpha.
pub fn is_opaque(pixels: &[u8]) -> bool {
    pixels.as_chunks::<4>().0.iter().all(|[.., alpha]| *alpha == u8::MAX)
}

impl VideoSink {
    /// Checks that ffmpeg can write the `container`, and that `path` can be written over none of `inputs`.
    pub fn prepare(path: &Path, container: Container, inputs: &[PathBuf]) -> Result<Self> {
        Encoder::check(path, container)?;
        let output = AtomicFile::create_apart_from(path, inputs)?;
        let work_folder = CleanupGuard::folder_in(folder_of(path))
            .map_err(|error| Error::Output(format!("{}: {error}", path.display()).into()))?;
        Ok(Self { path: path.to_owned(), container, output, encoding: None, work_folder })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The nearest size that the container can hold.
    pub fn fit_size(&self, size: [u32; 2], observer: &dyn Observer) -> [u32; 2] {
        let fitted = self.container.fitted(size);
        if fitted != size {
            observer.warn(&[Warning::SizeMadeEven { file: self.path.clone(), size: fitted }]);
        }
        fitted
    }

    /// Adds the next frame, from premultiplied RGBA `pixels`. The video has alpha if its first frame does.
    pub fn add(&mut self, mut pixels: Vec<u8>, size: [u32; 2], time: FrameTime) -> Result<()> {
        let encoding = match &mut self.encoding {
            Some(encoding) => encoding,
            None => {
                let has_alpha = self.container.has_alpha() && !is_opaque(&pixels);
                let writing = Writing { container: self.container, size, step: time.usual_step, has_alpha };
                let encoder = Encoder::start(&self.path, self.work_folder.path(), writing)?;
                self.encoding.insert(Encoding { encoder, has_alpha })
            }
        };
        unpremultiply(&mut pixels, encoding.has_alpha);
        encoding.encoder.push(time.start, pixels)?;
        Ok(())
    }

    /// Adds the `sound` and gives the video its name. The last frame stays until `end`.
    pub fn finish(self, end: Duration, sound: Option<&Sound>, observer: &dyn Observer) -> Result<()> {
        let Some(Encoding { encoder, .. }) = self.encoding else { return Ok(()) };
        let finished_file = self.work_folder.path().join("video");
        let warning = encoder.finish(&finished_file, end, sound)?;
        warn_of_files(observer, warning.as_slice());
        self.output.commit_from(&finished_file)?;
        Ok(())
    }
}
