//! The medians of timed frames, as a table in Markdown. The passes and their labels are whatever the renderer reports.

use std::time::Duration;

use impasto_render::Timing;

use super::loads::Load;

/// The first column is at least this wide, and grows to fit the longest label of a pass.
const HEADING_WIDTH_MIN: usize = 14;
const CELL_WIDTH: usize = 11;

pub struct TimedFrame {
    pub timing: Timing,
    pub strokes: u32,
}

/// The medians of one load.
pub struct Column {
    load_name: &'static str,
    size: [u32; 2],
    strokes: f64,
    /// In the order in which they first ran.
    passes: Vec<PassTime>,
    frame_ms: f64,
    bare_draw_ms: f64,
}

struct PassTime {
    label: &'static str,
    /// The sum over all runs of the pass within a frame.
    ms: f64,
}

impl Column {
    /// `frames` must not be empty.
    pub fn new(load: &Load, frames: &[TimedFrame]) -> Self {
        let all_runs = frames.iter().flat_map(|frame| &frame.timing.passes);
        let mut passes = Vec::new();
        for label in distinct(all_runs.map(|(label, _)| *label)) {
            let ms = median(frames, |frame| pass_ms(&frame.timing, label));
            passes.push(PassTime { label, ms });
        }
        Self {
            load_name: load.name,
            size: load.size,
            strokes: median(frames, |frame| f64::from(frame.strokes)),
            passes,
            frame_ms: median(frames, |frame| milliseconds(frame.timing.frame)),
            bare_draw_ms: median(frames, |frame| milliseconds(frame.timing.bare)),
        }
    }

    /// Empty if this load does not run the pass.
    fn pass_cell(&self, label: &str) -> String {
        let pass = self.passes.iter().find(|pass| pass.label == label);
        pass.map(|pass| three_figures(pass.ms)).unwrap_or_default()
    }
}

fn milliseconds(time: Duration) -> f64 {
    1e3 * time.as_secs_f64()
}

fn pass_ms(timing: &Timing, wanted_label: &str) -> f64 {
    let runs = timing.passes.iter().filter(|(label, _)| *label == wanted_label);
    runs.map(|(_, time)| milliseconds(*time)).sum()
}

fn median(frames: &[TimedFrame], measure: impl Fn(&TimedFrame) -> f64) -> f64 {
    let mut values: Vec<f64> = frames.iter().map(measure).collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Each label once, in the order of its first appearance.
fn distinct(labels: impl Iterator<Item = &'static str>) -> Vec<&'static str> {
    let mut distinct = Vec::new();
    for label in labels {
        if !distinct.contains(&label) {
            distinct.push(label);
        }
    }
    distinct
}

/// About three significant figures, which suits a fast GPU and a slow one.
fn three_figures(value: f64) -> String {
    let decimals = match value {
        ..10.0 => 2,
        ..100.0 => 1,
        _ => 0,
    };
    format!("{value:.decimals$}")
}

pub fn markdown(columns: &[Column]) -> String {
    let labels = distinct(columns.iter().flat_map(|column| &column.passes).map(|pass| pass.label));
    let pass_headings: Vec<String> = labels.iter().map(|label| format!("`{label}`")).collect();
    let heading_width = pass_headings.iter().map(String::len).fold(HEADING_WIDTH_MIN, usize::max);

    let mut lines = Vec::new();
    let mut add_row = |heading: &str, cell: &dyn Fn(&Column) -> String| {
        let mut line = format!("| {heading:<heading_width$} |");
        for column in columns {
            line.push_str(&format!(" {:>CELL_WIDTH$} |", cell(column)));
        }
        lines.push(line);
    };
    add_row("", &|column| column.load_name.into());
    add_row(&"-".repeat(heading_width), &|_| format!("{}:", "-".repeat(CELL_WIDTH - 1)));
    add_row("Size", &|column| format!("{}×{}", column.size[0], column.size[1]));
    add_row("Strokes", &|column| column.strokes.to_string());
    for (label, heading) in labels.iter().zip(&pass_headings) {
        add_row(heading, &|column| column.pass_cell(label));
    }
    add_row("Whole frame", &|column| three_figures(column.frame_ms));
    add_row("Bare draw", &|column| three_figures(column.bare_draw_ms));
    add_row("Ratio", &|column| format!("{:.1}", column.frame_ms / column.bare_draw_ms));
    if labels.is_empty() {
        lines.push("\nThis GPU has no timestamps, so its passes were not timed.".into());
    }
    lines.join("\n")
}
