//! The selection and the ordering of strokes, read straight from their buffers.

use std::collections::HashSet;

use impasto_formats::style::Style;
use impasto_shaders::constants::BUCKETS_PER_LAYER;

use super::support::{Fixture, look, usual_shot};
use crate::gpu::data::{SelectedStroke, Stroke, StrokeCounters};
use crate::gpu::readback::read_buffer;
use crate::{Background, Camera, Look, Painter, Shot};

/// The spacing of the one layer of [`even_look`], in picture heights.
const SPACING: f32 = 0.01;
/// The distance of the camera from the tube's axis. The tube's radius is 1.
const DISTANCE: f64 = 8.0;

/// The bits of `Stroke::layer_flags` that hold the layer.
const LAYER_MASK: u32 = 0xff;

/// One drawable's strokes in a frame.
struct Strokes {
    counters: StrokeCounters,
    selected: Vec<SelectedStroke>,
    drawn: Vec<Stroke>,
}

/// The strokes of each drawable, from back to front.
fn paint(fixture: &Fixture, painter: &mut Painter, shot: &Shot) -> Vec<Strokes> {
    fixture.paint(painter, shot, [64, 64]);
    let Fixture { device, queue, .. } = fixture;
    let mut drawables = Vec::new();
    for buffers in painter.drawn_strokes() {
        let counters: StrokeCounters = read_buffer(device, queue, &buffers.counters).unwrap()[0];
        let mut selected = read_buffer(device, queue, &buffers.selected_strokes).unwrap();
        let mut drawn = read_buffer(device, queue, &buffers.strokes).unwrap();
        selected.truncate(counters.selected_count as usize);
        drawn.truncate(counters.index_count as usize / 6);
        drawables.push(Strokes { counters, selected, drawn });
    }
    drawables
}

/// One layer on the model, which has strokes everywhere.
fn even_look() -> Look {
    Style::from_toml(&format!("[[layers]]\nspacing = {}\ndetail = 0", 100.0 * SPACING)).unwrap().into()
}

/// The tube alone, from its side.
fn side_view(zoom: f64) -> Shot {
    let camera = Camera { target: [0.0; 3], distance: DISTANCE, yaw: 90.0, pitch: 0.0, zoom };
    Shot { background: Background::None, ..Shot::new(camera) }
}

/// The strokes within a square about the picture's centre, whose side is in picture heights.
fn within(strokes: &Strokes, side: f32) -> impl Iterator<Item = &SelectedStroke> {
    strokes.selected.iter().filter(move |stroke| stroke.position.iter().all(|offset| offset.abs() < side / 2.0))
}

#[test]
fn a_layer_has_one_stroke_in_each_square_of_its_spacing_at_every_zoom() {
    let fixture = Fixture::new();
    let (mut painter, _) = fixture.painter(&even_look());
    // These zooms fall at different points between levels, and the last is far past the leaves.
    for zoom in [2.0, 2.7, 3.4, 9.0, 60.0] {
        let side = 0.3;
        let count = within(&paint(&fixture, &mut painter, &side_view(zoom))[0], side).count();
        let density = count as f32 / (side / SPACING).powi(2);
        assert!((0.85..1.15).contains(&density), "{density} at a zoom of {zoom}");
    }
}

#[test]
fn zooming_in_adds_strokes_and_takes_none_away() {
    let fixture = Fixture::new();
    let (mut painter, _) = fixture.painter(&even_look());
    let mut previous = paint(&fixture, &mut painter, &side_view(2.0)).remove(0);
    for step in 1..8 {
        let next = paint(&fixture, &mut painter, &side_view(2.0 * 1.5f64.powi(step))).remove(0);
        let before: HashSet<u32> = within(&previous, 0.2).map(|stroke| stroke.seed).collect();
        let after: HashSet<u32> = within(&next, 0.31).map(|stroke| stroke.seed).collect();
        assert!(before.len() > 100 && after.len() > 2 * before.len());
        assert_eq!(before.difference(&after).count(), 0, "of {} at step {step}", before.len());
        previous = next;
    }
}

#[test]
fn no_stroke_is_selected_on_the_hidden_side() {
    let fixture = Fixture::new();
    let (mut painter, _) = fixture.painter(&even_look());
    // The tube is two-sided, so only the depth test can reject its far side.
    let strokes = paint(&fixture, &mut painter, &side_view(2.0)).remove(0);
    let depths: Vec<f64> = within(&strokes, 0.3).map(|stroke| stroke.depth.into()).collect();
    assert!(depths.len() > 100);
    assert!(depths.iter().all(|depth| (DISTANCE - 1.01..DISTANCE).contains(depth)));
}

#[test]
fn a_small_budget_widens_the_spacing_and_leaves_no_part_bare() {
    let fixture = Fixture::new();
    let mut look = even_look();
    let (mut painter, model) = fixture.painter(&look);
    let shot = side_view(9.0);
    let ample = paint(&fixture, &mut painter, &shot).remove(0);
    assert_eq!(ample.counters.spacing_scale, 1.0);

    let budget = ample.selected.len() / 5;
    look.style.budget = budget as _;
    painter.restyle_backdrop(&look).unwrap();
    painter.restyle(model, &look).unwrap();
    let tight = paint(&fixture, &mut painter, &shot).remove(0);
    assert!((budget / 2..=budget).contains(&tight.selected.len()), "{} of {budget}", tight.selected.len());

    let mut by_quadrant = [0; 4];
    for stroke in &tight.selected {
        let [x, y] = stroke.position;
        by_quadrant[usize::from(x > 0.0) + 2 * usize::from(y > 0.0)] += 1;
    }
    assert!(by_quadrant.iter().all(|count| 5 * count > tight.selected.len()), "{by_quadrant:?}");
}

/// The order is by layer, then by birth spacing, then by seed: only by what a stroke keeps from frame to frame.
#[test]
fn the_gpu_draws_strokes_in_the_order_of_a_plain_sort() {
    let fixture = Fixture::new();
    let (mut painter, _) = fixture.painter(&look("oil"));
    let shot = usual_shot(&painter);
    let drawables = paint(&fixture, &mut painter, &shot);
    assert_eq!(drawables.len(), 2, "the backdrop and the tube");

    for Strokes { mut selected, drawn, .. } in drawables {
        let layer_of = |stroke: &SelectedStroke| stroke.bucket / BUCKETS_PER_LAYER;
        selected.sort_by_key(|stroke| (layer_of(stroke), stroke.birth.to_bits(), stroke.seed));
        let expected: Vec<_> = selected.iter().map(|stroke| (layer_of(stroke), stroke.position)).collect();
        let found: Vec<_> = drawn.iter().map(|stroke| (stroke.layer_flags & LAYER_MASK, stroke.position)).collect();
        assert!(expected.len() > 500);
        assert!(found == expected);
    }
}
