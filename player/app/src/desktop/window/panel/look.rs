//! The choice of a style, and all of its keys.

use egui::{Button, ComboBox, Ui};
use impasto_formats::style::{BUILT_IN, Knob};
use impasto_render::View;

use super::super::open::short_name;
use super::super::studio::Studio;
use super::objects::name_of;
use super::{heading, knobs, section};
use crate::choose_style;

/// The tables of keys that are neither layers nor parts, by the start of their paths.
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
/// The scene has one of each of these.
const SHARED: [&str; 5] = ["light.azimuth", "light.elevation", "light.fixed", "budget", "backdrop."];

/// `object` is the one that changes go to, or `None` for the scene.
pub fn show(ui: &mut Ui, studio: &mut Studio, object: &mut Option<usize>) {
    heading(ui, "Style");
    let scene = studio.scene();
    if scene.objects.len() > 1 {
        let label = |object: Option<usize>| object.map_or("the scene".into(), |number| name_of(scene, number));
        knobs::row(
            ui,
            "Restyle",
            "The scene's style is that of the backdrop, and of each object that has none.",
            |ui| {
                ComboBox::from_id_salt("object").width(170.0).truncate().selected_text(label(*object)).show_ui(
                    ui,
                    |ui| {
                        for own in [None].into_iter().chain((0..scene.objects.len()).map(Some)) {
                            ui.selectable_value(object, own, label(own));
                        }
                    },
                );
            },
        );
    }
    let own = object.map(|number| &scene.objects[number]).filter(|own| own.has_own_look());
    let (style, pam) = own.map_or((&scene.style, &scene.pam), |own| (&own.style, &own.pam));
    let style = if style.is_empty() { BUILT_IN[0].0 } else { style };
    let mut chosen = None;
    let width = (ui.available_width() - 8.0) / 3.0;
    egui::Grid::new("styles").spacing([4.0, 3.0]).show(ui, |ui| {
        for (number, (name, text)) in (1..).zip(BUILT_IN) {
            let button = Button::new(*name).selected(*name == style && pam.is_empty());
            let meaning = text.lines().next().unwrap_or_default().trim_start_matches("# ");
            if ui.add_sized([width, 19.0], button).on_hover_text(meaning).clicked() {
                chosen = Some(((*name).to_owned(), String::new()));
            }
            if number % 3 == 0 {
                ui.end_row();
            }
        }
    });
    for file in studio.shelf.style_files() {
        let meaning = "This file is read again whenever it changes. A click drops your changes to it.";
        let button = Button::new(short_name(file)).selected(file == style).truncate();
        if ui.add(button).on_hover_text(meaning).clicked() {
            chosen = Some((file.into(), String::new()));
        }
    }
    for file in studio.shelf.pam_files() {
        if ui.add(Button::new(format!("Brushwork of {}", short_name(file))).selected(file == pam).truncate()).clicked()
        {
            chosen = Some((String::new(), file.into()));
        }
    }
    ui.weak("Drop a painting on the window to borrow its brushwork.");
    if let Some((style, pam)) = chosen {
        let object = *object;
        studio.edit(move |scene| choose_style(scene, object, &style, &pam));
    }
}

fn is_shared(knob: &Knob) -> bool {
    SHARED.iter().any(|start| knob.key().starts_with(start))
}

fn show_table(ui: &mut Ui, studio: &mut Studio, object: Option<usize>, knobs: &[Knob], table: &str) {
    let is_within = |knob: &&Knob| knob.table == table || (table == "backdrop" && knob.table.starts_with("backdrop."));
    for knob in knobs.iter().filter(is_within).filter(|knob| !["name", "file"].contains(&knob.name)) {
        let name = knob.key()[table.len()..].trim_start_matches('.').replace(['_', '.'], " ");
        knobs::show(ui, studio, object.filter(|_| !is_shared(knob)), knob, &name);
    }
}

pub fn show_keys(ui: &mut Ui, studio: &mut Studio, object: Option<usize>) {
    let show = &studio.viewer.show;
    let (style, has_models) = (show.look_of(object).style.clone(), !show.groups.is_empty());
    let knobs: Vec<_> = show
        .look
        .style
        .knobs()
        .into_iter()
        .filter(is_shared)
        .chain(style.knobs().into_iter().filter(|own| !is_shared(own)))
        .collect();

    heading(ui, if has_models { "Light and abstraction" } else { "Abstraction" });
    if has_models {
        knobs::show_some(
            ui,
            studio,
            None,
            &knobs,
            &[("light.azimuth", "Light around"), ("light.elevation", "Light height")],
        );
    }
    knobs::show_some(ui, studio, object, &knobs, &[("subject.abstraction", "Abstraction")]);
    if has_models {
        show_views(ui, studio);
    }
    ui.add_space(6.0);
    let mut items: Vec<&str> = knobs.iter().map(|knob| knob.table.as_str()).collect();
    items.dedup();
    let show_list = |ui: &mut Ui, studio: &mut Studio, list: &str| {
        for (table, name) in items.iter().filter_map(|table| Some((table, table.strip_prefix(list)?))) {
            ui.collapsing(name, |ui| show_table(ui, studio, object, &knobs, table));
        }
    };
    section(ui, "Layers of strokes", |ui| show_list(ui, studio, "layers."));
    if !style.pam.file.is_empty() {
        section(ui, "Brushwork", |ui| {
            show_table(ui, studio, object, &knobs, "pam");
            show_list(ui, studio, "parts.");
        });
    }
    section(ui, "Light, backdrop and canvas", |ui| {
        for (table, name) in TABLES {
            ui.collapsing(name, |ui| show_table(ui, studio, object, &knobs, table));
        }
    });
}

fn show_views(ui: &mut Ui, studio: &mut Studio) {
    let label = |name: &str| match name {
        "" | "painting" => "the painting".to_owned(),
        "j" => "borders (J map)".into(),
        "levels" => "levels of detail".into(),
        name => name.into(),
    };
    let mut view = studio.scene().view.clone();
    knobs::row(ui, "Show", "The painting, or one of the things that it is made from.", |ui| {
        ComboBox::from_id_salt("view").width(170.0).height(400.0).selected_text(label(&view)).show_ui(ui, |ui| {
            for name in [""].into_iter().chain(View::ALL[1..].iter().map(|(name, _)| *name)) {
                ui.selectable_value(&mut view, name.into(), label(name));
            }
        });
    });
    if view != studio.scene().view {
        studio.edit(move |scene| scene.view.clone_from(&view));
    }
}
