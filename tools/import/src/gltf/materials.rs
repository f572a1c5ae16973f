//! The part of a glTF material that a painting needs: colour, glow and cut-outs.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use gltf::material::AlphaMode;
use gltf::texture::{Info, WrappingMode};
use image::RgbaImage;
use nalgebra::{Matrix3, Vector2};

use super::buffers::{Buffers, Bytes};
use crate::texture::{Wrap, decode, or_warn};
use crate::{Material, Notes, Texture};

/// Paint is opaque, so blended surface is kept unless it is as clear as glass.
const BLEND_CUTOFF: f32 = 0.25;

/// Which texture coordinates a material reads, and how it moves them.
pub struct Mapping {
    pub set: u32,
    pub transform: Matrix3<f32>,
}

impl Mapping {
    pub const PLAIN: Self = Self { set: 0, transform: Matrix3::new(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0) };
}

/// Converts materials, decoding each picture once.
pub struct Materials<'a> {
    path: &'a Path,
    document: &'a gltf::Document,
    buffers: &'a Buffers,
    pictures: HashMap<usize, Option<Arc<RgbaImage>>>,
}

impl<'a> Materials<'a> {
    pub fn new(path: &'a Path, document: &'a gltf::Document, buffers: &'a Buffers) -> Self {
        Self { path, document, buffers, pictures: HashMap::new() }
    }

    pub fn convert(&mut self, material: &gltf::Material, notes: &mut Notes) -> (Material, Mapping) {
        let metallic = material.pbr_metallic_roughness();
        let (color, base) = match material.pbr_specular_glossiness() {
            Some(glossy) => (glossy.diffuse_factor(), glossy.diffuse_texture()),
            None => (metallic.base_color_factor(), metallic.base_color_texture()),
        };
        let glow = material.emissive_texture();
        let glow_texture = glow.as_ref().and_then(|info| self.texture(info, notes));
        let converted = Material {
            color: material.index().map(|_| color),
            texture: base.as_ref().and_then(|info| self.texture(info, notes)),
            glow: if glow.is_some() && glow_texture.is_none() { [0.0; 3] } else { material.emissive_factor() },
            glow_texture,
            alpha_cutoff: match material.alpha_mode() {
                AlphaMode::Opaque => 0.0,
                AlphaMode::Mask => material.alpha_cutoff().unwrap_or(0.5),
                AlphaMode::Blend => BLEND_CUTOFF,
            },
        };
        (converted, mapping(base.or(glow).as_ref()))
    }

    fn texture(&mut self, info: &Info, notes: &mut Notes) -> Option<Arc<Texture>> {
        let texture = info.texture();
        let webp = texture.extension_value("EXT_texture_webp").and_then(|value| value["source"].as_u64());
        let index = webp.map(|index| index as usize).or(texture.source().map(|image| image.index()))?;
        if !self.pictures.contains_key(&index) {
            let picture = self.bytes(index, notes).and_then(|bytes| decode(&bytes, Path::new("")));
            self.pictures.insert(index, or_warn(picture, &index.to_string(), notes));
        }
        let wrap = [texture.sampler().wrap_s(), texture.sampler().wrap_t()].map(|mode| match mode {
            WrappingMode::Repeat => Wrap::Repeat,
            WrappingMode::MirroredRepeat => Wrap::Mirror,
            WrappingMode::ClampToEdge => Wrap::Clamp,
        });
        Some(Arc::new(Texture { picture: self.pictures[&index].clone()?, wrap }))
    }

    /// Reads the JSON, since the crate's accessor panics on an image with no MIME type.
    fn bytes(&self, index: usize, notes: &mut Notes) -> Result<Vec<u8>, String> {
        let image = self.document.as_json().images.get(index).ok_or("it is not in the file")?;
        if let Some(uri) = &image.uri {
            return Ok(Bytes::at(self.path, uri, notes)?.all().ok_or("it cannot be read")?);
        }
        let view = image.buffer_view.and_then(|view| self.document.views().nth(view.value()));
        let bytes = view.and_then(|view| self.buffers.read(&view, 0, view.length()).ok()?);
        Ok(bytes.ok_or("it lies outside its buffer")?)
    }
}

fn mapping(info: Option<&Info>) -> Mapping {
    let set = info.map_or(0, Info::tex_coord);
    let Some(moved) = info.and_then(Info::texture_transform) else {
        return Mapping { set, ..Mapping::PLAIN };
    };
    let transform = Matrix3::new_translation(&Vector2::from(moved.offset()))
        * Matrix3::new_rotation(-moved.rotation())
        * Matrix3::new_nonuniform_scaling(&Vector2::from(moved.scale()));
    Mapping { set: moved.tex_coord().unwrap_or(set), transform }
}
