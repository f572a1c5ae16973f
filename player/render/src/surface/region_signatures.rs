//! Draws the splats again for each layer of borders, with a value that tells that layer's regions apart.

use super::splat_gbuffer::{all_splats, summing};
use crate::frame_inputs::ModelInputs;
use crate::gpu::{Attachments, Encoder, Pass, draw_slices};
use crate::resources::Edges;

pub fn record(encoder: &mut Encoder, model: &ModelInputs, edges: &Edges) {
    let drawable = &model.drawable;
    for border in drawable.style.border_layers() {
        let pass = Pass::new("region_signatures", drawable.bindings())
            .switch("LAYER", border.layer)
            .input("splats", &model.cut.splats);
        let targets = [&edges.signature_sums.layers[border.channel as usize]];
        let attachments = Attachments::cleared(&targets).with_kept_depth(&drawable.gbuffer.depth);
        let state = summing("signature_vertex", "region_signatures");
        draw_slices::record(encoder, &pass, state, attachments, all_splats(model));
    }
}
