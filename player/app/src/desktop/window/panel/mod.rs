//! The panel beside the picture, and the bar under it.

mod files;
mod knobs;
mod look;
mod objects;
mod timeline;
mod tools;

use std::time::Duration;

use egui::{Color32, Event, Frame, Key, Modifiers, Rect, RichText, TextureId, Ui, pos2};

use super::hand::Hand;
use super::open::Intent;
use super::studio::Studio;
use files::Filing;

/// The width of the panel and the height of the bar, in points.
pub const MARGINS: [f32; 2] = [320.0, 60.0];
const OCHRE: Color32 = Color32::from_rgb(150, 98, 28);
const BARE: Color32 = Color32::from_gray(40);

pub struct Panel {
    is_shown: bool,
    pub is_closed: bool,
    /// In pixels.
    pub picture_size: [u32; 2],
    hand: Hand,
    intent: Intent,
    filing: Filing,
    /// Whether a widget had the keyboard or a menu was open, so that Esc is theirs.
    was_busy: bool,
}

pub fn set_look(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        (style.visuals.selection.bg_fill, style.visuals.selection.stroke.color) = (OCHRE, Color32::WHITE);
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(185);
        style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(215);
        (style.visuals.slider_trailing_fill, style.visuals.weak_text_alpha) = (true, 0.75);
        (style.spacing.item_spacing.y, style.spacing.slider_width, style.spacing.indent) = (4.0, 110.0, 10.0);
        (style.interaction.selectable_labels, style.spacing.scroll) = (false, egui::style::ScrollStyle::solid());
    });
}

fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(text).strong());
}

fn section(ui: &mut Ui, name: &str, add: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(RichText::new(name).strong()).show(ui, add);
}

impl Panel {
    pub fn new(is_shown: bool) -> Self {
        let (hand, intent, filing) = (Hand::new(), Intent::default(), Filing::default());
        Self { is_shown, is_closed: false, picture_size: [1; 2], hand, intent, filing, was_busy: false }
    }

    pub fn intent(&self) -> Intent {
        self.intent
    }

    pub fn shows_figures(&self) -> bool {
        self.is_shown
    }

    /// It closes at once unless work would be lost, or when it is asked again.
    pub fn ask_to_close(&mut self, studio: &Studio) {
        self.is_closed = !studio.has_unsaved_work() || std::mem::replace(&mut self.filing.is_closing, true);
    }

    pub fn show(&mut self, ui: &mut Ui, studio: &mut Studio, picture: TextureId) {
        let objects = &studio.scene().objects;
        self.intent.object.take_if(|number| *number >= objects.len());
        if let [only] = &objects[..] {
            self.intent.object = only.has_own_look().then_some(0);
        }
        if self.is_shown {
            let side = egui::Panel::left("panel").exact_size(MARGINS[0]).resizable(false).show_separator_line(false);
            side.show(ui, |ui| self.side(ui, studio));
            let bar = egui::Panel::bottom("bar").exact_size(MARGINS[1]).resizable(false).show_separator_line(false);
            bar.show(ui, |ui| timeline::show(ui, studio));
        }
        egui::CentralPanel::default().frame(Frame::NONE.fill(BARE)).show(ui, |ui| self.picture(ui, studio, picture));
        self.is_closed |= self.filing.ask(ui, studio, self.picture_size);
        self.was_busy =
            ui.ctx().egui_wants_keyboard_input() || egui::Popup::is_any_open(ui.ctx()) || self.filing.is_asking();
        studio.is_in_gesture &= ui.input(|input| input.pointer.any_down());
    }

