//! Paints a plain style before and after a change of its keys, and measures the effect.

use std::collections::HashMap;

use super::measure::Measure;
use crate::support::{BLACK, Painted, ScenePainter, TestDir, WHITE, drawn_on, flat_picture, model_scene};

/// One layer of black pen strokes on white, with nothing left to chance.
const PLAIN_STYLE: &str = "
canvas = { color = 'white', weave = 0 }
wash = { subject = 0, backdrop = 0, blur = 0 }
[[layers]]
name = 'a'
mark = 'pen'
color = 'black'
spacing = 3
length = 3
width = 0.4
tolerance = 10
thickness = 0
vary_angle = 0
vary_place = 0
vary_size = 0
vary_lightness = 0
vary_hue = 0
";
const SIDE_PX: u32 = 300;

/// How many times as large a measure must become.
#[derive(Clone, Copy, Debug)]
pub enum Factor {
    AtLeast(f32),
    AtMost(f32),
}

/// The settings to start from, a change to them, and what the change must do. Settings are words as
/// [`with_options`](crate::support::with_options) takes them, and `a.` is short for `layers.a.`.
pub type Case<'a> = (&'a str, &'a str, Measure, Factor);

fn paint(painter: &mut ScenePainter, asset: &str, settings: &str, width: u32) -> Painted {
    let background = if settings.contains("backdrop") { "" } else { "--background=white" };
    let settings = format!(" {settings}").replace(" a.", " layers.a.");
    let scene =
        model_scene(&format!("{asset} --size={SIDE_PX}x{SIDE_PX} --style=plain.toml --yaw=0 {background}{settings}"));
    painter.paint_middle(scene, width)
}

/// Checks all the `cases` on one `asset` in `dir`. They may name `left.png`, which is white on the left alone.
pub fn assert_effects(dir: &TestDir, asset: &str, cases: &[Case]) {
    dir.write("plain.toml", PLAIN_STYLE);
    dir.save("left.png", &drawn_on(&flat_picture([64, 64], BLACK), WHITE, |x, _| x < 32));
    let mut painter = ScenePainter::new(dir);
    let mut painted_starts = HashMap::new();
    let mut failures = Vec::new();
    for &(start, change, measure, wanted) in cases {
        let width = if measure.needs_only_the_middle() { SIDE_PX / 3 } else { SIDE_PX };
        let before = painted_starts.entry((start, width)).or_insert_with(|| paint(&mut painter, asset, start, width));
        let after = paint(&mut painter, asset, &format!("{start} {change}"), width);
        let factor = measure.of(&after) / measure.of(before);
        let is_met = match wanted {
            Factor::AtLeast(least) => factor >= least,
            Factor::AtMost(most) => factor <= most,
        };
        if !is_met {
            failures.push(format!("{change}: {measure:?} changed by a factor of {factor}, and not {wanted:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
