//! The few shapes of wgpu boilerplate that the passes share.
//!
//! A binding has one number in every shader, so a pipeline's bind group is just a list of slots. A pipeline is
//! built when a pass first asks for it, so a frame compiles only what it uses.

mod encoder;
mod slot;
mod stopwatch;

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::{Arc, Mutex, PoisonError};

use wgpu::{BindGroup, Buffer, BufferUsages, TextureFormat, TextureView};

use crate::gpu_data::{Frame, Look};
pub use encoder::Encoder;
pub use slot::Slot;
pub use stopwatch::Stopwatch;

pub const WORKGROUP_SIZE: usize = 64;
pub const HALF_FLOATS: TextureFormat = TextureFormat::Rgba16Float;
pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;
const ADD: wgpu::BlendComponent =
    wgpu::BlendComponent { dst_factor: wgpu::BlendFactor::One, ..wgpu::BlendComponent::REPLACE };
pub const SUM: wgpu::BlendState = wgpu::BlendState { color: ADD, alpha: ADD };
pub const OVER: wgpu::BlendState = wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING;

/// The shaders of the canvas, in which no branch depends on a uniform alone.
const UNBRANCHING: [&str; 5] = ["wash", "swatch", "tam", "paint", "finish"];

/// Values for a shader's switches, beside those of the style.
pub type Constants<'a> = &'a [(&'a str, f64)];
pub const FOOTAGE: Constants = &[("IS_FOOTAGE", 1.0), ("HAS_PARTICLES", 1.0)];

type Pipelines<T> = Arc<Mutex<HashMap<(u64, String), T>>>;

/// The device, with what every pass of one look binds.
#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub is_software: bool,
    pub frame: Buffer,
    pub look: Buffer,
    /// These three are blank until a style needs them.
    pub paper: TextureView,
    pub regions: TextureView,
    pub importance: TextureView,
    /// These three stand in where a pass has no use for what its shader can read.
    pub blank: TextureView,
    pub blank_depths: TextureView,
    pub blank_shadows: TextureView,
    pub stopwatch: Stopwatch,
    smooth_sampler: wgpu::Sampler,
    depth_sampler: wgpu::Sampler,
    tiling_sampler: wgpu::Sampler,
    features: Vec<(&'static str, f64)>,
    computes: Pipelines<wgpu::ComputePipeline>,
    rasters: Pipelines<wgpu::RenderPipeline>,
}

/// What a render pipeline runs, and what it draws into.
#[derive(Clone, Copy, Debug, Default)]
pub struct Raster<'a> {
    pub shader: &'a str,
    /// The vertex entry point, or `None` for one triangle over the whole target.
    pub vertex: Option<&'a str>,
    pub fragment: &'a str,
    pub targets: &'a [TextureFormat],
    pub blend: Option<wgpu::BlendState>,
    /// The depth test, and whether depth is written.
    pub depth: Option<(wgpu::CompareFunction, bool)>,
    pub constants: Constants<'a>,
}

impl<'a> Raster<'a> {
    /// One triangle over one target of half floats.
    pub fn fill(shader: &'a str, fragment: &'a str) -> Self {
        Self { shader, fragment, targets: &[HALF_FLOATS], ..Self::default() }
    }
}

/// Pipelines go by their source, so looks share each one whose switches they agree on.
fn kept<T: Clone>(cache: &Pipelines<T>, source: &str, usage: String, build: impl FnOnce() -> T) -> T {
    let key = (BuildHasherDefault::<DefaultHasher>::default().hash_one(source), usage);
    cache.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert_with(build).clone()
}

fn uniform<T>(device: &wgpu::Device, label: &str) -> Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size: size_of::<T>() as u64,
        usage: BufferUsages::UNIFORM | BufferUsages::STORAGE | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}

