//! Finds the node that the last frame shows at a position, and waits for the answer. It is not part of a frame.

use impasto_formats::asset::PAGE_NODES_MAX;

use crate::gpu::readback::read_buffer;
use crate::gpu::{Encoder, Gpu, Pass, data, workgroups_for};
use crate::resources::LodCut;
use crate::streaming::PageBuffers;

const NOTHING_FOUND: u32 = u32::MAX;

/// `position` is in picture heights from the picture's centre, with y up. `pick` is a buffer for one `Pick`.
pub fn find(
    gpu: &Gpu,
    pick: &wgpu::Buffer,
    pages: &PageBuffers,
    page_count: usize,
    cut: &LodCut,
    position: [f32; 2],
) -> Option<data::Pick> {
    gpu.write(pick, &[data::Pick { position, depth: NOTHING_FOUND, ..Default::default() }]);
    let pass = Pass::without_drawable("pick")
        .input("nodes", &pages.nodes)
        .input("rest_nodes", pages.rest_nodes())
        .input("pages", &pages.pages)
        .input("cut_bits", &cut.cut_bits)
        .output("pick", pick);

    // The first run finds the least depth. In the second, only the node at that depth writes its point.
    let mut encoder = Encoder::new(gpu);
    for _ in 0..2 {
        pass.dispatch(&mut encoder, "find_nearest", workgroups_for(PAGE_NODES_MAX, page_count));
    }
    encoder.submit();

    let found: data::Pick = read_buffer(&gpu.device, &gpu.queue, pick)?[0];
    (found.depth != NOTHING_FOUND).then_some(found)
}
