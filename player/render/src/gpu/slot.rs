//! The number that each resource has in every shader.

use wgpu::{Buffer, TextureView};

use super::Gpu;

/// A resource, at its binding in the shaders.
#[derive(Clone, Copy)]
pub enum Slot<'a> {
    Frame,
    Look,
    SmoothSampler,
    DepthSampler,
    TilingSampler,
    Paper,
    Regions,
    Importance,
    Nodes(&'a Buffer),
    Pages(&'a Buffer),
    Counts(&'a Buffer),
    Marks(&'a Buffer),
    Splats(&'a Buffer),
    Draw(&'a Buffer),
    Casters(&'a Buffer),
    ShadowMap(&'a TextureView),
    Picture(&'a TextureView),
    Colors(&'a TextureView),
    /// The sums of normals, or the heights of the paint.
    Relief(&'a TextureView),
    Depths(&'a TextureView),
    Guide(&'a TextureView),
    Seeds(&'a Buffer),
    Tally(&'a Buffer),
    Anchors(&'a Buffer),
    Order(&'a Buffer),
    Strokes(&'a Buffer),
    Edges(&'a TextureView),
    /// The marks of brushes, or painterly or tonal art maps.
    Brushes(&'a TextureView),
    Zones(&'a TextureView),
    Tones(&'a TextureView),
    Signatures(&'a TextureView),
    Bands(&'a TextureView),
    Motion(&'a TextureView),
    Particles(&'a Buffer),
    Moved(&'a Buffer),
    Census(&'a Buffer),
    Cells(&'a Buffer),
    Previous(&'a TextureView),
    Source(&'a TextureView),
    Vertices(&'a Buffer),
    EarlierVertices(&'a Buffer),
}

impl Gpu {
    pub(super) fn entry<'a>(&'a self, slot: Slot<'a>) -> wgpu::BindGroupEntry<'a> {
        use wgpu::BindingResource::{Sampler, TextureView};
        let (binding, resource) = match slot {
            Slot::Frame => (0, self.frame.as_entire_binding()),
            Slot::Look => (1, self.look.as_entire_binding()),
            Slot::SmoothSampler => (2, Sampler(&self.smooth_sampler)),
            Slot::Nodes(buffer) => (3, buffer.as_entire_binding()),
            Slot::Pages(buffer) => (4, buffer.as_entire_binding()),
            Slot::Counts(buffer) => (5, buffer.as_entire_binding()),
            Slot::Marks(buffer) => (6, buffer.as_entire_binding()),
            Slot::Splats(buffer) => (7, buffer.as_entire_binding()),
            Slot::Draw(buffer) => (8, buffer.as_entire_binding()),
            Slot::Casters(buffer) => (9, buffer.as_entire_binding()),
            Slot::ShadowMap(view) => (10, TextureView(view)),
            Slot::DepthSampler => (11, Sampler(&self.depth_sampler)),
            Slot::Picture(view) => (12, TextureView(view)),
            Slot::Colors(view) => (13, TextureView(view)),
            Slot::Relief(view) => (14, TextureView(view)),
            Slot::Depths(view) => (15, TextureView(view)),
            Slot::Guide(view) => (16, TextureView(view)),
            Slot::Seeds(buffer) => (17, buffer.as_entire_binding()),
            Slot::Tally(buffer) => (18, buffer.as_entire_binding()),
            Slot::Anchors(buffer) => (19, buffer.as_entire_binding()),
            Slot::Order(buffer) => (20, buffer.as_entire_binding()),
            Slot::Strokes(buffer) => (21, buffer.as_entire_binding()),
            Slot::Edges(view) => (22, TextureView(view)),
            Slot::Brushes(view) => (23, TextureView(view)),
            Slot::Zones(view) => (24, TextureView(view)),
            Slot::Tones(view) => (25, TextureView(view)),
            Slot::TilingSampler => (26, Sampler(&self.tiling_sampler)),
            Slot::Paper => (27, TextureView(&self.paper)),
            Slot::Regions => (28, TextureView(&self.regions)),
            Slot::Importance => (29, TextureView(&self.importance)),
            Slot::Signatures(view) => (30, TextureView(view)),
            Slot::Bands(view) => (31, TextureView(view)),
            Slot::Motion(view) => (32, TextureView(view)),
            Slot::Particles(buffer) => (33, buffer.as_entire_binding()),
            Slot::Moved(buffer) => (34, buffer.as_entire_binding()),
            Slot::Census(buffer) => (35, buffer.as_entire_binding()),
            Slot::Cells(buffer) => (36, buffer.as_entire_binding()),
            Slot::Previous(view) => (37, TextureView(view)),
            Slot::Source(view) => (38, TextureView(view)),
            Slot::Vertices(buffer) => (39, buffer.as_entire_binding()),
            Slot::EarlierVertices(buffer) => (40, buffer.as_entire_binding()),
        };
        wgpu::BindGroupEntry { binding, resource }
    }
}
