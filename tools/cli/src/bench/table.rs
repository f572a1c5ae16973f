//! The medians of timed frames, as a table in Markdown.

use std::time::Duration;

use impasto_render::Timing;

use super::loads::Load;

/// One load's figures. Times are in milliseconds.
pub struct Column {
    name: &'static str,
    size: [u32; 2],
    strokes: f64,
    /// In the order in which they first ran, with all runs of one name summed.
    passes: Vec<(&'static str, f64)>,
    frame: f64,
    bare: f64,
}

fn in_order(names: impl Iterator<Item = &'static str>) -> Vec<&'static str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

impl Column {
    /// Each of `frames` comes with the number of its strokes. There is at least one.
    pub fn of(load: &Load, frames: &[(Timing, u32)]) -> Self {
        let median = |figure: &dyn Fn(&(Timing, u32)) -> f64| {
            let mut figures: Vec<_> = frames.iter().map(figure).collect();
            figures.sort_by(f64::total_cmp);
            figures[figures.len() / 2]
        };
        let ms = |time: Duration| 1e3 * time.as_secs_f64();
        let pass = |name| {
            let sum = |own: &Timing| own.passes.iter().filter(|pass| pass.0 == name).map(|pass| ms(pass.1)).sum();
            (name, median(&|(timing, _)| sum(timing)))
        };
        let names = in_order(frames.iter().flat_map(|(timing, _)| &timing.passes).map(|pass| pass.0));
        Self {
            name: load.name,
            size: load.size,
            strokes: median(&|(_, strokes)| f64::from(*strokes)),
            passes: names.into_iter().map(pass).collect(),
            frame: median(&|(timing, _)| ms(timing.frame)),
            bare: median(&|(timing, _)| ms(timing.bare)),
        }
    }
}

/// To about three figures, so that it suits a fast GPU and a slow one.
fn figure(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 100.0) + usize::from(value < 10.0))
}

pub fn of(columns: &[Column]) -> String {
    let row = |name: &str, cell: &dyn Fn(&Column) -> String| {
        columns.iter().fold(format!("| {name:<14} |"), |row, column| format!("{row} {:>11} |", cell(column)))
    };
    let mut rows = vec![
        row("", &|own| own.name.into()),
        row(&"-".repeat(14), &|_| format!("{}:", "-".repeat(10))),
        row("Size", &|own| format!("{}×{}", own.size[0], own.size[1])),
        row("Strokes", &|own| own.strokes.to_string()),
    ];
    let names = in_order(columns.iter().flat_map(|own| &own.passes).map(|pass| pass.0));
    for name in &names {
        let time = |own: &Column| own.passes.iter().find(|pass| pass.0 == *name).map(|pass| figure(pass.1));
        rows.push(row(&format!("`{name}`"), &|own| time(own).unwrap_or_default()));
    }
    rows.push(row("Whole frame", &|own| figure(own.frame)));
    rows.push(row("Bare draw", &|own| figure(own.bare)));
    rows.push(row("Ratio", &|own| format!("{:.1}", own.frame / own.bare)));
    rows.extend(names.is_empty().then(|| "\nThis GPU has no timestamps, so its passes were not timed.".into()));
    rows.join("\n")
}
