//! Every pass of a frame, in order.
//!
//! A pass has one name: that of its Rust module, its shader in `shaders/wgsl`, its GPU label and its row in
//! `impasto bench`. The module binds the pass's inputs and outputs by name. `docs/architecture.md` has a table of them,
//! and `docs/extending.md` says how to add one.

use std::ops::ControlFlow;

use wgpu::TextureView;

use crate::canvas::{
    Destination, Tile, depth_composite, draw_strokes, inspect_gbuffer, light_relief, pam_swatches, tam_swatches,
    upscale, wash,
};
use crate::drawable_kind::DrawableKind;
use crate::frame_inputs::{Anchors, FrameInputs};
use crate::gpu::{Encoder, downsample};
use crate::lighting::{backdrop_reference_image, ground_shadow, model_reference_image, shadow_casters, shadow_maps};
use crate::strokes::{
    cull_nodes, edge_tensor, fit_budget, fit_strokes, generate_candidates, select_backdrop_strokes, select_strokes,
    sort_strokes, strokes_from_edges, strokes_from_particles, update_particles,
};
use crate::surface::{lod_cut, pose, region_signatures, skin_motion, splat_gbuffer, surface_edges};
use crate::video::{
    optical_flow, track_footage, video_abstraction, video_direction_field, video_edges, video_prefilter,
    video_reference_image,
};

/// Strokes are selected once, and then up to three times more, more widely spaced, until they fit the budget.
const SELECTION_ROUNDS: usize = 4;

