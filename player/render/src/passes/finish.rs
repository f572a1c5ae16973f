//! Lights the canvas into the caller's target. Models that have looks of their own go onto a sheet each, and those
//! are then merged. See `finish.wgsl`, `inspect.wgsl` and `merge.wgsl`.

use wgpu::{TextureFormat, TextureView};

use super::canvas::CanvasPass;
use super::surface::SurfacePass;
use crate::frame::relief_reach;
use crate::gpu::{Constants, Drawing, Encoder, Gpu, Raster, Slot, Slot::*};

/// A sheet's colour and its distance.
const FORMATS: [TextureFormat; 2] = [TextureFormat::Rgba8Unorm, TextureFormat::R32Float];

/// Where a finished canvas goes.
#[derive(Clone, Copy)]
pub enum Onto<'a> {
    Target(TextureFormat),
    /// With the depths of what was painted.
    Sheet(&'a TextureView),
}

fn drawing(gpu: &Gpu, shader: &str, constants: Constants, onto: Onto, slots: &[Slot]) -> Drawing {
    match onto {
        Onto::Target(format) => {
            let constants = &[constants, &[("IS_LINEAR", f64::from(format.is_srgb()))]].concat();
            gpu.drawing(Raster { targets: &[format], constants, ..Raster::fill(shader, shader) }, slots)
        }
        Onto::Sheet(depths) => {
            let entry = format!("{shader}_sheet");
            gpu.drawing(
                Raster { targets: &FORMATS, constants, ..Raster::fill(shader, &entry) },
                &[slots, &[Depths(depths)]].concat(),
            )
        }
    }
}

/// The canvas is a tile of a picture with so many `rows`.
pub fn of_canvas(gpu: &Gpu, canvas: &CanvasPass, rows: u32, onto: Onto) -> Drawing {
    let constants = &[("IS_LARGE", f64::from(relief_reach(rows) > 1))];
    drawing(
        gpu,
        "finish",
        constants,
        onto,
        &[Frame, Look, TilingSampler, Paper, Colors(&canvas.colors), Relief(&canvas.heights)],
    )
}

/// Shows the surface buffers in place of the painting.
pub fn of_surface(gpu: &Gpu, SurfacePass { colors, normals, guide, .. }: &SurfacePass, onto: Onto) -> Drawing {
    drawing(gpu, "inspect", &[], onto, &[Frame, SmoothSampler, Colors(colors), Relief(normals), Guide(guide)])
}

/// How a frame's canvases reach the target.
pub enum FinishPass {
    Direct(Drawing),
    Merged { sheets: Vec<(Drawing, [TextureView; 2])>, merge: Drawing },
}

impl FinishPass {
    /// Each of `finishes` draws onto a sheet.
    pub fn merged(gpu: &Gpu, finishes: Vec<Drawing>, [width, height]: [u32; 2], format: TextureFormat) -> Self {
        let [(all_colors, colors), (all_distances, distances)] =
            FORMATS.map(|format| gpu.targets("sheets", [width, height, finishes.len() as u32], format));
        let targets = colors.into_iter().zip(distances).map(<[TextureView; 2]>::from);
        Self::Merged {
            sheets: finishes.into_iter().zip(targets).collect(),
            merge: drawing(
                gpu,
                "merge",
                &[],
                Onto::Target(format),
                &[Frame, Colors(&all_colors), Relief(&all_distances)],
            ),
        }
    }

    /// `lay` paints the canvas of the sheet with that number, or with `None` the only one.
    pub fn record(&self, encoder: &mut Encoder, target: &TextureView, lay: impl Fn(&mut Encoder, Option<usize>)) {
        match self {
            Self::Direct(finish) => {
                lay(encoder, None);
                finish.fill(encoder, "finish", &[target]);
            }
            Self::Merged { sheets, merge } => {
                for (number, (finish, targets)) in sheets.iter().enumerate() {
                    lay(encoder, Some(number));
                    finish.fill(encoder, "finish", &targets.each_ref());
                }
                merge.fill(encoder, "merge", &[target]);
            }
        }
    }
}
