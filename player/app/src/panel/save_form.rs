//! The form that saves, and the questions that are asked before a file or unsaved work is lost.

use std::collections::HashSet;
use std::path::Path;

use egui::{Button, ComboBox, Id, Modal, TextEdit, Ui};
use impasto_formats::scene::SIDE_MAX;
use impasto_scene::is_url;

use super::widgets::{FIELD_WIDTH, heading, status_line};
use crate::editor::{Editor, SaveKind};
use crate::file_names::{expand_home, short_name};

/// The menu offers the window's size, doubled up to this many times.
const DOUBLINGS_MAX: u32 = 5;

/// A save that waits for leave to replace its file.
#[derive(Clone)]
struct PendingSave {
    kind: SaveKind,
    file: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Save,
    Discard,
    Cancel,
}

#[derive(Default)]
pub struct SaveForm {
    /// Whether the user has asked to close the window, which waits until no work is unsaved.
    pub is_closing: bool,
    /// The name to save by, which the user may edit.
    name: String,
    /// The editor's input when `name` was suggested. Another input gets a new suggestion.
    named_input: String,
    /// Pictures have the size of the window's, doubled this many times.
    doublings: u32,
    /// The scenes and styles that this window has written, which are replaced with no question.
    written_files: HashSet<String>,
    pending_save: Option<PendingSave>,
}

impl SaveForm {
    /// Whether a question is open.
    pub fn is_asking(&self) -> bool {
        self.is_closing || self.pending_save.is_some()
    }

    /// `picture_size` is that of the window's picture. "Save style" saves the look of the `restyled_object`.
    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, picture_size: [u32; 2], restyled_object: Option<usize>) {
        self.update_name(editor);
        let size = self.saved_size(picture_size);
        heading(ui, "Save");
        ui.horizontal(|ui| {
            self.show_name_field(ui);
            self.show_size_menu(ui, picture_size);
        });
        ui.horizontal(|ui| {
            let scene_contents = "the models, looks, view, camera keys, combing and importance (Ctrl+S)";
            let style = SaveKind::Style { object_index: restyled_object };
            self.show_button(ui, editor, SaveKind::Picture { size }, "Save picture", "this view");
            self.show_button(ui, editor, SaveKind::Scene { size }, "Save scene", scene_contents);
            self.show_button(ui, editor, style, "Save style", "this style with your changes, for --style");
        });
        let success = editor.notice.as_ref().filter(|notice| !notice.is_error);
        status_line(ui, success.map_or("", |notice| &notice.text));
        ui.add_space(2.0);
    }

    fn show_name_field(&mut self, ui: &mut Ui) {
        let folder = std::env::current_dir().unwrap_or_default();
        let tooltip = format!("A name in {}, or a whole path. End it in .jpg for JPEG.", folder.display());
        let field = TextEdit::singleline(&mut self.name).hint_text("a name").desired_width(FIELD_WIDTH);
        ui.add(field).accessible_name("Name to save by").on_hover_text(tooltip);
    }

    fn show_size_menu(&mut self, ui: &mut Ui, picture_size: [u32; 2]) {
        let label = |[width, height]: [u32; 2]| format!("{width} × {height}");
        let menu = ComboBox::from_id_salt("size").width(110.0).selected_text(label(self.saved_size(picture_size)));
        let menu = menu.show_ui(ui, |ui| {
            for doublings in 0..=DOUBLINGS_MAX {
                if let Some(size) = doubled(picture_size, doublings) {
                    ui.selectable_value(&mut self.doublings, doublings, label(size));
                }
            }
        });
        menu.response.accessible_name("Size to save at");
    }

    fn show_button(&mut self, ui: &mut Ui, editor: &mut Editor, kind: SaveKind, label: &str, contents: &str) {
        let name = self.name.trim();
        let button = ui.add_enabled(!name.is_empty(), Button::new(label).min_size([96.0, 22.0].into()));
        if button.on_hover_text(format!("Writes {}: {contents}", kind.file_for(name))).clicked() {
            self.save_or_ask(editor, kind);
        }
    }

    /// Does what the "Save scene" button does.
    pub fn save_scene(&mut self, editor: &mut Editor, picture_size: [u32; 2]) {
        self.save_or_ask(editor, SaveKind::Scene { size: self.saved_size(picture_size) });
    }

    /// Shows the question that is open, if one is. Returns whether the window is to close.
    pub fn show_question(&mut self, ui: &Ui, editor: &mut Editor, picture_size: [u32; 2]) -> bool {
        if let Some(PendingSave { kind, file }) = self.pending_save.clone() {
            let question = format!("Replace {file}? All that it holds now will be lost.");
            if let Some(answer) = ask(ui, &question, &[("Replace it", Answer::Save), ("Cancel", Answer::Cancel)]) {
                self.pending_save = None;
                if answer == Answer::Save {
                    self.save(editor, kind, file);
                } else {
                    self.is_closing = false;
                }
            }
        } else if self.is_closing && editor.has_unsaved_work() {
            self.update_name(editor);
            let file = SaveKind::Scene { size: picture_size }.file_for(self.name.trim());
            let save_label = format!("Save {}", short_name(&file));
            let answers = [(&*save_label, Answer::Save), ("Close anyway", Answer::Discard), ("Cancel", Answer::Cancel)];
            match ask(ui, "Your changes to this scene are not saved.", &answers) {
                Some(Answer::Save) => self.save_scene(editor, picture_size),
                Some(Answer::Discard) => return true,
                Some(Answer::Cancel) => self.is_closing = false,
                None => {}
            }
        }
        self.is_closing && !editor.has_unsaved_work()
    }

    /// Suggests a name if the editor's input has changed.
    fn update_name(&mut self, editor: &Editor) {
        if self.named_input == editor.input {
            return;
        }
        self.named_input.clone_from(&editor.input);
        self.name = suggested_name(&editor.input);
        // The other files that were written may hold a different scene from this one.
        self.written_files.retain(|file| editor.has_saved_input && *file == editor.input);
    }

    fn saved_size(&self, picture_size: [u32; 2]) -> [u32; 2] {
        doubled(picture_size, self.doublings).unwrap_or(picture_size)
    }

    /// Saves, or asks first if that would replace a file.
    fn save_or_ask(&mut self, editor: &mut Editor, kind: SaveKind) {
        self.update_name(editor);
        let file = expand_home(&kind.file_for(self.name.trim()));
        if Path::new(&file).exists() && !self.written_files.contains(&file) {
            self.pending_save = Some(PendingSave { kind, file });
        } else {
            self.save(editor, kind, file);
        }
    }

    fn save(&mut self, editor: &mut Editor, kind: SaveKind, file: String) {
        if !matches!(kind, SaveKind::Picture { .. }) {
            self.written_files.insert(file.clone());
        }
        editor.save(kind, file);
    }
}

