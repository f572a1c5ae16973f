//! Where each object stands, and what it plays.

use egui::{Button, ComboBox, DragValue, Ui};
use impasto_formats::scene::{Object, Scene};

use super::super::open::short_name;
use super::super::studio::Studio;
use super::knobs::row;

pub fn name_of(scene: &Scene, number: usize) -> String {
    let Object { name, file, .. } = &scene.objects[number];
    format!("{}. {}", number + 1, if name.is_empty() { short_name(file) } else { name })
}

fn show_one(ui: &mut Ui, object: &mut Object, clips: &[(String, f32)], radius: f64) {
    let three = |ui: &mut Ui, values: &mut [f64; 3], speed: f64, most: f64| {
        values.iter_mut().for_each(|value| {
            _ = ui.add(DragValue::new(value).speed(speed).range(-most..=most).clamp_existing_to_range(false))
        });
    };
    row(ui, "Position", "X is to the right, Y up and Z to the front.", |ui| {
        three(ui, &mut object.position, radius / 200.0, 1e12)
    });
    row(ui, "Rotation", "Degrees about X, Y and Z.", |ui| three(ui, &mut object.rotation, 1.0, 360.0));
    let mut scale = object.scale.unwrap_or(1.0);
    let drag = DragValue::new(&mut scale)
        .speed(0.005 * object.scale.unwrap_or(1.0))
        .range(1e-6..=1e6)
        .clamp_existing_to_range(false);
    if row(ui, "Scale", "A factor on its size.", |ui| ui.add(drag).changed()) {
        object.scale = Some(scale);
    }
    if !clips.is_empty() {
        let shown = if object.clip.is_empty() { "the first".into() } else { object.clip.clone() };
        let names = (1..)
            .zip(clips)
            .map(|(number, (name, _)): (u32, _)| if name.is_empty() { number.to_string() } else { name.clone() });
        row(ui, "Animation", "The clip that it plays.", |ui| {
            ComboBox::from_id_salt("clip").truncate().selected_text(shown).show_ui(ui, |ui| {
                names
                    .chain(["none".into()])
                    .for_each(|name| _ = ui.selectable_value(&mut object.clip, name.clone(), name));
            });
        });
    }
}

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    let (show, mut scene) = (&studio.viewer.show, studio.scene().clone());
    let can_remove = scene.objects.len() + usize::from(!scene.footage.is_empty()) > 1;
    let mut removed = None;
    for (number, object) in scene.objects.iter_mut().enumerate() {
        ui.collapsing(name_of(&show.scene, number), |ui| {
            let clips = show.group_of(Some(number)).map_or(&[][..], |group| &group.model.manifest().clips);
            show_one(ui, object, clips, show.stage.ball().1);
            ui.horizontal(|ui| {
                if ui.add_enabled(can_remove, Button::new("Remove")).clicked() {
                    removed = Some(number);
                }
                if ui.add_enabled(object.has_own_look(), Button::new("Take the scene's style")).clicked() {
                    (object.style, object.pam, object.set) = Default::default();
                }
            });
        });
    }
    removed.into_iter().for_each(|number| _ = scene.objects.remove(number));
    if !scene.footage.is_empty() {
        let name = format!("Remove {}", short_name(&scene.footage));
        if ui.add_enabled(can_remove, Button::new(name).truncate()).clicked() {
            scene.footage.clear();
        }
    }
    if scene != show.scene {
        studio.edit(move |own| own.clone_from(&scene));
    }
}