impl Gpu {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let smooth = wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        };
        let is_software = device.adapter_info().device_type == wgpu::DeviceType::Cpu;
        let blank = |format, dimension| {
            let view = wgpu::TextureViewDescriptor { dimension: Some(dimension), ..Default::default() };
            device.create_texture(&target_descriptor("blank", [1; 3], format)).create_view(&view)
        };
        Self {
            is_software,
            paper: blank(TextureFormat::Rgba8Unorm, wgpu::TextureViewDimension::D2Array),
            regions: blank(TextureFormat::Rgba32Uint, wgpu::TextureViewDimension::D2),
            importance: blank(TextureFormat::Rg8Unorm, wgpu::TextureViewDimension::D2),
            blank: blank(HALF_FLOATS, wgpu::TextureViewDimension::D2),
            blank_depths: blank(DEPTH, wgpu::TextureViewDimension::D2),
            blank_shadows: blank(DEPTH, wgpu::TextureViewDimension::D2Array),
            stopwatch: Stopwatch::default(),
            computes: Arc::default(),
            rasters: Arc::default(),
            device: device.clone(),
            queue: queue.clone(),
            frame: uniform::<Frame>(device, "frame"),
            look: uniform::<Look>(device, "look"),
            smooth_sampler: device.create_sampler(&smooth),
            tiling_sampler: device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: wgpu::AddressMode::Repeat,
                address_mode_v: wgpu::AddressMode::Repeat,
                ..smooth.clone()
            }),
            depth_sampler: device
                .create_sampler(&wgpu::SamplerDescriptor { compare: Some(wgpu::CompareFunction::LessEqual), ..smooth }),
            features: Vec::new(),
        }
    }

    /// The same for a look with these switches. It has uniforms of its own, and shares all pipelines.
    pub fn with_features(&self, features: &[(&'static str, bool)]) -> Self {
        Self {
            frame: uniform::<Frame>(&self.device, "frame"),
            look: uniform::<Look>(&self.device, "look"),
            features: features.iter().map(|&(feature, is_on)| (feature, f64::from(is_on))).collect(),
            ..self.clone()
        }
    }

    /// A storage buffer of `count` values.
    pub fn storage<T>(&self, label: &str, count: usize) -> Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size: (count * size_of::<T>()) as u64,
            usage: BufferUsages::STORAGE | BufferUsages::INDIRECT | BufferUsages::COPY_DST | BufferUsages::COPY_SRC,
            mapped_at_creation: false,
        })
    }

    /// A texture that one pass draws into and a later one reads.
    pub fn target(&self, label: &str, [width, height]: [u32; 2], format: TextureFormat) -> TextureView {
        self.device
            .create_texture(&target_descriptor(label, [width, height, 1], format))
            .create_view(&Default::default())
    }

    /// The same in half floats, which can also be copied to and from.
    pub fn copyable_target(&self, label: &str, [width, height]: [u32; 2]) -> TextureView {
        let mut descriptor = target_descriptor(label, [width, height, 1], HALF_FLOATS);
        descriptor.usage |= wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::COPY_DST;
        self.device.create_texture(&descriptor).create_view(&Default::default())
    }

    /// So many such textures as one array, and each alone.
    pub fn targets(&self, label: &str, size: [u32; 3], format: TextureFormat) -> (TextureView, Vec<TextureView>) {
        let texture = self.device.create_texture(&target_descriptor(label, size, format));
        let view = |dimension, base_array_layer, array_layer_count| {
            let dimension = Some(dimension);
            texture.create_view(&wgpu::TextureViewDescriptor {
                dimension,
                base_array_layer,
                array_layer_count,
                ..Default::default()
            })
        };
        let layers = (0..size[2]).map(|layer| view(wgpu::TextureViewDimension::D2, layer, Some(1)));
        (view(wgpu::TextureViewDimension::D2Array, 0, None), layers.collect())
    }

    fn source(&self, shader: &str, constants: Constants) -> String {
        let source = impasto_shaders::specialised(shader, &[&self.features, constants].concat());
        // Lavapipe 22 copies a shader that branches on a uniform each time that it runs, and keeps
        // every copy: a megabyte a frame. It leaves storage buffers alone, but is slow to read them.
        let is_copied = self.is_software && !UNBRANCHING.contains(&shader);
        if is_copied { source.replace("var<uniform>", "var<storage, read>") } else { source }
    }

    fn module(&self, shader: &str, source: &str) -> wgpu::ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(shader), source })
    }

    fn compute(&self, shader: &str, entry: &str, source: &str) -> wgpu::ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(entry),
            layout: None,
            module: &self.module(shader, source),
            entry_point: Some(entry),
            compilation_options: Default::default(),
            cache: None,
        })
    }

    fn raster(&self, raster: Raster, source: &str) -> wgpu::RenderPipeline {
        let module = &self.module(raster.shader, source);
        let target =
            |&format| Some(wgpu::ColorTargetState { format, blend: raster.blend, write_mask: wgpu::ColorWrites::ALL });
        let targets: Vec<_> = raster.targets.iter().map(target).collect();
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(raster.shader),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: raster.vertex.or(Some("fullscreen")),
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(raster.fragment),
                compilation_options: Default::default(),
                targets: &targets,
            }),
            primitive: Default::default(),
            depth_stencil: raster.depth.map(|(compare, write)| wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(write),
                depth_compare: Some(compare),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    }

    /// An entry point of a compute shader, with exactly the slots that it uses.
    pub fn kernel(&self, [shader, entry]: [&str; 2], constants: Constants, slots: &[Slot]) -> Kernel {
        let source = self.source(shader, constants);
        let pipeline = kept(&self.computes, &source, entry.into(), || self.compute(shader, entry, &source));
        Kernel { bindings: self.bind(entry, &pipeline.get_bind_group_layout(0), slots), pipeline }
    }

    /// A render pipeline with exactly the slots that it uses.
    pub fn drawing(&self, raster: Raster, slots: &[Slot]) -> Drawing {
        let source = self.source(raster.shader, raster.constants);
        let pipeline = kept(&self.rasters, &source, format!("{raster:?}"), || self.raster(raster, &source));
        Drawing { bindings: self.bind(raster.fragment, &pipeline.get_bind_group_layout(0), slots), pipeline }
    }

    fn bind(&self, label: &str, layout: &wgpu::BindGroupLayout, slots: &[Slot]) -> BindGroup {
        let entries: Vec<_> = slots.iter().map(|&slot| self.entry(slot)).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some(label), layout, entries: &entries })
    }
}

