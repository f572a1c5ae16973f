//! The few shapes of wgpu boilerplate that the passes share.
//!
//! A binding has one number in every shader, so a pipeline's bind group is just a list of slots. A pipeline is
//! built when a pass first asks for it, so a frame compiles only what it uses.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use wgpu::{BindGroup, Buffer, BufferUsages, CommandEncoder, TextureFormat, TextureView};

use crate::gpu_data::{Frame, Look};

pub const WORKGROUP_SIZE: usize = 64;
pub const HALF_FLOATS: TextureFormat = TextureFormat::Rgba16Float;
pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;
const ADD: wgpu::BlendComponent =
    wgpu::BlendComponent { dst_factor: wgpu::BlendFactor::One, ..wgpu::BlendComponent::REPLACE };
pub const SUM: wgpu::BlendState = wgpu::BlendState { color: ADD, alpha: ADD };
pub const OVER: wgpu::BlendState = wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING;

/// Values for a shader's switches, beside those of the style.
pub type Constants<'a> = &'a [(&'a str, f64)];
pub const FOOTAGE: Constants = &[("IS_FOOTAGE", 1.0), ("HAS_PARTICLES", 1.0)];

/// A resource, at its binding in the shaders.
#[derive(Clone, Copy)]
pub enum Slot<'a> {
    Frame,
    Look,
    SmoothSampler,
    DepthSampler,
    TilingSampler,
    Paper,
    Regions,
    Importance,
    Nodes(&'a Buffer),
    Pages(&'a Buffer),
    Counts(&'a Buffer),
    Marks(&'a Buffer),
    Splats(&'a Buffer),
    Draw(&'a Buffer),
    Casters(&'a Buffer),
    ShadowMap(&'a TextureView),
    Picture(&'a TextureView),
    Colors(&'a TextureView),
    /// The sums of normals, or the heights of the paint.
    Relief(&'a TextureView),
    Depths(&'a TextureView),
    Guide(&'a TextureView),
    Seeds(&'a Buffer),
    Tally(&'a Buffer),
    Anchors(&'a Buffer),
    Order(&'a Buffer),
    Strokes(&'a Buffer),
    Edges(&'a TextureView),
    /// The marks of brushes, or painterly or tonal art maps.
    Brushes(&'a TextureView),
    Zones(&'a TextureView),
    Tones(&'a TextureView),
    Signatures(&'a TextureView),
    Bands(&'a TextureView),
    Motion(&'a TextureView),
    Particles(&'a Buffer),
    Moved(&'a Buffer),
    Census(&'a Buffer),
    Cells(&'a Buffer),
    Previous(&'a TextureView),
    Source(&'a TextureView),
    Vertices(&'a Buffer),
    EarlierVertices(&'a Buffer),
}

/// The device, with what every pass binds.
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
    smooth_sampler: wgpu::Sampler,
    depth_sampler: wgpu::Sampler,
    tiling_sampler: wgpu::Sampler,
    features: Vec<(&'static str, f64)>,
    computes: Mutex<HashMap<String, wgpu::ComputePipeline>>,
    rasters: Mutex<HashMap<String, wgpu::RenderPipeline>>,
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

fn kept<T: Clone>(cache: &Mutex<HashMap<String, T>>, key: String, build: impl FnOnce() -> T) -> T {
    cache.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert_with(build).clone()
}

impl Gpu {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, features: &[(&'static str, bool)]) -> Self {
        let uniform = |label, size: usize| {
            let usage = BufferUsages::UNIFORM | BufferUsages::STORAGE | BufferUsages::COPY_DST;
            device.create_buffer(&wgpu::BufferDescriptor {
                label: Some(label),
                size: size as u64,
                usage,
                mapped_at_creation: false,
            })
        };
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
            computes: Mutex::default(),
            rasters: Mutex::default(),
            device: device.clone(),
            queue: queue.clone(),
            frame: uniform("frame", size_of::<Frame>()),
            look: uniform("look", size_of::<Look>()),
            smooth_sampler: device.create_sampler(&smooth),
            tiling_sampler: device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: wgpu::AddressMode::Repeat,
                address_mode_v: wgpu::AddressMode::Repeat,
                ..smooth.clone()
            }),
            depth_sampler: device
                .create_sampler(&wgpu::SamplerDescriptor { compare: Some(wgpu::CompareFunction::LessEqual), ..smooth }),
            features: features.iter().map(|&(feature, is_on)| (feature, f64::from(is_on))).collect(),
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

    fn module(&self, shader: &str, constants: Constants) -> wgpu::ShaderModule {
        let mut source = impasto_shaders::specialised(shader, &[&self.features, constants].concat());
        // Lavapipe 22 copies a shader that branches on a uniform each time that it runs, and keeps
        // every copy: a megabyte a frame. It leaves storage buffers alone.
        if self.is_software {
            source = source.replace("var<uniform>", "var<storage, read>");
        }
        let source = wgpu::ShaderSource::Wgsl(source.into());
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(shader), source })
    }

    fn compute(&self, shader: &str, entry: &str, constants: Constants) -> wgpu::ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(entry),
            layout: None,
            module: &self.module(shader, constants),
            entry_point: Some(entry),
            compilation_options: Default::default(),
            cache: None,
        })
    }

    fn raster(&self, raster: Raster) -> wgpu::RenderPipeline {
        let module = &self.module(raster.shader, raster.constants);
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
        let key = format!("{shader} {entry} {constants:?}");
        let pipeline = kept(&self.computes, key, || self.compute(shader, entry, constants));
        Kernel { bindings: self.bind(entry, &pipeline.get_bind_group_layout(0), slots), pipeline }
    }

    /// A render pipeline with exactly the slots that it uses.
    pub fn drawing(&self, raster: Raster, slots: &[Slot]) -> Drawing {
        let pipeline = kept(&self.rasters, format!("{raster:?}"), || self.raster(raster));
        Drawing { bindings: self.bind(raster.fragment, &pipeline.get_bind_group_layout(0), slots), pipeline }
    }

    fn bind(&self, label: &str, layout: &wgpu::BindGroupLayout, slots: &[Slot]) -> BindGroup {
        let entries: Vec<_> = slots.iter().map(|&slot| self.entry(slot)).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some(label), layout, entries: &entries })
    }

    fn entry<'a>(&'a self, slot: Slot<'a>) -> wgpu::BindGroupEntry<'a> {
        use wgpu::BindingResource::{Sampler, TextureView};
        let (binding, resource) = match slot {
            Slot::Frame => (0, self.frame.as_entire_binding()),
            Slot::Look => (1, self.look.as_entire_binding()),
            Slot::SmoothSampler => (2, Sampler(&self.smooth_sampler)),
            Slot::Nodes(buffer) => (3, buffer.as_entire_binding()),
            Slot::Pages(buffer) => (4, buffer.as_entire_binding()),
            Slot::Counts(buffer) => (5, buffer.as_entire_binding()),
            Slot::Marks(buffer) => (6, buffer.as_entire_binding()),
            Slot::Splats(buffer) => (7, buffer.as_entire_binding()),
            Slot::Draw(buffer) => (8, buffer.as_entire_binding()),
            Slot::Casters(buffer) => (9, buffer.as_entire_binding()),
            Slot::ShadowMap(view) => (10, TextureView(view)),
            Slot::DepthSampler => (11, Sampler(&self.depth_sampler)),
            Slot::Picture(view) => (12, TextureView(view)),
            Slot::Colors(view) => (13, TextureView(view)),
            Slot::Relief(view) => (14, TextureView(view)),
            Slot::Depths(view) => (15, TextureView(view)),
            Slot::Guide(view) => (16, TextureView(view)),
            Slot::Seeds(buffer) => (17, buffer.as_entire_binding()),
            Slot::Tally(buffer) => (18, buffer.as_entire_binding()),
            Slot::Anchors(buffer) => (19, buffer.as_entire_binding()),
            Slot::Order(buffer) => (20, buffer.as_entire_binding()),
            Slot::Strokes(buffer) => (21, buffer.as_entire_binding()),
            Slot::Edges(view) => (22, TextureView(view)),
            Slot::Brushes(view) => (23, TextureView(view)),
            Slot::Zones(view) => (24, TextureView(view)),
            Slot::Tones(view) => (25, TextureView(view)),
            Slot::TilingSampler => (26, Sampler(&self.tiling_sampler)),
            Slot::Paper => (27, TextureView(&self.paper)),
            Slot::Regions => (28, TextureView(&self.regions)),
            Slot::Importance => (29, TextureView(&self.importance)),
            Slot::Signatures(view) => (30, TextureView(view)),
            Slot::Bands(view) => (31, TextureView(view)),
            Slot::Motion(view) => (32, TextureView(view)),
            Slot::Particles(buffer) => (33, buffer.as_entire_binding()),
            Slot::Moved(buffer) => (34, buffer.as_entire_binding()),
            Slot::Census(buffer) => (35, buffer.as_entire_binding()),
            Slot::Cells(buffer) => (36, buffer.as_entire_binding()),
            Slot::Previous(view) => (37, TextureView(view)),
            Slot::Source(view) => (38, TextureView(view)),
            Slot::Vertices(buffer) => (39, buffer.as_entire_binding()),
            Slot::EarlierVertices(buffer) => (40, buffer.as_entire_binding()),
        };
        wgpu::BindGroupEntry { binding, resource }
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
    pub fn fill(&self, encoder: &mut CommandEncoder, label: &str, targets: &[&TextureView]) {
        let mut pass = render_pass(encoder, label, targets, true, None);
        self.select(&mut pass);
        pass.draw(0..3, 0..1);
    }
}

pub fn compute_pass<'a>(encoder: &'a mut CommandEncoder, label: &str) -> wgpu::ComputePass<'a> {
    encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some(label), ..Default::default() })
}

/// Clears `targets` to nothing if it `is_first`. The depth buffer is cleared too if a value is given, and else kept.
pub fn render_pass<'a>(
    encoder: &'a mut CommandEncoder,
    label: &str,
    targets: &[&TextureView],
    is_first: bool,
    depth: Option<(&TextureView, Option<f32>)>,
) -> wgpu::RenderPass<'a> {
    let ops = if is_first {
        Default::default()
    } else {
        wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store }
    };
    let attach = |&view| Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some(label),
        color_attachments: &targets.iter().map(attach).collect::<Vec<_>>(),
        depth_stencil_attachment: depth.map(|(view, clear)| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(wgpu::Operations {
                load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear),
                store: wgpu::StoreOp::Store,
            }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
