//! The particles over one picture: their buffers, and their births, moves and deaths. See `swarm.wgsl`.

use std::mem::offset_of;

use impasto_formats::style::Layer;
use wgpu::{Buffer, TextureView};

use super::picture::PicturePass;
use crate::frame::GUARD_BAND;
use crate::gpu::{Constants, Encoder, Gpu, Kernel, Slot::*};
use crate::gpu_data::{self, CELL_SPACINGS, Grid, Particle};

/// The threads that share a pass over all particles, since only the GPU knows how many those are.
pub const THREADS: usize = 8192;
/// Past this, the finest layers are made coarser. A frame's budget of strokes is far less.
const CELLS_MAX: u32 = 800_000;
/// Room for particles in a cell: the living, and with them the dying or a trail.
const ROOM: [f32; 2] = [1.5, 5.0];
/// What one binding can hold everywhere.
const PARTICLES_MAX: usize = (128 << 20) / size_of::<Particle>();

/// What particles are moved by, and hidden by.
pub struct Currents<'a> {
    pub motion: &'a TextureView,
    pub depths: &'a TextureView,
    pub bands: &'a TextureView,
}

pub struct Swarm {
    pub particles: Buffer,
    pub census: Buffer,
    cells: Buffer,
    cell_count: usize,
    sow: Kernel,
    /// A still never needs these.
    carry: Option<[Kernel; 2]>,
}

/// The layers with no `spacing` have no cells.
fn grids(spacings: &[Option<f32>], [width, height]: [u32; 2]) -> gpu_data::Census {
    let reach = [width as f32 / height as f32, 1.0].map(|side| side + 2.0 * GUARD_BAND as f32);
    let mut side_min = 1e-3;
    loop {
        let mut census = gpu_data::Census::default();
        for (grid, spacing) in census.grids.iter_mut().zip(spacings) {
            let side = (spacing.unwrap_or(1.0) * CELL_SPACINGS).max(side_min);
            let size = reach.map(|reach| if spacing.is_some() { (reach / side) as u32 + 2 } else { 0 });
            *grid = Grid { size, first: census.cells, side };
            census.cells = census.cells.saturating_add(size[0].saturating_mul(size[1]));
        }
        if census.cells <= CELLS_MAX {
            return census;
        }
        side_min *= 1.05;
    }
}

impl Swarm {
    /// For those `layers` to which `broadening` gives a factor on their spacing, in a picture of `size`.
    /// `None` if there are none.
    pub fn new(
        gpu: &Gpu,
        layers: &[Layer],
        broadening: impl Fn(&Layer) -> Option<f32>,
        (picture, currents): (&PicturePass, &Currents),
        constants: Constants,
        size: [u32; 2],
    ) -> Option<Self> {
        let spacing = |layer: &Layer| {
            Some(broadening(layer).filter(|_| layer.opacity > 0.0)? * layer.spacing / 100.0 / layer.probability.sqrt())
        };
        let counted = Some(grids(&layers.iter().map(spacing).collect::<Vec<_>>(), size)).filter(|all| all.cells > 0)?;
        let room_of = |(grid, layer): (&Grid, &Layer)| {
            (grid.size[0] * grid.size[1]) as f32 * ROOM[usize::from(layer.trail > 0.0)]
        };
        let room = (counted.grids.iter().zip(layers).map(room_of).sum::<f32>() as usize).min(PARTICLES_MAX);
        let (particles, census) =
            (gpu.storage::<Particle>("particles", room), gpu.storage::<gpu_data::Census>("census", 1));
        gpu.queue.write_buffer(&census, 0, bytemuck::bytes_of(&counted));
        let cells = gpu.storage::<[u32; 2]>("density", counted.cells as usize);
        let own = [Frame, Look, Particles(&particles), Census(&census), Cells(&cells)];
        let sow = gpu.kernel(["swarm", "sow"], constants, &[&own[..], &seen(picture, currents)].concat());
        Some(Self { particles, census, cell_count: counted.cells as usize, cells, sow, carry: None })
    }

    /// Must come before the first frame that follows another.
    pub fn prepare_to_carry(&mut self, gpu: &Gpu, picture: &PicturePass, currents: &Currents, constants: Constants) {
        self.carry.get_or_insert_with(|| {
            let moved = gpu.storage::<Particle>("moved", self.particles.size() as usize / size_of::<Particle>());
            let own =
                [Look, Frame, Particles(&self.particles), Census(&self.census), Cells(&self.cells), Moved(&moved)];
            let slots = [&own[..], &seen(picture, currents), &[Motion(currents.motion), DepthSampler]].concat();
            [gpu.kernel(["swarm", "advect"], constants, &slots), gpu.kernel(["swarm", "thin"], constants, &own[1..])]
        });
    }

    pub fn record(&self, encoder: &mut Encoder) {
        // A buffer cannot be copied into itself.
        encoder.copy_buffer_to_buffer(&self.census, 0, &self.cells, 0, 4);
        encoder.copy_buffer_to_buffer(&self.cells, 0, &self.census, offset_of!(gpu_data::Census, earlier) as u64, 4);
        encoder.clear_buffer(&self.census, 0, Some(4));
        encoder.clear_buffer(&self.cells, 0, None);
        let mut pass = encoder.compute_pass("swarm");
        self.carry.iter().flatten().for_each(|kernel| kernel.run(&mut pass, THREADS, 1));
        self.sow.run(&mut pass, self.cell_count, 1);
    }
}

fn seen<'a>(picture: &'a PicturePass, currents: &Currents<'a>) -> [crate::gpu::Slot<'a>; 5] {
    [
        SmoothSampler,
        Picture(&picture.color.all),
        Edges(&picture.flow[0].all),
        Bands(currents.bands),
        Depths(currents.depths),
    ]
}

#[test]
fn only_the_finest_layers_give_way_to_a_panorama() {
    let census = grids(&[None, Some(0.02), Some(0.002)], [8000, 800]);
    let [none, broad, fine, ..] = census.grids;
    assert_eq!((none.size, broad.first, broad.side), ([0; 2], 0, 0.02 * CELL_SPACINGS));
    assert!(fine.side > 0.003 && fine.first == broad.size[0] * broad.size[1]);
    assert!((CELLS_MAX * 9 / 10..=CELLS_MAX).contains(&census.cells));
}
