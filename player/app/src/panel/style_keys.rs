//! All the keys of a style: the few that matter most, and then the rest in sections that fold away.

use egui::{ComboBox, Ui};
use impasto_formats::style::Knob;
use impasto_render::View;
use impasto_scene::LoadedScene;

use super::knobs;
use super::widgets::{FIELD_WIDTH, LONG_MENU_HEIGHT, heading, labelled_row, section};
use crate::editor::Editor;

/// The tables of a style that are neither layers nor parts, each with its title. The last is the top level.
const TABLES: [(&str, &str); 9] = [
    ("light", "Light"),
    ("subject", "Colour of the model"),
    ("backdrop", "Backdrop"),
    ("wash", "First wash"),
    ("canvas", "Canvas"),
    ("relief", "Relief of the paint"),
    ("emphasis", "Emphasis"),
    ("motion", "Motion"),
    ("", "Budget and transitions"),
];
/// Keys that start like this have one value for the whole scene, whichever object is restyled.
const SCENE_WIDE_KEY_PREFIXES: [&str; 5] = ["light.azimuth", "light.elevation", "light.fixed", "budget", "backdrop."];
/// These keys say which layer, part or PAM a table is about, and get no control.
const IDENTIFYING_KEYS: [&str; 2] = ["name", "file"];

/// The keys of the look that is being changed.
struct StyleKeys {
    knobs: Vec<Knob>,
    /// The object that changes go to, or `None` for the scene.
    object_index: Option<usize>,
}

/// Shows the keys of an object's look, or with `None` of the scene's.
pub fn show(ui: &mut Ui, editor: &mut Editor, object_index: Option<usize>) {
    let keys = StyleKeys::new(editor.loaded(), object_index);
    let has_models = editor.loaded().has_models();
    let has_pam = !editor.loaded().look_of(object_index).style.pam.file.is_empty();

    heading(ui, if has_models { "Light and abstraction" } else { "Abstraction" });
    if has_models {
        knobs::show_key(ui, editor, None, &keys.knobs, "light.azimuth", "Light around");
        knobs::show_key(ui, editor, None, &keys.knobs, "light.elevation", "Light height");
    }
    knobs::show_key(ui, editor, object_index, &keys.knobs, "subject.abstraction", "Abstraction");
    if has_models {
        show_view_menu(ui, editor);
    }
    ui.add_space(6.0);

    section(ui, "Layers of strokes", |ui| keys.show_tables_under(ui, editor, "layers."));
    if has_pam {
        section(ui, "Brushwork", |ui| {
            keys.show_table(ui, editor, "pam");
            keys.show_tables_under(ui, editor, "parts.");
        });
    }
    section(ui, "Light, backdrop and canvas", |ui| {
        for (table, title) in TABLES {
            ui.collapsing(title, |ui| keys.show_table(ui, editor, table));
        }
    });
}

impl StyleKeys {
    fn new(loaded: &LoadedScene, object_index: Option<usize>) -> Self {
        let mut knobs = loaded.look.style.knobs();
        knobs.retain(is_scene_wide);
        let object_knobs = loaded.look_of(object_index).style.knobs();
        knobs.extend(object_knobs.into_iter().filter(|knob| !is_scene_wide(knob)));
        Self { knobs, object_index }
    }

    /// Shows each table whose path starts with `prefix`, folded away under the rest of its path.
    fn show_tables_under(&self, ui: &mut Ui, editor: &mut Editor, prefix: &str) {
        let mut tables: Vec<&str> = self.knobs.iter().map(|knob| knob.table.as_str()).collect();
        tables.dedup();
        for table in tables {
            if let Some(name) = table.strip_prefix(prefix) {
                ui.collapsing(name, |ui| self.show_table(ui, editor, table));
            }
        }
    }

    fn show_table(&self, ui: &mut Ui, editor: &mut Editor, table: &str) {
        for knob in &self.knobs {
            // The tables within the backdrop's are shown as part of it.
            let is_in_table = knob.table == table || (table == "backdrop" && knob.table.starts_with("backdrop."));
            if !is_in_table || IDENTIFYING_KEYS.contains(&knob.name) {
                continue;
            }
            let name = knob.key()[table.len()..].trim_start_matches('.').replace(['_', '.'], " ");
            let object_index = if is_scene_wide(knob) { None } else { self.object_index };
            knobs::show(ui, editor, object_index, knob, &name);
        }
    }
}

fn is_scene_wide(knob: &Knob) -> bool {
    let key = knob.key();
    SCENE_WIDE_KEY_PREFIXES.iter().any(|prefix| key.starts_with(prefix))
}

fn show_view_menu(ui: &mut Ui, editor: &mut Editor) {
    let mut view = editor.scene().view.clone();
    labelled_row(ui, "Show", "The painting, or one of the things that it is made from.", |ui, label| {
        let menu = ComboBox::from_id_salt("view").width(FIELD_WIDTH).height(LONG_MENU_HEIGHT);
        let menu = menu.selected_text(view_label(&view)).show_ui(ui, |ui| {
            for &(name, choice) in View::ALL {
                // A scene names no view for the painting.
                let name = if choice == View::Painting { "" } else { name };
                ui.selectable_value(&mut view, name.into(), view_label(name));
            }
        });
        menu.response.labelled_by(label);
    });
    if view != editor.scene().view {
        editor.edit(move |scene| scene.view.clone_from(&view));
    }
}

fn view_label(view_name: &str) -> &str {
    match view_name {
        "" | "painting" => "the painting",
        "j" => "borders (J map)",
        "levels" => "levels of detail",
        name => name,
    }
}
