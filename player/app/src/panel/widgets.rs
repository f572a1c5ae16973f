//! Small pieces of layout that the parts of the panel share.

use egui::{Align, CollapsingHeader, Id, Label, Layout, RichText, Ui, vec2};

/// The width of the names in labelled rows, in points.
const LABEL_WIDTH: f32 = 92.0;
/// The width of a field or a menu that holds a name, in points.
pub const FIELD_WIDTH: f32 = 170.0;
/// The height to which a menu grows before it scrolls, in points. egui's own would hide some of a key's choices.
pub const LONG_MENU_HEIGHT: f32 = 400.0;

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(text).strong());
}

/// A heading whose contents are folded away until it is clicked.
pub fn section(ui: &mut Ui, name: &str, add_contents: impl FnOnce(&mut Ui)) {
    CollapsingHeader::new(RichText::new(name).strong()).show(ui, add_contents);
}

/// One line of faint text, which is cut short if it does not fit.
pub fn status_line(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text).weak()).truncate());
}

/// A row of controls after a `name`, which shows the `tooltip` under the pointer.
///
/// `add_controls` gets the label's id, to pass to each control's `labelled_by`. That gives the control its accessible
/// name, by which the tests find it.
pub fn labelled_row(ui: &mut Ui, name: &str, tooltip: &str, add_controls: impl FnOnce(&mut Ui, Id)) {
    ui.push_id(name, |ui| {
        ui.horizontal(|ui| {
            let label_size = vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
            let label = ui.allocate_ui_with_layout(label_size, Layout::left_to_right(Align::Center), |ui| {
                ui.set_width(LABEL_WIDTH);
                ui.add(Label::new(name).truncate()).on_hover_text(without_backticks(tooltip))
            });
            add_controls(ui, label.inner.id);
        });
    });
}

/// The descriptions of a style's keys are Markdown, which a tooltip does not render.
pub fn without_backticks(markdown: &str) -> String {
    markdown.replace('`', "")
}
