//! A control for each key of a style, made from the key's own description.

use egui::{ComboBox, DragValue, Slider, SliderClamping, TextEdit, Ui};
use impasto_formats::scene::assign;
use impasto_formats::style::{Color, Knob, Setting};

use super::super::studio::Studio;

const LABEL_WIDTH: f32 = 92.0;

/// A row with a name, which explains itself under the pointer.
pub fn row<T>(ui: &mut Ui, name: &str, meaning: &str, add: impl FnOnce(&mut Ui) -> T) -> T {
    let inner = |ui: &mut Ui| {
        let layout = egui::Layout::left_to_right(egui::Align::Center);
        ui.allocate_ui_with_layout(egui::vec2(LABEL_WIDTH, ui.spacing().interact_size.y), layout, |ui| {
            ui.set_width(LABEL_WIDTH);
            ui.add(egui::Label::new(name).truncate()).on_hover_text(meaning.replace('`', ""));
        });
        add(ui)
    };
    ui.push_id(name, |ui| ui.horizontal(inner).inner).inner
}

fn color(ui: &mut Ui, Color(channels): &mut Color) {
    ui.color_edit_button_srgb(channels);
}

fn control(ui: &mut Ui, knob: &mut Knob) {
    let (low, high) = knob.range;
    match &mut knob.setting {
        Setting::Switch(is_on) => _ = ui.checkbox(is_on, ""),
        Setting::Number(number) => {
            let mut shown = *number;
            // Sizes go by ratios, and angles do not.
            let is_wide = low >= 0.0 && high >= 10.0 && ![90.0, 180.0, 360.0].contains(&high);
            let slider = Slider::new(&mut shown, low..=high).logarithmic(is_wide).smallest_positive(0.01);
            if ui.add(slider.clamping(SliderClamping::Edits)).changed() {
                *number = shown;
            }
        }
        Setting::Span(ends) => {
            for end in ends {
                ui.add(
                    DragValue::new(end).range(low..=high).clamp_existing_to_range(false).speed((high - low) / 200.0),
                );
            }
        }
        Setting::Color(own) => color(ui, own),
        Setting::Text(text) => {
            // It counts once it is finished, since half a name is no file.
            let id = ui.scope_id().with("draft");
            let mut draft = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| text.clone());
            let response = ui.add(TextEdit::singleline(&mut draft).hint_text("a file").desired_width(150.0));
            if response.lost_focus() {
                text.clone_from(&draft);
            }
            if response.has_focus() {
                ui.data_mut(|data| _ = data.insert_temp(id, draft));
            } else {
                ui.data_mut(|data| data.remove::<String>(id));
            }
        }
        Setting::Word(word, words, takes_color) => {
            let flat = word.parse::<Color>().ok();
            ComboBox::from_id_salt("word")
                .height(400.0)
                .selected_text(if flat.is_some() { "one colour" } else { word.as_str() })
                .show_ui(ui, |ui| {
                    for (own, meaning) in *words {
                        ui.selectable_value(word, (*own).into(), *own).on_hover_text(meaning.trim().replace('`', ""));
                    }
                    if *takes_color && ui.selectable_label(flat.is_some(), "one colour").clicked() {
                        *word = flat.unwrap_or(Color([30; 3])).into();
                    }
                });
            if let Some(mut own) = flat {
                color(ui, &mut own);
                if Some(own) != flat {
                    *word = own.into();
                }
            }
        }
    }
}

/// Shows a `knob` by `name`. A change goes to the `object` with that number, or else to the scene.
pub fn show(ui: &mut Ui, studio: &mut Studio, object: Option<usize>, knob: &Knob, name: &str) {
    let mut turned = knob.clone();
    row(ui, name, &format!("{}\n\nIn a style file: {}", knob.meaning, knob.key()), |ui| control(ui, &mut turned));
    if turned.setting != knob.setting {
        let (key, text) = (turned.key(), turned.text());
        studio.edit(move |scene| match object.and_then(|number| scene.objects.get_mut(number)) {
            Some(object) => assign(&mut object.set, &key, &text),
            None => assign(&mut scene.set, &key, &text),
        });
    }
}

/// Some of `knobs`, each by its key and with a name.
pub fn show_some(ui: &mut Ui, studio: &mut Studio, object: Option<usize>, knobs: &[Knob], names: &[(&str, &str)]) {
    for (key, name) in names {
        knobs.iter().filter(|knob| knob.key() == *key).for_each(|knob| show(ui, studio, object, knob, name));
    }
}

#[test]
fn every_key_has_a_control_that_changes_nothing_by_itself() {
    use impasto_formats::style::{BUILT_IN, Style};
    let context = egui::Context::default();
    for knobs in BUILT_IN.iter().map(|(_, text)| Style::from_toml(text).unwrap().knobs()) {
        let show = |ui: &mut Ui| {
            for knob in &knobs {
                let mut shown = knob.clone();
                row(ui, &knob.key(), knob.meaning, |ui| control(ui, &mut shown));
                assert_eq!(shown.setting, knob.setting, "{}", knob.key());
            }
        };
        context.run_ui(Default::default(), show).textures_delta.clear();
    }
}
