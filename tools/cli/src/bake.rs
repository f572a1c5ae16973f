//! `impasto bake`, and the bake that `render`, `play` and `demo` run on the way.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail};
use clap::{Parser, value_parser};
use impasto_bake::{Bake, BakeError, Delegate, Options, Report, Segmentation};
use impasto_import::{Geometry, Maps, Source, Up};
use impasto_player::{Output, Unfinished, check_apart, folder_of, number_in};
use rayon::prelude::*;

use crate::progress::{Bar, Status};
use crate::{cache, cluster, room};

/// A thousand files of one survey may all give the same warning.
const WARNINGS_MAX: usize = 8;
const PICTURES: &str = "Baking a picture";
const DEPTH_SCALE: f64 = 0.3;
/// The allocator holds on to some memory for each thread, so there is at most one for each of this.
const THREAD_MEMORY: u64 = 32 << 20;
/// Less work than this is sooner done again than cleared away by hand.
const WORTH_KEEPING: Duration = Duration::from_secs(5);

#[derive(Clone, Debug, Default, PartialEq, Parser)]
#[command(next_help_heading = "Baking", about = None)]
pub struct BakeOptions {
    /// How many samples to take of a mesh, or the most points to keep of a scan [default: suits the model]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=100_000_000))]
    points: Option<u32>,
    /// The axis that points up: x, y, z, -x, -y or -z [default: by the format]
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
    /// Makes a picture a relief: a grey map in which white is nearest
    #[arg(long, value_name = "FILE", help_heading = PICTURES)]
    depth: Option<PathBuf>,
    /// How far the relief goes back, in heights of the picture [default: 0.3]
    #[arg(long, value_name = "D", requires = "depth", value_parser = number_in(0.0, 4.0), help_heading = PICTURES)]
    depth_scale: Option<f64>,
    /// Divides a picture into parts: a map with a flat colour for each
    #[arg(long, value_name = "FILE", help_heading = PICTURES)]
    regions: Option<PathBuf>,
    /// The way that strokes run on a picture: a map with red for rightwards and green for upwards, about 128
    #[arg(long, value_name = "FILE", help_heading = PICTURES)]
    directions: Option<PathBuf>,
    /// Lines for a picture's strokes to follow, drawn on a copy or on a transparent layer
    #[arg(long, value_name = "FILE", help_heading = PICTURES)]
    guides: Option<PathBuf>,
}

impl BakeOptions {
    /// All that decides the asset's bytes, but for what is in the files.
    pub fn fingerprint(&self) -> String {
        format!("{:?} {:?}", self.resolve(), self.maps(|path| std::path::absolute(path).unwrap_or(path.into())))
    }

    /// Whether any option but those of threads, memory and scratch space was given.
    pub fn changes_asset(&self) -> bool {
        self.fingerprint() != Self::default().fingerprint()
    }

    /// Those that change the asset, as a scene holds them.
    pub fn words(&self) -> BTreeMap<String, String> {
        let numbers = [
            ("points", self.points.map(f64::from)),
            ("quantise", self.quantise),
            ("j-neighbours", self.j_neighbours.map(f64::from)),
            ("merge", self.merge),
            ("depth-scale", self.depth_scale),
        ];
        let maps = [
            ("depth", &self.depth),
            ("regions", &self.regions),
            ("directions", &self.directions),
            ("guides", &self.guides),
        ];
        let words = (numbers.into_iter().map(|(key, number)| (key, number.map(|number| number.to_string()))))
            .chain(maps.map(|(key, file)| (key, file.as_ref().map(|file| file.to_string_lossy().into_owned()))))
            .chain([("up", self.up.map(|up| format!("{up:?}").replace("Negative", "-").to_lowercase()))]);
        words.filter_map(|(key, value)| Some((key.to_owned(), value?))).collect()
    }

    /// Those that a scene's `words` give, with the threads, the memory and the scratch space of these.
    pub fn with_words(&self, words: &BTreeMap<String, String>) -> Result<Self> {
        let options = words.iter().map(|(key, value)| format!("--{}={value}", key.replace('_', "-")));
        let own = Self::try_parse_from([String::new()].into_iter().chain(options)).map_err(|error| {
            let cause = error
                .to_string()
                .lines()
                .take_while(|line| !line.is_empty())
                .map(str::trim)
                .collect::<Vec<_>>()
                .join(" ");
            anyhow!("in `bake`, {}; `impasto bake --help` lists the options", cause.trim_start_matches("error: "))
        })?;
        Ok(Self { threads: self.threads, memory: self.memory, scratch: self.scratch.clone(), ..own })
    }

    pub fn map_files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.depth, &self.regions, &self.directions, &self.guides].into_iter().flatten()
    }

    fn maps(&self, named: impl Fn(&Path) -> PathBuf) -> Maps {
        let (mut maps, named) = (Maps::default(), |path: &Option<PathBuf>| path.as_deref().map(&named));
        maps.depth = named(&self.depth).map(|path| (path, self.depth_scale.unwrap_or(DEPTH_SCALE)));
        (maps.regions, maps.directions, maps.guides) =
            (named(&self.regions), named(&self.directions), named(&self.guides));
        maps
    }

    fn resolve(&self) -> Options {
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
        let files = files.iter().map(|file| [file.to_string_lossy().into_owned(), stamp(file)]).collect();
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