    fn side(&mut self, ui: &mut Ui, studio: &mut Studio) {
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            for (is_redo, name, keys) in [(false, "Undo", "Ctrl+Z"), (true, "Redo", "Ctrl+Shift+Z")] {
                let steps = if is_redo { &studio.undone } else { &studio.done };
                if ui.add_enabled(!steps.is_empty(), egui::Button::new(name)).on_hover_text(keys).clicked() {
                    studio.undo(is_redo);
                }
            }
            self.filing.is_opening ^= ui.add(egui::Button::new("Open…").selected(self.filing.is_opening)).clicked();
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                self.is_shown &= !ui.button("Hide panel (H)").on_hover_text("H shows it again").clicked();
            });
        });
        if self.filing.is_opening {
            self.filing.show_opening(ui, studio, &mut self.intent);
            ui.separator();
        }
        egui::Panel::bottom("save").frame(Frame::NONE).resizable(false).show(ui, |ui| {
            self.filing.show_saving(ui, studio, self.picture_size, self.intent.object);
        });
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            look::show(ui, studio, &mut self.intent.object);
            tools::show(ui, studio, &mut self.hand);
            look::show_keys(ui, studio, self.intent.object);
            section(ui, "Objects", |ui| objects::show(ui, studio));
        });
    }

    fn picture(&mut self, ui: &mut Ui, studio: &mut Studio, picture: TextureId) {
        let (rect, scale) = (ui.max_rect(), ui.ctx().pixels_per_point());
        self.picture_size = [rect.width(), rect.height()].map(|side| ((side * scale).round() as u32).max(1));
        ui.painter().image(picture, rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
        self.shortcuts(ui, studio);
        let (mut events, pointer) = ui.input(|input| (input.events.clone(), input.pointer.latest_pos()));
        events.retain(|event| !(self.was_busy && matches!(event, Event::Key { pressed: true, .. })));
        let is_bare = |pos: Option<egui::Pos2>| {
            let is_under_nothing = |pos| ui.ctx().layer_id_at(pos).is_none_or(|layer| layer == ui.layer_id());
            !self.filing.is_asking() && pos.or(pointer).is_some_and(|pos| rect.contains(pos) && is_under_nothing(pos))
        };
        self.hand.hear(studio, &events, rect, is_bare);
        if is_bare(None) {
            tools::show_cursor(ui, studio, &self.hand, rect);
        }
        let width = (rect.width() - 48.0).clamp(80.0, 460.0);
        let corner = rect.center_top() + egui::vec2(-0.5 * width - 10.0, 12.0);
        egui::Area::new(egui::Id::unique("news"))
            .fixed_pos(corner)
            .fade_in(false)
            .show(ui.ctx(), |ui| news(ui, studio, width));
    }

    fn shortcuts(&mut self, ui: &mut Ui, studio: &mut Studio) {
        let was_busy = self.was_busy;
        let typed = |modifiers, key| !was_busy && ui.input_mut(|input| input.consume_key(modifiers, key));
        self.is_shown ^= typed(Modifiers::NONE, Key::H);
        studio.is_due |= self.is_shown && studio.figures.is_none();
        for (is_redo, modifiers) in [(true, Modifiers::COMMAND | Modifiers::SHIFT), (false, Modifiers::COMMAND)] {
            if typed(modifiers, Key::Z) {
                studio.undo(is_redo);
            }
        }
        if typed(Modifiers::COMMAND, Key::S) {
            self.filing.save_scene(studio, self.picture_size);
        }
        if typed(Modifiers::NONE, Key::Space) {
            studio.toggle();
        }
        if typed(Modifiers::NONE, Key::Escape) {
            self.ask_to_close(studio);
        }
    }
}

/// Work in hand and errors lie over the picture, where they are seen with the panel hidden too.
fn news(ui: &mut Ui, studio: &mut Studio, width: f32) {
    let card = |ui: &mut Ui, add: &mut dyn FnMut(&mut Ui)| {
        Frame::popup(ui.style()).inner_margin(10).show(ui, |ui| {
            ui.set_width(width);
            add(ui);
        });
    };
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        card(ui, &mut |ui| _ = ui.label("Drop a model to paint it, or a painting to paint in its brushwork."));
    }
    if let Some(label) = studio.jobs.label() {
        let (stage, share) = studio.desk.progress().unzip();
        card(ui, &mut |ui| {
            ui.label(stage.map_or(format!("{label}…"), |stage| format!("{label}: {stage}…")));
            share.flatten().into_iter().for_each(|share| _ = ui.add(egui::ProgressBar::new(share).desired_height(6.0)));
        });
        ui.ctx().request_repaint_after(Duration::from_millis(200));
    }
    let mut is_dismissed = false;
    if let Some(notice) = studio.notice.as_ref().filter(|notice| notice.is_error) {
        card(ui, &mut |ui| {
            ui.colored_label(Color32::from_rgb(255, 170, 140), &notice.text);
            is_dismissed = ui.button("Dismiss").clicked();
        });
    }
    studio.notice.take_if(|_| is_dismissed);
}
