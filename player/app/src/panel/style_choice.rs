//! The choice of a style or a PAM, for the scene or for one of its objects.

use egui::{Button, ComboBox, Grid, Ui};
use impasto_formats::scene::Scene;
use impasto_formats::style::BUILT_IN;
use impasto_scene::{AssetCache, choose_style};

use super::objects::object_label;
use super::widgets::{FIELD_WIDTH, heading, labelled_row};
use crate::editor::Editor;
use crate::file_names::short_name;

const COLUMNS: usize = 3;
/// Between the buttons of the built-in styles, across and down, in points.
const BUTTON_SPACING: [f32; 2] = [4.0, 3.0];
const BUTTON_HEIGHT: f32 = 19.0;

/// A style and a PAM, as a scene names them. Either may be empty.
#[derive(Default)]
struct LookChoice {
    style: String,
    pam: String,
}

/// `restyled_object` is the object that a choice goes to, or `None` for the scene. A menu here changes it.
pub fn show(ui: &mut Ui, editor: &mut Editor, restyled_object: &mut Option<usize>) {
    heading(ui, "Style");
    if editor.scene().objects.len() > 1 {
        show_object_menu(ui, editor.scene(), restyled_object);
    }
    let object_index = *restyled_object;
    let present = present_choice(editor.scene(), object_index);
    let clicked_built_in = show_built_in_styles(ui, &present);
    let clicked_file = show_open_files(ui, &editor.cache, &present);
    ui.weak("Drop a painting on the window to borrow its brushwork.");
    if let Some(choice) = clicked_file.or(clicked_built_in) {
        editor.edit(move |scene| choose_style(scene, object_index, &choice.style, &choice.pam));
    }
}

fn show_object_menu(ui: &mut Ui, scene: &Scene, restyled_object: &mut Option<usize>) {
    const SCENE_LABEL: &str = "the scene";
    let tooltip = "The scene's style is that of the backdrop, and of each object that has none.";
    labelled_row(ui, "Restyle", tooltip, |ui, label| {
        let selected_text = restyled_object.map_or(SCENE_LABEL.into(), |index| object_label(scene, index));
        let menu = ComboBox::from_id_salt("object").width(FIELD_WIDTH).truncate().selected_text(selected_text);
        let menu = menu.show_ui(ui, |ui| {
            ui.selectable_value(restyled_object, None, SCENE_LABEL);
            for index in 0..scene.objects.len() {
                ui.selectable_value(restyled_object, Some(index), object_label(scene, index));
            }
        });
        menu.response.labelled_by(label);
    });
}

fn present_choice(scene: &Scene, object_index: Option<usize>) -> LookChoice {
    let mut choice = match object_index.map(|index| &scene.objects[index]) {
        Some(object) if object.has_own_look() => LookChoice { style: object.style.clone(), pam: object.pam.clone() },
        _ => LookChoice { style: scene.style.clone(), pam: scene.pam.clone() },
    };
    if choice.style.is_empty() {
        let (default_name, _) = BUILT_IN[0];
        choice.style = default_name.into();
    }
    choice
}

/// Returns the style that was clicked.
fn show_built_in_styles(ui: &mut Ui, present: &LookChoice) -> Option<LookChoice> {
    let mut clicked = None;
    let gaps_width = (COLUMNS - 1) as f32 * BUTTON_SPACING[0];
    let button_width = (ui.available_width() - gaps_width) / COLUMNS as f32;
    Grid::new("styles").spacing(BUTTON_SPACING).show(ui, |ui| {
        for (index, &(name, text)) in BUILT_IN.iter().enumerate() {
            let button = Button::new(name).selected(name == present.style && present.pam.is_empty());
            // A built-in style opens with a comment that describes it.
            let description = text.lines().next().unwrap_or_default().trim_start_matches("# ");
            if ui.add_sized([button_width, BUTTON_HEIGHT], button).on_hover_text(description).clicked() {
                clicked = Some(LookChoice { style: name.into(), ..LookChoice::default() });
            }
            if (index + 1).is_multiple_of(COLUMNS) {
                ui.end_row();
            }
        }
    });
    clicked
}

/// Shows a button for each style file and each PAM that has been opened. Returns the one that was clicked.
fn show_open_files(ui: &mut Ui, cache: &AssetCache, present: &LookChoice) -> Option<LookChoice> {
    let mut clicked = None;
    for file in cache.style_files() {
        let tooltip = "This file is read again whenever it changes. A click drops your changes to it.";
        let button = Button::new(short_name(file)).selected(file == present.style).truncate();
        if ui.add(button).on_hover_text(tooltip).clicked() {
            clicked = Some(LookChoice { style: file.into(), ..LookChoice::default() });
        }
    }
    for file in cache.pam_files() {
        let button = Button::new(format!("Brushwork of {}", short_name(file))).selected(file == present.pam).truncate();
        if ui.add(button).clicked() {
            clicked = Some(LookChoice { pam: file.into(), ..LookChoice::default() });
        }
    }
    clicked
}
