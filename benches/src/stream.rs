//! Paints as the window does, with pages arriving between frames.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use image::RgbaImage;
use impasto_formats::asset::Manifest;
use impasto_render::{Camera, Look, Painter, Progress, Shot, read_pixels};
use impasto_scene::{GpuContext, open_asset};

/// A painter of one asset, with a texture to paint into.
pub struct Stream {
    /// The painter, which counts the bytes that it has read.
    pub painter: Painter,
    /// The asset's manifest.
    pub manifest: Manifest,
    gpu: GpuContext,
    target: wgpu::Texture,
}

impl Stream {
    /// Opens `asset`, and reads none of its pages yet.
    pub fn open(asset: &Path, size: [u32; 2]) -> Result<Self> {
        let gpu = GpuContext::headless()?;
        let target = gpu.create_picture(size);
        let asset = open_asset(asset)?;
        let manifest = asset.manifest().clone();
        let look = Look::default();
        let mut painter = Painter::new(&gpu.device, &gpu.queue, target.format(), &look)?;
        painter.add(asset, &look)?;
        Ok(Self { painter, manifest, gpu, target })
    }

    /// The view that the window starts with.
    pub fn overview(&self) -> Camera {
        let aspect = f64::from(self.target.width()) / f64::from(self.target.height());
        Camera::framing(&self.painter.stage(), aspect, None, None, 0.0)
    }

    /// Paints the frame that comes `elapsed` after the last. Also returns whether the frame is final.
    pub fn frame(&mut self, camera: Camera, elapsed: Option<Duration>) -> Result<(RgbaImage, bool)> {
        let mut shot = Shot::new(camera);
        shot.elapsed = elapsed;
        let progress = self.painter.paint(&shot, &self.target)?;
        let pixels = read_pixels(&self.gpu.device, &self.gpu.queue, &self.target).context("the GPU was lost")?;
        self.gpu.check()?;
        let picture =
            RgbaImage::from_raw(self.target.width(), self.target.height(), pixels).context("the picture is short")?;
        Ok((picture, progress == Progress::Final))
    }
}

/// The camera at `time`, from 0 to 1, of a flight with a wide lens. The camera dives from `overview` until the
/// hierarchy's leaves are drawn, and then crosses the model at that height, looking ahead and down.
pub fn flight(manifest: &Manifest, overview: Camera, time: f64) -> Camera {
    /// The time at which the dive ends and the crossing starts.
    const DIVE_END: f64 = 0.25;
    /// The distance from which leaves are drawn, in spacings of the finest level.
    const LEAF_DISTANCE: f64 = 900.0;
    /// Where the camera's target starts the crossing, in fractions of the model's bounding box.
    const CROSSING_START: [f64; 3] = [0.9, 0.7, 0.85];
    /// How far the target moves, in the same units: level, and along a diagonal.
    const CROSSING_TRAVEL: [f64; 3] = [-0.8, 0.0, -0.7];
    /// From this direction the camera looks along that diagonal.
    const CROSSING_YAW: f64 = 48.0;
    const CROSSING_PITCH: f64 = 18.0;
    const CROSSING_ZOOM: f64 = 0.5;

    let dive_progress = (time / DIVE_END).min(1.0);
    let crossing_progress = ((time - DIVE_END) / (1.0 - DIVE_END)).max(0.0);
    let through_dive = |from: f64, to: f64| from + (to - from) * dive_progress;

    let mut camera = overview;
    for axis in 0..3 {
        let (min, max) = outline_range(manifest, axis);
        let fraction = CROSSING_START[axis] + CROSSING_TRAVEL[axis] * crossing_progress;
        let on_crossing = f64::from(min) + f64::from(max - min) * fraction;
        camera.target[axis] = through_dive(overview.target[axis], on_crossing);
    }
    let distance_factor = (LEAF_DISTANCE * f64::from(manifest.spacing) / overview.distance).min(1.0);
    camera.distance *= distance_factor.powf(dive_progress);
    camera.yaw = through_dive(overview.yaw, CROSSING_YAW);
    camera.pitch = through_dive(overview.pitch, CROSSING_PITCH);
    camera.zoom = through_dive(1.0, CROSSING_ZOOM);
    camera
}

/// The least and the greatest coordinate along `axis` of the points that a camera frames.
pub fn outline_range(manifest: &Manifest, axis: usize) -> (f32, f32) {
    let coordinates = || manifest.staging.outline.iter().map(|point| point[axis]);
    let min = coordinates().reduce(f32::min).unwrap_or_default();
    let max = coordinates().reduce(f32::max).unwrap_or_default();
    (min, max)
}
