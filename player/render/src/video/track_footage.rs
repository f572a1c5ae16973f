//! Finds how the footage has moved as a whole, and whether this frame follows a scene cut.

use crate::frame_inputs::FootageInputs;
use crate::gpu::{Encoder, Pass};
use crate::resources::FlowSearch;

pub fn record(encoder: &mut Encoder, footage: &FootageInputs, search: &FlowSearch) {
    let bindings = footage.drawable.bindings();
    let checked = search.checked_level();
    Pass::new("track_footage", bindings)
        .input("flow_field", search.raw_flow())
        .input("current_grey", &footage.flow.greys[checked])
        .input("previous_grey", &search.levels[checked].previous_grey)
        .output("tracking", &footage.flow.tracking)
        .dispatch(encoder, "track_footage", [1; 3]);
    bindings.tracking.copy_from(encoder.commands(), &footage.flow.tracking);
}

/// Forgets all motion, for a frame that follows no other.
pub fn record_first_frame(encoder: &mut Encoder, footage: &FootageInputs) {
    encoder.clear(&footage.flow.tracking);
    footage.drawable.bindings().tracking.copy_from(encoder.commands(), &footage.flow.tracking);
}
