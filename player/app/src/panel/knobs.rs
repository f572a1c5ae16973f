//! A control for each key of a style, made from the key's own description, which is a [`Knob`].

use egui::{ComboBox, DragValue, Id, Slider, SliderClamping, TextEdit, Ui};
use impasto_formats::scene::assign;
use impasto_formats::style::{Color, Knob, Setting};

use super::widgets::{LONG_MENU_HEIGHT, labelled_row, without_backticks};
use crate::editor::Editor;

/// A range that is not negative and reaches this far is taken for one of sizes or counts, which go by ratios.
const LOGARITHMIC_RANGE_MIN: f32 = 10.0;
/// A range that ends at one of these is taken for one of angles, which do not go by ratios.
const ANGLE_RANGE_ENDS: [f32; 3] = [90.0, 180.0, 360.0];
/// The least value above 0 on a logarithmic slider.
const SMALLEST_POSITIVE: f64 = 0.01;
/// A drag of this many points moves one end of a span through its whole range.
const SPAN_DRAG_POINTS: f32 = 200.0;
/// The choice that gives a key a flat colour in place of a word.
const FLAT_COLOR_LABEL: &str = "one colour";
/// The colour that such a key starts with: nearly black, like ink.
const FIRST_FLAT_COLOR: Color = Color([30; 3]);

/// Shows a `knob` under a `name`. A change goes to the object with that index, or with `None` to the scene.
pub fn show(ui: &mut Ui, editor: &mut Editor, object_index: Option<usize>, knob: &Knob, name: &str) {
    let mut edited = knob.clone();
    let tooltip = format!("{}\n\nIn a style file: {}", knob.meaning, knob.key());
    labelled_row(ui, name, &tooltip, |ui, label| show_control(ui, label, &mut edited));
    if edited.setting == knob.setting {
        return;
    }
    let key = edited.key();
    let value = edited.text();
    editor.edit(move |scene| match object_index.and_then(|index| scene.objects.get_mut(index)) {
        Some(object) => assign(&mut object.set, &key, &value),
        None => assign(&mut scene.set, &key, &value),
    });
}

/// Like [`show`], for the one of `knobs` that has a `key`.
pub fn show_key(ui: &mut Ui, editor: &mut Editor, object_index: Option<usize>, knobs: &[Knob], key: &str, name: &str) {
    if let Some(knob) = knobs.iter().find(|knob| knob.key() == key) {
        show(ui, editor, object_index, knob, name);
    }
}

fn show_control(ui: &mut Ui, label: Id, knob: &mut Knob) {
    match &mut knob.setting {
        Setting::Switch(is_on) => {
            ui.checkbox(is_on, "").labelled_by(label);
        }
        Setting::Number(number) => show_number(ui, label, number, knob.range),
        Setting::Span(ends) => show_span(ui, label, ends, knob.range),
        Setting::Color(color) => show_color(ui, label, color),
        Setting::Text(file) => show_file(ui, label, file),
        Setting::Word(word, choices, allows_color) => show_word(ui, label, word, choices, *allows_color),
    }
}

fn show_number(ui: &mut Ui, label: Id, number: &mut f32, (low, high): (f32, f32)) {
    let is_logarithmic = low >= 0.0 && high >= LOGARITHMIC_RANGE_MIN && !ANGLE_RANGE_ENDS.contains(&high);
    // The slider gets a copy, so that the style changes only when the user moves the slider.
    let mut shown = *number;
    let slider = Slider::new(&mut shown, low..=high)
        .logarithmic(is_logarithmic)
        .smallest_positive(SMALLEST_POSITIVE)
        .clamping(SliderClamping::Edits);
    if ui.add(slider).labelled_by(label).changed() {
        *number = shown;
    }
}

fn show_span(ui: &mut Ui, label: Id, ends: &mut [f32; 2], (low, high): (f32, f32)) {
    let speed = (high - low) / SPAN_DRAG_POINTS;
    for end in ends {
        ui.add(DragValue::new(end).range(low..=high).clamp_existing_to_range(false).speed(speed)).labelled_by(label);
    }
}

fn show_color(ui: &mut Ui, label: Id, Color(channels): &mut Color) {
    ui.color_edit_button_srgb(channels).labelled_by(label);
}

/// The text is kept as a draft until the field loses the keyboard, since half a name is no file.
fn show_file(ui: &mut Ui, label: Id, file: &mut String) {
    let draft_id = ui.scope_id().with("draft");
    let mut draft = ui.data(|data| data.get_temp(draft_id)).unwrap_or_else(|| file.clone());
    let field = ui.add(TextEdit::singleline(&mut draft).hint_text("a file").desired_width(150.0)).labelled_by(label);
    if field.lost_focus() {
        file.clone_from(&draft);
    }
    if field.has_focus() {
        ui.data_mut(|data| _ = data.insert_temp(draft_id, draft));
    } else {
        ui.data_mut(|data| data.remove::<String>(draft_id));
    }
}

/// A menu of `choices`, each a word and its meaning. If the key `allows_color`, the `word` may be a colour instead.
fn show_word(ui: &mut Ui, label: Id, word: &mut String, choices: &[(&str, &str)], allows_color: bool) {
    let flat_color = word.parse::<Color>().ok();
    let selected_text = if flat_color.is_some() { FLAT_COLOR_LABEL } else { word.as_str() };
    let menu = ComboBox::from_id_salt("word").height(LONG_MENU_HEIGHT).selected_text(selected_text).show_ui(ui, |ui| {
        for &(choice, meaning) in choices {
            ui.selectable_value(word, choice.into(), choice).on_hover_text(without_backticks(meaning.trim()));
        }
        if allows_color && ui.selectable_label(flat_color.is_some(), FLAT_COLOR_LABEL).clicked() {
            *word = flat_color.unwrap_or(FIRST_FLAT_COLOR).into();
        }
    });
    menu.response.labelled_by(label);

    if let Some(old_color) = flat_color {
        let mut color = old_color;
        show_color(ui, label, &mut color);
        if color != old_color {
            *word = color.into();
        }
    }
}

#[test]
fn every_key_has_a_named_control_that_changes_nothing_by_itself() {
    use impasto_formats::style::{BUILT_IN, Style};

    for (style_name, text) in BUILT_IN {
        let knobs = Style::from_toml(text).unwrap().knobs();
        let harness = egui_kittest::Harness::new_ui(|ui| {
            for knob in &knobs {
                let mut shown = knob.clone();
                labelled_row(ui, &knob.key(), knob.meaning, |ui, label| show_control(ui, label, &mut shown));
                assert_eq!(shown.setting, knob.setting, "{style_name}: {}", knob.key());
            }
        });
        harness.check_accessibility();
    }
}
