//! The mouse and the keyboard reach the camera. The tests of `Controls` check the moves themselves.

use egui::{Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, TouchPhase, vec2};

use super::harness::{TestWindow, in_picture};

#[track_caller]
fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() < 1e-3, "{actual} is not {expected}");
}

fn turn_wheel(window: &mut TestWindow, position: Pos2, unit: MouseWheelUnit, amount: f32) {
    window.send(Event::PointerMoved(position));
    let delta = vec2(0.0, amount);
    window.send(Event::MouseWheel {
        unit,
        delta,
        phase: TouchPhase::Move,
        source: MouseWheelSource::Unknown,
        modifiers: Modifiers::NONE,
    });
}

#[test]
fn the_left_button_orbits_the_others_pan_and_r_goes_back() {
    let mut window = TestWindow::new();
    let home = window.camera();

    // Half of this picture's width is a fifth of its height, and a whole height turns the model by 220°.
    window.drag_picture(PointerButton::Primary, [0.75, 0.5], [0.25, 0.5]);
    assert_near(window.camera().yaw, 44.0);
    assert_eq!(window.camera().target, home.target);
    window.press(Key::R);
    assert_eq!(window.camera(), home);

    for button in [PointerButton::Secondary, PointerButton::Middle] {
        window.drag_picture(button, [0.25, 0.5], [0.75, 0.5]);
        assert!(window.camera().target[0] < home.target[0], "the model goes right with the pointer");
        assert_eq!(window.camera().yaw, home.yaw);
        window.press(Key::Home);
        assert_eq!(window.camera(), home);
    }

    window.press(Key::ArrowLeft);
    window.press(Key::ArrowDown);
    assert_near(window.camera().yaw, 5.0);
    assert_near(window.camera().pitch, 5.0);
}

#[test]
fn keys_the_wheel_and_a_pinch_zoom() {
    let mut window = TestWindow::new();
    let centre = in_picture([0.5, 0.5]);
    window.press(Key::Plus);
    window.press(Key::Equals);
    assert_near(window.camera().zoom, 1.3225);
    window.press(Key::Minus);
    assert_near(window.camera().zoom, 1.15);
    turn_wheel(&mut window, centre, MouseWheelUnit::Line, -1.0);
    assert_near(window.camera().zoom, 1.0);
    turn_wheel(&mut window, centre, MouseWheelUnit::Point, 120.0);
    assert_near(window.camera().zoom, 1.3225);
    window.send(Event::Zoom(2.0));
    assert_near(window.camera().zoom, 2.645);
}

#[test]
fn a_held_key_flies_until_it_is_released_or_the_window_is_left() {
    let mut window = TestWindow::new();
    window.paint_frame();
    let home = window.camera();
    let eye_z = |window: &TestWindow| window.camera().target[2] + window.camera().distance;
    let home_eye_z = eye_z(&window);

    window.set_key(Key::W, true);
    window.paint_frame();
    assert!(eye_z(&window) < home_eye_z, "W flies ahead");
    window.set_key(Key::W, false);
    assert!(!window.editor().viewer.controls.is_moving());

    window.set_key(Key::A, true);
    window.paint_frame();
    assert!(window.camera().target[0] < home.target[0], "A flies left");
    window.send(Event::WindowFocused(false));
    assert!(!window.editor().viewer.controls.is_moving());
}

#[test]
fn after_f_a_drag_turns_the_camera_where_it_stands() {
    let mut window = TestWindow::new();
    let home = window.camera();
    window.press(Key::F);
    window.drag_picture(PointerButton::Primary, [0.25, 0.5], [0.75, 0.5]);
    assert!(window.camera().yaw > 0.0);
    assert!(window.camera().target[0] < home.target[0], "the model goes right with the pointer");
}

#[test]
fn input_that_is_meant_for_the_panel_leaves_the_camera_alone() {
    let mut window = TestWindow::new();
    let home = window.camera();
    let in_panel = window.widget("Mouse").rect().center();
    turn_wheel(&mut window, in_panel, MouseWheelUnit::Line, 1.0);
    window.drag(PointerButton::Primary, &[in_panel, in_picture([0.5, 0.5])]);
    assert_eq!(window.camera(), home);

    window.click("Name to save by");
    for key in [Key::Plus, Key::ArrowLeft, Key::H, Key::Escape] {
        window.press(key);
    }
    assert_eq!(window.camera(), home);
    assert!(window.panel().is_shown());
    assert!(!window.panel().should_close());
}

#[test]
fn hiding_the_panel_gives_its_room_to_the_picture() {
    let mut window = TestWindow::new();
    assert_eq!(window.panel().picture_size(), [200, 500]);
    window.click("Hide panel (H)");
    assert_eq!(window.panel().picture_size(), [360, 530]);
    assert!(!window.shows("Save scene"));
    window.press(Key::H);
    assert_eq!(window.panel().picture_size(), [200, 500]);
}
