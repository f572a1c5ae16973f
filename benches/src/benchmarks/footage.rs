//! The benchmarks of photos and video.

use std::ffi::OsStr;
use std::io::BufReader;
use std::path::{Path, PathBuf, absolute};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use impasto_benches::command::{column, ffmpeg, impasto, program, read_json, run};
use impasto_benches::flow::{self, Flow};
use impasto_import::read_picture;

use crate::cost::{Cost, measure, typical};

const PEER: &str = include_str!("../opencv_peer.py");
const ROUNDS: usize = 3;

/// Calls `each` with the number of every picture but the last, and OpenCV's flow from it to the next.
fn peer_flows(preset: &str, pictures: &[PathBuf], mut each: impl FnMut(usize, Flow) -> Result<()>) -> Result<()> {
    let mut peer = Command::new("python3").args(["-c", PEER, preset]).args(pictures).stdout(Stdio::piped()).spawn()?;
    let mut flows = BufReader::new(peer.stdout.take().context("the peer has no output")?);
    (0..pictures.len() - 1).try_for_each(|number| each(number, flow::read(&mut flows).context("the peer failed")?))?;
    Ok(peer.wait().map(drop)?)
}

fn name(path: &Path) -> impl std::fmt::Display {
    path.file_stem().unwrap_or_default().display()
}

pub fn flow_error(folders: &[PathBuf]) -> Result<()> {
    println!("| Pixels of error | Impasto | DIS, fast | DIS, medium |\n|---|---|---|---|");
    for folder in folders {
        let (mut row, truth) =
            (format!("| {} | {:.3} |", name(folder), flow::middlebury(folder)?), flow::truth(folder)?);
        for preset in ["fast", "medium"] {
            peer_flows(preset, &["frame10.png", "frame11.png"].map(|name| folder.join(name)), |_, found| {
                row += &format!(" {:.3} |", flow::error(&found, &truth));
                Ok(())
            })?;
        }
        println!("{row}");
    }
    Ok(())
}

/// The flow that is taken out is OpenCV's, so that ours does not judge itself.
pub fn flicker(clips: &[PathBuf], folder: &Path) -> Result<()> {
    println!("| Clip | The video itself | Painted | With `coherence=off` | Share | Cuts |\n|---|---|---|---|---|---|");
    for clip in clips {
        run(ffmpeg(folder).arg("-i").arg(absolute(clip)?).args(["-start_number", "0", "source-%d.png"]))?;
        for coherence in ["off", "on"] {
            let options = format!("-o {coherence}-%d.png --set coherence={coherence} --stats stats.json");
            run(impasto(folder).arg("render").arg(absolute(clip)?).args(options.split(' ')))?;
        }
        let stats = read_json(&folder.join("stats.json"))?;
        let frames = 0..column(&stats, "ms").len();
        let cuts: Vec<usize> = frames.clone().filter(|&frame| stats["frames"][frame]["cut"] == true).collect();
        let (path, mut sums) = (|kind: &str, frame: usize| folder.join(format!("{kind}-{frame}.png")), [0.0; 3]);
        peer_flows(
            "medium",
            &frames.clone().map(|frame| path("source", frame)).collect::<Vec<_>>(),
            |frame, found| {
                for (sum, kind) in sums.iter_mut().zip(["source", "on", "off"]).filter(|_| !cuts.contains(&(frame + 1)))
                {
                    *sum += flow::difference(
                        &read_picture(&path(kind, frame))?,
                        &read_picture(&path(kind, frame + 1))?,
                        &found,
                    );
                }
                Ok(())
            },
        )?;
        let [own, on, off] = sums.map(|sum| sum / (frames.len() - 1 - cuts.len()) as f64);
        println!("| {} | {own:.2} | {on:.2} | {off:.2} | {:.3} | {cuts:?} |", name(clip), on / off);
    }
    Ok(())
}

/// The two take turns. A first run of ours fills the driver's cache of shaders, and a last one goes without it.
pub fn beside_gmic(photo: &Path, folder: &Path) -> Result<()> {
    let output = folder.join("out.png");
    let ours: [&OsStr; 4] = ["render".as_ref(), photo.as_ref(), "-o".as_ref(), output.as_ref()];
    let brushify = "48,48,1,1 ellipse[-1] 50%,50%,45%,20%,0,1,255 brushify[0] [1] remove[1] output".split(' ');
    let theirs: Vec<&OsStr> =
        [photo.as_ref()].into_iter().chain(brushify.map(OsStr::new)).chain([output.as_ref()]).collect();
    let impasto = program("impasto");
    measure(&impasto, &ours, folder)?;
    let mut costs = [Vec::new(), Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        costs[0].push(measure("gmic".as_ref(), &theirs, folder)?.0);
        costs[1].push(measure(&impasto, &ours, folder)?.0);
    }
    let uncached = [&["MESA_SHADER_CACHE_DISABLE=true".as_ref(), impasto.as_os_str()], &ours[..]].concat();
    costs[2].push(measure("env".as_ref(), &uncached, folder)?.0);
    let costs = costs.map(typical);
    println!("| | Seconds | Peak MB | Times as fast |\n|---|---|---|---|");
    for (name, Cost { seconds, megabytes }) in
        ["G'MIC's brushify", "Impasto", "Impasto, compiling its shaders"].iter().zip(costs)
    {
        println!("| {name} | {seconds:.2} | {megabytes:.0} | {:.1} |", costs[0].seconds / seconds);
    }
    Ok(())
}

/// The clip's start, played forwards and backwards so that it has no cut, once and ten times.
pub fn length(clip: &Path, folder: &Path) -> Result<()> {
    let there_and_back = "trim=duration=0.6,split[a][b];[b]reverse[c];[a][c]concat";
    run(ffmpeg(folder).arg("-i").arg(absolute(clip)?).args(["-lavfi", there_and_back, "-an", "short.mp4"]))?;
    run(ffmpeg(folder).args("-stream_loop 9 -i short.mp4 -c copy long.mp4".split(' ')))?;
    println!("| Frames | Peak MB | Mean strokes in the last 30 | Most strokes |\n|---|---|---|---|");
    for clip in ["short.mp4", "long.mp4"] {
        let [clip, output, stats] = [clip, "out.mp4", "stats.json"].map(|name| folder.join(name));
        let words =
            ["render".as_ref(), clip.as_ref(), "-o".as_ref(), output.as_ref(), "--stats".as_ref(), stats.as_ref()];
        let (megabytes, strokes) =
            (measure(&program("impasto"), &words, folder)?.0.megabytes, column(&read_json(&stats)?, "strokes"));
        let last = &strokes[strokes.len().saturating_sub(30)..];
        let (mean, most) = (last.iter().sum::<f64>() / last.len() as f64, strokes.iter().copied().fold(0.0, f64::max));
        println!("| {} | {megabytes:.0} | {mean:.0} | {most} |", strokes.len());
    }
    Ok(())
}
