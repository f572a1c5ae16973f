//! The part of a glTF material that a painting needs: colour, emission and cut-outs.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use gltf::material::AlphaMode;
use gltf::texture::{Info, WrappingMode};
use image::RgbaImage;
use nalgebra::{Matrix3, Vector2};

use super::buffers::Buffers;
use super::container::Blob;
use crate::mesh::Material;
use crate::notes::Notes;
use crate::texture::{Texture, Wrap, decode_or_warn};

/// Paint is opaque, so blended surface is kept unless it is as clear as glass.
const BLEND_CUTOFF: f32 = 0.25;
/// The specification's default.
const MASK_CUTOFF: f32 = 0.5;

/// Which texture coordinates a material reads, and how it transforms them.
pub struct UvMapping {
    /// The `n` of `TEXCOORD_n`.
    pub set: u32,
    pub transform: Matrix3<f32>,
}

impl Default for UvMapping {
    fn default() -> Self {
        Self { set: 0, transform: Matrix3::identity() }
    }
}

impl UvMapping {
    fn of(texture: Info) -> Self {
        let Some(extension) = texture.texture_transform() else {
            return Self { set: texture.tex_coord(), ..Self::default() };
        };
        let transform = Matrix3::new_translation(&Vector2::from(extension.offset()))
            * Matrix3::new_rotation(-extension.rotation())
            * Matrix3::new_nonuniform_scaling(&Vector2::from(extension.scale()));
        Self { set: extension.tex_coord().unwrap_or(texture.tex_coord()), transform }
    }
}

/// Converts materials, and decodes each image once.
pub struct Materials<'a> {
    path: &'a Path,
    document: &'a gltf::Document,
    buffers: &'a Buffers,
    /// The images that have been asked for, by their indices. `None` for one that could not be loaded.
    images: HashMap<usize, Option<Arc<RgbaImage>>>,
}

impl<'a> Materials<'a> {
    pub fn new(path: &'a Path, document: &'a gltf::Document, buffers: &'a Buffers) -> Self {
        Self { path, document, buffers, images: HashMap::new() }
    }

    /// A part has one set of texture coordinates, so the mapping is that of the base colour, or else of the emission.
    pub fn convert(&mut self, material: &gltf::Material, notes: &mut Notes) -> (Material, UvMapping) {
        let metallic = material.pbr_metallic_roughness();
        let (base_color, base_info) = match material.pbr_specular_glossiness() {
            Some(glossy) => (glossy.diffuse_factor(), glossy.diffuse_texture()),
            None => (metallic.base_color_factor(), metallic.base_color_texture()),
        };
        let emissive_info = material.emissive_texture();
        let emissive_texture = emissive_info.as_ref().and_then(|info| self.texture(info, notes));
        let texture = base_info.as_ref().and_then(|info| self.texture(info, notes));

        // Without its map, the emission would light the whole surface.
        let lost_emissive_texture = emissive_info.is_some() && emissive_texture.is_none();
        let emissive = if lost_emissive_texture { [0.0; 3] } else { material.emissive_factor() };
        let alpha_cutoff = match material.alpha_mode() {
            AlphaMode::Opaque => 0.0,
            AlphaMode::Mask => material.alpha_cutoff().unwrap_or(MASK_CUTOFF),
            AlphaMode::Blend => BLEND_CUTOFF,
        };
        // The default material, which has no index, says nothing about colour.
        let color = material.index().is_some().then_some(base_color);
        let uv_mapping = base_info.or(emissive_info).map(UvMapping::of).unwrap_or_default();
        (Material { color, texture, emissive, emissive_texture, alpha_cutoff }, uv_mapping)
    }

    fn texture(&mut self, info: &Info, notes: &mut Notes) -> Option<Arc<Texture>> {
        let texture = info.texture();
        let webp = texture.extension_value("EXT_texture_webp").and_then(|extension| extension["source"].as_u64());
        let image_index = webp.map(|index| index as usize).or(texture.source().map(|image| image.index()))?;
        let picture = self.image(image_index, notes)?;
        let wrap = [texture.sampler().wrap_s(), texture.sampler().wrap_t()].map(|mode| match mode {
            WrappingMode::Repeat => Wrap::Repeat,
            WrappingMode::MirroredRepeat => Wrap::Mirror,
            WrappingMode::ClampToEdge => Wrap::Clamp,
        });
        Some(Arc::new(Texture { picture, wrap }))
    }

    fn image(&mut self, index: usize, notes: &mut Notes) -> Option<Arc<RgbaImage>> {
        if let Some(image) = self.images.get(&index) {
            return image.clone();
        }
        let bytes = self.image_bytes(index, notes);
        let image = decode_or_warn(bytes, Path::new(""), &index.to_string(), notes);
        self.images.insert(index, image.clone());
        image
    }

    /// This goes by the JSON, since the crate's `Image::source` panics on an image with no MIME type.
    fn image_bytes(&self, index: usize, notes: &mut Notes) -> Result<Vec<u8>, String> {
        let image = self.document.as_json().images.get(index).ok_or("it is not in the file")?;
        if let Some(uri) = &image.uri {
            let blob = Blob::from_uri(self.path, uri, notes)?;
            return Ok(blob.read_all().ok_or("it cannot be read")?);
        }
        let view = image.buffer_view.and_then(|view| self.document.views().nth(view.value()));
        let bytes = view.and_then(|view| self.buffers.read(&view, 0, view.length()).ok()?);
        Ok(bytes.ok_or("it lies outside its buffer")?)
    }
}
