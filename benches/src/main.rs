//! Impasto's benchmarks. Each runs its peer or baseline in the same run, and prints a table.

mod benchmarks;

use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;

use benchmarks::{degenerate, footage, gallery, large_scans, learning, models, open3d, stills, styles};

/// Measures Impasto. Peers need a python3 with benches/requirements.txt, and memory needs GNU time
#[derive(Parser)]
enum Benchmark {
    /// Even samples of a mesh, beside Open3D's Poisson-disk sampling
    Sampling {
        mesh: PathBuf,
        #[arg(long, default_value_t = 200_000)]
        points: usize,
    },
    /// The whole bake of a LAS file, beside Open3D's normals alone
    Normals { cloud: PathBuf },
    /// The whole bake of a LAS file on two threads and on one, beside a PotreeConverter 2 on PATH
    Bake {
        cloud: PathBuf,
        #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u8).range(1..))]
        rounds: u8,
    },
    /// A large cloud baked in 1 GiB, beside a small one; then its overview, and a flight through it
    Large { small: PathBuf, large: PathBuf },
    /// The bake of copies of one point, a lattice and a far outlier, beside an ordinary cloud
    Degenerate {
        #[arg(long, default_value_t = 10_000_000)]
        points: u32,
    },
    /// Streams an asset through a dive and a low crossing
    Flight {
        asset: PathBuf,
        /// Saves the frames in this folder
        #[arg(long)]
        pictures: Option<PathBuf>,
    },
    /// Frame times of a mesh baked at 5,000,000 points, beside the same view of 100,000
    Detail { mesh: PathBuf },
    /// Colour error at each level, beside a k-d tree and plain covariance splitting
    Boundaries { model: PathBuf },
    /// Popping beside `transition=off`, and stroke density through a zoom
    Motion {
        model: PathBuf,
        /// Paints in the brushwork of this painting
        #[arg(long)]
        pam: Option<PathBuf>,
    },
    /// Learning from a painting at four sizes, beside the bake of a cloud
    Learn { painting: PathBuf, cloud: PathBuf },
    /// The order, tiling, coherence and contrast of each painting's map, beside key maps made alone
    Brushwork {
        #[arg(required = true)]
        paintings: Vec<PathBuf>,
        /// Saves each key map in this folder, tiled 3 by 3
        #[arg(long)]
        tiles: Option<PathBuf>,
    },
    /// Each style's tone through a zoom and its grip on a turning ball, and whether lines break or blink
    Styles { model: PathBuf },
    /// The error of optical flow on Middlebury's folders, beside OpenCV's DIS
    Flow {
        #[arg(required = true)]
        folders: Vec<PathBuf>,
    },
    /// The difference between painted frames once the flow is taken out, beside `coherence=off`
    Flicker {
        #[arg(required = true)]
        clips: Vec<PathBuf>,
    },
    /// The whole process of painting a photo, beside a gmic on PATH
    Photo { photo: PathBuf },
    /// Memory and strokes over a clip, beside one ten times as long
    Length { clip: PathBuf },
    /// The time and memory of a still of 16384x16384, and its likeness to one of 1024x1024
    Still { model: PathBuf },
    /// Makes the gallery of styles in a folder of docs
    Gallery { docs: PathBuf },
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    match Benchmark::parse() {
        Benchmark::Sampling { mesh, points } => open3d::sampling(&mesh, points, folder),
        Benchmark::Normals { cloud } => open3d::normals(&cloud, folder),
        Benchmark::Bake { cloud, rounds } => large_scans::beside_potree(&cloud, rounds.into(), folder),
        Benchmark::Large { small, large } => large_scans::large_beside_small(&small, &large, folder),
        Benchmark::Degenerate { points } => degenerate::beside_ordinary(points, folder),
        Benchmark::Flight { asset, pictures } => large_scans::fly(&asset, pictures.as_deref()),
        Benchmark::Detail { mesh } => models::frame_time_by_detail(&mesh, folder),
        Benchmark::Boundaries { model } => models::color_boundaries(&models::bake(&model, folder)?),
        Benchmark::Motion { model, pam } => models::zoom_steadiness(&models::bake(&model, folder)?, pam.as_deref()),
        Benchmark::Learn { painting, cloud } => learning::beside_baking(&painting, &cloud, folder),
        Benchmark::Brushwork { paintings, tiles } => learning::quality(&paintings, tiles.as_deref()),
        Benchmark::Styles { model } => styles::steadiness(&models::bake(&model, folder)?, folder),
        Benchmark::Flow { folders } => footage::flow_error(&folders),
        Benchmark::Flicker { clips } => footage::flicker(&clips, folder),
        Benchmark::Photo { photo } => footage::beside_gmic(&photo, folder),
        Benchmark::Length { clip } => footage::length(&clip, folder),
        Benchmark::Still { model } => stills::beside_preview(&models::bake(&model, folder)?, folder),
        Benchmark::Gallery { docs } => gallery::write(&docs, folder),
    }
}
