//! `impasto bake`, and the bake that `render`, `play` and `publish` run on the way.

mod options;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail};
use impasto_bake::{Bake, BakeError, Delegate, Report};
use impasto_import::{Geometry, Source};
use impasto_player::{Output, Unfinished, check_apart, folder_of};
use rayon::prelude::*;

use crate::progress::{Bar, Status, warn};
use crate::stamp::{program_stamp, stamped};
use crate::{cache, cluster, room};

pub use options::BakeOptions;

/// Less work than this is sooner done again than cleared away by hand.
const WORTH_KEEPING: Duration = Duration::from_secs(5);

enum Failure {
    Bake(BakeError),
    Output(anyhow::Error),
}

impl Failure {
    fn is_resumable(&self) -> bool {
        !matches!(self, Self::Bake(error) if !error.is_resumable())
    }
}

/// The opened files of one model.
pub struct Inputs {
    sources: Vec<Source>,
    /// What errors are put down to.
    name: String,
    /// Every file that the asset depends on, with its stamp.
    pub files: Vec<[String; 2]>,
    pub warnings: Vec<String>,
}

impl Inputs {
    /// None of their files may be among `outputs`.
    pub fn open(paths: &[PathBuf], options: &BakeOptions, outputs: &[PathBuf]) -> Result<Self> {
        if let Some(video) =
            paths.iter().find(|path| impasto_video::Source::named(path, None).is_some_and(|_| path.exists()))
        {
            bail!("{}: a video is not baked; paint it with `impasto render` or `impasto play`", video.display());
        }
        let maps = options.maps(Path::to_owned);
        let opened: Vec<_> = paths.par_iter().map(|path| impasto_import::open_with(path, &maps)).collect();
        let mut sources = opened.into_iter().collect::<Result<Vec<_>, _>>()?;
        // Of several meshes, each is also a part that goes by its file's name.
        for (source, path) in sources.iter_mut().zip(paths).filter(|_| paths.len() > 1) {
            let still =
                |_| format!("{}: leaving out its animation, since it is baked with other files", path.display());
            source.notes.warnings.extend(source.notes.rig.take().map(still));
            if let (Geometry::Mesh(mesh), Some(stem)) = (&mut source.geometry, path.file_stem()) {
                mesh.parts.iter_mut().for_each(|part| part.names.push(stem.to_string_lossy().into_owned()));
            }
        }
        let name = match paths {
            [first, _, _, ..] => format!("{} and {} more", first.display(), paths.len() - 1),
            _ => paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", "),
        };
        let files = sources.iter().flat_map(|source| &source.notes.companions).chain(paths);
        let files: Vec<PathBuf> = files.flat_map(std::path::absolute).collect();
        check_apart(outputs, &files)?;
        let files = files.iter().map(|file| stamped(file)).collect();
        let warnings: Vec<String> = sources.iter().flat_map(|source| source.notes.warnings.clone()).collect();
        warn(&warnings);
        Ok(Self { sources, name, files, warnings })
    }

    /// Bakes into `path`, with a progress bar. Unfinished work is kept where running again can use it.
    pub fn bake(self, path: &Path, options: &BakeOptions, is_delegated: bool, status: &Status) -> Result<Report> {
        let Self { sources, name, files, .. } = self;
        let blame = |error| match error {
            BakeError::Import(error) => error.into(),
            BakeError::Write(_) => anyhow!("{}: {error}", path.display()),
            BakeError::Delegate(_) => anyhow!("{error}"),
            error => anyhow!("{name}: {error}"),
        };
        if options.memory.is_some() && sources.iter().any(|source| matches!(source.geometry, Geometry::Mesh(_))) {
            warn(&[format!(
                "{name}: a mesh is read and resampled whole, and --memory bounds only the steps after that"
            )]);
        }
        let (folder, mut resolved) = (room::scratch_folder(path, options.scratch.as_deref())?, options.resolve());
        resolved.memory = Some(options.memory());
        let had_folder = folder.exists();
        let mut bake = Bake::open(
            sources,
            &resolved,
            &folder,
            &format!("{} {files:?} {:?}", program_stamp(), options.maps(Path::to_owned)),
        )
        .map_err(blame)?;
        let needs = bake.needs();
        if let Err(error) = room::check_disks([needs.scratch, needs.asset], &folder, folder_of(path)) {
            _ = (!bake.has_work()).then(|| bake.clean());
            return Err(error);
        }
        if bake.has_work() {
            eprintln!("Going on from the work in {}.", folder.display());
        } else if had_folder {
            eprintln!("Starting afresh, since {} holds no work for these files and options.", folder.display());
        }

        let scratch = Unfinished::at(&folder);
        scratch
            .spare_from(Instant::now() + if is_delegated || bake.has_work() { Duration::ZERO } else { WORTH_KEEPING });
        let delegate: Delegate = &|step, tasks| cluster::delegate(&folder, step, tasks);
        let ran = if is_delegated { bake.run(&(), Some(delegate)) } else { bake.run(&Bar::telling(status), None) };
        let finish = |()| {
            let mut output = Output::create_again(path).map_err(Failure::Output)?;
            let report = bake.write(&mut output.writer).map_err(Failure::Bake)?;
            output.commit().map(|()| report).map_err(Failure::Output)
        };
        let finished = ran.map_err(Failure::Bake).and_then(finish);
        if !(finished.as_ref().is_err_and(Failure::is_resumable) && bake.has_work()) {
            bake.clean();
        }
        scratch.keep();
        let report = finished.map_err(|failure| match failure {
            Failure::Bake(error) => blame(error),
            Failure::Output(error) => error,
        })?;
        if report.is_from_depth_camera && options.up.is_none() {
            warn(&[format!("{name}: it looks like a depth camera's view, so -y is taken as up; --up changes that")]);
        }
        if report.is_stood_on_base {
            warn(&[format!("{name}: it has a flat base under z, so that is taken as up; --up changes that")]);
        }
        Ok(report)
    }
}

pub fn run(inputs: &[PathBuf], path: &Path, options: &BakeOptions, is_delegated: bool) -> Result<()> {
    let start = Instant::now();
    options.start_threads()?;
    drop(Output::create_apart_from(path, &inputs.iter().chain(options.map_files()).cloned().collect::<Vec<_>>())?);
    cache::check_replaceable(path, cache::is_asset, "an asset")?;
    let Report { manifest, points_read, .. } =
        Inputs::open(inputs, options, &[path.to_owned()])?.bake(path, options, is_delegated, &Status::default())?;
    let points = match manifest.is_scan {
        true => {
            format!("{points_read} points read, {} dropped, {} kept", points_read - manifest.points, manifest.points)
        }
        false => format!("{} points", manifest.points),
    };
    let (megabytes, seconds) = (path.metadata()?.len() as f64 / 1e6, start.elapsed().as_secs_f64());
    let (regions, levels) = (manifest.regions, manifest.levels.len());
    crate::say(&format!(
        "{}: {points}; {regions} regions, {levels} levels, {megabytes:.1} MB in {seconds:.1} s",
        path.display()
    ))
}
