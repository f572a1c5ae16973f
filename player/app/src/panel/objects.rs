//! Where each object stands, and which clip it plays.

use egui::{Button, ComboBox, DragValue, Id, Ui};
use impasto_formats::scene::{Object, Scene};

use super::widgets::labelled_row;
use crate::editor::Editor;
use crate::file_names::short_name;

/// A drag of this many points moves an object by the radius of the whole stage.
const DRAG_POINTS_PER_RADIUS: f64 = 200.0;
const DRAG_DEGREES_PER_POINT: f64 = 1.0;
/// A drag of one point changes a scale by this fraction of itself.
const DRAG_SCALE_PER_POINT: f64 = 0.005;
/// The bounds of what can be typed.
const POSITION_MAX: f64 = 1e12;
const DEGREES_MAX: f64 = 360.0;
const SCALE_MIN: f64 = 1e-6;
const SCALE_MAX: f64 = 1e6;

/// An object's number from 1, and its name or else its file's.
pub fn object_label(scene: &Scene, index: usize) -> String {
    let object = &scene.objects[index];
    let name = if object.name.is_empty() { short_name(&object.file) } else { &object.name };
    format!("{}. {name}", index + 1)
}

/// The widgets change a copy of the scene, which becomes an edit if it then differs.
pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let loaded = editor.loaded();
    let (_, stage_radius) = loaded.stage.ball();
    let mut edited = loaded.scene.clone();
    let has_footage = !edited.footage.is_empty();
    // A scene must keep something to paint.
    let can_remove = edited.objects.len() + usize::from(has_footage) > 1;

    let mut removed_index = None;
    for (index, object) in edited.objects.iter_mut().enumerate() {
        ui.collapsing(object_label(&loaded.scene, index), |ui| {
            show_placement(ui, object, stage_radius);
            if let Some(group) = loaded.group_of(index) {
                show_clip_menu(ui, object, &group.model.manifest().clips);
            }
            ui.horizontal(|ui| {
                if ui.add_enabled(can_remove, Button::new("Remove")).clicked() {
                    removed_index = Some(index);
                }
                if ui.add_enabled(object.has_own_look(), Button::new("Take the scene's style")).clicked() {
                    object.style.clear();
                    object.pam.clear();
                    object.set.clear();
                }
            });
        });
    }
    if let Some(index) = removed_index {
        edited.objects.remove(index);
    }
    if has_footage {
        let button = Button::new(format!("Remove {}", short_name(&edited.footage))).truncate();
        if ui.add_enabled(can_remove, button).clicked() {
            edited.footage.clear();
        }
    }
    if edited != loaded.scene {
        editor.edit(move |scene| scene.clone_from(&edited));
    }
}

fn show_placement(ui: &mut Ui, object: &mut Object, stage_radius: f64) {
    labelled_row(ui, "Position", "X is to the right, Y up and Z to the front.", |ui, label| {
        show_vector(ui, label, &mut object.position, stage_radius / DRAG_POINTS_PER_RADIUS, POSITION_MAX);
    });
    labelled_row(ui, "Rotation", "Degrees about X, Y and Z.", |ui, label| {
        show_vector(ui, label, &mut object.rotation, DRAG_DEGREES_PER_POINT, DEGREES_MAX);
    });
    labelled_row(ui, "Scale", "A factor on its size.", |ui, label| {
        let mut scale = object.scale.unwrap_or(1.0);
        let speed = DRAG_SCALE_PER_POINT * scale;
        let field = DragValue::new(&mut scale).speed(speed).range(SCALE_MIN..=SCALE_MAX).clamp_existing_to_range(false);
        if ui.add(field).labelled_by(label).changed() {
            object.scale = Some(scale);
        }
    });
}

fn show_vector(ui: &mut Ui, label: Id, vector: &mut [f64; 3], speed: f64, limit: f64) {
    for component in vector {
        let field = DragValue::new(component).speed(speed).range(-limit..=limit).clamp_existing_to_range(false);
        ui.add(field).labelled_by(label);
    }
}

/// `clips` has the name and the length of each of the model's clips. A clip with no name goes by its number from 1.
fn show_clip_menu(ui: &mut Ui, object: &mut Object, clips: &[(String, f32)]) {
    if clips.is_empty() {
        return;
    }
    labelled_row(ui, "Animation", "The clip that it plays.", |ui, label| {
        let selected_text = if object.clip.is_empty() { "the first" } else { &object.clip };
        let menu = ComboBox::from_id_salt("clip").truncate().selected_text(selected_text).show_ui(ui, |ui| {
            for (index, (name, _)) in clips.iter().enumerate() {
                let name = if name.is_empty() { (index + 1).to_string() } else { name.clone() };
                ui.selectable_value(&mut object.clip, name.clone(), name);
            }
            ui.selectable_value(&mut object.clip, "none".into(), "none");
        });
        menu.response.labelled_by(label);
    });
}
