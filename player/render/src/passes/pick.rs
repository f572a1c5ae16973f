//! Finds what the last frame shows at a place, and waits for the answer. See `pick.wgsl`.

use impasto_formats::asset::PAGE_NODES_MAX;

use super::cut::CutPass;
use crate::gpu::{Gpu, Slot::*};
use crate::gpu_data::Pick;
use crate::pool::Pool;
use crate::readback::read_buffer;

/// `place` is in the picture, and the frame had so many `pages`.
pub fn find(gpu: &Gpu, pool: &Pool, cut: &CutPass, pages: usize, place: [f32; 2]) -> Option<Pick> {
    let pick = gpu.storage::<Pick>("pick", 1);
    gpu.queue.write_buffer(&pick, 0, bytemuck::bytes_of(&Pick { place, depth: u32::MAX, ..Pick::default() }));
    let slots = [Frame, Nodes(&pool.nodes), Pages(&pool.pages), Marks(&cut.marks), Seeds(pool.at_rest()), Tally(&pick)];
    let (find, mut encoder) = (gpu.kernel(["pick", "find"], &[], &slots), gpu.encoder());
    (0..2).for_each(|_| find.run(&mut encoder.compute_pass("pick"), PAGE_NODES_MAX, pages));
    gpu.submit(encoder);
    Some(read_buffer::<Pick>(&gpu.device, &gpu.queue, &pick)?[0]).filter(|found| found.depth != u32::MAX)
}