/// A local scene file is saved by its own name, and anything else as `NAME-painted` in the working folder.
fn suggested_name(input: &str) -> String {
    let name = if input.ends_with(".toml") && !is_url(input) {
        input.trim_end_matches(".toml").to_owned()
    } else {
        let stem = Path::new(short_name(input)).file_stem().unwrap_or_default().to_string_lossy();
        format!("{}-painted", stem.trim_matches('-'))
    };
    // A name that starts with a dash, as that of a pipe would, is taken for an option on the command line.
    name.trim_start_matches('-').to_owned()
}

/// A `size` that is doubled several times, or `None` if no picture can be that large.
fn doubled(size: [u32; 2], doublings: u32) -> Option<[u32; 2]> {
    let [width, height] = size.map(|side| side << doublings);
    (width.max(height) <= SIDE_MAX).then_some([width, height])
}

/// Shows a modal `question`, with a button for each of the `answers`. Esc, or a click outside, cancels.
fn ask(ui: &Ui, question: &str, answers: &[(&str, Answer)]) -> Option<Answer> {
    let mut chosen = None;
    let modal = Modal::new(Id::unique("question")).show(ui.ctx(), |ui| {
        ui.set_max_width(300.0);
        ui.label(question);
        ui.add_space(6.0);
        ui.horizontal(|ui| {
            for &(label, answer) in answers {
                if ui.button(label).clicked() {
                    chosen = Some(answer);
                }
            }
        });
    });
    chosen.or(modal.should_close().then_some(Answer::Cancel))
}