/// Submits the passes of a frame, and paints each of `tiles` into `target` in turn.
///
/// `after_tile` is called once a tile is submitted, and may stop the frame.
pub fn submit_frame(
    frame: &FrameInputs,
    tiles: &[Tile],
    target: &TextureView,
    mut after_tile: impl FnMut(usize) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let encoder = &mut Encoder::new(frame.gpu);

    // 1. Surface: splat each model's visible nodes into its G-buffer.
    for model in &frame.models {
        if let Some(skin) = model.skin {
            pose::record(encoder, model, skin);
        }
        lod_cut::record(encoder, model.drawable.bindings(), model.pages, model.page_count, model.cut);
        splat_gbuffer::record(encoder, model);
    }

    // 2. Shadows, if the light or a model has moved.
    if frame.stale_shadow_maps > 0 {
        for model in &frame.models {
            shadow_casters::record(encoder, model);
        }
        shadow_maps::record(encoder, &frame.models, frame.shadows, frame.stale_shadow_maps);
    }

    // 3. Reference images: the smooth, lit picture of each drawable, which its strokes will copy.
    if let Some(footage) = &frame.footage {
        if let Some(search) = footage.flow_search {
            optical_flow::record_search(encoder, footage, search);
            track_footage::record(encoder, footage, search);
            optical_flow::record_motion_vectors(encoder, footage, search);
        } else if !footage.drawable.has_history {
            optical_flow::record_first_frame(encoder, footage);
            track_footage::record_first_frame(encoder, footage);
        }
        video_prefilter::record(encoder, footage);
        if let Some(scratch) = &footage.filtered.abstraction_scratch {
            video_abstraction::record(encoder, footage, scratch);
        }
        if let Some(shadow) = footage.ground_shadow {
            ground_shadow::record(encoder, footage, frame.shadows, shadow);
        }
        video_reference_image::record(encoder, footage);
    }
    if let Some(backdrop) = &frame.backdrop {
        backdrop_reference_image::record(encoder, backdrop, frame.shadows);
    }
    for model in frame.painted_models() {
        model_reference_image::record(encoder, &model.drawable, frame.shadows);
    }

    // 4. Directions: which way strokes run, at every scale. Strokes read the mip levels that are made here, so a
    // reference image must be complete by now.
    for drawable in frame.drawables() {
        downsample::record_pyramid(encoder, &drawable.reference.color);
        edge_tensor::record(encoder, drawable);
        downsample::record_pyramid(encoder, &drawable.reference.edge_tensor);
        if drawable.kind == DrawableKind::Footage {
            video_direction_field::record(encoder, drawable);
        }
        downsample::record_pyramid(encoder, &drawable.reference.direction_field);
    }

    // 5. Edges and particles, for the layers that use them.
    for model in frame.painted_models() {
        if let Some(edges) = model.drawable.edges {
            region_signatures::record(encoder, model, edges);
            surface_edges::record(encoder, &model.drawable, edges);
        }
        if let (Some(skin), Some(motion)) = (model.skin, model.skin_motion) {
            skin_motion::record(encoder, &model.drawable, skin, motion);
        }
    }
    for drawable in frame.drawables() {
        if let Some(edges) = drawable.edges {
            if drawable.kind == DrawableKind::Footage {
                video_edges::record(encoder, drawable, edges);
            }
            downsample::record(encoder, &edges.lines, &edges.bands);
        }
        if let Some(particles) = drawable.particles {
            update_particles::record(encoder, drawable, particles);
        }
    }

    // Metal allows only so many passes in one submission, and a frame of many models has more.
    encoder.submit();

    // 6. Selection: which strokes the frame has, within its budget.
    for group in frame.budget_groups() {
        fit_budget::record_start(encoder, &group, frame.background());
        for round in 0..SELECTION_ROUNDS {
            if round > 0 {
                fit_budget::record(encoder, &group, frame.selected_counts);
            }
            for drawable in &group {
                match drawable.anchors {
                    Anchors::Nodes(pages, candidates) => {
                        cull_nodes::record(encoder, drawable, pages, candidates);
                        generate_candidates::record(encoder, drawable, pages, candidates);
                        select_strokes::record(encoder, drawable, pages, candidates);
                    }
                    Anchors::Backdrop(anchors) => select_backdrop_strokes::record(encoder, drawable, anchors),
                    Anchors::None => {}
                }
                if let Some(particles) = drawable.particles {
                    strokes_from_particles::record(encoder, drawable, particles);
                }
                if let Some(edges) = drawable.edges {
                    strokes_from_edges::record(encoder, drawable, edges);
                }
            }
        }
    }

    // 7. Fitting: each stroke gets its place in the order, its shape and its colour.
    for drawable in frame.drawables() {
        sort_strokes::record(encoder, drawable);
        fit_strokes::record(encoder, drawable, frame.shadows);
    }
    encoder.submit();

    // 8. Canvas. Only these passes work at the picture's resolution, so only they are repeated for each tile.
    let canvas = frame.canvas;
    for (tile_index, tile) in tiles.iter().enumerate() {
        tile.begin(encoder);
        let finished =
            if tile.is_reduced { canvas.low_resolution(frame.gpu, target.texture().format()) } else { target };

        for (layer_index, layer) in frame.canvas_layers().iter().enumerate() {
            if layer.drawables.is_empty() {
                wash::record_empty_canvas(encoder, canvas);
            }
            for (index, drawable) in layer.drawables.iter().enumerate() {
                let clears_canvas = index == 0;
                if let Some(pam) = pam_swatches::textures_of(drawable) {
                    pam_swatches::record(encoder, drawable, pam, canvas, clears_canvas);
                } else {
                    wash::record(encoder, drawable, canvas, clears_canvas);
                }
                for tam in drawable.style.tams_on(drawable.kind) {
                    tam_swatches::record(encoder, drawable, tam, canvas);
                }
                if drawable.style.has_drawn_marks_on(drawable.kind) {
                    let is_backdrop = drawable.kind == DrawableKind::Backdrop;
                    let mask = is_backdrop.then(|| wash::record_backdrop_mask(encoder, &layer.drawables, canvas));
                    draw_strokes::record(encoder, drawable, mask, canvas);
                }
            }

            let destination = match frame.layer_targets {
                Some(targets) => Destination::Layer(targets, layer_index),
                None => Destination::Target(finished),
            };
            match layer.gbuffer {
                Some(gbuffer) if !frame.is_painting => inspect_gbuffer::record(encoder, layer, gbuffer, destination),
                _ => light_relief::record(encoder, layer, canvas, frame.picture_size, destination),
            }
        }
        if let Some(targets) = frame.layer_targets {
            depth_composite::record(encoder, targets, finished);
        }
        if tile.is_reduced {
            upscale::record(encoder, finished, target);
        }
        encoder.submit();
        after_tile(tile_index)?;
    }
    frame.gpu.end_frame();
    ControlFlow::Continue(())
}
