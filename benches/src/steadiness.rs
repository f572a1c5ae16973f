//! Whether a style keeps its strokes on the surface, its tone through a zoom, and its lines still.

use std::f32::consts::PI;
use std::fmt::Write;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::Result;
use image::imageops::{blur, crop_imm};

use crate::command::{impasto, render, run};
use crate::intensity::{Intensity, detail, mean, of_picture, pearson};

/// The side of the square frames that these measures paint.
const SIDE_PX: u32 = 640;

fn render_frames<const N: usize>(asset: &Path, options: &str) -> Result<[Intensity; N]> {
    let folder = tempfile::tempdir()?;
    let options = format!("-o %d.png --frames {N} --size {SIDE_PX}x{SIDE_PX} --background white {options}");
    render(asset, &options, folder.path())?;
    let mut frames = std::array::from_fn(|_| Intensity::default());
    for (number, frame) in frames.iter_mut().enumerate() {
        *frame = of_picture(&image::open(folder.path().join(format!("{number}.png")))?.into_rgba8());
    }
    Ok(frames)
}

/// A square whose centre is `shift_px` to the left of the frame's.
fn central_square(frame: &Intensity, side_px: u32, shift_px: u32) -> Intensity {
    let margin = (SIDE_PX - side_px) / 2;
    crop_imm(frame, margin - shift_px, margin, side_px, side_px).to_image()
}

/// Bakes a smooth ball of one grey into `folder`. Any texture in a painting of the ball comes from the style.
pub fn grey_ball(folder: &Path) -> Result<PathBuf> {
    /// The number of quads from pole to pole, and around the equator.
    const STEPS: usize = 96;
    let mut obj = String::new();
    for row in 0..=STEPS {
        for column in 0..STEPS {
            let polar_angle = PI * row as f32 / STEPS as f32;
            let azimuth = 2.0 * PI * column as f32 / STEPS as f32;
            let [x, y, z] = [polar_angle.sin() * azimuth.cos(), polar_angle.cos(), polar_angle.sin() * azimuth.sin()];
            writeln!(obj, "v {x} {y} {z} 0.6 0.55 0.5")?;
        }
    }
    for row in 0..STEPS {
        for column in 0..STEPS {
            // OBJ numbers its vertices from 1.
            let corner = 1 + row * STEPS + column;
            let next_corner = 1 + row * STEPS + (column + 1) % STEPS;
            writeln!(obj, "f {corner} {next_corner} {} {}", next_corner + STEPS, corner + STEPS)?;
        }
    }
    std::fs::write(folder.join("grey.obj"), obj)?;
    run(impasto(folder).args("bake grey.obj -o grey.impasto --points 60000".split(' ')))?;
    Ok(folder.join("grey.impasto"))
}

/// The relative change in the mean intensity of the same piece of surface, from a zoom of 1 to a zoom of 4.
pub fn tone_change(asset: &Path, style: &str) -> Result<f32> {
    const ZOOM: u32 = 4;
    let [far, near] = render_frames(asset, &format!("--style {style} --zoom-to {ZOOM}"))?;
    let same_surface_from_far = central_square(&far, SIDE_PX / ZOOM, 0);
    Ok(mean(near.into_raw()) / mean(same_surface_from_far.into_raw()) - 1.0)
}

