//! The branch that real GPUs take paints what the software rasteriser's branch does. See `gpu/software.rs`.
//!
//! Both branches are forced in turn on whatever adapter runs the tests.

use std::sync::Arc;
use std::time::Duration;

use impasto_formats::hash::noise;
use impasto_formats::pam::Pam;
use impasto_formats::style::Style;

use super::support::{Fixture, SIZE, look, usual_shot};
use crate::gpu::STROKES_PER_SLICE;
use crate::{Image, Look, Painter, Shot};

/// The branches do the same arithmetic in the same order, but a compiler may fuse it differently for each.
const ROUNDING: u8 = 1;

fn assert_branches_agree(look: &Look, paint: impl Fn(&Fixture, Painter) -> Vec<u8>) {
    let fixture = Fixture::new();
    let software = paint(&fixture, fixture.empty_painter(look, true));
    let real = paint(&fixture, fixture.empty_painter(look, false));

    let (darkest, lightest) =
        software.chunks(4).fold((255, 0), |(low, high), pixel| (pixel[1].min(low), pixel[1].max(high)));
    assert!(lightest - darkest > 64, "the picture is blank");
    let differing = software.iter().zip(&real).filter(|(a, b)| a.abs_diff(**b) > ROUNDING).count();
    assert_eq!(differing, 0, "of {} bytes", real.len());
}

/// Returns the picture, and the number of its strokes.
fn paint_tube(fixture: &Fixture, painter: Painter, look: &Look) -> (Vec<u8>, u32) {
    let (mut painter, _) = fixture.with_tube(painter, look);
    let shot = usual_shot(&painter);
    let picture = fixture.paint(&mut painter, &shot, SIZE);
    (picture, painter.stats().unwrap().strokes_by_layer.iter().sum())
}

#[test]
fn in_oil() {
    let mut oil = look("oil");
    oil.style.brush = 0.4;
    assert_branches_agree(&oil, |fixture, painter| {
        let (picture, stroke_count) = paint_tube(fixture, painter, &oil);
        // Then at least one of the two drawables takes more than one slice.
        assert!(stroke_count as usize > 2 * STROKES_PER_SLICE, "{stroke_count} strokes do not take several slices");
        picture
    });
}

#[test]
fn in_hatching() {
    let hatching = look("hatching");
    assert_branches_agree(&hatching, |fixture, painter| paint_tube(fixture, painter, &hatching).0);
}

#[test]
fn with_a_pam() {
    let pam = Pam::decode(include_bytes!("../../../../formats/tests/v1/stripes.pam")).unwrap();
    let style =
        Style::from_toml("[pam]\nfile = 'stripes.pam'\n[[layers]]\nmark = 'pam'\nspacing = 3\nlength = 3\nwidth = 3");
    let look = Look { pams: vec![Arc::new(pam)], ..style.unwrap().into() };
    assert_branches_agree(&look, |fixture, painter| paint_tube(fixture, painter, &look).0);
}

/// Blotches of colour, `shift` pixels to the right.
fn video_frame(shift: u32) -> Image {
    let [width, height] = SIZE;
    let mut rgba = Vec::new();
    for y in 0..height {
        for x in 0..width {
            let channel = |seed| noise(seed, (x + 100 - shift) as f32 / 9.0, y as f32 / 9.0);
            rgba.extend([1, 2, 3].map(|seed| (255.0 * channel(seed)) as u8));
            rgba.push(255);
        }
    }
    Image::new(SIZE, &rgba).unwrap()
}

#[test]
fn in_a_video() {
    assert_branches_agree(&look("oil"), |fixture, mut painter| {
        let mut frames = Vec::new();
        for number in 0..3 {
            painter.show(&video_frame(2 * number));
            let shot = Shot { time: number * Duration::from_millis(40), ..usual_shot(&painter) };
            frames.extend(fixture.paint(&mut painter, &shot, SIZE));
        }
        frames
    });
}
