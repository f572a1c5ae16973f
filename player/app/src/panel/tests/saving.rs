//! What is saved paints as the window does, and nothing is lost without a question.

use std::path::Path;

use egui::accesskit::Role;
use egui::{Key, Modifiers, PointerButton};

use super::harness::{PIPE_SCENE, TestWindow, mean_difference, render};
use super::source::LIVE_VIDEO;

fn set_name(window: &mut TestWindow, name: &str) {
    window.enter(Role::TextInput, "Name to save by", &window.file(name));
}

fn window_with_unsaved_work() -> TestWindow {
    let mut window = TestWindow::new();
    window.slide("Light around", &[0.75]);
    window
}

#[test]
fn the_saved_scene_style_and_picture_match_the_window() {
    let mut window = window_with_unsaved_work();
    window.click("gouache");
    window.drag_picture(PointerButton::Primary, [0.75, 0.5], [0.25, 0.55]);
    set_name(&mut window, "mine");
    for button in ["Save scene", "Save style", "Save picture"] {
        window.click(button);
    }
    assert!(window.shows(&format!("Saved {}", window.file("mine.png"))));

    let rendered = render(window.saved_scene("mine.toml"));
    assert!(mean_difference(&window.painting(), &rendered) < 0.5);
    let picture = image::open(window.file("mine.png")).unwrap().into_rgba8();
    assert!(*picture.as_raw() == rendered, "the saved picture differs from the render of the saved scene");
    assert!(window.read("mine.toml").contains("\"pipe.impasto\""), "the model is named from the scene's folder");

    let mut restyled = window.saved_scene("mine.toml");
    restyled.style = window.file("mine-style.toml");
    restyled.set.clear();
    assert!(render(restyled) == rendered, "the saved style lacks some of the changes");
}

#[test]
fn the_size_menu_sets_the_size_of_what_is_saved() {
    let mut window = TestWindow::new();
    set_name(&mut window, "large");
    window.choose("Size to save at", "800 × 2000");
    window.press_with(Modifiers::COMMAND, Key::S);
    assert_eq!(window.saved_scene("large.toml").size, Some([800, 2000]));
}

#[test]
fn a_file_is_replaced_only_with_leave_unless_this_window_wrote_it() {
    let mut window = window_with_unsaved_work();
    window.click("Save scene");
    window.click("Cancel");
    assert_eq!(window.read("scene.toml"), PIPE_SCENE);

    window.click("Save scene");
    window.click("Replace it");
    assert_eq!(window.saved_scene("scene.toml").set, window.scene().set);

    window.click("sketch");
    window.click("Save scene");
    assert_eq!(window.saved_scene("scene.toml").style, "sketch");
}

#[test]
fn a_picture_never_replaces_an_input() {
    let mut window = TestWindow::with_scene("footage = 'spot.png'");
    let original = std::fs::read(window.file("spot.png")).unwrap();
    set_name(&mut window, "spot");
    window.click("Save picture");
    window.click("Replace it");
    assert!(window.shows("this is an input too"));
    assert_eq!(std::fs::read(window.file("spot.png")).unwrap(), original);
}

#[test]
fn a_live_video_cannot_be_saved_in_a_scene() {
    let mut window = TestWindow::new();
    window.drop_file(LIVE_VIDEO);
    set_name(&mut window, "live");
    window.click("Save scene");
    assert!(window.shows("a live video cannot be part of a scene"));
    assert!(!Path::new(&window.file("live.toml")).exists());
}

#[test]
fn escape_closes_at_once_if_no_work_would_be_lost() {
    let mut window = TestWindow::new();
    window.click("gouache");
    window.press(Key::Escape);
    assert!(window.panel().should_close());
}

#[test]
fn escape_asks_about_unsaved_work_which_can_be_kept_or_discarded() {
    let mut window = window_with_unsaved_work();
    window.press(Key::Escape);
    assert!(window.shows("Your changes to this scene are not saved."));
    window.click("Cancel");
    assert!(!window.panel().should_close());
    assert!(!window.shows("are not saved"));

    window.press(Key::Escape);
    window.click("Close anyway");
    assert!(window.panel().should_close());
    assert_eq!(window.read("scene.toml"), PIPE_SCENE);
}

#[test]
fn unsaved_work_can_be_saved_on_closing() {
    let mut window = window_with_unsaved_work();
    set_name(&mut window, "kept");
    window.press(Key::Escape);
    window.click("Save kept.toml");
    assert!(window.panel().should_close());
    assert_eq!(window.saved_scene("kept.toml").set, window.scene().set);
}
