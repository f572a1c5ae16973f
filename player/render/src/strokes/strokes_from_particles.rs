//! Selects a stroke for each particle that passes its layer's filters.

use super::selection::selecting_pass;
use crate::frame_inputs::Drawable;
use crate::gpu::Encoder;
use crate::resources::{Particles, StrokeBuffers};

pub fn record(encoder: &mut Encoder, drawable: &Drawable, particles: &Particles) {
    let dispatches = &drawable.strokes.source_dispatches;
    selecting_pass("strokes_from_particles", drawable)
        .input("particle_counts", &particles.counts)
        .input("reference_image", &drawable.reference.color.all)
        .input("edge_tensor", &drawable.reference.edge_tensor.all)
        .input("direction_field", &drawable.reference.direction_field.all)
        .input("edge_bands", drawable.edge_bands_or_blank(encoder.gpu))
        .input("normal_sums", &drawable.gbuffer.normal_sums)
        .output("particles", &particles.particles)
        .dispatch_indirect(encoder, "strokes_from_particles", dispatches, StrokeBuffers::UNCOUNTED_DISPATCH);
}
