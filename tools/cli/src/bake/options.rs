//! The options of a bake, from the command line or from a scene's `bake` table.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::{Parser, value_parser};
use impasto_bake::{Options, Segmentation};
use impasto_import::{Maps, Up};
use impasto_player::number_in;

use crate::room;

const PICTURES: &str = "Baking a picture";
const DEPTH_SCALE: f64 = 0.3;
/// The allocator holds on to some memory for each thread, so there is at most one for each of this.
const THREAD_MEMORY: u64 = 32 << 20;

#[derive(Clone, Debug, Default, PartialEq, Parser)]
#[command(next_help_heading = "Baking", about = None)]
pub struct BakeOptions {
    /// How many samples to take of a mesh, or the most points to keep of a scan [default: suits the model]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=100_000_000))]
    points: Option<u32>,
    /// The axis that points up: x, y, z, -x, -y or -z [default: by the format]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    pub(super) up: Option<Up>,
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
    pub(super) memory: Option<u64>,
    /// Where to keep unfinished work, up to 50 bytes a point [default: beside the asset]
    #[arg(long, value_name = "DIR")]
    pub(super) scratch: Option<PathBuf>,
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

    /// The options that change the asset, as a scene's `bake` table holds them.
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

    /// The inverse of [`Self::words`]. Threads, memory and scratch space are kept from `self`.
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

    pub(super) fn maps(&self, named: impl Fn(&Path) -> PathBuf) -> Maps {
        let (mut maps, named) = (Maps::default(), |path: &Option<PathBuf>| path.as_deref().map(&named));
        maps.depth = named(&self.depth).map(|path| (path, self.depth_scale.unwrap_or(DEPTH_SCALE)));
        (maps.regions, maps.directions, maps.guides) =
            (named(&self.regions), named(&self.directions), named(&self.guides));
        maps
    }

    pub(super) fn resolve(&self) -> Options {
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

    pub(super) fn memory(&self) -> u64 {
        self.memory.unwrap_or_else(room::default_memory)
    }
}
