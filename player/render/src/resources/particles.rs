//! The particles of one drawable: strokes that live in the picture, and are carried from frame to frame.

use std::sync::OnceLock;

use impasto_formats::style::Layer;
use impasto_shaders::constants::CELL_SPACINGS;
use wgpu::Buffer;

use crate::frustum::GUARD_BAND;
use crate::gpu::{Gpu, data};

/// Past this many cells, the finest layers are made coarser. A frame's budget of strokes is far less.
const CELLS_MAX: u32 = 800_000;
/// The least side of a cell in picture heights, and the factor by which that grows until the cells are few enough.
const CELL_SIZE_MIN: f32 = 1e-3;
const CELL_SIZE_GROWTH: f32 = 1.05;
/// A cell has one living particle. The rest of its share is for those that are fading out, or that form a trail.
const PARTICLES_PER_CELL: f32 = 1.5;
const PARTICLES_PER_CELL_WITH_TRAIL: f32 = 5.0;
/// What fits in WebGPU's default limit for one binding.
const PARTICLES_MAX: usize = (128 << 20) / size_of::<data::Particle>();

/// Each layer's grid of cells, which keeps its particles evenly spread.
#[derive(Clone, Copy, PartialEq)]
pub struct ParticleLayout {
    /// With no particles counted yet.
    counts: data::ParticleCounts,
    capacity: usize,
}

impl ParticleLayout {
    /// `spacing_factor` gives a factor on the spacing of each layer that has particles. Returns `None` if no visible
    /// layer has.
    pub fn new(
        layers: &[Layer],
        picture_size: [u32; 2],
        spacing_factor: impl Fn(&Layer) -> Option<f32>,
    ) -> Option<Self> {
        let spacing_of = |layer: &Layer| {
            let factor = spacing_factor(layer).filter(|_| layer.opacity > 0.0)?;
            // A style gives spacings in percent. Fewer strokes are the same as more widely spaced ones.
            Some(factor * layer.spacing / 100.0 / layer.probability.sqrt())
        };
        let spacings: Vec<_> = layers.iter().map(spacing_of).collect();
        let counts = fit_grids(&spacings, picture_size);
        let mut capacity = 0.0;
        for (grid, layer) in counts.grids.iter().zip(layers) {
            let per_cell = if layer.trail > 0.0 { PARTICLES_PER_CELL_WITH_TRAIL } else { PARTICLES_PER_CELL };
            capacity += (grid.size[0] * grid.size[1]) as f32 * per_cell;
        }
        (counts.cell_count > 0).then_some(Self { counts, capacity: (capacity as usize).min(PARTICLES_MAX) })
    }
}

/// A grid for each layer that has a spacing, with at most [`CELLS_MAX`] cells in all.
fn fit_grids(spacings: &[Option<f32>], [width, height]: [u32; 2]) -> data::ParticleCounts {
    let covered = [width as f32 / height as f32, 1.0].map(|side| side + 2.0 * GUARD_BAND as f32);
    let mut cell_size_min = CELL_SIZE_MIN;
    loop {
        let mut counts = data::ParticleCounts::default();
        for (grid, spacing) in counts.grids.iter_mut().zip(spacings) {
            let cell_size = (spacing.unwrap_or(1.0) * CELL_SPACINGS).max(cell_size_min);
            // One cell more covers the remainder, and another lets the grid slide with the footage.
            let size = if spacing.is_some() { covered.map(|side| (side / cell_size) as u32 + 2) } else { [0; 2] };
            *grid = data::ParticleGrid { size, first_cell: counts.cell_count, cell_size };
            counts.cell_count = counts.cell_count.saturating_add(size[0].saturating_mul(size[1]));
        }
        if counts.cell_count <= CELLS_MAX {
            return counts;
        }
        cell_size_min *= CELL_SIZE_GROWTH;
    }
}

pub struct Particles {
    pub particles: Buffer,
    /// One `ParticleCounts`.
    pub counts: Buffer,
    pub density_cells: Buffer,
    pub cell_count: usize,
    capacity: usize,
    advected: OnceLock<Buffer>,
}

impl Particles {
    pub fn new(gpu: &Gpu, layout: &ParticleLayout) -> Self {
        let counts = gpu.storage::<data::ParticleCounts>("particle_counts", 1);
        gpu.write(&counts, &[layout.counts]);
        let cell_count = layout.counts.cell_count as usize;
        Self {
            particles: gpu.storage::<data::Particle>("particles", layout.capacity),
            counts,
            density_cells: gpu.storage::<[u32; 2]>("density_cells", cell_count),
            cell_count,
            capacity: layout.capacity,
            advected: OnceLock::new(),
        }
    }

    /// The particles after they have moved. It is made on first use, since a still never needs it.
    pub fn advected(&self, gpu: &Gpu) -> &Buffer {
        self.advected.get_or_init(|| gpu.storage::<data::Particle>("advected_particles", self.capacity))
    }
}

#[test]
fn only_the_finest_layers_give_way_to_a_panorama() {
    let counts = fit_grids(&[None, Some(0.02), Some(0.002)], [8000, 800]);
    let [without_particles, broad, fine, ..] = counts.grids;
    assert_eq!(without_particles.size, [0; 2]);
    assert_eq!(broad.first_cell, 0);
    assert_eq!(broad.cell_size, 0.02 * CELL_SPACINGS);
    assert_eq!(fine.first_cell, broad.size[0] * broad.size[1]);
    assert!(fine.cell_size > 0.003);
    assert!((CELLS_MAX * 9 / 10..=CELLS_MAX).contains(&counts.cell_count));
}
