//! Draws the shadows that models cast on an unseen ground, to darken the footage behind them.

use wgpu::TextureView;

use crate::frame_inputs::FootageInputs;
use crate::gpu::{Encoder, Pass};
use crate::resources::ShadowMaps;

pub fn record(encoder: &mut Encoder, footage: &FootageInputs, shadows: &ShadowMaps, ground_shadow: &TextureView) {
    let pass = Pass::new("ground_shadow", footage.drawable.bindings()).input("shadow_maps", &shadows.maps.all);
    pass.fill(encoder, "ground_shadow", &[ground_shadow]);
}
