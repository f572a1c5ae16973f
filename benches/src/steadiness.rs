//! Whether a style keeps its strokes on the surface, its tone through a zoom, and its lines still.

use std::f32::consts::PI;
use std::path::{Path, PathBuf};

use anyhow::Result;
use image::imageops::{blur, crop_imm};

use crate::brushwork::{Intensity, detail, mean, of_picture, pearson};
use crate::command::{impasto, run};

fn frames<const N: usize>(asset: &Path, options: &str) -> Result<[Intensity; N]> {
    let folder = tempfile::tempdir()?;
    let options = format!("-o %d.png --frames {N} {options}");
    run(impasto(folder.path()).arg("render").arg(asset).args(options.split_whitespace()))?;
    let open = |frame| Ok(of_picture(&image::open(folder.path().join(format!("{frame}.png")))?.into_rgba8()));
    let frames: Vec<Intensity> = (0..N).map(open).collect::<Result<_>>()?;
    Ok(std::array::from_fn(|frame| frames[frame].clone()))
}

/// Bakes a smooth ball of one grey into `folder`. All that shows on it is the style's own.
pub fn grey_ball(folder: &Path) -> Result<PathBuf> {
    const STEPS: usize = 96;
    let corners = (0..=STEPS).flat_map(|row| (0..STEPS).map(move |column| (row, column)));
    let vertex = |(row, column): (usize, usize)| {
        let (down, around) = (PI * row as f32 / STEPS as f32, 2.0 * PI * column as f32 / STEPS as f32);
        format!("v {} {} {} 0.6 0.55 0.5\n", down.sin() * around.cos(), down.cos(), down.sin() * around.sin())
    };
    let face = |(row, column): (usize, usize)| {
        let [a, b] = [column, (column + 1) % STEPS].map(|column| 1 + row * STEPS + column);
        format!("f {a} {b} {} {}\n", b + STEPS, a + STEPS)
    };
    let obj: String = corners.clone().map(vertex).chain(corners.take(STEPS * STEPS).map(face)).collect();
    std::fs::write(folder.join("grey.obj"), obj)?;
    run(impasto(folder).args("bake grey.obj -o grey.impasto --points 60000".split(' ')))?;
    Ok(folder.join("grey.impasto"))
}

/// The change in the mean intensity of the same surface from a zoom of 1 to one of 4, as a share.
pub fn tone_change(asset: &Path, style: &str) -> Result<f32> {
    let [far, near] = frames(asset, &format!("--style {style} --size 640x640 --zoom-to 4 --background white"))?;
    Ok(mean(near.iter().copied()) / mean(crop_imm(&far, 240, 240, 160, 160).to_image().into_raw()) - 1.0)
}

/// How well the strokes in the middle of the [`grey_ball`] correlate over a turn of 2°: where its surface has
/// gone, and where they were on the screen. The light grazes it there, so that every style has strokes.
/// The paper and bands of light rightly stay still, so the one is made too fine to count, and the others smooth.
/// The style's name may be followed by more options.
pub fn grip(ball: &Path, style: &str) -> Result<[f32; 2]> {
    // Its middle moves about this many pixels to the left.
    const SHIFTS: std::ops::RangeInclusive<u32> = 10..=14;
    let options = "--size 640x640 --yaw 0 --pitch 0 --orbit 4 --background white --set light.azimuth=-80 \
                   --set subject.lift=0 --set light.flatness=0 --set canvas.thread=0.1 --set canvas.tooth=0 --set wash.grain=0";
    let [before, after] = frames(ball, &format!("--style {style} {options}"))?;
    let patch =
        |picture: &Intensity, left: u32| detail(&blur(&crop_imm(picture, left, 270, 100, 100).to_image(), 1.2), 4.0);
    let correlation = |shift: u32| pearson(&patch(&before, 270), &patch(&after, 270 - shift));
    Ok([SHIFTS.map(correlation).fold(-1.0, f32::max), correlation(0)])
}

/// The options that draw a model's lines alone, in black on white.
fn lines_alone(source: &str) -> String {
    format!(
        "--style cartoon --size 640x640 --background white --set wash.subject=0 --set canvas.color=white \
         --set layers.colours.opacity=0 --set layers.creases.opacity=0 --set layers.outline.color=black \
         --set layers.outline.from={source} --set layers.outline.edge=0.4,1"
    )
}

/// The share of the rays from the picture's middle that meet no solid line. It is 0 for a ball with a whole outline.
pub fn gaps(ball: &Path) -> Result<f32> {
    let [picture] = frames(ball, &lines_alone("contours"))?;
    let is_open = |ray: &u32| {
        let (sin, cos) = (*ray as f32 * PI / 720.0).sin_cos();
        (0..318).all(|step| picture[((320.0 + cos * step as f32) as u32, (320.0 + sin * step as f32) as u32)][0] > 0.2)
    };
    Ok((0..1440).filter(is_open).count() as f32 / 1440.0)
}

/// The share of the ink of contours or edges that blinks through a slow orbit: it is there in one frame, but in
/// neither of its neighbours, or the other way round.
pub fn sparkle(asset: &Path, source: &str) -> Result<f32> {
    let frames: [_; 8] = frames(asset, &format!("{} --orbit 1.6", lines_alone(source)))?;
    let blinks = |three: &[Intensity]| {
        let pixels = three[0].iter().zip(three[1].iter()).zip(three[2].iter());
        let blinking = pixels.filter(|((a, b), c)| (*b - a.max(**c)).max(a.min(**c) - *b) > 0.35).count();
        blinking as f32 / three[1].iter().filter(|&&value| value < 0.5).count() as f32
    };
    Ok(mean(frames.windows(3).map(blinks)))
}
