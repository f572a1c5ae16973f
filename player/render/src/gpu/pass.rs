//! Runs a shader with named inputs and outputs.
//!
//! ```text
//! Pass::without_drawable("pose")
//!     .input("rest_nodes", rest_nodes)
//!     .output("posed_nodes", posed_nodes)
//!     .dispatch(encoder, "pose", workgroups);
//! ```
//!
//! The shader's name is also the pass's GPU label, and its row in `impasto bench`. A name or a switch that the shader
//! does not have is a bug in the renderer, and panics with both names.

use impasto_shaders::{Binding, Shader};
use wgpu::{
    BindGroup, BindGroupLayoutEntry, BindingType, Buffer, BufferBindingType, SamplerBindingType, ShaderStages,
    TextureSampleType, TextureView, TextureViewDimension,
};

use super::bindings::{DrawableBindings, Resource};
use super::context::Gpu;
use super::encoder::{Attachments, Encoder};
use super::pipelines::{GROUP_COUNT, RenderState, Variant};
use super::software;

/// The threads in a workgroup, in every shader that runs more than one workgroup.
const WORKGROUP_SIZE: usize = 64;
/// The bind group of a pass's own inputs and outputs.
const PASS_GROUP: u32 = 2;
const WRITABLE: &str = "storage, read_write";

/// The workgroups that give each of `rows` rows at least `threads` threads.
pub fn workgroups_for(threads: usize, rows: usize) -> [u32; 3] {
    [threads.div_ceil(WORKGROUP_SIZE) as u32, rows as u32, 1]
}

