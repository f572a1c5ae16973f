//! The options of every command that bakes.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, value_parser};
use impasto_pipeline::internal::{limits, parse_memory};
use impasto_pipeline::{BakeOptions, Pipeline, Up};

use crate::parsers::number_within;

const PICTURE_HEADING: &str = "Baking a picture";
/// The allocator holds on to some memory for each thread, so a bake has at most one thread for each of these.
const BYTES_PER_THREAD: u64 = 32 << 20;

#[derive(Parser)]
#[command(next_help_heading = "Baking", about = None)]
pub struct BakingArguments {
    /// How many samples to take of a mesh, or the most points to keep of a scan [default: suits the model]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(limits::POINTS))]
    points: Option<u32>,
    /// The axis that points up: x, y, z, -x, -y or -z [default: by the format]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    up: Option<Up>,
    /// Colours closer than this in Oklab count as one when finding regions [default: 0.07]
    #[arg(long, value_name = "D", value_parser = number_within(limits::OKLAB_DISTANCE))]
    quantise: Option<f64>,
    /// How many neighbours make up the window that finds borders [default: 20]
    #[arg(long, value_name = "K", value_parser = value_parser!(u8).range(limits::J_NEIGHBOURS))]
    j_neighbours: Option<u8>,
    /// Neighbouring regions closer than this in Oklab become one [default: 0.05]
    #[arg(long, value_name = "D", value_parser = number_within(limits::OKLAB_DISTANCE))]
    merge: Option<f64>,
    /// How many threads to use [default: all]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(limits::THREADS))]
    threads: Option<u16>,
    /// The most memory to use, such as 512M or 4G [default: half of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    memory: Option<u64>,
    /// Where to keep unfinished work, up to 50 bytes a point [default: beside the asset]
    #[arg(long, value_name = "DIR")]
    scratch: Option<PathBuf>,
    /// Makes a picture a relief: a grey map in which white is nearest
    #[arg(long, value_name = "FILE", help_heading = PICTURE_HEADING)]
    depth: Option<PathBuf>,
    /// How far the relief goes back, in heights of the picture [default: 0.3]
    #[arg(long, value_name = "D", requires = "depth", help_heading = PICTURE_HEADING)]
    #[arg(value_parser = number_within(limits::DEPTH_SCALE))]
    depth_scale: Option<f64>,
    /// Divides a picture into parts: a map with a flat colour for each
    #[arg(long, value_name = "FILE", help_heading = PICTURE_HEADING)]
    regions: Option<PathBuf>,
    /// The way that strokes run on a picture: a map with red for rightwards and green for upwards, about 128
    #[arg(long, value_name = "FILE", help_heading = PICTURE_HEADING)]
    directions: Option<PathBuf>,
    /// Lines for a picture's strokes to follow, drawn on a copy or on a transparent layer
    #[arg(long, value_name = "FILE", help_heading = PICTURE_HEADING)]
    guides: Option<PathBuf>,
}

impl BakingArguments {
    /// The options that decide what is baked.
    pub fn options(&self) -> BakeOptions {
        let mut options = BakeOptions::default();
        options.points = self.points;
        options.up = self.up;
        options.quantise = self.quantise;
        options.j_neighbours = self.j_neighbours;
        options.merge = self.merge;
        options.depth = self.depth.clone();
        options.depth_scale = self.depth_scale;
        options.regions = self.regions.clone();
        options.directions = self.directions.clone();
        options.guides = self.guides.clone();
        options
    }

    /// Gives `pipeline` its memory and its scratch folder, and starts the global thread pool. This must come before
    /// any parallel work, which includes reading files.
    pub fn apply_resources(&self, mut pipeline: Pipeline) -> Result<Pipeline> {
        pipeline.memory_bytes_max = self.memory;
        pipeline.scratch_folder = self.scratch.clone();

        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads_wanted = self.threads.map_or(cores, usize::from);
        let threads_max = (pipeline.memory_budget() / BYTES_PER_THREAD) as usize;
        rayon::ThreadPoolBuilder::new().num_threads(threads_wanted.min(threads_max)).build_global()?;
        Ok(pipeline)
    }
}
