//! The bake of clouds at their worst, beside an ordinary one of as many points.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use impasto_formats::hash::random;
use impasto_player::open_asset;

use crate::cost::typical;
use crate::scale::bake;

/// Hills, 100 m wide.
fn ordinary(point: u32) -> [f32; 3] {
    let [x, z] = [0, 1].map(|axis| 100.0 * random(point, axis));
    [x, 4.0 * (x / 9.0).sin() * (z / 7.0).sin() + 0.01 * random(point, 2), z]
}

fn write(path: &Path, count: u32, place: &dyn Fn(u32) -> [f32; 3]) -> Result<()> {
    let mut file = std::io::BufWriter::new(std::fs::File::create(path)?);
    let properties = ["x", "y", "z"].map(|name| format!("property float {name}\n")).concat();
    write!(file, "ply\nformat binary_little_endian 1.0\nelement vertex {count}\n{properties}end_header\n")?;
    (0..count).try_for_each(|point| file.write_all(place(point).map(f32::to_le_bytes).as_flattened()))?;
    Ok(file.flush()?)
}

pub fn beside_ordinary(count: u32, folder: &Path) -> Result<()> {
    let side = f64::from(count).cbrt().ceil() as u32;
    type Place<'a> = &'a dyn Fn(u32) -> [f32; 3];
    let clouds: [(&str, Place); 4] = [
        ("Ordinary", &ordinary),
        ("Copies of one point", &|_| [1.0, 2.0, 3.0]),
        ("A solid lattice", &|point| [point % side, point / side % side, point / side / side].map(|own| own as f32)),
        ("One point 1,000 km away", &|point| if point == count / 2 { [1e6, 0.0, 0.0] } else { ordinary(point) }),
    ];
    let file = |cloud: usize, ending: &str| folder.join(format!("{cloud}.{ending}"));
    clouds.iter().enumerate().try_for_each(|(cloud, (_, place))| write(&file(cloud, "ply"), count, place))?;
    // They take turns, so that a machine whose speed drifts favours none.
    let mut costs = clouds.map(|_| Vec::new());
    for cloud in (0..clouds.len()).cycle().take(3 * clouds.len()) {
        costs[cloud].push(bake(&file(cloud, "ply"), &file(cloud, "impasto"), "--threads 2")?);
    }
    let costs = costs.map(typical);
    println!("| | Seconds | Against ordinary | Peak MB | Metres framed |\n|---|---|---|---|---|");
    for (cloud, ((name, _), cost)) in clouds.iter().zip(costs).enumerate() {
        let asset = open_asset(&file(cloud, "impasto"))?;
        let across = || asset.manifest().staging.outline.iter().map(|point| point[0]);
        let (framed, ratio) =
            (across().fold(f32::MIN, f32::max) - across().fold(f32::MAX, f32::min), cost.seconds / costs[0].seconds);
        println!("| {name} | {:.1} | {ratio:.2} | {:.0} | {framed:.0} |", cost.seconds, cost.megabytes);
    }
    Ok(())
}