pub fn target_descriptor(
    label: &str,
    [width, height, layers]: [u32; 3],
    format: TextureFormat,
) -> wgpu::TextureDescriptor<'_> {
    wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    }
}

/// A compute pipeline, bound.
pub struct Kernel {
    pipeline: wgpu::ComputePipeline,
    bindings: BindGroup,
}

impl Kernel {
    /// Runs `rows` rows of at least `threads` threads.
    pub fn run(&self, pass: &mut wgpu::ComputePass, threads: usize, rows: usize) {
        self.select(pass);
        pass.dispatch_workgroups(threads.div_ceil(WORKGROUP_SIZE) as u32, rows as u32, 1);
    }

    /// Runs the workgroups that a buffer counts, `offset` bytes in.
    pub fn run_indirect(&self, pass: &mut wgpu::ComputePass, workgroups: &Buffer, offset: usize) {
        self.select(pass);
        pass.dispatch_workgroups_indirect(workgroups, offset as u64);
    }

    fn select(&self, pass: &mut wgpu::ComputePass) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
    }
}

/// A render pipeline, bound.
pub struct Drawing {
    pipeline: wgpu::RenderPipeline,
    bindings: BindGroup,
}

impl Drawing {
    pub fn select(&self, pass: &mut wgpu::RenderPass) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
    }

    /// Draws one triangle over all of `targets`, as a pass of its own.
    pub fn fill(&self, encoder: &mut Encoder, label: &'static str, targets: &[&TextureView]) {
        let mut pass = encoder.render_pass(label, targets, true, None);
        self.select(&mut pass);
        pass.draw(0..3, 0..1);
    }
}
