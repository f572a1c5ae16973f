//! The optical flow that the painter finds, and how far that is from the truth.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use image::imageops::{interpolate_bilinear, sample_bilinear};
use image::{ImageBuffer, LumaA, RgbaImage};
use impasto_import::read_picture;
use impasto_render::{Camera, Image, Look, Painter, Shot};
use impasto_scene::GpuContext;

use crate::intensity::mean;

/// For each pixel, how many pixels it moves: rightwards, then downwards.
pub type Flow = ImageBuffer<LumaA<f32>, Vec<f32>>;

/// The first bytes of a file in Middlebury's `.flo` format.
const FLO_MAGIC: [u8; 4] = *b"PIEH";
/// That format marks an unknown flow by a component at least this large.
const UNKNOWN_FLOW: f32 = 1e9;

/// Finds the flow through one video, by painting the video with no strokes.
pub struct Follower {
    painter: Painter,
    gpu: GpuContext,
    target: wgpu::Texture,
}

impl Follower {
    /// Starts at the `first` frame.
    pub fn new(first: &RgbaImage) -> Result<Self> {
        let gpu = GpuContext::headless()?;
        let mut look = Look::default();
        look.style.layers.clear();
        let target = gpu.create_picture(first.dimensions().into());
        let painter = Painter::new(&gpu.device, &gpu.queue, target.format(), &look)?;
        let mut follower = Self { painter, gpu, target };
        follower.paint(first)?;
        Ok(follower)
    }

    /// The flow from the last frame to the `next`, at the frames' size, and whether there was a scene cut between them.
    pub fn follow(&mut self, next: &RgbaImage) -> Result<(Flow, bool)> {
        self.paint(next)?;
        self.gpu.check()?;
        let (size, vectors) = self.painter.flow().context("the GPU was lost")?;
        let stats = self.painter.stats().context("the GPU was lost")?;
        let flow = resize_flow(&vectors, size, next.dimensions().into())?;
        Ok((flow, stats.is_cut))
    }

    fn paint(&mut self, frame: &RgbaImage) -> Result<()> {
        let image = Image::new(frame.dimensions().into(), frame).context("a frame has no pixels")?;
        self.painter.show(&image);
        self.painter.paint(&Shot::new(Camera::facing_footage()), &self.target)?;
        Ok(())
    }
}

/// Resamples a flow of `width` by `height` vectors to `new_size`, and scales its vectors to the new pixels.
fn resize_flow(vectors: &[[f32; 2]], [width, height]: [u32; 2], new_size: [u32; 2]) -> Result<Flow> {
    // The `image` crate's sampling clamps floats to between 0 and 1. So each component is encoded as a fraction of the
    // picture's side, mapped from [-1, 1] to [0, 1].
    let encode = |pixels: f32, side: u32| 0.5 + 0.5 * pixels / side as f32;
    let decode = |encoded: f32, side: u32| (2.0 * encoded - 1.0) * side as f32;
    let components = vectors.iter().flat_map(|&[right, down]| [encode(right, width), encode(down, height)]);
    let encoded = Flow::from_raw(width, height, components.collect()).context("the flow is short")?;

    let [new_width, new_height] = new_size;
    Ok(Flow::from_fn(new_width, new_height, |x, y| {
        let u = (x as f32 + 0.5) / new_width as f32;
        let v = (y as f32 + 0.5) / new_height as f32;
        match sample_bilinear(&encoded, u, v) {
            Some(LumaA([right, down])) => LumaA([decode(right, new_width), decode(down, new_height)]),
            None => LumaA([0.0; 2]),
        }
    }))
}

/// Reads one flow in Middlebury's `.flo` format.
pub fn read(from: &mut impl Read) -> Result<Flow> {
    let mut header = [[0; 4]; 3];
    from.read_exact(header.as_flattened_mut())?;
    let [magic, width, height] = header;
    ensure!(magic == FLO_MAGIC, "this is no flow");
    let width = u32::from_le_bytes(width);
    let height = u32::from_le_bytes(height);
    let mut words = vec![[0; 4]; 2 * (width * height) as usize];
    from.read_exact(words.as_flattened_mut())?;
    let components = words.into_iter().map(f32::from_le_bytes).collect();
    Flow::from_raw(width, height, components).context("the flow is short")
}

/// The mean difference of a channel between two frames, out of 255, once the motion in `flow` is compensated. Every
/// pixel that stays in the frame counts, even if it becomes hidden.
pub fn difference(before: &RgbaImage, after: &RgbaImage, flow: &Flow) -> f64 {
    let differences = before.enumerate_pixels().filter_map(|(x, y, pixel)| {
        let [right, down] = flow[(x, y)].0;
        let moved = interpolate_bilinear(after, x as f32 + right, y as f32 + down)?;
        let sum: f32 = (0..3).map(|channel| f32::from(pixel[channel].abs_diff(moved[channel]))).sum();
        Some(sum / 3.0)
    });
    mean(differences).into()
}

/// The mean endpoint error of a flow, in pixels, over the pixels where the `truth` is known.
pub fn error(found: &Flow, truth: &Flow) -> f64 {
    let mut distance_sum = 0.0;
    let mut known_count = 0.0;
    for (found, truth) in found.pixels().zip(truth.pixels()) {
        if truth[0].abs() < UNKNOWN_FLOW {
            distance_sum += f64::from((found[0] - truth[0]).hypot(found[1] - truth[1]));
            known_count += 1.0;
        }
    }
    distance_sum / known_count
}

/// The true flow in a folder of the Middlebury benchmark.
pub fn truth(folder: &Path) -> Result<Flow> {
    let mut file = File::open(folder.join("flow10.flo")).with_context(|| folder.display().to_string())?;
    read(&mut file)
}

/// The painter's [`error`] on the pair of frames in a folder of the Middlebury benchmark.
pub fn middlebury(folder: &Path) -> Result<f64> {
    let mut follower = Follower::new(&read_picture(&folder.join("frame10.png"))?)?;
    let (found, _is_cut) = follower.follow(&read_picture(&folder.join("frame11.png"))?)?;
    Ok(error(&found, &truth(folder)?))
}
