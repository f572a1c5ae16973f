//! The same painting reaches the caller in tiles, at a lower resolution, and in any format of target.

use impasto_formats::color::linear_from_srgb;
use wgpu::TextureFormat;

use super::support::{Fixture, SIZE, beside, difference, look, usual_shot};
use crate::gpu::readback::read_half_floats;
use crate::{Painter, Shot};

#[test]
fn tiles_have_no_seams() {
    let fixture = Fixture::new();
    for names in [&["oil"][..], &["hatching", "glaze", "ink-wash"]] {
        let (mut painter, _) = fixture.painter(&look(names[0]));
        for (index, name) in (1..).zip(&names[1..]) {
            let model = painter.add(fixture.model.clone(), &look(name)).unwrap();
            painter.place(model, &[beside(index.into())]);
        }
        let shot = usual_shot(&painter);
        let mut in_tiles_of = |side| painter.picture_in_tiles(&shot, SIZE, 2, side, &mut |_| {}).unwrap().unwrap();
        let whole = in_tiles_of(512);
        let tiled = in_tiles_of(100);
        let differing = whole.iter().zip(tiled).filter(|(a, b)| a.abs_diff(*b) > 3).count();
        assert!(differing < whole.len() / 2000, "{names:?}: {differing} bytes differ");
    }
}

#[test]
fn a_lower_resolution_is_the_same_painting_but_softer() {
    let fixture = Fixture::new();
    let (mut painter, _) = fixture.painter(&look("oil"));
    let mut paint = |resolution, turn: f64| {
        let mut shot = Shot { resolution, ..usual_shot(&painter) };
        shot.camera.yaw += turn;
        fixture.paint(&mut painter, &shot, [640, 480])
    };
    let full = paint(1.0, 0.0);
    let reduced = paint(0.63, 0.0);
    assert!(paint(1.0, 0.0) == full, "the reduced frame left a trace");
    let turned = paint(1.0, 3.0);

    let sharpness = |pixels: &[u8]| difference(pixels, &pixels[4..]);
    assert!(sharpness(&reduced) < sharpness(&full));
    assert!(2 * difference(&full, &reduced) < difference(&full, &turned));
    assert!(reduced.chunks(4).all(|pixel| pixel[3] > 250), "the edges of the reduced frame are not painted");
}

#[test]
fn a_floating_point_target_gets_linear_light() {
    let fixture = Fixture::new();
    let oil = look("oil");
    let (mut painter, _) = fixture.painter(&oil);
    let shot = usual_shot(&painter);
    let encoded = fixture.paint(&mut painter, &shot, SIZE);

    let format = TextureFormat::Rgba16Float;
    let (mut painter, _) =
        fixture.with_tube(Painter::new(&fixture.device, &fixture.queue, format, &oil).unwrap(), &oil);
    let target = fixture.target(SIZE, format);
    painter.paint(&shot, &target).unwrap();
    let linear = read_half_floats(&fixture.device, &fixture.queue, &target).unwrap();

    // One step of 8-bit sRGB is at most 0.009 in linear light. Highlights may pass 1, which 8 bits cannot.
    for (&[red, green, blue, _], found) in encoded.as_chunks().0.iter().zip(linear) {
        for (expected, found) in linear_from_srgb([red, green, blue]).into_iter().zip(found) {
            assert!((found.min(1.0) - expected).abs() < 0.009, "{found} for {expected}");
        }
    }
}
