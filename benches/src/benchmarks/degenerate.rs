//! The bake of point clouds at their worst, beside that of an ordinary cloud of as many points.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;
use impasto_benches::stream::outline_range;
use impasto_formats::hash::random;
use impasto_scene::open_asset;

use super::cost::{Cost, measure_bake};

const ROUNDS: usize = 3;

struct Cloud {
    name: &'static str,
    /// The position of the point with an index, among a count of points.
    position: fn(index: u32, count: u32) -> [f32; 3],
}

/// The first is the baseline.
const CLOUDS: [Cloud; 4] = [
    Cloud { name: "Ordinary", position: hills },
    Cloud { name: "Copies of one point", position: |_, _| [1.0, 2.0, 3.0] },
    Cloud { name: "A solid lattice", position: lattice },
    Cloud { name: "One point 1,000 km away", position: hills_with_outlier },
];

/// Hills 100 m wide and 8 m high, with a centimetre of noise.
fn hills(index: u32, _count: u32) -> [f32; 3] {
    let x = 100.0 * random(index, 0);
    let z = 100.0 * random(index, 1);
    let y = 4.0 * (x / 9.0).sin() * (z / 7.0).sin() + 0.01 * random(index, 2);
    [x, y, z]
}

fn lattice(index: u32, count: u32) -> [f32; 3] {
    let side = f64::from(count).cbrt().ceil() as u32;
    [index % side, index / side % side, index / side / side].map(|coordinate| coordinate as f32)
}

fn hills_with_outlier(index: u32, count: u32) -> [f32; 3] {
    if index == count / 2 { [1e6, 0.0, 0.0] } else { hills(index, count) }
}

fn write_ply(path: &Path, cloud: &Cloud, count: u32) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "ply\nformat binary_little_endian 1.0\nelement vertex {count}")?;
    writeln!(file, "property float x\nproperty float y\nproperty float z\nend_header")?;
    for index in 0..count {
        let position = (cloud.position)(index, count);
        file.write_all(position.map(f32::to_le_bytes).as_flattened())?;
    }
    file.flush()?;
    Ok(())
}

pub fn beside_ordinary(point_count: u32, folder: &Path) -> Result<()> {
    let ply_path = |index: usize| folder.join(format!("{index}.ply"));
    let asset_path = |index: usize| folder.join(format!("{index}.impasto"));
    for (index, cloud) in CLOUDS.iter().enumerate() {
        write_ply(&ply_path(index), cloud, point_count)?;
    }

    let mut runs_by_cloud = CLOUDS.map(|_| Vec::new());
    for _ in 0..ROUNDS {
        for (index, runs) in runs_by_cloud.iter_mut().enumerate() {
            runs.push(measure_bake(&ply_path(index), &asset_path(index), "--threads 2")?);
        }
    }

    let ordinary = Cost::typical(&runs_by_cloud[0]);
    println!("| | Seconds | Against ordinary | Peak MB | Metres framed |\n|---|---|---|---|---|");
    for (index, Cloud { name, .. }) in CLOUDS.iter().enumerate() {
        let Cost { seconds, megabytes } = Cost::typical(&runs_by_cloud[index]);
        let ratio = seconds / ordinary.seconds;
        let (left, right) = outline_range(open_asset(&asset_path(index))?.manifest(), 0);
        println!("| {name} | {seconds:.1} | {ratio:.2} | {megabytes:.0} | {:.0} |", right - left);
    }
    Ok(())
}
