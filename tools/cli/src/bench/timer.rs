//! Paints and times the frames of each load.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use image::RgbaImage;
use image::imageops::{FilterType, crop_imm, resize};
use impasto_bake::Progress;
use impasto_pipeline::Observer;
use impasto_pipeline::internal::{BakingSource, ProgressScope};
use impasto_render::{Image, Painter};
use impasto_scene::{AssetCache, GpuContext, LoadedScene, SceneRenderer};

use super::loads::{LOADS, Load, LoadFiles};
use super::table::{Column, TimedFrame};

/// These frames load pages and compile shaders, and are not counted.
const WARM_UP_FRAMES: u32 = 2;
/// The camera rocks by this much, so that the light turns in every frame but no new page is needed.
const ROCKING_DEGREES: f64 = 2.0;
/// The video is a window that pans over a square picture with this side, which leaves room for the longest run.
const VIDEO_PICTURE_SIDE_PX: u32 = 600;
/// How far the window moves across and down in each frame.
const PAN_PX: [u32; 2] = [3, 1];
const FRAME_STEP: Duration = Duration::from_millis(33);
/// The spacing is corrected until the number of strokes is within this share of the paper's.
const STROKE_COUNT_TOLERANCE: f64 = 0.03;
const CORRECTIONS_MAX: usize = 6;

pub struct LoadTimer {
    gpu: GpuContext,
    source: BakingSource,
    cache: AssetCache,
    files: LoadFiles,
    video_picture: RgbaImage,
}

/// A load that is ready to be painted.
struct PreparedLoad {
    size: [u32; 2],
    scene: LoadedScene,
    painter: Painter,
    target: wgpu::Texture,
}

impl LoadTimer {
    /// Opens the model, and so bakes it if need be. The video's frames are cut from `painting`.
    pub fn new(gpu: GpuContext, source: BakingSource, files: LoadFiles, painting: &RgbaImage) -> Result<Self> {
        let video_picture = resize(painting, VIDEO_PICTURE_SIDE_PX, VIDEO_PICTURE_SIDE_PX, FilterType::Triangle);
        let mut timer = Self { gpu, source, cache: AssetCache::default(), files, video_picture };
        // A bake reports its own progress, so it must not happen during the timing's.
        timer.prepare(&LOADS[0], 1.0)?;
        Ok(timer)
    }

    /// Times `frame_count` frames of each of `loads`.
    pub fn measure_all(
        &mut self,
        loads: &[&Load],
        frame_count: u32,
        observer: &Arc<dyn Observer>,
    ) -> Result<Vec<Column>> {
        let progress = ProgressScope::new(observer);
        let mut columns = Vec::new();
        for load in loads {
            progress.begin(load.name, (WARM_UP_FRAMES + frame_count).into());
            let mut prepared = self.prepare_with_stroke_count(load)?;
            let mut frames = Vec::new();
            for number in 0..WARM_UP_FRAMES + frame_count {
                frames.push(self.time_frame(&mut prepared, number)?);
                progress.advance(1);
            }
            columns.push(Column::new(load, &frames[WARM_UP_FRAMES as usize..]));
        }
        Ok(columns)
    }

    /// Prepares `load` with about as many strokes as its paper drew, if the paper says.
    fn prepare_with_stroke_count(&mut self, load: &Load) -> Result<PreparedLoad> {
        let mut spacing_divisor = 1.0;
        let mut prepared = self.prepare(load, spacing_divisor)?;
        let Some(strokes_wanted) = load.strokes else { return Ok(prepared) };
        for _ in 0..CORRECTIONS_MAX {
            let strokes = self.time_frame(&mut prepared, 0)?.strokes.max(1);
            let wanted_over_drawn = f64::from(strokes_wanted) / f64::from(strokes);
            if (wanted_over_drawn - 1.0).abs() < STROKE_COUNT_TOLERANCE {
                break;
            }
            // The number of strokes goes with the inverse square of their spacing.
            spacing_divisor *= wanted_over_drawn.sqrt();
            prepared = self.prepare(load, spacing_divisor)?;
        }
        Ok(prepared)
    }

    fn prepare(&mut self, load: &Load, spacing_divisor: f64) -> Result<PreparedLoad> {
        let scene = LoadedScene::load(load.scene(&self.files, spacing_divisor)?, &mut self.cache, &self.source)?;
        let target = self.gpu.create_picture(load.size);
        let painter = SceneRenderer::new(&self.gpu, target.format(), &scene, None)?.painter;
        Ok(PreparedLoad { size: load.size, scene, painter, target })
    }

    fn time_frame(&self, prepared: &mut PreparedLoad, number: u32) -> Result<TimedFrame> {
        let PreparedLoad { size, scene, painter, target } = prepared;
        let [width, height] = *size;
        let mut camera = scene.camera(f64::from(width) / f64::from(height), 0.0);
        if scene.has_models() {
            camera.yaw += ROCKING_DEGREES * f64::from(number % 2);
        } else {
            let [left, top] = PAN_PX.map(|step| step * number);
            let window = crop_imm(&self.video_picture, left, top, width, height).to_image();
            painter.show(&Image::new(*size, &window).expect("the window stays within the picture"));
        }

        let shot = scene.shot(camera, FRAME_STEP * number);
        let timing = painter.time(&shot, target).map_err(|error| scene.page_error(error))?;
        self.gpu.check()?;
        let timing = timing.ok_or_else(|| self.gpu.failure())?;
        let stats = painter.stats().ok_or_else(|| self.gpu.failure())?;
        Ok(TimedFrame { timing, strokes: stats.strokes_by_layer.iter().sum() })
    }
}
