//! Carries the previous frame's particles along with the picture, removes those that crowd, and fills the gaps.

use std::mem::offset_of;

use crate::frame_inputs::Drawable;
use crate::gpu::data::ParticleCounts;
use crate::gpu::{Encoder, Pass, workgroups_for};
use crate::resources::{Particles, UNCOUNTED_THREADS};

const COUNT: usize = offset_of!(ParticleCounts, count);
const PREVIOUS_COUNT: usize = offset_of!(ParticleCounts, previous_count);

pub fn record(encoder: &mut Encoder, drawable: &Drawable, particles: &Particles) {
    let gpu = encoder.gpu;
    // A buffer cannot be copied into itself, so the count goes by way of the cells, which are cleared next.
    encoder.copy_word(&particles.counts, COUNT, &particles.density_cells, 0);
    encoder.copy_word(&particles.density_cells, 0, &particles.counts, PREVIOUS_COUNT);
    encoder.clear_word(&particles.counts, COUNT);
    encoder.clear(&particles.density_cells);

    let pass = Pass::new("update_particles", drawable.bindings())
        .input("reference_image", &drawable.reference.color.all)
        .input("edge_tensor", &drawable.reference.edge_tensor.all)
        .input("edge_bands", drawable.edge_bands_or_blank(gpu))
        .input("gbuffer_depth", &drawable.gbuffer.depth)
        .output("particles", &particles.particles)
        .output("particle_counts", &particles.counts)
        .output("density_cells", &particles.density_cells);
    if drawable.has_history {
        let carrying = pass
            .clone()
            .input("motion_vectors", drawable.motion_vectors)
            .output("advected_particles", particles.advected(gpu));
        carrying.dispatch(encoder, "advect", workgroups_for(UNCOUNTED_THREADS, 1));
        carrying.dispatch(encoder, "remove_crowded", workgroups_for(UNCOUNTED_THREADS, 1));
    }
    pass.dispatch(encoder, "spawn", workgroups_for(particles.cell_count, 1));
}
