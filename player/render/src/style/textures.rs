//! The textures that a look paints with. They are slow to make, so looks that need the same ones share them.

use impasto_formats::style::{Layer, Support};
use wgpu::{TextureFormat, TextureView};

use crate::gpu::{Gpu, upload};
use crate::image::Image;
use crate::look::Look;
use crate::media::{brushes, pam_maps, tams};

const IMPORTANCE_MAP_SIDE: usize = 256;

/// The tonal art map of one layer.
#[derive(Clone)]
pub struct Tam {
    pub layer: u32,
    pub on: Support,
    /// For each texel, the tone below which it is inked.
    pub thresholds: TextureView,
}

#[derive(Clone)]
pub struct StyleTextures {
    pub brushes: TextureView,
    /// `None` if the look has no painterly art map.
    pub pam_maps: Option<TextureView>,
    pub tams: Vec<Tam>,
}

impl StyleTextures {
    pub fn new(gpu: &Gpu, look: &Look) -> Self {
        let mut tams = Vec::new();
        for (index, layer) in (0..).zip(&look.style.layers) {
            if layer.mark.is_tam() && layer.opacity > 0.0 {
                tams.push(Tam { layer: index, on: layer.on, thresholds: tams::upload(gpu, look, layer) });
            }
        }
        Self { brushes: brushes::upload(gpu, look), pam_maps: pam_maps::upload(gpu, look), tams }
    }

    /// Whether two looks would get the same textures.
    pub fn are_same_for(a: &Look, b: &Look) -> bool {
        let have_same_texture = |a: &Layer, b: &Layer| {
            let have_same_tam = a.on == b.on && a.fixed == b.fixed && (a.opacity > 0.0) == (b.opacity > 0.0);
            a.mark == b.mark && a.image == b.image && (have_same_tam || !a.mark.is_tam())
        };
        a.shares_files_with(b)
            && a.style.pam.boost == b.style.pam.boost
            && a.style.layers.len() == b.style.layers.len()
            && a.style.layers.iter().zip(&b.style.layers).all(|(a, b)| have_same_texture(a, b))
    }
}

/// An image as an importance map. The first channel is its grey, and the second is 1, where a blank texture has 0.
pub fn upload_importance_map(gpu: &Gpu, image: &Image) -> TextureView {
    let greys = image.grey([IMPORTANCE_MAP_SIDE; 2], 0.0);
    let bytes: Vec<u8> = greys.into_iter().flat_map(|grey| [(255.0 * grey + 0.5) as u8, 255]).collect();
    let size = [IMPORTANCE_MAP_SIDE, IMPORTANCE_MAP_SIDE, 1];
    upload::levels(gpu, "importance_map", size, 1, TextureFormat::Rg8Unorm, &bytes).create_view(&Default::default())
}
