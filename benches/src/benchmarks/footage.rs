//! The benchmarks of photos and video.

use std::fmt::Display;
use std::io::BufReader;
use std::path::{Path, PathBuf, absolute};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use impasto_benches::command::{column, ffmpeg, read_json, render, run};
use impasto_benches::flow::{self, Flow};
use impasto_import::read_picture;

use super::cost::{Cost, impasto_command, measure};

const OPENCV_SCRIPT: &str = include_str!("../../opencv_peer.py");

/// Calls `visit` with the index of each picture but the last, and OpenCV's DIS flow from that picture to the next.
fn visit_opencv_flows(
    preset: &str,
    pictures: &[PathBuf],
    mut visit: impl FnMut(usize, Flow) -> Result<()>,
) -> Result<()> {
    let mut command = Command::new("python3");
    command.args(["-c", OPENCV_SCRIPT, preset]).args(pictures).stdout(Stdio::piped());
    let mut python = command.spawn()?;
    let mut flows = BufReader::new(python.stdout.take().context("the peer has no output")?);
    for index in 0..pictures.len() - 1 {
        visit(index, flow::read(&mut flows).context("the peer failed")?)?;
    }
    python.wait()?;
    Ok(())
}

fn stem(path: &Path) -> impl Display {
    path.file_stem().unwrap_or_default().display()
}

/// Each of `folders` holds one pair of frames of the Middlebury benchmark.
pub fn flow_error(folders: &[PathBuf]) -> Result<()> {
    println!("| Pixels of error | Impasto | DIS, fast | DIS, medium |\n|---|---|---|---|");
    for folder in folders {
        let mut row = format!("| {} | {:.3} |", stem(folder), flow::middlebury(folder)?);
        let truth = flow::truth(folder)?;
        let pair = [folder.join("frame10.png"), folder.join("frame11.png")];
        for preset in ["fast", "medium"] {
            visit_opencv_flows(preset, &pair, |_, found| {
                row += &format!(" {:.3} |", flow::error(&found, &truth));
                Ok(())
            })?;
        }
        println!("{row}");
    }
    Ok(())
}

pub fn flicker(clips: &[PathBuf], folder: &Path) -> Result<()> {
    println!("| Clip | The video itself | Painted | With `coherence=off` | Share | Cuts |\n|---|---|---|---|---|---|");
    for clip in clips {
        print_flicker_row(clip, folder)?;
    }
    Ok(())
}

/// The motion that is compensated is OpenCV's flow, so that the painter's flow does not judge itself.
fn print_flicker_row(clip: &Path, folder: &Path) -> Result<()> {
    /// The prefixes of the files of three sequences: the video itself, and its paintings with coherence on and off.
    const SEQUENCES: [&str; 3] = ["source", "on", "off"];
    let frame_path = |sequence: &str, frame: usize| folder.join(format!("{sequence}-{frame}.png"));

    run(ffmpeg(folder).arg("-i").arg(absolute(clip)?).args(["-start_number", "0", "source-%d.png"]))?;
    render(clip, "-o off-%d.png --set coherence=off --stats stats.json", folder)?;
    render(clip, "-o on-%d.png --set coherence=on --stats stats.json", folder)?;
    let stats = read_json(&folder.join("stats.json"))?;
    let frame_count = column(&stats, "ms").len();
    let scene_cuts: Vec<usize> = (0..frame_count).filter(|&frame| stats["frames"][frame]["cut"] == true).collect();

    let source_frames: Vec<PathBuf> = (0..frame_count).map(|frame| frame_path("source", frame)).collect();
    let mut difference_sums = [0.0; SEQUENCES.len()];
    visit_opencv_flows("medium", &source_frames, |frame, flow| {
        if scene_cuts.contains(&(frame + 1)) {
            return Ok(());
        }
        for (sum, sequence) in difference_sums.iter_mut().zip(SEQUENCES) {
            let before = read_picture(&frame_path(sequence, frame))?;
            let after = read_picture(&frame_path(sequence, frame + 1))?;
            *sum += flow::difference(&before, &after, &flow);
        }
        Ok(())
    })?;

    let pair_count = frame_count - 1 - scene_cuts.len();
    let [source, on, off] = difference_sums.map(|sum| sum / pair_count as f64);
    println!("| {} | {source:.2} | {on:.2} | {off:.2} | {:.3} | {scene_cuts:?} |", stem(clip), on / off);
    Ok(())
}

