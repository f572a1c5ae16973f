//! Arranges the parts of the window, and handles its keyboard shortcuts.

use egui::{Align, Button, Color32, Event, Frame, Key, Layout, Modifiers, Pos2, Rect, TextureId, Ui, pos2};

use super::open_form::OpenForm;
use super::picture_input::PictureInput;
use super::save_form::SaveForm;
use super::tools::ToolSettings;
use super::widgets::section;
use super::{notices, objects, status, style_choice, style_keys, timeline};
use crate::editor::{Editor, OpenOptions, UndoDirection};

/// The width of the controls beside the picture, in points.
pub const SIDE_PANEL_WIDTH: f32 = 320.0;
/// The height of the bar under the picture, in points.
pub const TIMELINE_HEIGHT: f32 = 60.0;
/// Shows where a painting is transparent.
const BEHIND_PICTURE: Color32 = Color32::from_gray(40);

/// The state of the window's widgets.
pub struct Panel {
    /// Whether the controls and the timeline are shown. The picture always is.
    is_shown: bool,
    should_close: bool,
    /// In pixels.
    picture_size: [u32; 2],
    /// The object that changes of style go to, or `None` for the scene.
    restyled_object: Option<usize>,
    tools: ToolSettings,
    picture_input: PictureInput,
    open_form: OpenForm,
    save_form: SaveForm,
    /// Whether a text field, a menu or a question had the keyboard in the last frame.
    ///
    /// The present frame would be too late to ask: Esc has closed a menu by then, and would close the window too.
    was_keyboard_taken: bool,
}

impl Panel {
    pub fn new(is_shown: bool) -> Self {
        Self {
            is_shown,
            should_close: false,
            picture_size: [1; 2],
            restyled_object: None,
            tools: ToolSettings::default(),
            picture_input: PictureInput::default(),
            open_form: OpenForm::default(),
            save_form: SaveForm::default(),
            was_keyboard_taken: false,
        }
    }

    pub fn is_shown(&self) -> bool {
        self.is_shown
    }

    pub fn should_close(&self) -> bool {
        self.should_close
    }

    /// The room that the last frame left for the picture, in pixels.
    pub fn picture_size(&self) -> [u32; 2] {
        self.picture_size
    }

    /// What is to be done with a file that is dropped on the window.
    pub fn open_options(&self) -> OpenOptions {
        self.open_form.options(self.restyled_object)
    }

    /// Closes the window, or first asks if work would be lost. A second request closes it without an answer.
    pub fn request_close(&mut self, editor: &Editor) {
        self.should_close = !editor.has_unsaved_work() || self.save_form.is_closing;
        self.save_form.is_closing = true;
    }

    /// Lays out one frame, and applies its input to the `editor`.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, picture: TextureId) {
        self.validate_restyled_object(editor);
        if self.is_shown {
            let side = egui::Panel::left("panel").exact_size(SIDE_PANEL_WIDTH);
            side.resizable(false).show_separator_line(false).show(ui, |ui| self.show_side(ui, editor));
            let bar = egui::Panel::bottom("bar").exact_size(TIMELINE_HEIGHT);
            bar.resizable(false).show_separator_line(false).show(ui, |ui| {
                timeline::show(ui, editor);
                status::show(ui, editor);
            });
        }
        let centre = egui::CentralPanel::default().frame(Frame::NONE.fill(BEHIND_PICTURE));
        centre.show(ui, |ui| self.show_picture(ui, editor, picture));
        if self.save_form.show_question(ui, editor, self.picture_size) {
            self.should_close = true;
        }

