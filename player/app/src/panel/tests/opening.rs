//! Files that are dropped or named, and files that change on disk.

use egui::accesskit::Role;

use super::harness::{PIPE_SCENE, TestWindow, mean_difference};

fn drop_named(window: &mut TestWindow, name: &str) {
    window.drop_file(&window.file(name));
}

fn model_files(window: &TestWindow) -> Vec<String> {
    window.scene().objects.iter().map(|object| object.file.clone()).collect()
}

fn light_azimuth(window: &TestWindow) -> f32 {
    window.editor().loaded().look_of(Some(0)).style.light.azimuth
}

#[test]
fn a_dropped_model_replaces_the_subject_and_keeps_the_style() {
    let mut window = TestWindow::new();
    window.click("gouache");
    drop_named(&mut window, "hills.impasto");
    assert_eq!(model_files(&window), [window.file("hills.impasto")]);
    assert_eq!(window.scene().style, "gouache");
    assert_eq!(window.editor().title(), window.file("hills.impasto"));
    assert!(window.shows("Opened hills.impasto"));
    assert_eq!(window.widget("Name to save by").value().unwrap(), "hills-painted");

    window.click("Undo");
    assert_eq!(model_files(&window), [window.file("pipe.impasto")]);
}

#[test]
fn a_file_that_cannot_be_opened_is_reported_and_changes_nothing() {
    let mut window = TestWindow::new();
    let scene = window.scene().clone();
    window.write("junk.obj", "\0");
    drop_named(&mut window, "junk.obj");
    assert!(window.shows("junk.obj: "));
    assert_eq!(*window.scene(), scene);
    window.click("Dismiss");
    assert!(!window.shows("junk.obj"));

    drop_named(&mut window, "hills.impasto");
    assert_eq!(model_files(&window), [window.file("hills.impasto")]);
}

#[test]
fn the_open_form_says_what_a_model_or_a_picture_becomes() {
    let mut window = TestWindow::new();
    window.click("Open…");
    window.click("A model joins those that are here");
    window.enter(Role::TextInput, "File to open", &format!("'{}'", window.file("hills.impasto")));
    assert_eq!(model_files(&window), [window.file("pipe.impasto"), window.file("hills.impasto")]);
    assert!(window.scene().objects[1].position[0] > 0.0, "the new model stands to the right");

    window.click("background");
    drop_named(&mut window, "spot.png");
    assert_eq!(window.scene().footage, window.file("spot.png"));
    assert_eq!(window.scene().objects.len(), 2);

    window.click("subject");
    drop_named(&mut window, "spot.png");
    assert!(window.scene().objects.is_empty());
    assert!(window.shows("The scene before this one was not saved."));
}

#[test]
fn a_dropped_pam_becomes_the_brushwork_and_stays_on_offer() {
    let mut window = TestWindow::new();
    drop_named(&mut window, "stripes.pam");
    assert_eq!(window.editor().loaded().look.pams.len(), 1);
    window.click("oil");
    assert_eq!(window.scene().pam, "");
    window.click("Brushwork of stripes.pam");
    assert_eq!(window.scene().pam, window.file("stripes.pam"));
}

#[test]
fn a_style_follows_its_file_and_outlasts_a_mistake_in_it() {
    let mut window = TestWindow::new();
    window.write("mine.toml", "light.azimuth = 60");
    drop_named(&mut window, "mine.toml");
    let first_painting = window.painting();

    window.write("mine.toml", "light.azimuth = ");
    window.let_files_be_noticed();
    assert!(window.shows("mine.toml: "));
    assert_eq!(light_azimuth(&window), 60.0);

    window.write("mine.toml", "light.azimuth = -90\nsubject.chroma = 0.2");
    window.let_files_be_noticed();
    assert!(!window.shows("Dismiss"));
    assert_eq!(light_azimuth(&window), -90.0);
    assert!(mean_difference(&window.painting(), &first_painting) > 2.0);
}

#[test]
fn a_scene_follows_its_file_unless_that_would_lose_work() {
    let mut window = TestWindow::new();
    window.write("scene.toml", &format!("style = 'pencil'\n{PIPE_SCENE}"));
    window.let_files_be_noticed();
    assert_eq!(window.scene().style, "pencil");

    window.slide("Light around", &[0.75]);
    window.write("scene.toml", &format!("style = 'cartoon'\n{PIPE_SCENE}"));
    window.let_files_be_noticed();
    assert_eq!(window.scene().style, "pencil");
    assert!(window.shows("it has changed, but so has the scene here"));
}
