//! The form under "Open…", which also decides what a dropped file becomes.

use egui::{Key, TextEdit, Ui};

use crate::editor::{Editor, OpenOptions, PictureRole};
use crate::file_names::expand_home;

#[derive(Default)]
pub struct OpenForm {
    pub is_shown: bool,
    typed_file: String,
    adds_model: bool,
    picture_role: PictureRole,
}

impl OpenForm {
    /// The form's choices. A style or a painting goes to the `restyled_object`, or with `None` to the scene.
    pub fn options(&self, restyled_object: Option<usize>) -> OpenOptions {
        OpenOptions { adds_model: self.adds_model, picture_role: self.picture_role, object_index: restyled_object }
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, restyled_object: Option<usize>) {
        ui.weak("Drop a model, a painting, a video, a style or a scene on the window, or name it here.");
        ui.horizontal(|ui| {
            let field = TextEdit::singleline(&mut self.typed_file).hint_text("a path or a URL").desired_width(210.0);
            let field = ui.add(field).accessible_name("File to open");
            let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            let is_clicked = ui.button("Open").clicked();
            let typed_file = self.typed_file.trim();
            if (is_clicked || is_entered) && !typed_file.is_empty() {
                // File managers put quotes round a path that is copied.
                let file = expand_home(typed_file.trim_matches(['"', '\'']));
                editor.open(&file, self.options(restyled_object));
            }
        });
        ui.checkbox(&mut self.adds_model, "A model joins those that are here");
        ui.label("A picture becomes the:");
        ui.horizontal(|ui| {
            ui.radio_value(&mut self.picture_role, PictureRole::Brushwork, "brushwork");
            ui.radio_value(&mut self.picture_role, PictureRole::Subject, "subject");
            ui.radio_value(&mut self.picture_role, PictureRole::Background, "background");
        });
    }
}