        self.was_keyboard_taken =
            ui.ctx().egui_wants_keyboard_input() || egui::Popup::is_any_open(ui.ctx()) || self.save_form.is_asking();
        if !ui.input(|input| input.pointer.any_down()) {
            editor.history.end_gesture();
        }
    }

    /// Objects come and go. A lone object has no menu to choose it by, and is restyled if it has a look of its own.
    fn validate_restyled_object(&mut self, editor: &Editor) {
        self.restyled_object = match &editor.scene().objects[..] {
            [object] => object.has_own_look().then_some(0),
            objects => self.restyled_object.filter(|&index| index < objects.len()),
        };
    }

    fn show_side(&mut self, ui: &mut Ui, editor: &mut Editor) {
        ui.add_space(4.0);
        ui.horizontal(|ui| self.show_toolbar(ui, editor));
        if self.open_form.is_shown {
            self.open_form.show(ui, editor, self.restyled_object);
            ui.separator();
        }
        egui::Panel::bottom("save").frame(Frame::NONE).resizable(false).show(ui, |ui| {
            self.save_form.show(ui, editor, self.picture_size, self.restyled_object);
        });
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            style_choice::show(ui, editor, &mut self.restyled_object);
            self.tools.show(ui, editor);
            style_keys::show(ui, editor, self.restyled_object);
            section(ui, "Objects", |ui| objects::show(ui, editor));
        });
    }

    fn show_toolbar(&mut self, ui: &mut Ui, editor: &mut Editor) {
        let steps = [(UndoDirection::Undo, "Undo", "Ctrl+Z"), (UndoDirection::Redo, "Redo", "Ctrl+Shift+Z")];
        for (direction, name, shortcut) in steps {
            let button = ui.add_enabled(editor.history.can_step(direction), Button::new(name));
            if button.on_hover_text(shortcut).clicked() {
                editor.step_history(direction);
            }
        }
        if ui.add(Button::new("Open…").selected(self.open_form.is_shown)).clicked() {
            self.open_form.is_shown = !self.open_form.is_shown;
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Hide panel (H)").on_hover_text("H shows it again").clicked() {
                self.is_shown = false;
            }
        });
    }

    fn show_picture(&mut self, ui: &mut Ui, editor: &mut Editor, picture: TextureId) {
        let rect = ui.max_rect();
        let pixels_per_point = ui.ctx().pixels_per_point();
        self.picture_size = [rect.width(), rect.height()].map(|side| ((side * pixels_per_point).round() as u32).max(1));
        let whole_texture = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        ui.painter().image(picture, rect, whole_texture, Color32::WHITE);

        if !self.was_keyboard_taken {
            self.handle_shortcuts(ui, editor);
        }
        // The status line needs a frame's statistics, which are not gathered while the panel is hidden.
        if self.is_shown && editor.frame_stats.is_none() {
            editor.needs_paint = true;
        }
        self.handle_picture_input(ui, editor, rect);
        notices::show(ui, editor, rect);
    }

    fn handle_shortcuts(&mut self, ui: &Ui, editor: &mut Editor) {
        let was_typed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        if was_typed(Modifiers::NONE, Key::H) {
            self.is_shown = !self.is_shown;
        }
        // Redo comes first, because egui matches Ctrl+Z with or without Shift.
        if was_typed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) {
            editor.step_history(UndoDirection::Redo);
        }
        if was_typed(Modifiers::COMMAND, Key::Z) {
            editor.step_history(UndoDirection::Undo);
        }
        if was_typed(Modifiers::COMMAND, Key::S) {
            self.save_form.save_scene(editor, self.picture_size);
        }
        if was_typed(Modifiers::NONE, Key::Space) {
            editor.toggle_playing();
        }
        if was_typed(Modifiers::NONE, Key::Escape) {
            self.request_close(editor);
        }
    }

    /// Gives the camera and the tools the events that no widget or shortcut has taken.
    fn handle_picture_input(&mut self, ui: &Ui, editor: &mut Editor, rect: Rect) {
        let mut events = ui.input(|input| input.events.clone());
        if self.was_keyboard_taken {
            // Releases still pass, so that no flight key stays down.
            events.retain(|event| !matches!(event, Event::Key { pressed: true, .. }));
        }
        let is_on_picture = |position: Pos2| {
            let is_uncovered = ui.ctx().layer_id_at(position).is_none_or(|layer| layer == ui.layer_id());
            !self.save_form.is_asking() && rect.contains(position) && is_uncovered
        };
        let is_hovered = ui.input(|input| input.pointer.latest_pos()).is_some_and(is_on_picture);
        self.picture_input.handle(editor, &self.tools, &events, rect, is_hovered, is_on_picture);
        if is_hovered {
            self.tools.show_cursor(ui, editor, rect);
        }
    }
}
