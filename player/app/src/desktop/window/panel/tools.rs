//! What the mouse does on the picture.

use egui::{Button, Color32, Rect, Slider, Stroke, Ui};
use impasto_formats::scene::key_of;

use super::super::hand::{Hand, Tool};
use super::super::studio::Studio;
use super::{heading, knobs};

const TOOLS: [(Tool, &str, &str); 4] = [
    (Tool::Orbit, "Orbit", "Drag to turn, right-drag to pan, scroll to zoom. WASD flies, and R goes back."),
    (Tool::Comb, "Comb", "Drag on a model the way that its strokes should run. Right-drag turns it."),
    (
        Tool::Importance,
        "Importance",
        "Paint where a model should keep its finest detail. \"Show\" has a view of what you painted.",
    ),
    (Tool::Emphasis, "Emphasis", "Click where the eye should go. The rest of the picture is painted more broadly."),
];

pub fn show(ui: &mut Ui, studio: &mut Studio, hand: &mut Hand) {
    heading(ui, "Mouse");
    let has_models = !studio.scene().objects.is_empty();
    ui.horizontal(|ui| {
        for (tool, name, _) in TOOLS {
            let is_possible = has_models || matches!(tool, Tool::Orbit | Tool::Emphasis);
            let response = ui
                .add_enabled(is_possible, Button::new(name).selected(hand.tool == tool).min_size([62.0, 19.0].into()));
            if response.on_disabled_hover_text("This works on a model, and not on a photo or a video.").clicked() {
                hand.tool = tool;
            }
        }
    });
    match TOOLS.iter().find(|(tool, ..)| *tool == hand.tool) {
        Some((tool, _, hint)) if has_models || *tool == Tool::Emphasis => ui.weak(*hint),
        _ => ui.weak("Scroll to zoom, and then drag to pan. R goes back."),
    };
    let tool = hand.tool;
    match tool {
        Tool::Orbit => return,
        Tool::Emphasis => {
            let names = [("emphasis.radius", "Radius"), ("emphasis.around", "Detail outside")];
            knobs::show_some(ui, studio, None, &studio.viewer.show.look.style.knobs(), &names);
        }
        Tool::Comb | Tool::Importance => {
            let size = Slider::new(&mut hand.radius, 0.01..=0.3).logarithmic(true).show_value(false);
            knobs::row(ui, "Size", "The size of the brush in the picture.", |ui| ui.add(size));
            if tool == Tool::Importance {
                knobs::row(ui, "Importance", "At 0, the brush erases.", |ui| {
                    ui.add(Slider::new(&mut hand.importance, 0.0..=1.0))
                });
            }
        }
    }
    let mut cleared = studio.scene().clone();
    match tool {
        Tool::Comb => cleared.objects.iter_mut().for_each(|object| object.comb.clear()),
        Tool::Importance => cleared.objects.iter_mut().for_each(|object| object.importance.clear()),
        _ => cleared.set.retain(|setting| !key_of(setting).starts_with("emphasis.")),
    }
    if ui.add_enabled(cleared != *studio.scene(), Button::new("Clear")).clicked() {
        studio.edit(move |scene| scene.clone_from(&cleared));
    }
}

/// The ring of the tool in hand, over the picture in `rect`.
pub fn show_cursor(ui: &Ui, studio: &Studio, hand: &Hand, rect: Rect) {
    let emphasis = &studio.viewer.show.look.style.emphasis;
    let (centre, radius) = match (hand.tool, ui.input(|input| input.pointer.hover_pos())) {
        (Tool::Emphasis, _) if emphasis.around < 1.0 => (rect.lerp_inside(emphasis.point), emphasis.radius / 100.0),
        (Tool::Comb | Tool::Importance, Some(pointer)) => (pointer, hand.radius),
        _ => return,
    };
    for stroke in [Stroke::new(3.0, Color32::from_black_alpha(110)), Stroke::new(1.0, Color32::WHITE)] {
        ui.painter_at(rect).circle_stroke(centre, radius * rect.height(), stroke);
    }
}
