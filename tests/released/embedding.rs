//! Runs the program that `docs/embedding.md` gave.

use std::error::Error;
use std::fs::File;
use std::time::Duration;

use image::RgbaImage;
use impasto_render::formats::asset::Asset;
use impasto_render::{Camera, Look, Painter, Placement, Shot, read_pixels, wgpu};

use crate::colors::{is_cyan, is_green, is_orange, share_of};
use crate::support::stored_file;

const WIDTH: u32 = 96;
const HEIGHT: u32 = 54;

#[test]
fn the_documented_program_paints_a_stored_asset() -> Result<(), Box<dyn Error>> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let target = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: WIDTH, height: HEIGHT, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8UnormSrgb,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
    });
    let position = [0.0; 3];
    let rotation = [0.0, 0.0, 0.0, 1.0];
    let health = 1.0;
    let since_last_frame = Duration::from_millis(16);

    // The document's program starts here.
    let mut look = Look::default();
    let mut painter = Painter::new(&device, &queue, target.format(), &look)?;
    let statue = painter.add(Asset::open(File::open(stored_file("hills.impasto"))?)?, &look)?;
    let mut shot = Shot::new(Camera::framing(&painter.stage(), 16.0 / 9.0, None, None, 0.0));

    painter.place(statue, &[Placement { position, rotation, scale: 1.0 }]);
    look.style.subject.chroma = health;
    painter.restyle(statue, &look)?;
    shot.elapsed = Some(since_last_frame);
    painter.paint(&shot, &target)?;
    // The document's program ends here.

    let pixels = read_pixels(&device, &queue, &target).ok_or("the GPU was lost")?;
    let picture = RgbaImage::from_raw(WIDTH, HEIGHT, pixels).ok_or("the picture has the wrong size")?;
    assert!(picture.pixels().all(|pixel| pixel[3] == 255), "the backdrop fills the picture");
    // Each colour is a quarter of a model that the camera frames, so it is neither a speck nor most of the picture.
    for test in [is_green, is_cyan, is_orange] {
        let share = share_of(&picture, test);
        assert!((0.02..0.3).contains(&share), "a quarter of the model fills {share} of the picture");
    }
    Ok(())
}
