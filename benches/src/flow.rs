//! The optical flow that the painter finds, and how far that is from the truth.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use image::imageops::{interpolate_bilinear, sample_bilinear};
use image::{ImageBuffer, LumaA, Rgba, RgbaImage};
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
        let mut painter = Painter::new(&graphics.device, &graphics.queue, target.format(), &look)?;
        painter.show(&image(first)?);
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

/// Reads one flow in Middlebury's `.flo` format.
pub fn read(from: &mut impl Read) -> Result<Flow> {
    let mut head = [[0; 4]; 3];
    from.read_exact(head.as_flattened_mut())?;
    ensure!(&head[0] == b"PIEH", "this is no flow");
    let [_, width, height] = head.map(u32::from_le_bytes);
    let mut numbers = vec![[0; 4]; 2 * (width * height) as usize];
    from.read_exact(numbers.as_flattened_mut())?;
    Flow::from_raw(width, height, numbers.into_iter().map(f32::from_le_bytes).collect()).context("the flow is short")
}

/// The mean difference of a channel between two frames once the `flow` is taken out, of 255. It is over all that stays
/// in the frame, whether or not it is hidden.
pub fn difference(before: &RgbaImage, after: &RgbaImage, flow: &Flow) -> f64 {
    let at = |(x, y, own): (u32, u32, &Rgba<u8>)| {
        let there = interpolate_bilinear(after, x as f32 + flow[(x, y)][0], y as f32 + flow[(x, y)][1])?;
        Some((0..3).map(|channel| f32::from(own[channel].abs_diff(there[channel]))).sum::<f32>() / 3.0)
    };
    crate::brushwork::mean(before.enumerate_pixels().filter_map(at)).into()
}

/// The mean distance between two flows in pixels, where the `truth` is known.
pub fn error(found: &Flow, truth: &Flow) -> f64 {
    let known = found.pixels().zip(truth.pixels()).filter(|(_, truth)| truth[0].abs() < 1e9);
    known.clone().map(|(a, b)| f64::from((a[0] - b[0]).hypot(a[1] - b[1]))).sum::<f64>() / known.count() as f64
}

/// The true flow in a Middlebury folder.
pub fn truth(folder: &Path) -> Result<Flow> {
    read(&mut File::open(folder.join("flow10.flo")).with_context(|| folder.display().to_string())?)
}

/// Our error on a Middlebury folder.
pub fn middlebury(folder: &Path) -> Result<f64> {
    let frame = |name: &str| impasto_import::read_picture(&folder.join(name));
    let (found, _) = Follower::new(&frame("frame10.png")?)?.follow(&frame("frame11.png")?)?;
    Ok(error(&found, &truth(folder)?))
}
