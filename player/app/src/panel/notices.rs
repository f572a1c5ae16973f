//! Running jobs and errors. They lie over the picture, where they are seen with the panel hidden too.

use std::time::Duration;

use egui::{Area, Color32, Frame, Id, ProgressBar, Rect, Ui, vec2};

use crate::editor::Editor;

/// In points.
const CARD_WIDTH_MIN: f32 = 80.0;
const CARD_WIDTH_MAX: f32 = 460.0;
const CARD_PADDING: i8 = 10;
/// The room that is left beside a card's contents in a narrow picture, on both sides together.
const SIDE_MARGINS: f32 = 48.0;
const TOP_MARGIN: f32 = 12.0;
const ERROR_COLOR: Color32 = Color32::from_rgb(255, 170, 140);
/// How often a job's progress is read again.
const PROGRESS_PERIOD: Duration = Duration::from_millis(200);

/// Shows a card for each notice, at the top of the `picture`.
pub fn show(ui: &Ui, editor: &mut Editor, picture: Rect) {
    let width = (picture.width() - SIDE_MARGINS).clamp(CARD_WIDTH_MIN, CARD_WIDTH_MAX);
    let top_left = picture.center_top() + vec2(-0.5 * width - f32::from(CARD_PADDING), TOP_MARGIN);
    Area::new(Id::unique("notices")).fixed_pos(top_left).fade_in(false).show(ui.ctx(), |ui| {
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            card(ui, width, |ui| {
                ui.label("Drop a model to paint it, or a painting to paint in its brushwork.");
            });
        }
        show_job(ui, editor, width);
        show_error(ui, editor, width);
    });
}

fn show_job(ui: &mut Ui, editor: &Editor, width: f32) {
    let Some(label) = editor.jobs.oldest_label() else { return };
    let progress = editor.source.progress();
    card(ui, width, |ui| {
        match progress {
            Some(progress) => ui.label(format!("{label}: {}…", progress.stage)),
            None => ui.label(format!("{label}…")),
        };
        if let Some(fraction) = progress.and_then(|progress| progress.fraction) {
            ui.add(ProgressBar::new(fraction).desired_height(6.0));
        }
    });
    ui.ctx().request_repaint_after(PROGRESS_PERIOD);
}

fn show_error(ui: &mut Ui, editor: &mut Editor, width: f32) {
    let Some(error) = editor.notice.as_ref().filter(|notice| notice.is_error) else { return };
    let is_dismissed = card(ui, width, |ui| {
        ui.colored_label(ERROR_COLOR, &error.text);
        ui.button("Dismiss").clicked()
    });
    if is_dismissed {
        editor.notice = None;
    }
}

fn card<T>(ui: &mut Ui, width: f32, add_contents: impl FnOnce(&mut Ui) -> T) -> T {
    let card = Frame::popup(ui.style()).inner_margin(CARD_PADDING).show(ui, |ui| {
        ui.set_width(width);
        add_contents(ui)
    });
    card.inner
}
