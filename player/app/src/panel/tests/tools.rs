//! Combing, importance and emphasis.

use egui::{Key, PointerButton};
use egui_kittest::kittest::NodeT;

use super::harness::{TestWindow, mean_difference, render};

#[test]
fn combing_importance_and_emphasis_change_the_painting_and_are_saved_with_the_scene() {
    let mut window = TestWindow::new();
    let home = window.camera();
    let mut before = window.painting();
    window.click("Comb");
    window.slide("Size", &[0.5]);
    let drags = [
        ("Comb", [0.25, 0.42], [0.75, 0.42]),
        ("Importance", [0.25, 0.58], [0.75, 0.58]),
        ("Emphasis", [0.4, 0.5], [0.5, 0.25]),
    ];
    for (tool, from, to) in drags {
        window.click(tool);
        window.drag_picture(PointerButton::Primary, from, to);
        window.click("Orbit");
        let after = window.painting();
        assert!(mean_difference(&after, &before) > 0.1, "{tool} did nothing");
        before = after;
    }
    assert_eq!(window.camera(), home);

    window.press(Key::Escape);
    assert!(!window.panel().should_close(), "work would be lost");
    window.click("Save scene.toml");
    window.click("Replace it");
    let scene = window.saved_scene("scene.toml");
    // The comb ran rightwards over the near side above the middle, and the brush over that side below the middle.
    let comb = &scene.objects[0].comb;
    assert!(comb.len() > 5, "{comb:?}");
    assert!(comb.iter().all(|&[_, y, z, _, rightwards, ..]| y > 0.1 && z > 0.0 && rightwards > 0.5), "{comb:?}");
    let importance = &scene.objects[0].importance;
    assert!(importance.len() > 5, "{importance:?}");
    assert!(importance.iter().all(|&[_, y, z, _, value]| y < -0.1 && z > 0.0 && value == 1.0), "{importance:?}");
    assert_eq!(scene.set, ["emphasis.around=0.25", "emphasis.point=[0.5, 0.25]"]);
    assert!(mean_difference(&render(scene), &before) < 0.5);
}

#[test]
fn clear_removes_only_the_work_of_its_own_tool() {
    let mut window = TestWindow::with_scene(
        "set = ['emphasis.around=0.5', 'brush=2']
        objects = [{ file = 'pipe.impasto', comb = [[0, 0, 1, 1, 1, 0, 0]], importance = [[0, 0, 1, 1, 1]] }]",
    );
    let counts = |window: &TestWindow| {
        let scene = window.scene();
        [scene.objects[0].comb.len(), scene.objects[0].importance.len(), scene.set.len()]
    };
    for (tool, expected) in [("Importance", [1, 0, 2]), ("Comb", [0, 0, 2]), ("Emphasis", [0, 0, 1])] {
        window.click(tool);
        window.click("Clear");
        assert_eq!(counts(&window), expected, "{tool}");
    }
}

#[test]
fn with_a_tool_the_right_button_orbits() {
    let mut window = TestWindow::new();
    window.click("Comb");
    window.drag_picture(PointerButton::Secondary, [0.75, 0.5], [0.25, 0.5]);
    assert_eq!(window.camera().yaw.round(), 44.0);
    assert!(window.scene().objects[0].comb.is_empty());
}

#[test]
fn footage_has_no_surface_to_brush() {
    let window = TestWindow::with_scene("footage = 'spot.png'");
    let is_disabled = |tool| window.widget(tool).accesskit_node().is_disabled();
    assert!(is_disabled("Comb") && is_disabled("Importance"));
    assert!(!is_disabled("Emphasis"));
}
