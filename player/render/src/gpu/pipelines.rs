//! Builds pipelines and bind groups when a pass first asks for them, and keeps them.
//!
//! So a frame compiles only what it uses, drawables share every pipeline whose switches they agree on, and a pass
//! keeps no state: replacing a buffer or a texture costs only new bind groups.

use std::collections::HashMap;

use impasto_shaders::Shader;
use wgpu::{BindGroup, BindGroupLayout, BindGroupLayoutEntry, BlendComponent, BlendState, Device, TextureFormat};

use super::bindings::Resource;
use super::software;
use super::textures::DEPTH;

pub const GROUP_COUNT: usize = 3;
/// Some passes run only now and then, such as the optical flow of a video that is slower than the screen. Their bind
/// groups are kept through this many frames.
const IDLE_FRAMES_MAX: u32 = 16;

const ADD_COMPONENT: BlendComponent = BlendComponent { dst_factor: wgpu::BlendFactor::One, ..BlendComponent::REPLACE };
pub const ADD: BlendState = BlendState { color: ADD_COMPONENT, alpha: ADD_COMPONENT };
pub const OVER: BlendState = BlendState::PREMULTIPLIED_ALPHA_BLENDING;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DepthTest {
    pub compare: wgpu::CompareFunction,
    pub writes: bool,
}

/// The G-buffer's depth is reversed: 1 at the near plane, and 0 at infinity.
impl DepthTest {
    pub const FARTHEST: f32 = 0.0;
    pub const KEEP_NEAREST: Self = Self { compare: wgpu::CompareFunction::Greater, writes: true };
    pub const IF_NEARER: Self = Self { compare: wgpu::CompareFunction::Greater, writes: false };
}

/// The entry points and the fixed-function state of a draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RenderState {
    pub vertex: &'static str,
    pub fragment: &'static str,
    pub blend: Option<BlendState>,
    pub depth: Option<DepthTest>,
}

impl RenderState {
    /// No blending and no depth test.
    pub const fn new(vertex: &'static str, fragment: &'static str) -> Self {
        Self { vertex, fragment, blend: None, depth: None }
    }

    /// One triangle over the whole target.
    pub const fn fullscreen(fragment: &'static str) -> Self {
        Self::new("fullscreen", fragment)
    }

    pub const fn blended(self, blend: BlendState) -> Self {
        Self { blend: Some(blend), ..self }
    }

    pub const fn depth_tested(self, depth: DepthTest) -> Self {
        Self { depth: Some(depth), ..self }
    }
}

/// A shader with its switches set, and the layout of what it binds.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Variant {
    pub shader: &'static str,
    /// The value of each switch, as the bits of an `f64`.
    pub switches: Vec<(&'static str, u64)>,
    pub uniforms_as_storage: Vec<&'static str>,
    pub layouts: [Vec<BindGroupLayoutEntry>; GROUP_COUNT],
}

type BindGroupKey = (Vec<BindGroupLayoutEntry>, Vec<Resource>);

pub struct PipelineCache {
    device: Device,
    layouts: HashMap<Vec<BindGroupLayoutEntry>, BindGroupLayout>,
    compute_pipelines: HashMap<(Variant, &'static str), wgpu::ComputePipeline>,
    render_pipelines: HashMap<(Variant, RenderState, Vec<TextureFormat>), wgpu::RenderPipeline>,
    /// Each bind group, and the number of frames that have ended since it was last used.
    bind_groups: HashMap<BindGroupKey, (BindGroup, u32)>,
}

impl PipelineCache {
    pub fn new(device: &Device) -> Self {
        Self {
            device: device.clone(),
            layouts: HashMap::new(),
            compute_pipelines: HashMap::new(),
            render_pipelines: HashMap::new(),
            bind_groups: HashMap::new(),
        }
    }

