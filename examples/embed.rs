//! Paints an asset into a texture of your own, on your own device, while it turns and its strokes grow.
//!
//! `embed MODEL.impasto FOLDER [FRAMES]` writes numbered pictures.

use std::fs::File;

use anyhow::{Context, Result, bail};
use impasto_formats::asset::Asset;
use impasto_render::{Camera, Look, Painter, Placement, Shot, read_pixels};

const WIDTH: u32 = 640;
const HEIGHT: u32 = 480;
const DEFAULT_FRAME_COUNT: u32 = 24;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [asset_path, folder, rest @ ..] = &arguments[..] else { bail!("usage: embed MODEL.impasto FOLDER [FRAMES]") };
    let frame_count = match rest.first() {
        Some(count) => count.parse()?,
        None => DEFAULT_FRAME_COUNT,
    };
    std::fs::create_dir_all(folder)?;

    // An engine already has a device, a queue and a texture to draw into.
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let target = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("painting"),
        size: wgpu::Extent3d { width: WIDTH, height: HEIGHT, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8UnormSrgb,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
    });

    let mut look = Look::default();
    let mut painter = Painter::new(&device, &queue, target.format(), &look)?;
    let asset = Asset::open(File::open(asset_path).context(asset_path.clone())?)?;
    let model = painter.add(asset, &look)?;
    let aspect = f64::from(WIDTH) / f64::from(HEIGHT);
    let orbit_degrees = 360.0;
    let camera = Camera::framing(&painter.stage(), aspect, None, None, orbit_degrees);

    for frame in 0..frame_count {
        // One whole turn about Y. A quaternion holds the sine and the cosine of half its angle.
        let half_angle = std::f64::consts::PI * f64::from(frame) / f64::from(frame_count);
        let rotation = [0.0, half_angle.sin(), 0.0, half_angle.cos()];
        painter.place(model, &[Placement { rotation, ..Placement::default() }]);

        // Strokes grow from 4 spacings long to 7, and shrink again.
        for layer in &mut look.style.layers {
            layer.length = 4.0 + 3.0 * half_angle.sin() as f32;
        }
        painter.restyle(model, &look)?;
        painter.restyle_backdrop(&look)?;

        // A game would set the shot's `elapsed`, and then no frame waits for the disk.
        painter.paint(&Shot::new(camera), &target)?;

        let pixels = read_pixels(&device, &queue, &target).context("the GPU was lost")?;
        image::save_buffer(format!("{folder}/{frame:04}.png"), &pixels, WIDTH, HEIGHT, image::ColorType::Rgba8)?;
    }
    Ok(())
}
