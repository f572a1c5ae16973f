//! The line under the timeline: the frame rate or the strokes, and the pages.

use egui::Ui;
use impasto_render::Painter;

use super::widgets::status_line;
use crate::editor::{Editor, FrameStats};

pub fn show(ui: &mut Ui, editor: &Editor) {
    let mut parts = Vec::new();
    parts.extend(editor.frame_stats.as_ref().map(describe_frame));
    parts.extend(describe_pages(editor.viewer.painter()));
    ui.add_space(2.0);
    status_line(ui, &parts.join("   ·   "));
}

fn describe_frame(stats: &FrameStats) -> String {
    match stats {
        FrameStats::Moving { frame_period, resolution_scale } => {
            let fps = frame_period.as_secs_f32().recip();
            format!("{fps:.0} frames a second at {:.0}% resolution", 100.0 * resolution_scale)
        }
        FrameStats::Resting { strokes, paint_time } => {
            let stroke_count: u32 = strokes.strokes_by_layer.iter().sum();
            let crowding = if strokes.is_crowded { ", made broader to fit the budget" } else { "" };
            format!("{stroke_count} strokes in {} ms{crowding}", paint_time.as_millis())
        }
    }
}

/// Footage alone has no pages, and gives `None`.
fn describe_pages(painter: &Painter) -> Option<String> {
    let pages = painter.pages();
    if pages.drawn == 0 && pages.missing == 0 {
        return None;
    }
    let megabytes = painter.bytes_read() as f64 / 1e6;
    let mut text = format!("{} pages of detail, {megabytes:.1} MB read", pages.drawn);
    if pages.missing > 0 {
        text += &format!(", loading {} more", pages.missing);
    }
    Some(text)
}