#[derive(Clone)]
pub struct Pass<'a> {
    shader: &'static Shader,
    drawable: Option<&'a DrawableBindings>,
    switches: Vec<(&'static str, f64)>,
    resources: Vec<(&'static str, Resource)>,
}

/// A render pipeline and its bind groups.
pub struct Draw {
    pipeline: wgpu::RenderPipeline,
    bind_groups: [BindGroup; GROUP_COUNT],
}

impl Draw {
    pub fn set(&self, pass: &mut wgpu::RenderPass) {
        pass.set_pipeline(&self.pipeline);
        for (group, bind_group) in (0..).zip(&self.bind_groups) {
            pass.set_bind_group(group, bind_group, &[]);
        }
    }
}

impl<'a> Pass<'a> {
    /// A pass over one drawable, which gives it bind group 1 and the style's switches.
    pub fn new(shader: &str, drawable: &'a DrawableBindings) -> Self {
        Self { drawable: Some(drawable), ..Self::without_drawable(shader) }
    }

    /// A pass whose shader has nothing in bind group 1.
    pub fn without_drawable(shader: &str) -> Self {
        Self { shader: Shader::named(shader), drawable: None, switches: Vec::new(), resources: Vec::new() }
    }

    pub fn label(&self) -> &'static str {
        self.shader.name
    }

    /// Sets one of the shader's `override`s.
    pub fn switch(mut self, name: &'static str, value: impl Into<f64>) -> Self {
        self.switches.push((name, value.into()));
        self
    }

    /// Binds a buffer or a texture that the pass only reads.
    pub fn input(mut self, name: &'static str, resource: impl Into<Resource>) -> Self {
        self.declaration_of(name);
        self.resources.push((name, resource.into()));
        self
    }

    /// Binds a buffer that the pass writes, and may also read.
    pub fn output(self, name: &'static str, buffer: impl Into<Resource>) -> Self {
        assert_eq!(self.declaration_of(name).address_space, WRITABLE, "{} cannot write {name}", self.label());
        self.input(name, buffer)
    }

    pub fn dispatch(&self, encoder: &mut Encoder, entry_point: &'static str, [x, y, z]: [u32; 3]) {
        self.compute(encoder, entry_point, |pass| pass.dispatch_workgroups(x, y, z));
    }

    /// Runs the workgroups that `arguments` counts, `offset` bytes in.
    pub fn dispatch_indirect(
        &self,
        encoder: &mut Encoder,
        entry_point: &'static str,
        arguments: &Buffer,
        offset: usize,
    ) {
        self.compute(encoder, entry_point, |pass| pass.dispatch_workgroups_indirect(arguments, offset as u64));
    }

    /// Runs a fragment shader for every texel of `targets`, and replaces what they held.
    pub fn fill(&self, encoder: &mut Encoder, fragment: &'static str, targets: &[&TextureView]) {
        self.draw_fullscreen(encoder, RenderState::fullscreen(fragment), Attachments::cleared(targets));
    }

    pub fn draw_fullscreen(&self, encoder: &mut Encoder, state: RenderState, attachments: Attachments) {
        let draw = self.prepare_draw(encoder.gpu, state, attachments);
        let mut pass = encoder.render_pass(self.label(), attachments);
        draw.set(&mut pass);
        pass.draw(0..3, 0..1);
    }

    /// The pipeline and the bind groups, for a caller that begins the render pass and draws by itself.
    pub fn prepare_draw(&self, gpu: &Gpu, state: RenderState, attachments: Attachments) -> Draw {
        let (variant, bind_groups) = self.bind(gpu, ShaderStages::VERTEX_FRAGMENT);
        let pipeline = gpu.pipelines().render_pipeline(variant, state, attachments.color_formats());
        Draw { pipeline, bind_groups }
    }

    fn compute(&self, encoder: &mut Encoder, entry_point: &'static str, dispatch: impl FnOnce(&mut wgpu::ComputePass)) {
        let (variant, bind_groups) = self.bind(encoder.gpu, ShaderStages::COMPUTE);
        let pipeline = encoder.gpu.pipelines().compute_pipeline(variant, entry_point);
        encoder.compute(self.label(), |pass| {
            pass.set_pipeline(&pipeline);
            for (group, bind_group) in (0..).zip(&bind_groups) {
                pass.set_bind_group(group, bind_group, &[]);
            }
            dispatch(pass);
        });
    }

    fn declaration_of(&self, name: &str) -> &'static Binding {
        let mut bindings = self.shader.bindings.iter();
        let found = bindings.find(|binding| binding.group == PASS_GROUP && binding.name == name);
        found.unwrap_or_else(|| panic!("the shader {} has no binding {name}", self.label()))
    }

    /// The resource for one of the shader's bindings. `None` if the pass leaves it out, as it may when only another
    /// entry point uses it.
    fn resource_for(&self, gpu: &Gpu, binding: &Binding) -> Option<Resource> {
        let shared = match binding.group {
            PASS_GROUP => {
                let given = self.resources.iter().find(|(name, _)| *name == binding.name);
                return given.map(|(_, resource)| resource.clone());
            }
            0 => gpu.bindings.find(binding.name),
            _ => self.drawable.and_then(|drawable| drawable.find(binding.name)),
        };
        Some(shared.unwrap_or_else(|| panic!("nothing gives the shader {} its {}", self.label(), binding.name)))
    }

    /// The pass's own switches, and those of the drawable's that the shader declares.
    fn switch_values(&self) -> Vec<(&'static str, u64)> {
        let mut values: Vec<_> = self.switches.iter().map(|&(name, value)| (name, value.to_bits())).collect();
        for switch in &self.shader.switches {
            if let Some(is_on) = self.drawable.and_then(|drawable| drawable.switch(switch.name)) {
                values.push((switch.name, f64::from(is_on).to_bits()));
            }
        }
        values
    }

    fn uniforms_as_storage(&self, gpu: &Gpu) -> Vec<&'static str> {
        if !gpu.is_software {
            return Vec::new();
        }
        let buffer_count = self.resources.iter().filter(|(_, bound)| matches!(bound, Resource::Buffer(_))).count();
        let limit = wgpu::Limits::default().max_storage_buffers_per_shader_stage as usize;
        software::uniforms_as_storage(self.shader, limit - buffer_count)
    }

    fn bind(&self, gpu: &Gpu, visibility: ShaderStages) -> (Variant, [BindGroup; GROUP_COUNT]) {
        let uniforms_as_storage = self.uniforms_as_storage(gpu);
        let mut layouts: [Vec<BindGroupLayoutEntry>; GROUP_COUNT] = Default::default();
        let mut resources: [Vec<Resource>; GROUP_COUNT] = Default::default();
        for binding in &self.shader.bindings {
            let Some(resource) = self.resource_for(gpu, binding) else { continue };
            let ty = binding_type(binding, &resource, uniforms_as_storage.contains(&binding.name));
            let group = binding.group as usize;
            layouts[group].push(BindGroupLayoutEntry { binding: binding.number, visibility, ty, count: None });
            resources[group].push(resource);
        }
        let bind_groups = std::array::from_fn(|group| {
            gpu.pipelines().bind_group(self.label(), &layouts[group], std::mem::take(&mut resources[group]))
        });
        let variant = Variant { shader: self.label(), switches: self.switch_values(), uniforms_as_storage, layouts };
        (variant, bind_groups)
    }
}

fn binding_type(binding: &Binding, resource: &Resource, is_uniform_as_storage: bool) -> BindingType {
    match resource {
        Resource::Buffer(_) => {
            let ty = if binding.address_space == "uniform" && !is_uniform_as_storage {
                BufferBindingType::Uniform
            } else {
                BufferBindingType::Storage { read_only: binding.address_space != WRITABLE }
            };
            BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
        }
        Resource::Texture(view) => {
            let is_array = binding.wgsl_type.contains("2d_array");
            BindingType::Texture {
                sample_type: view.texture().format().sample_type(None, None).unwrap_or(TextureSampleType::Depth),
                view_dimension: if is_array { TextureViewDimension::D2Array } else { TextureViewDimension::D2 },
                multisampled: false,
            }
        }
        Resource::Sampler(_) if binding.wgsl_type == "sampler_comparison" => {
            BindingType::Sampler(SamplerBindingType::Comparison)
        }
        Resource::Sampler(_) => BindingType::Sampler(SamplerBindingType::Filtering),
    }
}
