//! The work of a frame on the CPU: choosing pages, writing uniforms, and making any buffer or texture that is missing.
//! `frame.rs` then runs the passes.

use std::ops::ControlFlow;

use impasto_formats::asset::AssetError;

use super::state::Painter;
use crate::canvas::Tile;
use crate::frame::submit_frame;
use crate::frame_inputs::FrameInputs;
use crate::frustum::Frustum;
use crate::resources::{Canvas, LayerTargets, ShadowMaps};
use crate::shot::{Shot, View};
use crate::stage::Stage;
use crate::state::{FrameSetup, ModelState, frame_uniforms};
use crate::streaming::{FIRST_FRAME_BYTES, share_slots};

/// The side of the shadow maps in texels, on a stage of one model.
const SHADOW_MAP_SIDE: f64 = 384.0;

/// How near a frame is to the finished painting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// Nothing was painted, since the first pages are still on their way. This happens only in a browser.
    Waiting,
    /// Pages are still to arrive or to fade in, or particles to come to rest.
    Changing,
    /// The same shot would be painted the same again.
    Final,
}

impl Painter {
    /// Submits the frame of `shot` into `target`, which it fills. Pages load on another thread.
    ///
    /// If a page cannot be read, nothing is painted. Later frames with an `elapsed` time go on without that page.
    #[doc(alias = "render")]
    pub fn paint(&mut self, shot: &Shot, target: &wgpu::Texture) -> Result<Progress, AssetError> {
        let size = [target.width(), target.height()];
        let Some(frame) = self.prepare_frame(shot, size, size)? else { return Ok(Progress::Waiting) };
        let tiles = [Tile::whole(size, shot.resolution)];
        _ = submit_frame(&frame, &tiles, &target.create_view(&Default::default()), |_| ControlFlow::Continue(()));

        let has_settled = self.background.has_settled() && self.models.iter().all(ModelState::has_settled);
        Ok(if has_settled { Progress::Final } else { Progress::Changing })
    }

    /// Gathers what the passes need for a picture of `picture_size`, in tiles of `tile_size`. Returns `None` if a
    /// model has no pages yet.
    pub(super) fn prepare_frame(
        &mut self,
        shot: &Shot,
        picture_size: [u32; 2],
        tile_size: [u32; 2],
    ) -> Result<Option<FrameInputs<'_>>, AssetError> {
        let stage = self.settle_stage();
        let frustum = Frustum::new(&shot.camera, picture_size);
        let has_models = !self.models.is_empty();
        let setup = FrameSetup { shot, frustum: &frustum, stage: &stage, picture_size, has_models };
        if !self.select_pages(setup)? {
            return Ok(None);
        }
        if self.picture_size.replace(picture_size) != Some(picture_size) {
            // A still must not depend on the camera that happened to draw the shadows for an earlier picture.
            self.invalidate_shadows();
        }
        self.has_strokes = shot.view == View::Painting || !has_models;
        let light_direction = self.write_uniforms(setup);
        Ok(Some(self.lend_resources(setup, tile_size, light_direction)))
    }

    /// The stage of this frame. On a new stage, the backdrop is made to suit the largest model.
    fn settle_stage(&mut self) -> Stage {
        let stage = self.stage();
        if self.settled_stage.is_none() {
            if let Some(largest) = self.models.iter().max_by(|a, b| a.radius().total_cmp(&b.radius())) {
                let mut manifest = largest.model.manifest().clone();
                manifest.staging.stands = stage.stands;
                self.background.suit(&self.gpu, manifest);
            }
            self.invalidate_shadows();
            self.settled_stage = Some(stage.clone());
        }
        stage
    }

    /// Returns whether every model has enough pages to be painted.
    fn select_pages(&mut self, setup: FrameSetup) -> Result<bool, AssetError> {
        let page_counts: Vec<u64> = self.models.iter().map(|state| state.model.manifest().pages).collect();
        let first_frame_bytes = FIRST_FRAME_BYTES / self.models.len().max(1) as u64;
        let mut are_all_ready = true;
        for (state, slots) in self.models.iter_mut().zip(share_slots(&page_counts)) {
            are_all_ready &= state.select_pages(&self.gpu, setup, slots, first_frame_bytes)?;
        }
        Ok(are_all_ready)
    }

    /// Writes bind groups 0 and 1, and returns the direction of the light.
    fn write_uniforms(&mut self, setup: FrameSetup) -> [f32; 3] {
        let gpu = &self.gpu;
        let background_style = &self.background.style.look.style;
        let mut lighting =
            frame_uniforms::lighting(setup.stage, &self.lamps, background_style, setup.shot, setup.frustum);
        let footage = self.background.begin_frame(gpu, setup, &mut lighting);
        for state in &mut self.models {
            state.begin_frame(gpu, setup, footage);
        }
        gpu.bindings.camera.write(&gpu.queue, &frame_uniforms::camera(setup.shot, setup.frustum));
        gpu.bindings.shot.write(&gpu.queue, &frame_uniforms::shot(setup.shot));
        gpu.bindings.lighting.write(&gpu.queue, &lighting);
        lighting.direction
    }

    fn lend_resources(&mut self, setup: FrameSetup, tile_size: [u32; 2], light_direction: [f32; 3]) -> FrameInputs<'_> {
        let gpu = &self.gpu;
        let is_painting = self.has_strokes;

        let shadow_side = (SHADOW_MAP_SIDE * setup.stage.shadow_detail) as u32;
        let shadows = self.shadows.get_or_create(gpu, shadow_side, |&side| ShadowMaps::new(gpu, side));
        let stale_shadow_maps = if is_painting {
            let are_casters_changing = self.models.iter().any(|state| state.drawn.are_casters_changing);
            shadows.take_stale(light_direction, are_casters_changing)
        } else {
            // The casters may change while other views are shown.
            shadows.invalidate();
            0
        };

        // One model in the background's look is painted straight onto the background's canvas.
        let has_other_look = self.models.iter().any(|state| state.style.look != self.background.style.look);
        let needs_layers = self.models.len() > 1 || has_other_look;
        let key = needs_layers.then_some((tile_size, self.models.len() as u32 + 1));
        let layer_targets =
            self.layer_targets.get_or_create_if(gpu, key, |&(size, count)| LayerTargets::new(gpu, size, count));

        let budget = self.background.style.budget();
        let background = self.background.prepare(gpu, setup);
        FrameInputs {
            gpu,
            picture_size: setup.picture_size,
            is_painting,
            models: self.models.iter_mut().map(|state| state.prepare(gpu, setup, budget)).collect(),
            backdrop: background.backdrop,
            footage: background.footage,
            background_style: background.style,
            shadows,
            stale_shadow_maps,
            selected_counts: &self.selected_counts,
            canvas: self.canvas.get_or_create(gpu, tile_size, |&size| Canvas::new(gpu, size)),
            layer_targets,
        }
    }
}
