//! Paints an asset into a texture of your own, on your own device, while it turns and its strokes grow.
//!
//! `embed MODEL.impasto FOLDER [FRAMES]` writes numbered pictures.

use std::fs::File;

use anyhow::{Context, Result, bail};
use impasto_formats::asset::Asset;
use impasto_render::{Camera, Look, Painter, Placement, Shot, read_pixels};

const WIDTH: u32 = 640;
const HEIGHT: u32 = 480;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [asset, folder, rest @ ..] = &arguments[..] else { bail!("usage: embed MODEL.impasto FOLDER [FRAMES]") };
    let frames: u32 = rest.first().map_or(Ok(24), |frames| frames.parse())?;
    std::fs::create_dir_all(folder)?;

    // An engine already has these.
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
    let model = painter.add(Asset::open(File::open(asset).context(asset.clone())?)?, &look)?;
    let camera = Camera::framing(&painter.stage(), f64::from(WIDTH) / f64::from(HEIGHT), None, None, 360.0);

    for frame in 0..frames {
        let (sin, cos) = (std::f64::consts::PI * f64::from(frame) / f64::from(frames)).sin_cos();
        painter.place(model, &[Placement { rotation: [0.0, sin, 0.0, cos], ..Placement::default() }]);
        look.style.layers.iter_mut().for_each(|layer| layer.length = 4.0 + 3.0 * sin as f32);
        painter.restyle(model, &look)?;
        painter.restyle_backdrop(&look)?;

        // A game would set the shot's `elapsed`, and then no frame waits for the disk.
        painter.paint(&Shot::new(camera), &target)?;

        let pixels = read_pixels(&device, &queue, &target).context("the GPU was lost")?;
        image::save_buffer(format!("{folder}/{frame:04}.png"), &pixels, WIDTH, HEIGHT, image::ColorType::Rgba8)?;
    }
    Ok(())
}
