//! The camera's keys, the playhead, and a video's clock.

use std::time::Duration;

use egui::{Key, PointerButton};

use super::harness::TestWindow;
use super::source::{RECORDED_VIDEO, VIDEO_DURATION, VIDEO_FRAME_PERIOD};

/// In the usual narrow window the track is so short that all of it snaps to some key. In points.
const ROOM_FOR_TRACK: f32 = 400.0;

/// The time and the yaw of each key.
fn keys(window: &TestWindow) -> Vec<[f64; 2]> {
    window.scene().keys.iter().map(|key| [key.time.unwrap(), key.yaw.unwrap().round()]).collect()
}

fn click_track(window: &mut TestWindow, fraction: f32) {
    let position = window.widget("Timeline").rect().lerp_inside([fraction, 0.5]);
    window.drag(PointerButton::Primary, &[position]);
}

/// Has a key at 0 s with the first view, and one at 2 s that is turned by 44°. The track is 8 s long.
fn window_with_two_keys() -> TestWindow {
    let mut window = TestWindow::new();
    window.click("Add camera key");
    window.drag_picture(PointerButton::Primary, [0.75, 0.5], [0.25, 0.5]);
    window.click("Add camera key");
    assert_eq!(keys(&window), [[0.0, 0.0], [2.0, 44.0]]);
    window
}

#[test]
fn keys_are_saved_and_the_playhead_goes_to_their_views() {
    let home = TestWindow::new().camera();
    let mut window = window_with_two_keys();
    window.widen(ROOM_FOR_TRACK);
    assert!(window.shows("4.0 s"));
    window.click("Save scene");
    window.click("Replace it");
    assert_eq!(window.saved_scene("scene.toml").keys, window.scene().keys);

    click_track(&mut window, 0.01);
    assert!(window.shows("0.0 s"));
    assert_eq!(window.camera().yaw, home.yaw);
    assert_eq!(window.camera().target, home.target);
    assert!((window.camera().distance - home.distance).abs() < 1e-9);
    click_track(&mut window, 0.15);
    assert!((10.0..34.0).contains(&window.camera().yaw), "{:?} is not between the keys", window.camera());
}

#[test]
fn a_key_under_the_playhead_is_replaced_or_removed() {
    let mut window = window_with_two_keys();
    window.widen(ROOM_FOR_TRACK);
    let track = window.widget("Timeline").rect();
    click_track(&mut window, 0.26);
    assert_eq!(window.widget("Timeline").rect(), track, "the track moves under the pointer");
    assert_eq!(window.editor().viewer.time, Duration::from_secs(2), "the playhead snaps to a key");
    window.press(Key::ArrowLeft);
    window.click("Replace key");
    assert_eq!(keys(&window), [[0.0, 0.0], [2.0, 49.0]]);
    window.click("Remove key");
    assert_eq!(keys(&window), [[0.0, 0.0]]);
}

#[test]
fn a_path_plays_from_its_start_until_the_camera_is_moved() {
    let mut window = window_with_two_keys();
    window.click("Play");
    assert_eq!(window.editor().viewer.time, Duration::ZERO);
    window.paint_frame();
    assert!(window.camera().yaw > 0.0);
    assert!(window.shows("Pause") && window.shows(" frames a second"));

    window.press(Key::ArrowUp);
    assert!(!window.editor().is_running());
    window.press(Key::Space);
    assert!(window.editor().is_running());
    assert_eq!(window.camera().pitch, 0.0, "playing returns the camera to its path");
}

#[test]
fn a_video_sets_the_clock_and_plays_on_from_where_it_is_sought() {
    let mut window = TestWindow::new();
    window.drop_file(RECORDED_VIDEO);
    assert_eq!(window.editor().viewer.time, VIDEO_FRAME_PERIOD);

    click_track(&mut window, 0.5);
    let sought_time = window.editor().viewer.time;
    assert!(sought_time.abs_diff(VIDEO_DURATION / 2) < Duration::from_millis(10), "{sought_time:?}");
    window.click("Play");
    assert_eq!(window.editor().viewer.time, sought_time + VIDEO_FRAME_PERIOD);
}
