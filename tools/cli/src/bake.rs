//! `impasto bake`, and the bake that `render`, `play` and `demo` run on the way.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, anyhow};
use clap::value_parser;
use impasto_bake::{Bake, BakeError, Delegate, Options, Report, Segmentation};
use impasto_import::{Geometry, Source, Up};
use impasto_player::number_in;
use rayon::prelude::*;

use crate::output::{Output, folder_of};
use crate::progress::Bar;
use crate::{cluster, room};

/// A thousand files of one survey may all give the same warning.
const WARNINGS_MAX: usize = 8;
/// The allocator holds on to some memory for each thread, so there is at most one for each of this.
const THREAD_MEMORY: u64 = 32 << 20;

#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Baking")]
pub struct BakeOptions {
    /// How many samples to take of a mesh, or the most points to keep of a scan [default: suits the model]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=100_000_000))]
    points: Option<u32>,
    /// The axis that points up: x, y, z, -x, -y or -z [default: z for LAS, -y for splats and depth cameras, else y]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    up: Option<Up>,
    /// Colours closer than this in Oklab count as one when finding regions [default: 0.07]
    #[arg(long, value_name = "D", value_parser = number_in(0.0, 1.0))]
    quantise: Option<f64>,
    /// How many neighbours make up the window that finds borders [default: 20]
    #[arg(long, value_name = "K", value_parser = value_parser!(u8).range(4..=128))]
    j_neighbours: Option<u8>,
    /// Neighbouring regions closer than this in Oklab become one [default: 0.05]
    #[arg(long, value_name = "D", value_parser = number_in(0.0, 1.0))]
    merge: Option<f64>,
    /// How many threads to use [default: all]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// The most memory to use, such as 512M or 4G [default: half of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = room::parse_memory)]
    memory: Option<u64>,
    /// Where to keep unfinished work, up to 50 bytes a point [default: beside the asset]
    #[arg(long, value_name = "DIR")]
    scratch: Option<PathBuf>,
}

impl BakeOptions {
    /// All that decides the asset's bytes.
    pub fn resolve(&self) -> Options {
        let (mut options, defaults) = (Options::default(), Segmentation::default());
        options.points = self.points.map(|points| points as usize);
        options.up = self.up;
        options.segmentation.quantise = self.quantise.map_or(defaults.quantise, |value| value as f32);
        options.segmentation.j_neighbours = self.j_neighbours.map_or(defaults.j_neighbours, usize::from);
        options.segmentation.merge = self.merge.map_or(defaults.merge, |value| value as f32);
        options
    }

    /// Must come before any parallel work, reading included.
    pub fn start_threads(&self) -> Result<()> {
        let wanted = self.threads.map_or(std::thread::available_parallelism().map_or(1, usize::from), usize::from);
        let threads = wanted.min((self.memory() / THREAD_MEMORY) as usize);
        Ok(rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?)
    }

    fn memory(&self) -> u64 {
        self.memory.unwrap_or_else(room::default_memory)
    }
}

pub fn open_source(path: &Path) -> Result<Source> {
    let source = impasto_import::open(path)?;
    warn(&source.notes.warnings);
    Ok(source)
}

pub fn warn(warnings: &[String]) {
    warnings.iter().take(WARNINGS_MAX).for_each(|warning| eprintln!("warning: {warning}"));
    if warnings.len() > WARNINGS_MAX {
        eprintln!("warning: and {} more", warnings.len() - WARNINGS_MAX);
    }
}

/// Changes whenever the file does.
pub fn stamp(file: &Path) -> String {
    format!("{:?}", file.metadata().ok().map(|metadata| (metadata.len(), metadata.modified().ok())))
}

/// Another build of the program may bake differently.
pub fn program_stamp() -> String {
    stamp(&std::env::current_exe().unwrap_or_default())
}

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
    /// Every file that the asset depends on, with its [`stamp`].
    pub files: Vec<[String; 2]>,
    pub warnings: Vec<String>,
}

impl Inputs {
    pub fn open(paths: &[PathBuf]) -> Result<Self> {
        let opened: Vec<_> = paths.par_iter().map(|path| impasto_import::open(path)).collect();
        let sources = opened.into_iter().collect::<Result<Vec<_>, _>>()?;
        let name = match paths {
            [first, _, _, ..] => format!("{} and {} more", first.display(), paths.len() - 1),
            _ => paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", "),
        };
        let files =
            sources.iter().flat_map(|source| &source.notes.companions).chain(paths).flat_map(std::path::absolute);
        let files = files.map(|file| [file.to_string_lossy().into_owned(), stamp(&file)]).collect();
        let warnings: Vec<String> = sources.iter().flat_map(|source| source.notes.warnings.clone()).collect();
        warn(&warnings);
        Ok(Self { sources, name, files, warnings })
    }

    /// Bakes into `path`, with a progress bar. Unfinished work is kept where running again can use it.
    pub fn bake(self, path: &Path, options: &BakeOptions, is_delegated: bool) -> Result<Report> {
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
        let mut bake =
            Bake::open(sources, &resolved, &folder, &format!("{} {files:?}", program_stamp())).map_err(blame)?;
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

        let delegate: Delegate = &|step, tasks| cluster::delegate(&folder, step, tasks);
        let ran = if is_delegated { bake.run(&(), Some(delegate)) } else { bake.run(&Bar::new(), None) };
        let finish = |()| {
            let mut output = Output::create_again(path).map_err(Failure::Output)?;
            let report = bake.write(&mut output.writer).map_err(Failure::Bake)?;
            output.commit().map(|()| report).map_err(Failure::Output)
        };
        let finished = ran.map_err(Failure::Bake).and_then(finish);
        if !(finished.as_ref().is_err_and(Failure::is_resumable) && bake.has_work()) {
            bake.clean();
        }
        let report = finished.map_err(|failure| match failure {
            Failure::Bake(error) => blame(error),
            Failure::Output(error) => error,
        })?;
        if report.is_from_depth_camera && options.up.is_none() {
            warn(&[format!("{name}: it looks like a depth camera's view, so -y is taken as up; --up changes that")]);
        }
        Ok(report)
    }
}

pub fn run(inputs: &[PathBuf], path: &Path, options: &BakeOptions, is_delegated: bool) -> Result<()> {
    let start = Instant::now();
    options.start_threads()?;
    drop(Output::create_apart_from(path, inputs)?);
    let Report { manifest, points_read, .. } = Inputs::open(inputs)?.bake(path, options, is_delegated)?;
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
