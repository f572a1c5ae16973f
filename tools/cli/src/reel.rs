//! Footage, frame by frame: a photo, numbered pictures or a video.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use impasto_import::{is_picture, read_picture};
use impasto_player::{Files, Footage, is_url};
use impasto_render::Image;
use impasto_video::{Decoder, Facts, Reading, Sound, Source, probe};

use crate::numbering::Numbering;
use crate::progress::warn;

pub const USUAL_FPS: f64 = 30.0;
/// The longest that a window waits for a frame, since a stream's times can leap.
const WAIT_MAX: Duration = Duration::from_secs(5);

/// Footage that has been found, but not yet read.
#[derive(Clone)]
pub enum Reel {
    Photo(PathBuf),
    Numbered(Vec<PathBuf>),
    /// A live one has no facts.
    Video(Source, Option<Facts>),
}

pub struct Frame {
    pub image: Image,
    /// Its size before it was shrunk.
    pub size: [u32; 2],
    pub time: Duration,
}

pub type Frames = Box<dyn Iterator<Item = Result<Frame>> + Send>;

fn still(path: &Path, time: Duration) -> Result<Frame> {
    if let Some(url) = path.to_str().filter(|name| is_url(name)) {
        let image = Files::photo(url)?;
        return Ok(Frame { size: image.size(), image, time });
    }
    let picture = read_picture(path)?;
    let size = picture.dimensions().into();
    Ok(Frame { image: Image::new(size, &picture).expect("a picture has pixels"), size, time })
}

impl Reel {
    /// `None` if `path` is something else, such as a model. A `format` is one of ffmpeg's.
    pub fn find(path: &Path, format: Option<&str>) -> Result<Option<Self>> {
        let video = Source::named(path, format);
        if !video.as_ref().is_some_and(Source::is_live) && !path.exists() {
            let Some(numbering) = Numbering::of(path) else { return Ok(None) };
            let (numbers, files): (Vec<u64>, Vec<_>) = numbering.existing().into_iter().unzip();
            ensure!(
                !files.is_empty(),
                "{}: no picture has such a name; check the folder and the digits",
                path.display()
            );
            if let Some(pair) = numbers.windows(2).find(|pair| pair[1] > pair[0] + 1) {
                warn(&[format!(
                    "{} is missing, and the frames after it move up",
                    numbering.path(pair[0] + 1).display()
                )]);
            }
            return Ok(Some(Self::Numbered(files)));
        }
        Ok(match video {
            Some(source) => probe(&source).map(|facts| Some(Self::Video(source, facts)))?,
            // Netpbm has a kind of picture whose name ends in .pam too.
            None => (is_picture(path) && !crate::cache::is_pam(path)).then(|| Self::Photo(path.to_owned())),
        })
    }

    /// Like [`Self::find`], for what must be footage.
    pub fn behind(path: &Path, format: Option<&str>) -> Result<Self> {
        Self::find(path, format)?.ok_or_else(|| match path.metadata() {
            Ok(_) => anyhow!("{}: this is not a photo or a video; give --background one, or a colour", path.display()),
            Err(error) => anyhow!("{}: cannot be read: {error}; check the name and your permissions", path.display()),
        })
    }

    /// Like [`Self::behind`], for a scene's footage. A scene may not open a camera or a stream, and a URL is a photo.
    pub fn of_scene(file: &str) -> Result<Self> {
        if is_url(file) {
            return Ok(Self::Photo(file.into()));
        }
        let is_live = Source::named(file.as_ref(), None).is_some_and(|source| source.is_live());
        ensure!(!is_live, "{file}: a live video cannot be part of a scene; give it with --background");
        Self::behind(file.as_ref(), None)
    }

    /// How long it plays, if that is known.
    pub fn duration(&self) -> Option<Duration> {
        match self {
            Self::Numbered(files) => Some(Duration::from_secs_f64(files.len() as f64 / USUAL_FPS)),
            _ => self.facts().map(|facts| facts.duration),
        }
    }

    pub fn is_still(&self) -> bool {
        matches!(self, Self::Photo(_))
    }

    pub fn facts(&self) -> Option<&Facts> {
        if let Self::Video(_, facts) = self { facts.as_ref() } else { None }
    }

