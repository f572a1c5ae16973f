//! A device, a model and a painter for the tests.

use std::sync::LazyLock;

use impasto_formats::style::{Style, built_in};
use wgpu::TextureFormat;

use super::test_asset::Tube;
use crate::gpu::Gpu;
use crate::gpu::textures::target_descriptor;
use crate::{Camera, Look, Model, ModelId, Painter, Placement, Shot, read_pixels};

pub const SIZE: [u32; 2] = [203, 151];
pub const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

pub fn device() -> (wgpu::Device, wgpu::Queue) {
    device_from(wgpu::InstanceDescriptor::new_without_display_handle_from_env())
}

pub fn device_from(descriptor: wgpu::InstanceDescriptor) -> (wgpu::Device, wgpu::Queue) {
    let instance = wgpu::Instance::new(descriptor);
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()));
    let adapter = adapter.expect("a GPU driver; run ./dev test");
    pollster::block_on(adapter.request_device(&Default::default())).unwrap()
}

/// A two-sided tube with an asset of its own, so that its reads are counted apart from any other's.
pub fn tube() -> Model {
    static TUBE: LazyLock<Tube> = LazyLock::new(|| Tube::new(true));
    TUBE.open().into()
}

pub fn look(name: &str) -> Look {
    Style::from_toml(built_in(name).unwrap()).unwrap().into()
}

/// A smaller, turned copy, `x` to the side.
pub fn beside(x: f64) -> Placement {
    Placement { position: [x, 0.0, 0.3 * x], rotation: [0.1, 0.2, 0.0, 1.0], scale: 0.7 }
}

pub fn usual_shot(painter: &Painter) -> Shot {
    Shot::new(Camera::framing(&painter.stage(), 2.0, Some(30.0), Some(20.0), 0.0))
}

/// The sum of the differences between two pictures' bytes.
pub fn difference(a: &[u8], b: &[u8]) -> u32 {
    a.iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(*b))).sum()
}

pub struct Fixture {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub model: Model,
}

impl Fixture {
    pub fn new() -> Self {
        let (device, queue) = device();
        Self { device, queue, model: tube() }
    }

    /// A painter of the tube, on the tube's own stage.
    pub fn painter(&self, look: &Look) -> (Painter, ModelId) {
        self.with_tube(Painter::new(&self.device, &self.queue, FORMAT, look).unwrap(), look)
    }

    /// A painter with no models that takes the branch of a software rasteriser or of a real GPU, whatever it runs on.
    pub fn empty_painter(&self, look: &Look, is_software: bool) -> Painter {
        Painter::on(Gpu::new(&self.device, &self.queue, is_software), FORMAT, look).unwrap()
    }

    pub fn with_tube(&self, mut painter: Painter, look: &Look) -> (Painter, ModelId) {
        let model = painter.add(self.model.clone(), look).unwrap();
        painter.set_stage(self.model.manifest().into());
        (painter, model)
    }

    pub fn target(&self, [width, height]: [u32; 2], format: TextureFormat) -> wgpu::Texture {
        let mut descriptor = target_descriptor("target", [width, height, 1], format);
        descriptor.usage |= wgpu::TextureUsages::COPY_SRC;
        self.device.create_texture(&descriptor)
    }

    pub fn paint(&self, painter: &mut Painter, shot: &Shot, size: [u32; 2]) -> Vec<u8> {
        let target = self.target(size, FORMAT);
        painter.paint(shot, &target).unwrap();
        read_pixels(&self.device, &self.queue, &target).unwrap()
    }
}