    pub fn compute_pipeline(&mut self, variant: Variant, entry_point: &'static str) -> wgpu::ComputePipeline {
        let key = (variant, entry_point);
        if let Some(pipeline) = self.compute_pipelines.get(&key) {
            return pipeline.clone();
        }
        let variant = &key.0;
        let layout = self.pipeline_layout(variant);
        let pipeline = self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(variant.shader),
            layout: Some(&layout),
            module: &self.module(variant),
            entry_point: Some(entry_point),
            compilation_options: Default::default(),
            cache: None,
        });
        self.compute_pipelines.insert(key, pipeline.clone());
        pipeline
    }

    pub fn render_pipeline(
        &mut self,
        variant: Variant,
        state: RenderState,
        formats: Vec<TextureFormat>,
    ) -> wgpu::RenderPipeline {
        let key = (variant, state, formats);
        if let Some(pipeline) = self.render_pipelines.get(&key) {
            return pipeline.clone();
        }
        let (variant, _, formats) = &key;
        let layout = self.pipeline_layout(variant);
        let module = self.module(variant);
        let target_of =
            |&format| Some(wgpu::ColorTargetState { format, blend: state.blend, write_mask: wgpu::ColorWrites::ALL });
        let targets: Vec<_> = formats.iter().map(target_of).collect();
        let pipeline = self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(variant.shader),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: Some(state.vertex),
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: Some(state.fragment),
                compilation_options: Default::default(),
                targets: &targets,
            }),
            primitive: Default::default(),
            depth_stencil: state.depth.map(|test| wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(test.writes),
                depth_compare: Some(test.compare),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        self.render_pipelines.insert(key, pipeline.clone());
        pipeline
    }

    /// A bind group of `resources`, which are in the order of `entries`.
    pub fn bind_group(&mut self, label: &str, entries: &[BindGroupLayoutEntry], resources: Vec<Resource>) -> BindGroup {
        let key = (entries.to_vec(), resources);
        if let Some((bind_group, idle_frames)) = self.bind_groups.get_mut(&key) {
            *idle_frames = 0;
            return bind_group.clone();
        }
        let mut bound = Vec::new();
        for (entry, resource) in entries.iter().zip(&key.1) {
            let resource = match resource {
                Resource::Buffer(buffer) => buffer.as_entire_binding(),
                Resource::Texture(view) => wgpu::BindingResource::TextureView(view),
                Resource::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
            };
            bound.push(wgpu::BindGroupEntry { binding: entry.binding, resource });
        }
        let layout = self.bind_group_layout(entries);
        let descriptor = wgpu::BindGroupDescriptor { label: Some(label), layout: &layout, entries: &bound };
        let bind_group = self.device.create_bind_group(&descriptor);
        self.bind_groups.insert(key, (bind_group.clone(), 0));
        bind_group
    }

    /// Drops the bind groups that have long gone unused, since a bind group keeps its buffers and textures alive.
    pub fn end_frame(&mut self) {
        self.bind_groups.retain(|_, (_, idle_frames)| {
            *idle_frames += 1;
            *idle_frames <= IDLE_FRAMES_MAX
        });
    }

    pub fn drop_bind_groups(&mut self) {
        self.bind_groups.clear();
    }

    #[cfg(test)]
    pub fn pipeline_count(&self) -> usize {
        self.compute_pipelines.len() + self.render_pipelines.len()
    }

    fn bind_group_layout(&mut self, entries: &[BindGroupLayoutEntry]) -> BindGroupLayout {
        let create = || self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
        self.layouts.entry(entries.to_vec()).or_insert_with(create).clone()
    }

    fn pipeline_layout(&mut self, variant: &Variant) -> wgpu::PipelineLayout {
        let layouts = variant.layouts.each_ref().map(|entries| self.bind_group_layout(entries));
        self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some(variant.shader),
            bind_group_layouts: &layouts.each_ref().map(Some),
            immediate_size: 0,
        })
    }

    fn module(&self, variant: &Variant) -> wgpu::ShaderModule {
        let switches: Vec<_> = variant.switches.iter().map(|&(name, bits)| (name, f64::from_bits(bits))).collect();
        let mut source = Shader::named(variant.shader).specialise(&switches).unwrap_or_else(|error| panic!("{error}"));
        for uniform in &variant.uniforms_as_storage {
            source = software::declare_as_storage(&source, uniform);
        }
        let source = wgpu::ShaderSource::Wgsl(source.into());
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(variant.shader), source })
    }
}