/// Whether strokes stick to the surface, and not to the screen, while the [`grey_ball`] turns by 2°.
///
/// Returns two correlations of the strokes in the ball's middle with those of the next frame: at the place that the
/// surface has moved to, and at the same place on the screen. `style` is a name, which more options may follow.
pub fn grip(ball: &Path, style: &str) -> Result<[f32; 2]> {
    /// The ball's middle moves about this many pixels to the left.
    const SURFACE_SHIFTS_PX: RangeInclusive<u32> = 10..=14;
    const PATCH_SIDE_PX: u32 = 100;
    /// Strokes are what lies between blurs of these two sizes: aliasing is finer, and shading is broader.
    const FINE_SIGMA_PX: f32 = 1.2;
    const BROAD_SIGMA_PX: f32 = 4.0;
    /// An orbit is a loop, so its second frame of two is half way.
    const TURN: &str = "--yaw 0 --pitch 0 --orbit 4";
    /// The light grazes the ball's middle, which is then dark enough for every style to have strokes there.
    const GRAZING_LIGHT: &str = "--set light.azimuth=-80 --set subject.lift=0";
    /// Bands of light and the paper rightly stay still, so the bands are made smooth, and the paper too fine to count.
    const NOTHING_STILL: &str =
        "--set light.flatness=0 --set canvas.thread=0.1 --set canvas.tooth=0 --set wash.grain=0";

    let [before, after] = render_frames(ball, &format!("--style {style} {TURN} {GRAZING_LIGHT} {NOTHING_STILL}"))?;
    let strokes = |frame: &Intensity, shift_px: u32| {
        let patch = central_square(frame, PATCH_SIDE_PX, shift_px);
        detail(&blur(&patch, FINE_SIGMA_PX), BROAD_SIGMA_PX)
    };
    let strokes_before = strokes(&before, 0);
    let correlation = |shift_px: u32| pearson(&strokes_before, &strokes(&after, shift_px));
    let on_surface = SURFACE_SHIFTS_PX.map(correlation).fold(-1.0, f32::max);
    let on_screen = correlation(0);
    Ok([on_surface, on_screen])
}

/// The options that draw only a model's lines, in black. `source` is `contours` or `edges`.
fn lines_only(source: &str) -> String {
    format!(
        "--style cartoon --set wash.subject=0 --set canvas.color=white \
         --set layers.colours.opacity=0 --set layers.creases.opacity=0 --set layers.outline.color=black \
         --set layers.outline.from={source} --set layers.outline.edge=0.4,1"
    )
}

/// The [`gap_share`] of a ball's contours. It is 0 if the outline is whole.
pub fn gaps(ball: &Path) -> Result<f32> {
    let [picture] = render_frames(ball, &lines_only("contours"))?;
    Ok(gap_share(&picture))
}

/// The fraction of the rays from the middle of a picture of black lines that meet no solid line.
pub fn gap_share(picture: &Intensity) -> f32 {
    /// One ray for each quarter of a degree.
    const RAYS: u32 = 1440;
    /// A pixel is solid ink up to this intensity.
    const INK_INTENSITY_MAX: f32 = 0.2;

    let centre_x = picture.width() as f32 / 2.0;
    let centre_y = picture.height() as f32 / 2.0;
    // Rays stop two pixels short of the nearest side, so that none leaves the picture.
    let ray_len_px = (picture.width().min(picture.height()) / 2).saturating_sub(2);
    let meets_no_ink = |ray: &u32| {
        let (sin, cos) = (*ray as f32 * PI / (RAYS / 2) as f32).sin_cos();
        (0..ray_len_px).all(|distance| {
            let x = centre_x + cos * distance as f32;
            let y = centre_y + sin * distance as f32;
            picture[(x as u32, y as u32)][0] > INK_INTENSITY_MAX
        })
    };
    (0..RAYS).filter(meets_no_ink).count() as f32 / RAYS as f32
}

/// The [`blinking_share`] of a model's lines through a slow orbit. `source` is `contours` or `edges`.
pub fn sparkle(asset: &Path, source: &str) -> Result<f32> {
    let frames: [Intensity; 8] = render_frames(asset, &format!("{} --orbit 1.6", lines_only(source)))?;
    Ok(blinking_share(&frames))
}

/// The pixels that blink in a frame of black lines, over the pixels of ink, as a mean over all but the first and last
/// of `frames`. A pixel blinks if it is much darker, or much lighter, than in both of the neighbouring frames.
pub fn blinking_share(frames: &[Intensity]) -> f32 {
    /// A blink is a difference in intensity of more than this.
    const BLINK_THRESHOLD: f32 = 0.35;
    /// A pixel is ink below this intensity.
    const INK_THRESHOLD: f32 = 0.5;

    mean(frames.array_windows().map(|[previous, current, next]| {
        let mut blink_count = 0;
        let mut ink_count = 0;
        for ((&before, &now), &after) in previous.iter().zip(current.iter()).zip(next.iter()) {
            let lighter_by = now - before.max(after);
            let darker_by = before.min(after) - now;
            blink_count += usize::from(lighter_by.max(darker_by) > BLINK_THRESHOLD);
            ink_count += usize::from(now < INK_THRESHOLD);
        }
        blink_count as f32 / ink_count as f32
    }))
}