    /// About how many frames [`Self::frames`] gives, if that is known.
    pub fn count(&self, Reading { start, rate, .. }: Reading) -> Option<u64> {
        let (frames, seconds) = match self {
            Self::Numbered(files) => (files.len() as f64, files.len() as f64 / rate.unwrap_or(USUAL_FPS)),
            _ => self.facts().map(|facts| (facts.frames as f64, facts.duration.as_secs_f64()))?,
        };
        Some(((seconds - start.as_secs_f64()) * rate.unwrap_or(frames / seconds)).round().max(1.0) as u64)
    }

    /// Its sound from `start` on. That of a live source is gone by the time that it is wanted.
    pub fn sound(&self, start: Duration, is_cut: bool) -> Option<Sound> {
        let Self::Video(source, Some(facts)) = self else { return None };
        Some(Sound { source: source.clone(), codecs: facts.sounds.clone(), start, is_cut })
    }

    /// The first frame, and the rest. Errors are put down to `name`.
    pub fn frames(&self, name: &Path, reading: Reading) -> Result<(Frame, Frames)> {
        let mut frames: Frames = match self.clone() {
            Self::Photo(path) => Box::new(std::iter::once(still(&path, Duration::ZERO))),
            Self::Numbered(files) => {
                let rate = reading.rate.unwrap_or(USUAL_FPS);
                let files = files.into_iter().skip((reading.start.as_secs_f64() * rate).round() as usize);
                Box::new(
                    (0..).zip(files).map(move |(at, file)| still(&file, Duration::from_secs_f64(f64::from(at) / rate))),
                )
            }
            Self::Video(source, facts) => {
                let mut decoder = Decoder::start(&source, facts.as_ref(), reading)?;
                Box::new(std::iter::from_fn(move || {
                    let found = decoder.next();
                    warn(&std::mem::take(&mut decoder.warnings));
                    Some(found?.map_err(Into::into).and_then(|frame| {
                        let image = Image::new(frame.size, &frame.pixels).context("a frame has no pixels")?;
                        Ok(Frame { image, size: frame.full_size, time: frame.time })
                    }))
                }))
            }
        };
        match frames.next().filter(|_| self.facts().is_none_or(|facts| reading.start < facts.duration)) {
            Some(first) => Ok((first?, frames)),
            None if reading.start.is_zero() => {
                bail!("{}: it has no frames; check it, and export it again", name.display())
            }
            None => bail!("{}: it ends before --time, or the scene's `time`; give an earlier one", name.display()),
        }
    }

    /// Plays it by the clock, on a thread of its own, and again from its start if it can. A window that is too slow
    /// for every frame gets the newest.
    pub fn play(self, name: &Path, reading: Reading) -> Result<Footage> {
        let (first, mut rest) = self.frames(name, reading)?;
        if self.is_still() {
            return Ok(Footage { frame: first.image, feed: None, duration: None });
        }
        let (duration, mut start, whole) =
            (self.duration(), reading.start, Reading { start: Duration::ZERO, ..reading });
        let (newest, name) = (Arc::new(Mutex::new(None)), name.to_owned());
        let shelf = Arc::downgrade(&newest);
        let put = move |found| {
            shelf.upgrade().map(|shelf| *Mutex::lock(&shelf).unwrap_or_else(PoisonError::into_inner) = Some(found))
        };
        let (mut due, mut last) = (Instant::now(), first.time);
        std::thread::spawn(move || {
            loop {
                let found = match rest.next() {
                    Some(found) => found,
                    None if self.count(whole).is_none_or(|count| count < 2) => return,
                    None => self.frames(&name, whole).map(|(first, later)| {
                        (rest, start) = (later, Duration::ZERO);
                        first
                    }),
                };
                let Ok(frame) = found else { return put(found.map(|frame| (frame.image, frame.time))).unwrap_or(()) };
                let step = frame.time.checked_sub(std::mem::replace(&mut last, frame.time));
                due += step.unwrap_or(Duration::from_secs_f64(USUAL_FPS.recip())).min(WAIT_MAX);
                std::thread::sleep(due.saturating_duration_since(Instant::now()));
                if put(Ok((frame.image, start + frame.time))).is_none() {
                    return;
                }
            }
        });
        let feed = move || newest.lock().unwrap_or_else(PoisonError::into_inner).take().transpose();
        Ok(Footage { frame: first.image, feed: Some(Box::new(feed)), duration })
    }
}
