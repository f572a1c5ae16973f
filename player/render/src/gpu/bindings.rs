//! The resources of bind groups 0 and 1, by the names that the shaders give them.
//!
//! Group 0 holds what the whole frame shares, and group 1 what belongs to one drawable. A shader is given those that
//! it declares. Group 2 holds the inputs and outputs that each pass names for itself.

use std::mem::offset_of;

use wgpu::{Buffer, Device, Sampler, TextureView};

use super::data;
use super::textures::Blanks;
use super::uniform::{Uniform, uniform_buffer};

/// Anything that a shader can bind.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Resource {
    Buffer(Buffer),
    Texture(TextureView),
    Sampler(Sampler),
}

impl From<&Buffer> for Resource {
    fn from(buffer: &Buffer) -> Self {
        Self::Buffer(buffer.clone())
    }
}

impl From<&TextureView> for Resource {
    fn from(view: &TextureView) -> Self {
        Self::Texture(view.clone())
    }
}

impl From<&Sampler> for Resource {
    fn from(sampler: &Sampler) -> Self {
        Self::Sampler(sampler.clone())
    }
}

/// Group 0.
pub struct FrameBindings {
    /// The buffer that holds the next four.
    view: Buffer,
    pub camera: Uniform<data::Camera>,
    pub shot: Uniform<data::Shot>,
    pub lighting: Uniform<data::Lighting>,
    pub tile: Uniform<data::Tile>,
    pub paper: TextureView,
    linear_sampler: Sampler,
    repeat_sampler: Sampler,
    compare_sampler: Sampler,
}

impl FrameBindings {
    pub fn new(device: &Device, blanks: &Blanks) -> Self {
        let linear = wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        };
        let repeat = wgpu::SamplerDescriptor {
            address_mode_u: wgpu::AddressMode::Repeat,
            address_mode_v: wgpu::AddressMode::Repeat,
            ..linear.clone()
        };
        let compare = wgpu::SamplerDescriptor { compare: Some(wgpu::CompareFunction::LessEqual), ..linear.clone() };
        let view = uniform_buffer::<data::View>(device, "view");
        Self {
            camera: Uniform::new(&view, offset_of!(data::View, camera)),
            shot: Uniform::new(&view, offset_of!(data::View, shot)),
            lighting: Uniform::new(&view, offset_of!(data::View, lighting)),
            tile: Uniform::new(&view, offset_of!(data::View, tile)),
            paper: blanks.color_array.clone(),
            linear_sampler: device.create_sampler(&linear),
            repeat_sampler: device.create_sampler(&repeat),
            compare_sampler: device.create_sampler(&compare),
            view,
        }
    }

    pub fn find(&self, name: &str) -> Option<Resource> {
        Some(match name {
            "view" => (&self.view).into(),
            "paper" => (&self.paper).into(),
            "linear_sampler" => (&self.linear_sampler).into(),
            "repeat_sampler" => (&self.repeat_sampler).into(),
            "compare_sampler" => (&self.compare_sampler).into(),
            _ => return None,
        })
    }
}

/// Group 1, and the switches that every pass over the drawable is compiled with.
pub struct DrawableBindings {
    style_buffer: Buffer,
    pub style: Uniform<data::Style>,
    /// The buffer that holds the next four.
    drawable: Buffer,
    pub model: Uniform<data::Model>,
    pub history: Uniform<data::History>,
    pub footage: Uniform<data::Footage>,
    /// The one uniform that comes from the GPU, by the pass `track_footage`.
    pub tracking: Uniform<data::Tracking>,
    /// Blank unless the style uses regions.
    pub regions: TextureView,
    /// Blank unless the style names an importance map.
    pub importance_map: TextureView,
    pub style_switches: Vec<(&'static str, bool)>,
    pub is_footage: bool,
}

impl DrawableBindings {
    pub fn new(device: &Device, blanks: &Blanks) -> Self {
        let style_buffer = uniform_buffer::<data::Style>(device, "style");
        let drawable = uniform_buffer::<data::Drawable>(device, "drawable");
        Self {
            style: Uniform::new(&style_buffer, 0),
            model: Uniform::new(&drawable, offset_of!(data::Drawable, model)),
            history: Uniform::new(&drawable, offset_of!(data::Drawable, history)),
            footage: Uniform::new(&drawable, offset_of!(data::Drawable, footage)),
            tracking: Uniform::new(&drawable, offset_of!(data::Drawable, tracking)),
            regions: blanks.integer.clone(),
            importance_map: blanks.color.clone(),
            style_switches: Vec::new(),
            is_footage: false,
            style_buffer,
            drawable,
        }
    }

    pub fn find(&self, name: &str) -> Option<Resource> {
        Some(match name {
            "style" => (&self.style_buffer).into(),
            "drawable" => (&self.drawable).into(),
            "regions" => (&self.regions).into(),
            "importance_map" => (&self.importance_map).into(),
            _ => return None,
        })
    }

    pub fn switch(&self, name: &str) -> Option<bool> {
        if name == "IS_FOOTAGE" {
            return Some(self.is_footage);
        }
        self.style_switches.iter().find(|(switch, _)| *switch == name).map(|(_, is_on)| *is_on)
    }
}
