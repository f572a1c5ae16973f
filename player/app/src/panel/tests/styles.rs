//! Choosing a style, changing its keys, and undoing that.

use egui::accesskit::Role;
use egui::{Key, Modifiers};
use impasto_formats::scene::key_of;

use super::harness::{TestWindow, mean_difference, render};

const TWO_OBJECTS: &str =
    "objects = [{ file = 'pipe.impasto', name = 'pipe' }, { file = 'hills.impasto', name = 'hills', height = 1 }]";

fn keys_of(settings: &[String]) -> Vec<&str> {
    settings.iter().map(|setting| key_of(setting)).collect()
}

#[test]
fn a_style_and_a_slider_change_the_painting_and_undo_brings_it_back() {
    let mut window = TestWindow::new();
    window.click("gouache");
    assert_eq!(window.scene().style, "gouache");
    let gouache = window.painting();
    assert!(window.shows(" strokes in ") && window.shows(" pages of detail"));

    window.slide("Light around", &[0.5, 0.6, 0.75]);
    assert_eq!(keys_of(&window.scene().set), ["light.azimuth"]);
    assert!(mean_difference(&window.painting(), &gouache) > 2.0);

    // The whole drag is one step.
    window.click("Undo");
    assert!(window.scene().set.is_empty());
    assert!(mean_difference(&window.painting(), &gouache) < 0.5);
    window.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.scene().style, "");

    window.click("Redo");
    window.press_with(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(window.scene().style, "gouache");
    assert_eq!(keys_of(&window.scene().set), ["light.azimuth"]);
}

#[test]
fn a_layer_changes_as_its_slider_moves() {
    let mut window = TestWindow::new();
    let before = window.painting();
    let layer = window.editor().loaded().look.style.layers[0].name.clone();
    window.click("Layers of strokes");
    window.click(&layer);
    window.slide("width", &[0.9]);
    assert_eq!(keys_of(&window.scene().set), [format!("layers.{layer}.width")]);
    let after = window.painting();
    assert!(mean_difference(&after, &before) > 0.1);

    window.click("Save scene");
    window.click("Replace it");
    assert!(mean_difference(&render(window.saved_scene("scene.toml")), &after) < 0.5);
}

#[test]
fn a_new_style_drops_the_changes_to_the_old_one_but_keeps_the_light() {
    let mut window = TestWindow::new();
    window.enter(Role::SpinButton, "Light height", "20");
    window.slide("Abstraction", &[0.5]);
    assert_eq!(keys_of(&window.scene().set), ["light.elevation", "subject.abstraction"]);
    window.click("pencil");
    assert_eq!(window.scene().set, ["light.elevation=20"]);
}

#[test]
fn the_show_menu_chooses_a_view() {
    let mut window = TestWindow::new();
    window.choose("Show", "levels of detail");
    assert_eq!(window.scene().view, "levels");
    window.choose("Show", "the painting");
    assert_eq!(window.scene().view, "");
}

#[test]
fn one_object_is_restyled_but_the_light_stays_the_scenes() {
    let mut window = TestWindow::with_scene(TWO_OBJECTS);
    window.choose("Restyle", "2. hills");
    window.click("cartoon");
    window.slide("Abstraction", &[0.5]);
    window.slide("Light around", &[0.75]);
    let scene = window.scene();
    assert_eq!([&scene.style, &scene.objects[0].style, &scene.objects[1].style], ["", "", "cartoon"]);
    assert_eq!(keys_of(&scene.objects[1].set), ["subject.abstraction"]);
    assert_eq!(keys_of(&scene.set), ["light.azimuth"]);

    window.click("Objects");
    window.click("2. hills");
    window.click("Take the scene's style");
    assert!(!window.scene().objects[1].has_own_look());
}

#[test]
fn an_object_is_placed_given_a_clip_and_removed() {
    let mut window = TestWindow::with_scene(TWO_OBJECTS);
    window.click("Objects");
    window.click("1. pipe");
    window.enter(Role::SpinButton, "Position", "3");
    window.enter(Role::SpinButton, "Scale", "2");
    window.choose("Animation", "Hop");
    let pipe = &window.scene().objects[0];
    assert_eq!(pipe.position, [3.0, 0.0, 0.0]);
    assert_eq!(pipe.scale, Some(2.0));
    assert_eq!(pipe.clip, "Hop");

    window.click("Remove");
    window.click("1. hills");
    // The last object cannot be removed.
    window.click("Remove");
    let names: Vec<_> = window.scene().objects.iter().map(|object| &object.name).collect();
    assert_eq!(names, ["hills"]);
}
