//! Paints as the window does, with pages arriving between frames.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use image::RgbaImage;
use impasto_formats::asset::Manifest;
use impasto_player::{Graphics, open_asset};
use impasto_render::{Camera, Look, Painter, Progress, Shot, read_pixels};

/// A painter with a picture to paint into.
pub struct Stream {
    /// It says how many bytes it has read.
    pub painter: Painter,
    /// The asset's head.
    pub manifest: Manifest,
    graphics: Graphics,
    target: wgpu::Texture,
}

impl Stream {
    /// Opens `asset`, and reads none of its pages yet.
    pub fn open(asset: &Path, size: [u32; 2]) -> Result<Self> {
        let graphics = Graphics::headless()?;
        let target = graphics.create_picture(size);
        let (asset, look) = (open_asset(asset)?, Look::default());
        let (manifest, mut painter) =
            (asset.manifest().clone(), Painter::new(&graphics.device, &graphics.queue, target.format(), &look)?);
        painter.add(asset, &look)?;
        Ok(Self { painter, manifest, graphics, target })
    }

    /// The view that the window starts with.
    pub fn overview(&self) -> Camera {
        let aspect = f64::from(self.target.width()) / f64::from(self.target.height());
        Camera::framing(&self.painter.stage(), aspect, None, None, 0.0)
    }

    /// The frame that comes `elapsed` after the last, and whether it is final.
    pub fn frame(&mut self, camera: Camera, elapsed: Option<Duration>) -> Result<(RgbaImage, bool)> {
        let mut shot = Shot::new(camera);
        shot.elapsed = elapsed;
        let is_final = self.painter.paint(&shot, &self.target)? == Progress::Final;
        let pixels =
            read_pixels(&self.graphics.device, &self.graphics.queue, &self.target).context("the GPU was lost")?;
        self.graphics.check()?;
        Ok((
            RgbaImage::from_raw(self.target.width(), self.target.height(), pixels).context("the picture is short")?,
            is_final,
        ))
    }
}

/// The camera at `time`, from 0 to 1, of a flight with a wide lens. It dives from `overview` until the
/// leaves are drawn, and then crosses the model at that height, looking ahead and down.
pub fn flight(manifest: &Manifest, overview: Camera, time: f64) -> Camera {
    const DIVE: f64 = 0.25;
    const LEAVES_AWAY: f64 = 900.0;
    let outline = manifest.staging.outline.iter();
    let [low, high] =
        [f32::min, f32::max].map(|end| [0, 1, 2].map(|axis| outline.clone().map(|point| point[axis]).reduce(end)));
    let within = |axis: usize, share: f64| {
        low[axis].zip(high[axis]).map_or(0.0, |(low, high)| f64::from(low) + f64::from(high - low) * share)
    };
    let (dive, cross) = ((time / DIVE).min(1.0), ((time - DIVE) / (1.0 - DIVE)).max(0.0));
    let mix = |from: f64, to: f64| from + (to - from) * dive;
    let mut camera = overview;
    let goal = [within(0, 0.9 - 0.8 * cross), within(1, 0.7), within(2, 0.85 - 0.7 * cross)];
    camera.target = [0, 1, 2].map(|axis| mix(overview.target[axis], goal[axis]));
    camera.distance *= (LEAVES_AWAY * f64::from(manifest.spacing) / overview.distance).min(1.0).powf(dive);
    (camera.yaw, camera.pitch, camera.zoom) = (mix(overview.yaw, 48.0), mix(overview.pitch, 18.0), mix(1.0, 0.5));
    camera
}
