//! The optical flow that the painter finds, and how far that is from the truth.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use image::imageops::sample_bilinear;
use image::{ImageBuffer, LumaA, RgbaImage};
use impasto_player::Graphics;
use impasto_render::{Camera, Image, Look, Painter, Shot};

/// How many pixels each pixel moves, rightwards and downwards.
pub type Flow = ImageBuffer<LumaA<f32>, Vec<f32>>;

/// Finds the flow through one video, by painting it with no strokes.
pub struct Follower {
    painter: Painter,
    graphics: Graphics,
    target: wgpu::Texture,
}

fn image(picture: &RgbaImage) -> Result<Image> {
    Image::new(picture.dimensions().into(), picture).context("a frame has no pixels")
}

impl Follower {
    /// Starts at the `first` frame.
    pub fn new(first: &RgbaImage) -> Result<Self> {
        let (graphics, mut look) = (Graphics::headless()?, Look::default());
        look.style.layers.clear();
        let target = graphics.create_picture(first.dimensions().into());
        let mut painter = graphics.painter(target.format(), None, Some(&image(first)?), &look)?;
        painter.paint(&Shot::new(Camera::facing_footage()), &target)?;
        Ok(Self { painter, graphics, target })
    }

    /// The flow from the last frame to the `next`, at their size, and whether there was a cut.
    pub fn follow(&mut self, next: &RgbaImage) -> Result<(Flow, bool)> {
        self.painter.show(&image(next)?);
        self.painter.paint(&Shot::new(Camera::facing_footage()), &self.target)?;
        self.graphics.check()?;
        let (([width, height], texels), stats) =
            self.painter.flow().zip(self.painter.stats()).context("the GPU was lost")?;
        // The library's sampling clamps floats to between 0 and 1.
        let shares = texels.iter().flat_map(|[x, y]| [0.5 + 0.5 * x / width as f32, 0.5 + 0.5 * y / height as f32]);
        let found = Flow::from_raw(width, height, shares.collect()).context("the flow is short")?;
        let size = [next.width(), next.height()].map(|side| side as f32);
        let at = |x: u32, y: u32| {
            let share = sample_bilinear(&found, (x as f32 + 0.5) / size[0], (y as f32 + 0.5) / size[1]);
            LumaA([0, 1].map(|axis| share.map_or(0.0, |share| (2.0 * share[axis] - 1.0) * size[axis])))
        };
        Ok((Flow::from_fn(next.width(), next.height(), at), stats.is_cut))
    }
}

/// Reads a Middlebury `.flo` file.
pub fn read(path: &Path) -> Result<Flow> {
    let bytes = std::fs::read(path).with_context(|| path.display().to_string())?;
    let [magic, width, height, numbers @ ..] = bytes.as_chunks().0 else {
        anyhow::bail!("{} is short", path.display())
    };
    ensure!(magic == b"PIEH", "{} is no flow", path.display());
    let numbers = numbers.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
    Flow::from_raw(u32::from_le_bytes(*width), u32::from_le_bytes(*height), numbers).context("the flow is short")
}

/// The mean distance between two flows in pixels, where the `truth` is known.
pub fn error(found: &Flow, truth: &Flow) -> f64 {
    let known = found.pixels().zip(truth.pixels()).filter(|(_, truth)| truth[0].abs() < 1e9);
    known.clone().map(|(a, b)| f64::from((a[0] - b[0]).hypot(a[1] - b[1]))).sum::<f64>() / known.count() as f64
}

/// Our error on a Middlebury folder.
pub fn middlebury(folder: &Path) -> Result<f64> {
    let frame = |name: &str| impasto_import::read_picture(&folder.join(name));
    let (found, _) = Follower::new(&frame("frame10.png")?)?.follow(&frame("frame11.png")?)?;
    Ok(error(&found, &read(&folder.join("flow10.flo"))?))
}
