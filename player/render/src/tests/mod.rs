//! Tests of the renderer on a GPU, with an asset whose shape is known.

mod changes;
mod lod_cut;
mod names;
mod output;
mod real_gpu;
mod strokes;
mod support;
mod test_asset;
