//! The panel's colours and spacing.

use egui::Color32;

/// Marks what is selected, and the part of the timeline that has passed.
pub const OCHRE: Color32 = Color32::from_rgb(150, 98, 28);

/// Gives egui a dark theme, with brighter text than its own.
pub fn apply_theme(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        style.visuals.selection.bg_fill = OCHRE;
        style.visuals.selection.stroke.color = Color32::WHITE;
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(185);
        style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(215);
        style.visuals.slider_trailing_fill = true;
        style.visuals.weak_text_alpha = 0.75;
        style.spacing.item_spacing.y = 4.0;
        style.spacing.slider_width = 110.0;
        style.spacing.indent = 10.0;
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        style.interaction.selectable_labels = false;
    });
}
