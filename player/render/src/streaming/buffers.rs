//! The GPU buffers that hold a model's resident pages.

use impasto_formats::asset::PAGE_NODES_MAX;
use wgpu::Buffer;

use super::capacity::Capacity;
use crate::gpu::{Encoder, Gpu, data};

/// The skin bindings of a node's centre and of its anchor.
type NodeBindings = [data::SkinBinding; 2];

/// What an animated model's nodes are posed from, every frame.
pub struct RestPose {
    /// The nodes as they were baked.
    pub nodes: Buffer,
    pub skin_bindings: Buffer,
}

pub struct PageBuffers {
    /// A slot of `PAGE_NODES_MAX` nodes for each resident page.
    pub nodes: Buffer,
    /// A `Page` for each page that the frame draws, once for every copy.
    pub pages: Buffer,
    /// `None` if the model stands still.
    pub rest: Option<RestPose>,
}

/// The byte at which `slot` starts, in a buffer of one `T` for each node.
fn slot_offset<T>(slot: usize) -> u64 {
    (slot * PAGE_NODES_MAX * size_of::<T>()) as u64
}

fn copy_slot<T>(encoder: &mut Encoder, from: &Buffer, from_slot: usize, to: &Buffer, to_slot: usize) {
    let size = slot_offset::<T>(1);
    encoder.commands().copy_buffer_to_buffer(from, slot_offset::<T>(from_slot), to, slot_offset::<T>(to_slot), size);
}

impl PageBuffers {
    pub fn new(gpu: &Gpu, capacity: &Capacity, is_animated: bool) -> Self {
        let node_count = capacity.slots * PAGE_NODES_MAX;
        let rest = is_animated.then(|| RestPose {
            nodes: gpu.storage::<data::Node>("rest_nodes", node_count),
            skin_bindings: gpu.storage::<NodeBindings>("skin_bindings", node_count),
        });
        Self { nodes: gpu.storage::<data::Node>("nodes", node_count), pages: Self::page_list(gpu, capacity), rest }
    }

    pub(super) fn page_list(gpu: &Gpu, capacity: &Capacity) -> Buffer {
        gpu.storage::<data::Page>("pages", capacity.drawn_pages())
    }

    /// The nodes as they were baked.
    pub fn rest_nodes(&self) -> &Buffer {
        self.rest.as_ref().map_or(&self.nodes, |rest| &rest.nodes)
    }

    pub(super) fn upload(&self, gpu: &Gpu, slot: usize, nodes: &[data::Node], skin_bindings: &[NodeBindings]) {
        gpu.queue.write_buffer(self.rest_nodes(), slot_offset::<data::Node>(slot), bytemuck::cast_slice(nodes));
        if let Some(rest) = &self.rest {
            let offset = slot_offset::<NodeBindings>(slot);
            gpu.queue.write_buffer(&rest.skin_bindings, offset, bytemuck::cast_slice(skin_bindings));
        }
    }

    /// Copies a page into `slot` from the `old_slot` of other buffers of the same model.
    pub(super) fn copy_page(&self, encoder: &mut Encoder, slot: usize, old: &Self, old_slot: usize) {
        copy_slot::<data::Node>(encoder, old.rest_nodes(), old_slot, self.rest_nodes(), slot);
        if let (Some(old_rest), Some(rest)) = (&old.rest, &self.rest) {
            copy_slot::<NodeBindings>(encoder, &old_rest.skin_bindings, old_slot, &rest.skin_bindings, slot);
        }
    }
}