pub fn beside_gmic(photo: &Path, folder: &Path) -> Result<()> {
    const ROUNDS: usize = 3;
    /// Draws an elliptical brush of 48 pixels, paints the photo with it, and saves the painting.
    const BRUSHIFY: &str = "48,48,1,1 ellipse[-1] 50%,50%,45%,20%,0,1,255 brushify[0] [1] remove[1] output";

    let output = folder.join("out.png");
    let mut impasto = impasto_command("render");
    impasto.arg(photo).arg("-o").arg(&output);
    let mut gmic = Command::new("gmic");
    gmic.arg(photo).args(BRUSHIFY.split(' ')).arg(&output);
    let mut uncached_impasto = Command::new("env");
    uncached_impasto.arg("MESA_SHADER_CACHE_DISABLE=true").arg(impasto.get_program()).args(impasto.get_args());

    // The first run fills the driver's cache of shaders, and does not count.
    measure(&impasto, folder)?;
    let mut gmic_runs = Vec::new();
    let mut impasto_runs = Vec::new();
    for _ in 0..ROUNDS {
        gmic_runs.push(measure(&gmic, folder)?);
        impasto_runs.push(measure(&impasto, folder)?);
    }
    let gmic_cost = Cost::typical(&gmic_runs);
    let rows = [
        ("G'MIC's brushify", gmic_cost),
        ("Impasto", Cost::typical(&impasto_runs)),
        ("Impasto, compiling its shaders", measure(&uncached_impasto, folder)?),
    ];

    println!("| | Seconds | Peak MB | Times as fast |\n|---|---|---|---|");
    for (name, Cost { seconds, megabytes }) in rows {
        println!("| {name} | {seconds:.2} | {megabytes:.0} | {:.1} |", gmic_cost.seconds / seconds);
    }
    Ok(())
}

/// Whether memory or strokes pile up over time. Paints the start of `clip` once, and then looped ten times.
pub fn length(clip: &Path, folder: &Path) -> Result<()> {
    /// Plays the first 0.6 seconds forwards and then backwards, so that the loop has no scene cut.
    const THERE_AND_BACK: &str = "trim=duration=0.6,split[a][b];[b]reverse[c];[a][c]concat";
    const LAST_FRAMES: usize = 30;

    run(ffmpeg(folder).arg("-i").arg(absolute(clip)?).args(["-lavfi", THERE_AND_BACK, "-an", "short.mp4"]))?;
    run(ffmpeg(folder).args("-stream_loop 9 -i short.mp4 -c copy long.mp4".split(' ')))?;
    println!("| Frames | Peak MB | Mean strokes in the last {LAST_FRAMES} | Most strokes |\n|---|---|---|---|");
    for name in ["short.mp4", "long.mp4"] {
        let stats_path = folder.join("stats.json");
        let mut command = impasto_command("render");
        command.arg(folder.join(name)).arg("-o").arg(folder.join("out.mp4")).arg("--stats").arg(&stats_path);
        let megabytes = measure(&command, folder)?.megabytes;

        let strokes = column(&read_json(&stats_path)?, "strokes");
        let last_strokes = &strokes[strokes.len().saturating_sub(LAST_FRAMES)..];
        let last_mean = last_strokes.iter().sum::<f64>() / last_strokes.len() as f64;
        let most = strokes.iter().copied().fold(0.0, f64::max);
        println!("| {} | {megabytes:.0} | {last_mean:.0} | {most} |", strokes.len());
    }
    Ok(())
}
